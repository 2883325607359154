//! What the machine runs: terms with slots.
//!
//! A slot holds what a rule leaves open: a metavariable, the length of a list, or a sort variable.
//! An operator's lengths and sorts come before its arguments, so matching finds all three alike.

/// A position among the slots of one rule.
pub type Slot = u32;

/// `singles`, plus the lengths in some slots.
#[derive(Clone, Default)]
pub struct Sum {
    pub singles: u32,
    pub lists: Vec<Slot>,
}

impl FromIterator<Option<Slot>> for Sum {
    fn from_iter<I: IntoIterator<Item = Option<Slot>>>(items: I) -> Sum {
        let mut sum = Sum::default();
        for item in items {
            sum.singles += u32::from(item.is_none());
            sum.lists.extend(item);
        }
        sum
    }
}

/// A list in a pattern means its element for the nearest `...` around it.
#[derive(Clone)]
pub enum Pattern {
    /// By its de Bruijn index, or that of its first element.
    Variable {
        index: Sum,
        is_list: bool,
    },
    Slot(SlotUse),
    Literal(u32),
    /// One of an operator's lengths.
    Count(Sum),
    /// An operator or a sort constructor.
    Node {
        symbol: u32,
        items: Vec<Item>,
        computes: bool,
    },
}

/// A metavariable with its arguments, or a sort variable.
#[derive(Clone)]
pub struct SlotUse {
    pub slot: Slot,
    /// Its length, if it is a list.
    pub length: Option<Slot>,
    pub arguments: Vec<Item>,
    /// Whether the arguments are distinct variables, so that a match settles the slot.
    pub is_pattern: bool,
    pub sorts: SortHints,
}

/// The constructors that a metavariable's sort and its parameters' may start with, as bits modulo 64.
/// They only spare the generator some ill-sorted guesses.
#[derive(Clone, Copy)]
pub struct SortHints {
    pub own: u64,
    pub parameters: u64,
}

impl SortHints {
    pub const ANY: SortHints = SortHints { own: !0, parameters: !0 };
}

/// The bit for the thing with this `number`, in a set that may confuse it with others.
pub fn bit(number: u32) -> u64 {
    1 << (number % 64)
}

/// One variable, or a list of them.
#[derive(Clone)]
pub struct Binder {
    pub name: u32,
    pub length: Option<Slot>,
    pub sort: Pattern,
}

/// An argument.
#[derive(Clone)]
pub struct Item {
    pub repeats: Option<Slot>,
    /// Their names and lengths, outermost first.
    pub binders: Vec<(u32, Option<Slot>)>,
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
    pub relation: usize,
    pub inputs: Vec<Item>,
    pub outputs: Vec<Item>,
}

#[derive(Clone)]
pub struct Premise {
    pub repeats: Option<Slot>,
    /// Outermost first.
    pub fresh: Vec<Binder>,
    pub hypotheses: Vec<(Option<Slot>, Atom)>,
    pub test: Test,
}

#[derive(Clone)]
pub enum Test {
    Holds(Atom),
    /// The first is built, and the second is matched against it.
    Equal([Pattern; 2]),
    Not(Box<Premise>),
}

impl Premise {
    /// The number of the judgement that it asks for, and whether that is under `not`.
    pub fn judgement(&self) -> Option<(usize, bool)> {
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

#[derive(Clone)]
pub struct Rule {
    /// Its position among the rules of the file, if it is one of those.
    pub number: Option<usize>,
    pub slots: usize,
    pub premises: Vec<Premise>,
    pub conclusion: Atom,
    /// How many of its premises could lead back to it.
    pub branches: usize,
}

/// How a pattern mentions a slot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mention {
    /// Any match settles it.
    Settles,
    /// A match may leave it open, since it is in a list that could be empty.
    May,
    /// It must be known, as the arguments of a computation must.
    Needs,
}

/// Tells `see` each slot of `items`, which stand under so many `...`.
pub fn mentions(items: &[Item], repeats: usize, see: &mut dyn FnMut(Slot, Mention)) {
    for item in items {
        let lengths = item.binders.iter().filter_map(|(_, length)| *length);
        item.repeats.into_iter().chain(lengths).for_each(|length| see(length, Mention::May));
        item.body.mentions(repeats + usize::from(item.repeats.is_some()), see);
    }
}

impl Pattern {
    /// [`mentions`], for one pattern.
    pub fn mentions(&self, repeats: usize, see: &mut dyn FnMut(Slot, Mention)) {
        let sure_within = |most| if repeats <= most { Mention::Settles } else { Mention::May };
        soas_families::deep(|| match self {
            Pattern::Variable { .. } | Pattern::Literal(_) => {}
            Pattern::Count(sum) => sum.lists.iter().for_each(|&slot| see(slot, sure_within(0))),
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
