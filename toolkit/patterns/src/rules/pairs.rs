//! Critical pairs: the most general ways for two rules to compete for one node.
//!
//! `f(g(x)) → a` and `g(b) → c` compete in the peak `f(g(b))`. The outer step gives `a`, and the
//! inner one `f(c)`.

use soas_meter::{Effort, Spent};

use super::{Rules, Step};
use crate::LARGEST_TERM;
use crate::{Expr, ExprHead, ExprPath, Overlap, TooLarge};

/// Beyond this many nodes in all, the pairs are given up on.
const MOST_NODES: usize = 4_000_000;

/// Two steps from one term, by rules whose left sides overlap.
pub struct Pair {
    /// The term that both steps start from.
    pub peak: Expr,
    /// The step at the root.
    pub outer: Step,
    /// The step at a symbol of the outer left side, which may be its root.
    pub inner: Step,
}

impl Pair {
    /// Whether both steps give the same term.
    pub fn is_trivial(&self) -> bool {
        self.outer.to == self.inner.to
    }

    /// Whether both steps are at the root. Such a pair is there twice, once each way round.
    pub fn is_overlay(&self) -> bool {
        self.inner.path.is_empty()
    }

    /// Whether it is an overlay that has already come the other way round.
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
        self.each_pair(effort, |pair| pairs.push(pair))?;
        Ok(pairs)
    }

    /// Calls `found` on each. It goes on past a pair that is too large, and says so at the end.
    pub fn each_pair(
        &self,
        effort: &Effort,
        mut found: impl FnMut(Pair),
    ) -> Result<(), Incomplete> {
        let mut nodes = 0;
        let mut ending = Ok(());
        for (outer, rule) in self.all.iter().enumerate() {
            let mut places = vec![];
            rule.left.each(|part, path| {
                if matches!(part.head, ExprHead::Symbol(_)) {
                    places.push(path.clone());
                }
            });
            for path in places {
                effort.spend(1 + self.all.len() / 16)?;
                for (inner, other) in self.all.iter().enumerate() {
                    if inner == outer && path.is_empty() {
                        continue;
                    }
                    let overlap =
                        Overlap::at(&rule.left, rule.left.variables, &path, other.sides());
                    let Overlap { unifier, peak, reduct } = match overlap {
                        Ok(Some(overlap)) => overlap,
                        Ok(None) => continue,
                        Err(TooLarge) => {
                            effort.spend(LARGEST_TERM)?;
                            ending = Err(Incomplete::TooLarge);
                            continue;
                        }
                    };
                    let is_small = peak.size.max(reduct.size) <= 4 * LARGEST_TERM;
                    let to = match rule.result(&unifier) {
                        Some(to) if is_small => to,
                        _ => {
                            ending = Err(Incomplete::TooLarge);
                            continue;
                        }
                    };
                    let size = peak.size + to.size + reduct.size;
                    effort.spend(size / 4)?;
                    nodes += size;
                    if nodes > MOST_NODES {
                        return Err(Incomplete::TooLarge);
                    }
                    found(Pair {
                        peak,
                        outer: Step { rule: outer, path: ExprPath::new(), to },
                        inner: Step { rule: inner, path: path.clone(), to: reduct },
                    });
                }
            }
        }
        ending
    }
}
