//! The declared sorts and operators: what `file` builds, and what `read` reads terms with.

pub mod grammar;
mod operators;

use grammar::SortGrammar;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use soas_families::{LiteralKind, Name, Sort, SortConstructor};

use crate::Place;
use crate::diagnostic::{Diagnostic, Result};
use crate::limits::SORT_NODES;
use crate::problem::Problem;
pub use operators::{OperatorItem, Operators};

pub type Items<T> = IndexMap<Name, T, FxBuildHasher>;

#[derive(Default)]
pub struct Sorts {
    pub items: Items<SortItem>,
    pub grammar: SortGrammar,
    /// One copy of each base sort, so that most comparisons are of pointers.
    bases: FxHashMap<Name, Sort>,
}

#[derive(Clone)]
pub struct SortItem {
    pub constructor: SortConstructor,
    pub derived: bool,
    pub definition: Option<SortDefinition>,
    pub place: Place,
}

#[derive(Clone)]
pub struct SortDefinition {
    /// The constructor applied to distinct variables.
    pub left: Sort,
    pub right: Sort,
    pub place: Place,
}

pub fn duplicate(kind: &'static str, name: &str, later: &Place, earlier: &Place) -> Diagnostic {
    Diagnostic::from(Problem::Duplicate { kind, name: name.into() })
        .at(later, "")
        .at(earlier, "the earlier one")
}

impl Sorts {
    /// Adds a sort, unless the same one is there.
    pub fn add(&mut self, item: SortItem) -> Result<()> {
        let name = item.constructor.name().clone();
        if let Some(known) = self.items.get_mut(&name) {
            known.derived |= item.derived;
            let same = known.constructor == item.constructor
                && known.constructor.literals() == item.constructor.literals();
            return if same {
                Ok(())
            } else {
                Err(duplicate("sort", &name, &item.place, &known.place))
            };
        }
        if let Some(other) = self.grammar.add(&item.constructor) {
            let problem = Problem::SameFirstWord {
                first: name.to_string(),
                second: other.name().to_string(),
            };
            return Err(Diagnostic::from(problem)
                .at(&item.place, "")
                .at(&self.items[other.name()].place, "the other"));
        }
        if let Ok(base) = item.constructor.apply(vec![]) {
            self.bases.insert(name.clone(), base);
        }
        self.items.insert(name, item);
        Ok(())
    }

    /// A declared constructor, applied to as many arguments as it takes.
    pub fn apply(&self, constructor: &SortConstructor, arguments: Vec<Sort>) -> Sort {
        let base = self.bases.get(constructor.name()).cloned();
        base.unwrap_or_else(|| constructor.apply(arguments).expect("the arguments were counted"))
    }

    /// The names of the sorts that have literals of this `kind`.
    pub fn of_literals(&self, kind: LiteralKind) -> impl Iterator<Item = &Name> {
        self.items
            .iter()
            .filter(move |(_, item)| item.constructor.literals() == Some(kind))
            .map(|(name, _)| name)
    }

    pub fn star(&self) -> Sort {
        self.unfold(&self.bases.get("*").cloned().unwrap_or_else(|| Sort::base("*")))
    }

    /// `sort` with the definitions put in. Those must already be free of defined sorts.
    pub fn unfold(&self, sort: &Sort) -> Sort {
        sort.rewrite(&mut |part| {
            let definition = self.items.get(part.constructor()?.name())?.definition.as_ref()?;
            Some(definition.right.substitute(definition.left.arguments(), part.arguments()))
        })
    }

    /// [`unfold`](Self::unfold), within the limit.
    pub fn expand(&self, sort: &Sort, place: &Place) -> Result<Sort> {
        if sort.size() <= SORT_NODES {
            let expanded = self.unfold(sort);
            if expanded.size() <= SORT_NODES {
                return Ok(expanded);
            }
        }
        let problem = Problem::Limit { limit: SORT_NODES, unit: "nodes in a sort" };
        Err(Diagnostic::from(problem).at(place, ""))
    }
}
