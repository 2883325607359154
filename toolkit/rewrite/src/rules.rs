//! Which equations make rules, and their left sides as patterns.
//!
//! The left sides of β and η become these patterns:
//!
//! ```text
//! app(lam(x. b[x]), a)   Node(app, [Node(lam, [Whole(0)]), Whole(1)])
//! lam(x. app(f, x))      Node(lam, [Under(1, Node(app, [Hole(0), Bound(0)]))])
//! ```
//!
//! β matches by its heads alone. η has a condition: `x` is no parameter of the hole for `f`, so it must
//! not occur in what that hole meets.

use rustc_hash::FxHashMap;
use soas_families::{Metavariable, Name, Sort, deep};
use soas_initial::tree::{Symbol, Tree, TreeNode};
use soas_signatures::{Instantiation, Operation};

use soas_equational::derived::Path;
use soas_equational::matching::{Direction, is_pattern};
use soas_equational::rearrange::Law;
use soas_equational::schema::{Computes, Lists, Member, Schema};
use soas_equational::{Equation, Lemma};

/// Why an equation is no rewrite rule.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant means")]
pub enum Unusable {
    #[error("its left side is a bare metavariable, so it would apply everywhere")]
    BareLeftSide,
    #[error(
        "its left side is not a pattern: the arguments of `{0}` are not distinct bound variables"
    )]
    NotAPattern(Name),
    #[error("`{0}` is not on its left side, so matching gives it no value")]
    Undetermined(Name),
    #[error("it only permutes arguments, as commutativity does, so it would apply for ever")]
    Permutative,
    #[error("modulo this law, `{0}` would apply to its own result for ever")]
    WouldLoop(Name),
    #[error("its left side has more than {LARGEST_LEFT_SIDE} nodes")]
    TooLarge,
}

pub(super) struct RewriteRule {
    pub lemma: Lemma,
    /// What it says, with no variables and with flexible `sorts`.
    pub equation: Equation,
    pub sorts: Vec<Sort>,
    /// If it stands for many equations, the fields below describe a typical one.
    pub family: Family,
    pub left: PatternNode,
    /// The metavariables that the right side has, by their numbers. They make its environment.
    pub kept: Vec<usize>,
    /// The metavariables that the left side has, by their numbers.
    pub metavariables: Vec<usize>,
    /// How many occurrences of metavariables the left side has.
    pub holes: usize,
    /// How many operators the left side has.
    pub nodes: usize,
    /// Whether its left side has an operator whose arguments may be rearranged.
    pub is_modulo: bool,
    /// The law that it is, if it only moves brackets.
    pub law: Option<Law>,
    /// Whether a metavariable is repeated, or is under a binder in a way that must be looked into.
    pub has_conditions: bool,
    /// Whether no metavariable is repeated.
    pub is_linear: bool,
    /// Whether it has an operator with sort arguments, which may guard it and which its right side may need.
    pub is_polymorphic: bool,
}

/// How many equations a rule stands for.
pub(super) enum Family {
    One,
    Lists(Box<Lists>),
    Computes(Computes),
}

/// A metavariable's number is how many holes come before its first.
pub(super) enum Pattern {
    Node(PatternNode),
    /// A metavariable, with the binders above it that are its arguments, numbered from the outside.
    Hole {
        metavariable: usize,
        parameters: Vec<usize>,
    },
    /// A whole argument, `m` or `x y. m[x, y]`, under no other binder, which needs no looking into.
    Whole(usize),
    /// Any other argument that binds this many variables.
    Under(usize, Box<Pattern>),
    /// A bound variable, numbered from the outside.
    Bound(usize),
}

pub(super) struct PatternNode {
    pub head: u32,
    /// How many nodes come before it.
    pub number: usize,
    pub operation: Operation,
    /// Where it is in the left side. Paths compare as leftmost-outermost does.
    pub path: Path,
    pub arguments: Vec<Pattern>,
}

