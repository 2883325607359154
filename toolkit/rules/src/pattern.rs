//! What the machine runs: terms with slots.
//!
//! A slot holds what a rule leaves open: a metavariable, the length of a list, or a sort variable.
//! An operator's lengths and sorts come before its arguments, so matching finds all three alike.

/// A position among the slots of one rule.
pub type Slot = u32;

/// `singles`, plus the lengths in some slots.
#[derive(Clone, Default)]
pub struct Sum {
    /// The part that is fixed.
    pub singles: u32,
    /// The slots whose lengths are added.
    pub lists: Vec<Slot>,
}

impl FromIterator<Option<Slot>> for Sum {
    fn from_iter<I: IntoIterator<Item = Option<Slot>>>(items: I) -> Sum {
        let mut sum = Sum::default();
        for item in items {
            match item {
                Some(length) => sum.lists.push(length),
                None => sum.singles += 1,
            }
        }
        sum
    }
}

/// A term or a sort with slots. A list in it means its element for the nearest `...` around it.
#[derive(Clone)]
pub enum Pattern {
    /// A bound variable, or a list of them.
    Variable {
        /// Its de Bruijn index, or that of its first element.
        index: Sum,
        /// Whether it was bound as `x...`.
        is_list: bool,
    },
    /// Something that the rule leaves open.
    Slot(SlotUse),
    /// By its number in the tables.
    Literal(u32),
    /// One of an operator's lengths.
    Count(Sum),
    /// An operator or a sort constructor.
    Node {
        /// Its number in the tables.
        symbol: u32,
        /// Its lengths, then its sorts, then its arguments.
        items: Vec<Item>,
        /// Whether it is worked out on literals, and so cannot be taken apart.
        computes: bool,
    },
}

/// A metavariable with its arguments, or a sort variable.
#[derive(Clone)]
pub struct SlotUse {
    /// Where its value is kept.
    pub slot: Slot,
    /// Its length, if it is a list.
    pub length: Option<Slot>,
    /// One for each parameter.
    pub arguments: Vec<Item>,
    /// Whether the arguments are distinct variables, so that a match settles the slot.
    pub is_pattern: bool,
    /// What its sorts may start with.
    pub sorts: SortHints,
}

/// The constructors that a metavariable's sort and its parameters' may start with, as bits modulo 64.
/// They only spare the generator some ill-sorted guesses.
#[derive(Clone, Copy)]
pub struct SortHints {
    /// For its sort.
    pub own: u64,
    /// For the sorts of all its parameters together.
    pub parameters: u64,
}

impl SortHints {
    /// Hints that rule nothing out.
    pub const ANY: SortHints = SortHints { own: !0, parameters: !0 };
}

/// The bit for the thing with this `number`, in a set that may confuse it with others.
pub fn bit(number: u32) -> u64 {
    1 << (number % 64)
}

/// One variable, or a list of them.
#[derive(Clone)]
pub struct Binder {
    /// The number of its name in the tables.
    pub name: u32,
    /// Its length, if it is a list.
    pub length: Option<Slot>,
    /// The sort of each variable.
    pub sort: Pattern,
}

/// An argument.
#[derive(Clone)]
pub struct Item {
    /// How often it stands, if it has `...`.
    pub repeats: Option<Slot>,
    /// The name and length of each, outermost first.
    pub binders: Vec<(u32, Option<Slot>)>,
    /// What stands under the binders.
    pub body: Pattern,
}

impl From<Pattern> for Item {
    fn from(body: Pattern) -> Item {
        Item { repeats: None, binders: vec![], body }
    }
}

/// A judgement with its arguments.
#[derive(Clone)]
pub struct Atom {
    /// The position of the judgement among those declared.
    pub relation: usize,
    /// They start with the lengths and sorts that the input places have.
    pub inputs: Vec<Item>,
    /// They start with the other lengths and sorts.
    pub outputs: Vec<Item>,
}

/// `x y. H, H => test`. The parts on the right of a claim have this form too.
#[derive(Clone)]
pub struct Premise {
    /// How often it stands, if it has `...`.
    pub repeats: Option<Slot>,
    /// The variables that it binds, outermost first.
    pub fresh: Vec<Binder>,
    /// Each with how often it stands, if it has `...`.
    pub hypotheses: Vec<(Option<Slot>, Atom)>,
    /// What must hold under those.
    pub test: Test,
}

/// What a premise asks.
#[derive(Clone)]
pub enum Test {
    /// The judgement has a derivation.
    Holds(Atom),
    /// The first is built, and the second is matched against it.
    Equal([Pattern; 2]),
    /// `not J`; or `a /= b`, as the negation of `a = b`.
    Not(Box<Premise>),
}

impl Premise {
    /// The number of the judgement that it asks for, and whether that is under `not`.
    pub(crate) fn judgement(&self) -> Option<(usize, bool)> {
        match &self.test {
            Test::Holds(atom) => Some((atom.relation, false)),
            Test::Not(inner) => inner.judgement().map(|(relation, _)| (relation, true)),
            Test::Equal(_) => None,
        }
    }
}

impl From<Test> for Premise {
    fn from(test: Test) -> Premise {
        Premise { repeats: None, fresh: vec![], hypotheses: vec![], test }
    }
}

/// An inference rule, as the machine runs it.
#[derive(Clone)]
pub struct Rule {
    /// Its position among the rules of the file, if it is one of those.
    pub number: Option<usize>,
    /// How many slots it has.
    pub slots: usize,
    /// In the order in which they are solved.
    pub premises: Vec<Premise>,
    /// Its inputs are matched first, and its outputs are built last.
    pub conclusion: Atom,
    /// How many of its premises could lead back to it.
    pub branches: usize,
}

/// How a pattern mentions a slot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mention {
    /// Any match settles it.
    Settles,
    /// A match may leave it open, since it is in a list that could be empty.
    May,
    /// It must be known, as the arguments of a computation must.
    Needs,
}

/// Tells `see` each slot of `items`, which stand under so many `...`.
pub(crate) fn mentions(items: &[Item], repeats: usize, see: &mut dyn FnMut(Slot, Mention)) {
    for item in items {
        if let Some(length) = item.repeats {
            see(length, Mention::May);
        }
        for length in item.binders.iter().filter_map(|(_, length)| *length) {
            see(length, Mention::May);
        }
        item.body.mentions(repeats + usize::from(item.repeats.is_some()), see);
    }
}

impl Pattern {
    /// [`mentions`], for one pattern.
    pub(crate) fn mentions(&self, repeats: usize, see: &mut dyn FnMut(Slot, Mention)) {
        let sure_within = |most| if repeats <= most { Mention::Settles } else { Mention::May };
        soas_families::deep(|| match self {
            Pattern::Variable { .. } | Pattern::Literal(_) => {}
            Pattern::Count(sum) => {
                for &slot in &sum.lists {
                    see(slot, sure_within(0));
                }
            }
            Pattern::Slot(SlotUse { slot, length, is_pattern: true, .. }) => {
                see(*slot, sure_within(usize::from(length.is_some())))
            }
            Pattern::Slot(SlotUse { slot, arguments, .. }) => {
                see(*slot, Mention::Needs);
                mentions(arguments, repeats, &mut |slot, _| see(slot, Mention::Needs));
            }
            Pattern::Node { items, computes: true, .. } => {
                mentions(items, repeats, &mut |slot, _| see(slot, Mention::Needs))
            }
            Pattern::Node { items, .. } => mentions(items, repeats, see),
        })
    }
}
