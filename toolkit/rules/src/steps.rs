//! Which rules of a derivation say where and how a step was taken.
//!
//! With `(s-fun) step(f, g) => step(app(f, e), app(g, e))` and `(s-beta)`, those are the rules for `step`
//! itself. But with `(lift) red(e, d) => step(cfg(e, s), cfg(d, s))` that would be `lift` every time,
//! so the rules for `red` are named too.

use soas_families::Name;

use crate::derivation::{DerivationTree, Reason};
use crate::roles::Likeness;

impl DerivationTree {
    fn judgement(&self) -> Option<&Name> {
        Some(self.formula().operation()?.operator().name())
    }

    /// The rules in it that say where and how its step was taken, from the outside in.
    #[doc(hidden)]
    pub fn own_rules(&self) -> String {
        let mut named = vec![self.judgement()];
        let mut names = vec![];
        for (_, tree) in self.lines() {
            let Reason::Rule(name) = tree.reason() else { continue };
            if !named.contains(&tree.judgement()) {
                continue;
            }
            names.push(&**name);
            let premises = tree.premises();
            let hands_on = premises.iter().any(|premise| named.contains(&premise.judgement()));
            if tree.role.only_lifts && !hands_on {
                let best = premises.iter().map(|premise| premise.role.likeness).max();
                for premise in premises {
                    let likeness = premise.role.likeness;
                    if Some(likeness) == best && likeness != Likeness::HasNoOutput {
                        named.push(premise.judgement());
                    }
                }
            }
        }
        names.join(", ")
    }
}
