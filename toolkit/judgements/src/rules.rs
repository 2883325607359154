//! The judgements, rules and claims of a language.

use std::sync::{Arc, OnceLock};

use soas_families::Name;
use soas_rules::{RuleSet, formula};

use crate::machine::System;

/// The judgements, rules and claims of a language. Cloning it is cheap.
#[derive(Clone)]
pub struct Rules {
    set: Arc<RuleSet>,
    system: Arc<OnceLock<Arc<System>>>,
}

impl Rules {
    /// These, to be made ready for the machine when it first needs them.
    #[doc(hidden)]
    pub fn new(set: RuleSet) -> Rules {
        Rules { set: Arc::new(set), system: Arc::default() }
    }

    /// The same, as data.
    #[doc(hidden)]
    pub fn set(&self) -> &RuleSet {
        &self.set
    }

    pub(crate) fn system(&self) -> &Arc<System> {
        self.system.get_or_init(|| Arc::new(System::new(self.set.clone())))
    }

    /// The names of the judgements.
    pub fn judgements(&self) -> impl ExactSizeIterator<Item = &Name> {
        self.set.relations.keys()
    }

    /// The names of the rules.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &Name> {
        self.set.clauses.iter().map(|clause| &clause.name)
    }

    /// The name of each rule, and the rule on one line.
    #[doc(hidden)]
    pub fn texts(&self) -> impl Iterator<Item = (&Name, String)> {
        self.set.clauses.iter().map(|clause| (&clause.name, formula::text(clause.equation())))
    }
}

impl std::fmt::Debug for Rules {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_list().entries(self.names()).finish()
    }
}
