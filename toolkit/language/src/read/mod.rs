//! Reading terms in their contexts. One pass resolves the names, and tells sort inference each node.

mod contexts;
pub mod sorts;
pub mod terms;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use soas_equational::Equation;
use soas_families::{Metavariable, Name};
use soas_inference::{Builder, Draft, Inference};
use soas_initial::{Printer, Term};

use sorts::SortReader;

use crate::diagnostic::Result;
use crate::problem::Problem;
use crate::text::cursor::Cursor;
use crate::vocabulary::{OperatorItem, Operators};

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
    pub inference: Inference<'a>,
    /// The levels at which each name is in scope.
    levels: FxHashMap<Name, SmallVec<[usize; 2]>>,
    /// The levels of the variables that an operator around here acts on.
    hidden: IndexSet<usize, FxBuildHasher>,
    /// Whether anything read so far has an operator with a definition.
    pub met_a_definition: bool,
}

/// A term that has been read, and is waiting for its sorts.
pub struct Pending<'a> {
    draft: Draft,
    pub text: Cursor<'a>,
}

impl Pending<'_> {
    /// The term, in the declared context and under any binders of its own.
    pub fn build(&self, builder: &mut Builder) -> Result<Term> {
        builder.term(&self.draft).map_err(|error| self.text.error(error))
    }
}

impl<'a> Reader<'a> {
    pub fn new(sorts: &'a SortReader<'a>, operators: &'a Operators) -> Self {
        let inference = Inference::new(|name| sorts.sorts.grammar.declares(name));
        let (levels, hidden) = Default::default();
        Reader {
            sorts,
            operators,
            placeholders: &[],
            inference,
            levels,
            hidden,
            met_a_definition: false,
        }
    }

    /// Settles the sorts, naming those left open in the order in which `main`'s sort shows them.
    pub fn builder(&self, main: &Pending) -> Result<Builder<'_>> {
        self.inference.builder(&main.draft).map_err(|error| main.text.error(error))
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
        let builder = &mut self.builder(&left)?;
        Equation::new(builder.metavariables.clone(), left.build(builder)?, right.build(builder)?)
            .map_err(|mismatch| left.text.error(Problem::Mismatch(mismatch)))
    }
}
