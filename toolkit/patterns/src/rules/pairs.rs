//! Critical pairs: the most general ways for two rules to compete for one node.

use soas_meter::{Effort, Spent};

use super::{Rules, Step};
use crate::LARGEST_TERM;
use crate::{Expr, ExprHead, ExprPath, Overlap};

/// Beyond this many nodes in all, the pairs are given up on.
const MOST_NODES: usize = 4_000_000;

pub struct Pair {
    pub peak: Expr,
    /// The step at the root.
    pub outer: Step,
    pub inner: Step,
}

impl Pair {
    pub fn is_trivial(&self) -> bool {
        self.outer.to == self.inner.to
    }

    /// Whether both steps are at the root. Such a pair is there twice, once each way round.
    pub fn is_overlay(&self) -> bool {
        self.inner.path.is_empty()
    }

    /// Whether it is the second of those two.
    pub fn is_mirrored(&self) -> bool {
        self.is_overlay() && self.inner.rule < self.outer.rule
    }
}

/// Why not all the critical pairs were found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Incomplete {
    /// The budget is spent.
    Spent,
    /// One is too large, or all together are.
    TooLarge,
}

impl From<Spent> for Incomplete {
    fn from(_: Spent) -> Incomplete {
        Incomplete::Spent
    }
}

impl Rules {
    /// All of them, or the reason why not.
    pub fn critical_pairs(&self, effort: &Effort) -> Result<Vec<Pair>, Incomplete> {
        let mut pairs = vec![];
        self.each_pair(effort, |pair| pairs.push(pair)).map(|()| pairs)
    }

    /// Goes on past a pair that is too large, and says so at the end.
    pub fn each_pair(
        &self,
        effort: &Effort,
        mut found: impl FnMut(Pair),
    ) -> Result<(), Incomplete> {
        let (mut nodes, mut ending) = (0, Ok(()));
        for (outer, rule) in self.all.iter().enumerate() {
            let mut places = vec![];
            rule.left.each(|part, path| {
                places.extend(matches!(part.head, ExprHead::Symbol(_)).then(|| path.clone()))
            });
            for path in places {
                effort.spend(1 + self.all.len() / 16)?;
                let others = self.all.iter().enumerate();
                for (inner, other) in
                    others.filter(|(inner, _)| *inner != outer || !path.is_empty())
                {
                    let overlap =
                        Overlap::at(&rule.left, rule.left.variables, &path, other.sides());
                    if overlap.is_err() {
                        effort.spend(LARGEST_TERM)?;
                        ending = Err(Incomplete::TooLarge);
                    }
                    let Ok(Some(Overlap { unifier, peak, reduct })) = overlap else { continue };
                    let is_small = peak.size.max(reduct.size) <= 4 * LARGEST_TERM;
                    let Some(to) = rule.result(&unifier).filter(|_| is_small) else {
                        ending = Err(Incomplete::TooLarge);
                        continue;
                    };
                    let size = peak.size + to.size + reduct.size;
                    effort.spend(size / 4)?;
                    nodes += size;
                    if nodes > MOST_NODES {
                        return Err(Incomplete::TooLarge);
                    }
                    let outer = Step { rule: outer, path: ExprPath::new(), to };
                    found(Pair {
                        peak,
                        outer,
                        inner: Step { rule: inner, path: path.clone(), to: reduct },
                    });
                }
            }
        }
        ending
    }
}
