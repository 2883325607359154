//! Which equations make rules, and their left sides as patterns.

use rustc_hash::FxHashMap;
use soas_families::{Metavariable, Name, deep};
use soas_initial::tree::{Symbol, Tree, TreeNode};
use soas_signatures::{HeadKey, Operation};

use soas_equational::Lemma;
use soas_equational::derived::Path;
use soas_equational::matching::{Direction, is_pattern};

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
    #[error("its left side has more than {LARGEST_LEFT_SIDE} nodes")]
    TooLarge,
}

pub(super) struct RewriteRule {
    pub lemma: Lemma,
    pub left: PatternNode,
    /// The metavariables that the right side has, by their positions in the lemma. They make its environment.
    pub kept: Vec<usize>,
    /// Whether a metavariable is repeated, or is under a binder in a way that must be looked into.
    pub has_conditions: bool,
    /// Whether no metavariable is repeated.
    pub is_linear: bool,
    /// Whether it has an operator with sort arguments, which may guard it and which its right side may need.
    pub is_polymorphic: bool,
}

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
    pub operation: Operation,
    /// Where it is in the left side. Paths compare as leftmost-outermost does.
    pub path: Path,
    pub arguments: Vec<Pattern>,
}

/// Left sides are walked by plain recursion; none written by hand comes near this size.
const LARGEST_LEFT_SIDE: usize = 500;

impl RewriteRule {
    /// `numbers` gives each operator a number from 1.
    pub fn new(
        lemma: &Lemma,
        numbers: &mut FxHashMap<HeadKey, u32>,
    ) -> Result<RewriteRule, Unusable> {
        let equation = lemma.pattern();
        let (Tree::Node(root), Some(operation)) =
            (equation.left().tree(), equation.left().operation())
        else {
            return Err(Unusable::BareLeftSide);
        };
        if equation.left().size() > LARGEST_LEFT_SIDE {
            return Err(Unusable::TooLarge);
        }
        let mut builder = LeftSideBuilder {
            metavariables: equation.metavariables(),
            numbers,
            path: vec![],
            met: vec![],
            has_conditions: false,
        };
        let left = builder.node(root, operation, 0)?;
        if let Some(missing) = (0..builder.metavariables.len()).find(|m| !builder.met.contains(m)) {
            return Err(Unusable::Undetermined(builder.metavariables[missing].name().clone()));
        }
        let written = lemma.equation();
        let applies =
            |direction, to| lemma.apply(direction, written.metavariables(), to, None).is_some();
        if written.left() != written.right()
            && applies(Direction::Forward, written.right())
            && applies(Direction::Backward, written.left())
        {
            return Err(Unusable::Permutative);
        }
        let kept =
            equation.right().metavariables().iter().filter_map(|m| builder.position(m)).collect();
        let is_polymorphic = equation.operations().any(|operation| !operation.sorts().is_empty());
        Ok(RewriteRule {
            lemma: lemma.clone(),
            left,
            kept,
            has_conditions: builder.has_conditions,
            is_linear: builder.met.len() == builder.metavariables.len(),
            is_polymorphic,
        })
    }
}

struct LeftSideBuilder<'a> {
    metavariables: &'a [Metavariable],
    numbers: &'a mut FxHashMap<HeadKey, u32>,
    path: Path,
    met: Vec<usize>,
    has_conditions: bool,
}

impl LeftSideBuilder<'_> {
    fn position(&self, m: &Metavariable) -> Option<usize> {
        self.metavariables.iter().position(|known| known == m)
    }

    fn node(
        &mut self,
        node: &TreeNode,
        operation: &Operation,
        scope: usize,
    ) -> Result<PatternNode, Unusable> {
        let next = 1 + self.numbers.len() as u32;
        let (head, mut arguments) =
            (*self.numbers.entry(operation.key().clone()).or_insert(next), vec![]);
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
        Ok(PatternNode { head, operation: operation.clone(), path: self.path.clone(), arguments })
    }

    fn pattern(&mut self, tree: &Tree, scope: usize) -> Result<Pattern, Unusable> {
        let Tree::Node(node) = tree else { return Ok(Pattern::Bound(scope - tree.indices())) };
        match node.symbol() {
            Symbol::Operation(operation) => self.node(node, operation, scope).map(Pattern::Node),
            Symbol::Metavariable(m) => {
                let metavariable = self.position(m).filter(|_| is_pattern(node.arguments()));
                let metavariable =
                    metavariable.ok_or_else(|| Unusable::NotAPattern(m.name().clone()))?;
                self.has_conditions |= self.met.contains(&metavariable);
                self.met.push(metavariable);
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
    /// The nodes below this one, from left to right.
    pub fn inner(&self) -> impl Iterator<Item = &PatternNode> {
        let mut pending = vec![self];
        let all = std::iter::from_fn(move || {
            pending.pop().inspect(|node| {
                pending.extend(node.arguments.iter().rev().filter_map(Pattern::as_node))
            })
        });
        all.skip(1)
    }

    /// Whether the two have the same operator wherever both have one. Only then can they overlap.
    pub fn resembles(&self, other: &PatternNode) -> bool {
        let pairs = self.arguments.iter().zip(&other.arguments);
        let mut nodes = pairs.filter_map(|(a, b)| a.as_node().zip(b.as_node()));
        self.head == other.head && nodes.all(|(a, b)| a.resembles(b))
    }
}