/// Left sides are walked by plain recursion; none written by hand comes near this size. Long lists
/// may make a member larger, but no deeper.
const LARGEST_LEFT_SIDE: usize = 500;

impl RewriteRule {
    /// `number` gives each operator a number from 1.
    pub fn new(
        lemma: &Lemma,
        number: &mut dyn FnMut(&Operation) -> u32,
    ) -> Result<RewriteRule, Unusable> {
        let Some(schema) = lemma.schema() else {
            let rule = RewriteRule::written(lemma, lemma.pattern(), number)?;
            return if is_permutative(lemma) { Err(Unusable::Permutative) } else { Ok(rule) };
        };
        let closed = lemma.equation().closed().map_err(|_| Unusable::TooLarge)?;
        let equation =
            closed.instantiate(&mut Instantiation::flexible(&closed.sort_variables(), 0));
        if let Schema::Computes(computes) = schema {
            let rule = RewriteRule::written(lemma, &equation, number)?;
            return Ok(RewriteRule { family: Family::Computes(computes.clone()), ..rule });
        }
        let lists = Lists::of(&equation).map_err(|_| Unusable::TooLarge)?;
        // One element shows what a member asks for, and two show what it repeats.
        let one = vec![1; lists.lengths()];
        let two = vec![2; lists.lengths()];
        let at = |lengths: &[usize]| lists.at(lengths).map_err(|_| Unusable::TooLarge);
        let typical = RewriteRule::written(lemma, &at(&one)?, number)?;
        let is_linear = RewriteRule::compile(lemma, &at(&two)?, number)?.is_linear;
        if !lists.is_settled_by_left() {
            return Err(Unusable::Undetermined("...".into()));
        }
        let permutes =
            |lengths| lemma.member(&Member::Lengths(lengths)).is_ok_and(|m| is_permutative(&m));
        if permutes(one) || permutes(two) {
            return Err(Unusable::Permutative);
        }
        Ok(RewriteRule { equation, family: Family::Lists(lists.into()), is_linear, ..typical })
    }

    fn written(
        lemma: &Lemma,
        equation: &Equation,
        number: &mut dyn FnMut(&Operation) -> u32,
    ) -> Result<RewriteRule, Unusable> {
        if equation.left().operation().is_some() && equation.left().size() > LARGEST_LEFT_SIDE {
            return Err(Unusable::TooLarge);
        }
        RewriteRule::compile(lemma, equation, number)
    }

    /// The rule for one ordinary `equation` that `lemma` stands for.
    pub fn compile(
        lemma: &Lemma,
        equation: &Equation,
        number: &mut dyn FnMut(&Operation) -> u32,
    ) -> Result<RewriteRule, Unusable> {
        let Tree::Node(root) = equation.left().tree() else { return Err(Unusable::BareLeftSide) };
        let operation = equation.left().operation().ok_or(Unusable::BareLeftSide)?;
        let mut builder = LeftSideBuilder {
            number,
            path: Path::new(),
            met: FxHashMap::default(),
            holes: 0,
            nodes: 0,
            has_conditions: false,
        };
        let left = builder.node(root, operation, 0)?;
        if let Some(missing) =
            equation.metavariables().iter().find(|m| !builder.met.contains_key(m))
        {
            return Err(Unusable::Undetermined(missing.name().clone()));
        }
        Ok(RewriteRule {
            lemma: lemma.clone(),
            sorts: equation.sort_variables(),
            family: Family::One,
            left,
            kept: equation.right().metavariables().iter().map(|m| builder.met[m]).collect(),
            metavariables: equation.left().metavariables().iter().map(|m| builder.met[m]).collect(),
            holes: builder.holes,
            nodes: builder.nodes,
            is_modulo: false,
            law: Law::of(equation),
            has_conditions: builder.has_conditions,
            is_linear: builder.holes == builder.met.len(),
            is_polymorphic: equation.operations().any(|operation| !operation.sorts().is_empty()),
            equation: equation.clone(),
        })
    }

