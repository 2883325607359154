//! The rules of a language, made ready for the machine.

use std::sync::Arc;

use soas_rules::RuleSet;
use soas_rules::tables::Tables;

use super::index::Definition;
use super::sorted::rules_for_terms;

pub struct System {
    set: Arc<RuleSet>,
    /// One for each relation, and then one for being a term of a sort.
    pub definitions: Vec<Definition>,
    /// Those of the set, with what that last one adds.
    pub tables: Tables,
}

impl System {
    pub fn new(set: Arc<RuleSet>) -> System {
        let mut tables = set.tables.clone();
        let mut rules = set.rules.clone();
        rules.push(rules_for_terms(&set.signature, set.relations.len(), &mut tables));
        let definitions = rules.into_iter().map(|rules| Definition::new(rules, &tables)).collect();
        System { set, definitions, tables }
    }
}

impl std::ops::Deref for System {
    type Target = RuleSet;

    fn deref(&self) -> &RuleSet {
        &self.set
    }
}
