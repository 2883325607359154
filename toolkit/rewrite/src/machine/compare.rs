//! α-equivalence in the graph, modulo C and AC (commutativity, alone or with associativity). A rule that
//! repeats a metavariable, as `eq(a, a) = true` does, needs it.
//!
//! In `lam(x. x)` and `lam(y. y)`, the variables are two objects. Each side keeps a [`Scope`] that gives
//! its variable the index 0, and so the bodies are equal.
//!
//! The graph shares its parts, so a pair may be reached exponentially often, and equal pairs are remembered.
//! Addresses alone cannot be the key: one object is different terms under different binders. See [`Occurrence`].

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use soas_equational::rearrange::Freedom;

use super::evaluate::Until;
use super::heap::{Ref, Refs, Tag};
use super::{Machine, Result};

/// The variables that one side has bound, each with its level.
#[derive(Default)]
struct Scope(FxHashMap<Ref, usize>);

impl Scope {
    fn enter(&mut self, variables: &[Ref]) {
        for &variable in variables {
            self.0.insert(variable, self.0.len());
        }
    }

    fn leave(&mut self, variables: &[Ref]) {
        for variable in variables {
            self.0.remove(variable);
        }
    }

    /// The de Bruijn index of `variable`, if this side binds it.
    fn index(&self, variable: Ref) -> Option<usize> {
        self.0.get(&variable).map(|level| self.0.len() - 1 - level)
    }
}

/// An object, with the index of each bound variable that it may mention (its *support*). Together they
/// settle what term it is.
type Occurrence = (Ref, SmallVec<[Option<usize>; 1]>);

pub(super) struct Comparison<'a> {
    scopes: [Scope; 2],
    /// The pairs that have been met. Most are met once, and for those nothing more is worked out.
    met: FxHashSet<[Ref; 2]>,
    /// Those met more than once, with their indices. Only a pair that is in here may be skipped.
    met_again: FxHashSet<[Occurrence; 2]>,
    /// How far each node is reduced before it is compared.
    pub until: Until,
    /// The pending nodes on the way to the first difference. Only a step at one of them can remove it.
    pub path: &'a mut Vec<Ref>,
}

impl Machine<'_> {
    /// Whether two terms, each with its parameters, are equal, once each node on the way is reduced as
    /// far as `until`. If not, adds to `path` the pending nodes on the way to the difference.
    pub fn are_equal(
        &mut self,
        [(left_parameters, left), (right_parameters, right)]: [(Refs, Ref); 2],
        until: Until,
        path: &mut Vec<Ref>,
    ) -> Result<bool> {
        let mut comparison = Comparison {
            scopes: Default::default(),
            met: FxHashSet::default(),
            met_again: FxHashSet::default(),
            until,
            path,
        };
        comparison.scopes[0].enter(&left_parameters);
        comparison.scopes[1].enter(&right_parameters);
        // The tables count as memory only while the comparison lasts.
        let before = self.compared_nodes;
        let are_equal = self.compare([left, right], &mut comparison);
        self.compared_nodes = before;
        are_equal
    }

    /// Compares two terms as they stand, where a difference does not end the `comparison`: an operand of
    /// a commutative operator may have to try several partners.
    pub fn compare_on_trial(
        &mut self,
        pair: [Ref; 2],
        comparison: &mut Comparison,
    ) -> Result<bool> {
        let until = std::mem::replace(&mut comparison.until, Until::Visible);
        let above = comparison.path.len();
        let are_equal = self.compare(pair, comparison)?;
        comparison.until = until;
        if !are_equal {
            comparison.path.truncate(above);
            // Every pair in the tables is taken to be equal, and some of these were not.
            comparison.met = FxHashSet::default();
            comparison.met_again = FxHashSet::default();
        }
        Ok(are_equal)
    }

    fn compare(&mut self, arguments: [Ref; 2], comparison: &mut Comparison) -> Result<bool> {
        let mut sides = arguments;
        // Look before reducing: one term need not be reduced to be equal to itself.
        for until in [Until::Visible, comparison.until] {
            for side in &mut sides {
                *side = self.inspect(*side, until)?;
                if self.is_paused {
                    return Ok(false);
                }
            }
            if sides[0] == sides[1] {
                let [left, right] = self.occurrences(sides, comparison)?;
                if left == right {
                    return Ok(true);
                }
            }
        }
        let [a, b] = sides;
        let above = comparison.path.len();
        let pending = sides.into_iter().filter(|&side| self.heap.tag(side) == Tag::Pending);
        comparison.path.extend(pending);
        let class = |side| self.class(side);
        let is_equal = match sides.map(|side| self.heap.tag(side)) {
            [Tag::Bound, Tag::Bound] => {
                let left = comparison.scopes[0].index(a);
                let right = comparison.scopes[1].index(b);
                left.is_some() && left == right
            }
            [Tag::Binder, Tag::Binder] => self.compare_parts(sides, comparison)?,
            _ => {
                class(a).is_some()
                    && class(a) == class(b)
                    && self.compare_parts(sides, comparison)?
            }
        };
        if is_equal {
            comparison.path.truncate(above);
            // A rule may now rely on what was seen under these closures, so they must keep those bodies.
            for argument in arguments {
                self.heap.commit(argument);
            }
        }
        Ok(is_equal)
    }

    /// Compares the bodies of two binders, or the arguments of two nodes with equal symbols.
    fn compare_parts(&mut self, [a, b]: [Ref; 2], comparison: &mut Comparison) -> Result<bool> {
        // A pair met before was equal, or the comparison would have ended there.
        if !comparison.met.insert([a, b]) {
            let pair = self.occurrences([a, b], comparison)?;
            let indices = pair[0].1.len() + pair[1].1.len();
            if !comparison.met_again.insert(pair) {
                return Ok(true);
            }
            self.compared_nodes += 1 + indices / 8;
        }
        // For the memory limit: about four pairs, or eight indices above, take the room of one node.
        self.compared_nodes += usize::from(comparison.met.len().is_multiple_of(4));
        if self.heap.symbol(a).is_some_and(|symbol| self.facts(symbol).freedom != Freedom::Fixed) {
            // The operator is commutative, so its operands may be in any order.
            return self.pair_up([a, b], comparison);
        }
        comparison.scopes[0].enter(self.heap.variables(a));
        comparison.scopes[1].enter(self.heap.variables(b));
        let mut are_equal = true;
        for (left, right) in self.heap.parts(a).into_iter().zip(self.heap.parts(b)) {
            if !self.descend(|this| this.compare([left, right], comparison))? {
                are_equal = false;
                break;
            }
        }
        comparison.scopes[0].leave(self.heap.variables(a));
        comparison.scopes[1].leave(self.heap.variables(b));
        Ok(are_equal)
    }

    fn occurrences(&mut self, sides: [Ref; 2], comparison: &Comparison) -> Result<[Occurrence; 2]> {
        let mut occurrences = sides.map(|side| (side, SmallVec::new()));
        for ((side, indices), scope) in occurrences.iter_mut().zip(&comparison.scopes) {
            if !scope.0.is_empty() {
                *indices = self.support(*side)?.iter().map(|&v| scope.index(v)).collect();
                self.spend(indices.len())?;
            }
        }
        Ok(occurrences)
    }
}