    /// Whether its left side has an operator with lists, whose number does not tell their lengths.
    pub fn has_lists(&self) -> bool {
        self.left.all().any(PatternNode::has_lists)
    }
}

fn is_permutative(lemma: &Lemma) -> bool {
    let written = lemma.equation();
    let applies =
        |direction, to| lemma.apply(direction, written.metavariables(), to, None).is_some();
    written.left() != written.right()
        && applies(Direction::Forward, written.right())
        && applies(Direction::Backward, written.left())
}

struct LeftSideBuilder<'a> {
    number: &'a mut dyn FnMut(&Operation) -> u32,
    path: Path,
    /// The number of each metavariable so far.
    met: FxHashMap<Metavariable, usize>,
    holes: usize,
    nodes: usize,
    has_conditions: bool,
}

impl LeftSideBuilder<'_> {
    fn node(
        &mut self,
        node: &TreeNode,
        operation: &Operation,
        scope: usize,
    ) -> Result<PatternNode, Unusable> {
        let head = (self.number)(operation);
        let number = self.nodes;
        self.nodes += 1;
        let mut arguments = vec![];
        for (position, (argument, binds)) in node.children().enumerate() {
            self.path.push(position);
            let body = deep(|| self.pattern(argument, scope + binds))?;
            self.path.pop();
            arguments.push(match body {
                Pattern::Hole { metavariable, ref parameters }
                    if scope == 0 && parameters.iter().copied().eq((0..binds).rev()) =>
                {
                    Pattern::Whole(metavariable)
                }
                _ if binds == 0 => body,
                _ => {
                    self.has_conditions = true;
                    Pattern::Under(binds, body.into())
                }
            });
        }
        Ok(PatternNode {
            head,
            number,
            operation: operation.clone(),
            path: self.path.clone(),
            arguments,
        })
    }

    fn pattern(&mut self, tree: &Tree, scope: usize) -> Result<Pattern, Unusable> {
        let Tree::Node(node) = tree else { return Ok(Pattern::Bound(scope - tree.indices())) };
        match node.symbol() {
            Symbol::Operation(operation) => self.node(node, operation, scope).map(Pattern::Node),
            Symbol::Metavariable(m) => {
                if !is_pattern(node.arguments()) {
                    return Err(Unusable::NotAPattern(m.name().clone()));
                }
                let metavariable = *self.met.entry(m.clone()).or_insert(self.holes);
                let is_repeated = metavariable < self.holes;
                self.has_conditions |= is_repeated;
                self.holes += 1;
                Ok(Pattern::Hole {
                    metavariable,
                    parameters: node.arguments().iter().map(|a| scope - a.indices()).collect(),
                })
            }
        }
    }
}

impl Pattern {
    fn as_node(&self) -> Option<&PatternNode> {
        match self {
            Pattern::Node(node) => Some(node),
            Pattern::Under(_, body) => body.as_node(),
            _ => None,
        }
    }
}

impl PatternNode {
    /// This node and those below it.
    pub fn all(&self) -> impl Iterator<Item = &PatternNode> {
        std::iter::once(self).chain(self.inner())
    }

    /// The nodes below this one, from left to right.
    pub fn inner(&self) -> impl Iterator<Item = &PatternNode> {
        let mut pending = vec![self];
        let all = std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.arguments.iter().rev().filter_map(Pattern::as_node));
            Some(node)
        });
        all.skip(1)
    }

    /// Whether the two have the same operator wherever both have one. Only then can they overlap.
    pub fn resembles(&self, other: &PatternNode) -> bool {
        let pairs = self.arguments.iter().zip(&other.arguments);
        let mut nodes = pairs.filter_map(|(a, b)| a.as_node().zip(b.as_node()));
        self.head == other.head && (self.has_lists() || nodes.all(|(a, b)| a.resembles(b)))
    }

    /// Whether its operator has lists. Its `head` is then the same at all their lengths.
    #[inline]
    pub fn has_lists(&self) -> bool {
        !self.operation.lengths().is_empty()
    }
}
