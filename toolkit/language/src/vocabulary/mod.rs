//! The declared sorts and operators: what `file` builds, and what `read` reads terms with.

pub mod grammar;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use soas_equational::Equation;
use soas_families::{Context, Name, Sort, SortConstructor};
use soas_signatures::{Argument, Operator};

use crate::Place;
use crate::diagnostic::{Diagnostic, Result};
use crate::limits::SORT_NODES;
use crate::problem::Problem;
use grammar::Grammar;

pub type Items<T> = IndexMap<Name, T, FxBuildHasher>;
pub type Operators = Items<OperatorItem>;

#[derive(Default)]
pub struct Sorts {
    pub items: Items<SortItem>,
    pub grammar: Grammar,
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

#[derive(Clone)]
pub struct OperatorItem {
    /// If the declared result binds variables, they are this operator's last arguments. That makes
    /// `d0 : *.* -> *.*` an ordinary `*.*  * -> *`, which substitution treats soundly.
    pub operator: Operator,
    /// What the declared result binds.
    pub acts: Context,
    pub derived: bool,
    /// In the context `acts`: the operator applied to metavariables, and what that means.
    pub definition: Option<(Equation, Place)>,
    pub place: Place,
}

impl OperatorItem {
    /// The arguments that were declared.
    pub fn declared(&self) -> &[Argument] {
        let all = self.operator.arguments();
        &all[..all.len() - self.acts.len()]
    }

    /// Whether `argument` binds what the result does, and so is written without binders.
    pub fn acts_on(&self, argument: &Argument) -> bool {
        !self.acts.is_empty() && argument.binders == self.acts
    }

    /// Its symbol, or its name if it has none.
    pub fn symbol(&self) -> String {
        let symbol = self
            .operator
            .notation()
            .map(|notation| notation.symbol())
            .filter(|symbol| !symbol.is_empty());
        symbol.unwrap_or_else(|| self.operator.name().to_string())
    }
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
            let same = known.constructor == item.constructor;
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
        self.bases.extend(item.constructor.apply(vec![]).map(|base| (name.clone(), base)));
        self.items.insert(name, item);
        Ok(())
    }

    /// A declared constructor, applied to as many arguments as it takes.
    pub fn apply(&self, constructor: &SortConstructor, arguments: Vec<Sort>) -> Sort {
        let base = self.bases.get(constructor.name()).cloned();
        base.unwrap_or_else(|| constructor.apply(arguments).expect("the arguments were counted"))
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
        let expanded =
            Some(sort).filter(|sort| sort.size() <= SORT_NODES).map(|sort| self.unfold(sort));
        let limit = || {
            Diagnostic::from(Problem::Limit { limit: SORT_NODES, unit: "nodes in a sort" })
                .at(place, "")
        };
        expanded.filter(|sort| sort.size() <= SORT_NODES).ok_or_else(limit)
    }
}
