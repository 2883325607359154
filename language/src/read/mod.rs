//! Reading terms in their contexts.
//!
//! One pass resolves names, infers sorts, and lists the nodes from left to right. When the sorts
//! are settled, `build` makes the terms with the checked constructors.

mod build;
mod contexts;
mod infer;
mod plain;
pub mod sorts;
pub mod terms;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use soas_equational::Equation;
use soas_families::{Index, Metavariable, Name};
use soas_initial::{Printer, Term};

use infer::Inference;
pub use infer::Unknown;
use sorts::SortReader;

use crate::diagnostic::Result;
use crate::file::module::{OperatorItem, Operators};
use crate::text::cursor::Cursor;

/// A term as it was written: with the metavariables that were declared for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judgement {
    /// Those before `|>`, whether or not the term has them.
    pub metavariables: Vec<Metavariable>,
    /// The term, in the context before `|-`.
    pub term: Term,
}

impl Judgement {
    /// A printer for `terms` whose output reads back in this judgement's contexts.
    pub fn printer<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Printer {
        Printer::new(&self.metavariables, self.term.context(), terms)
    }
}

/// Reads any number of terms that share their contexts, and so their sort variables.
pub struct Reader<'a> {
    sorts: &'a SortReader<'a>,
    operators: &'a Operators,
    /// In a property's pattern, the operators that `0`, `1` and `2` stand for.
    placeholders: &'a [&'a OperatorItem],
    inference: Inference,
    metavariables: IndexMap<Name, Arity, FxBuildHasher>,
    /// The variables in scope, by level.
    variables: Vec<(Name, Unknown)>,
    /// The levels at which each name is in scope.
    levels: FxHashMap<Name, SmallVec<[usize; 2]>>,
    /// The levels of the variables that an operator around here acts on.
    hidden: IndexSet<usize, FxBuildHasher>,
    nodes: Vec<Node<'a>>,
}

/// A metavariable's parameters and sort.
#[derive(Clone)]
pub struct Arity {
    pub parameters: Vec<Unknown>,
    pub sort: Unknown,
}

enum Node<'a> {
    Variable(Index),
    /// By its position among those declared.
    Metavariable(usize),
    Operation {
        item: &'a OperatorItem,
        sorts: SmallVec<[Unknown; 2]>,
        binders: SmallVec<[Name; 1]>,
    },
}

/// A term that has been read, and is waiting for its sorts.
pub struct Pending<'a> {
    first_node: usize,
    /// The variables that it binds at the top, innermost first.
    binders: Vec<(Name, Unknown)>,
    pub sort: Unknown,
    pub text: Cursor<'a>,
}

impl<'a> Reader<'a> {
    pub fn new(sorts: &'a SortReader<'a>, operators: &'a Operators) -> Self {
        let (inference, metavariables, variables, levels, hidden, nodes) = Default::default();
        Reader {
            sorts,
            operators,
            placeholders: &[],
            inference,
            metavariables,
            variables,
            levels,
            hidden,
            nodes,
        }
    }

    pub fn with_placeholders(self, placeholders: &'a [&'a OperatorItem]) -> Self {
        Reader { placeholders, ..self }
    }

    /// `[metavariables |>] [variables |-] term`, to the end of the text.
    pub fn judgement(&mut self, mut text: Cursor<'a>) -> Result<Pending<'a>> {
        self.contexts(&mut text)?;
        let sort = self.inference.open();
        let term = self.term(&mut text, sort)?;
        let help = "terms are written in prefix form, as in `op(t, x. u)`";
        text.finish("the end of the term").map(|()| term).map_err(|error| error.help(help))
    }

    /// `[metavariables |>] [variables |-] term = term`, to the end of the text.
    pub fn equation(mut self, mut text: Cursor<'a>) -> Result<Equation> {
        self.contexts(&mut text)?;
        let sort = self.inference.open();
        let left = self.term(&mut text, sort)?;
        text.expect("=")?;
        let right = self.term(&mut text, sort)?;
        text.finish("the end of the equation")?;
        self.build(&left, |builder| {
            let sides = (builder.term(&left)?, builder.term(&right)?);
            Equation::new(builder.metavariables.clone(), sides.0, sides.1)
                .map_err(|e| left.text.refuse(e.to_string()))
        })
    }
}
