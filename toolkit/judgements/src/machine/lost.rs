//! Where a search was when a limit ended it.

use std::collections::BTreeMap;

use super::Machine;

/// The rule that a search had nested most often in itself.
#[derive(Clone, Copy)]
pub struct Lost {
    /// Its position among the rules of the file.
    pub rule: usize,
    uses: usize,
    /// Whether that search was for a derivation that would make a `not` fail.
    pub is_negated: bool,
}

impl Machine<'_> {
    /// Looks at the open goals of the search whose activations start at `root`, which is being given up.
    pub(super) fn note_lost(&mut self, root: u32) {
        let mut counts = BTreeMap::<usize, usize>::new();
        let mut next = self.activations[root as usize..].last();
        while let Some(activation) = next {
            if let Some(number) = activation.rule.and_then(|rule| rule.number) {
                *counts.entry(number).or_default() += 1;
            }
            next = activation.caller.map(|caller| &self.activations[caller.activation as usize]);
        }
        for (rule, uses) in counts {
            if self.lost.is_none_or(|known| uses > known.uses) {
                self.lost = Some(Lost { rule, uses, is_negated: self.is_negated });
            }
        }
    }
}
