//! Where a search was when a limit ended it.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Machine;

/// The rule that a search had nested most often in itself.
#[derive(Clone, Copy)]
pub struct Lost {
    /// Its position among the rules of the file.
    pub rule: usize,
    uses: usize,
    /// Whether that search was for a derivation that would make a `not` fail.
    pub is_negated: bool,
    /// Whether the rule was seen to be nested in itself with the very same terms.
    pub is_circular: bool,
}

/// How many of its uses are compared, from the inside out.
const COMPARED: usize = 32;

impl Machine<'_> {
    /// Looks at the open goals of the search whose activations start at `root`, which is being given up.
    pub(super) fn note_lost(&mut self, root: u32) {
        let mut uses = BTreeMap::<usize, Vec<u32>>::new();
        let mut next = self.activations[root as usize..].last();
        while let Some(activation) = next {
            if let Some(number) = activation.rule.and_then(|rule| rule.number) {
                uses.entry(number).or_default().push(activation.task.slots);
            }
            next = activation.caller.map(|caller| &self.activations[caller.activation as usize]);
        }
        for (rule, slots) in uses {
            if self.lost.is_none_or(|known| slots.len() > known.uses) {
                let is_circular = self.looks_for_circles && self.has_repeat(rule, &slots);
                let is_negated = self.is_negated;
                self.lost = Some(Lost { rule, uses: slots.len(), is_negated, is_circular });
            }
        }
    }

    /// Whether two of these `uses` of a rule, given by their slots, hold the same terms.
    fn has_repeat(&self, rule: usize, uses: &[u32]) -> bool {
        let clause = &self.system.clauses[rule];
        let all = (0..clause.slots() as u32).collect();
        let mut seen = FxHashSet::default();
        uses.iter().take(COMPARED).any(|&slots| !seen.insert(self.fingerprint(clause, slots, &all)))
    }
}
