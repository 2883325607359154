//! Reading terms in their contexts.
//!
//! | file | holds |
//! |---|---|
//! | `sorts`, `contexts` | sorts and arities; what stands before `|>` and `|-` |
//! | `phrase` | a term as it was written |
//! | `prefix`, `words`, `mixfix` | parsing one, in prefix form and in the declared notation |
//! | `rivals` | notations that want the same argument or the same words |
//! | `ambiguity` | the error that shows two readings of one text |
//! | `terms` | looking up its names, and telling sort inference each node |
//! | `formulas`, `premises`, `implicit` | rules, claims and queries; parsing one; finding its metavariables |
//! | `locals` | noting where variables and metavariables are declared and used |
//! | `manners` | the looser ways of writing those |
//! | `literals`, `overloading`, `undeclared` | the nodes for which a look-up is not enough |

mod ambiguity;
mod contexts;
mod formulas;
mod implicit;
mod literals;
mod locals;
mod manners;
mod mixfix;
mod overloading;
pub mod phrase;
mod prefix;
mod premises;
mod rivals;
pub mod sorts;
mod terms;
mod undeclared;
mod words;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use soas_equational::Equation;
use soas_equational::schema::Lists;
use soas_families::{Metavariable, Name};
use soas_inference::{Builder, Draft, Inference};
use soas_initial::{Printer, Term};

pub use formulas::{Formula, PartPlaces, Shape};
use literals::Unsorted;
pub use manners::{FormulaReader, Read};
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
    /// One with these fields.
    #[doc(hidden)]
    pub fn new(metavariables: Vec<Metavariable>, term: Term) -> Judgement {
        Judgement { metavariables, term }
    }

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
    levels: IndexMap<Name, SmallVec<[usize; 2]>, FxBuildHasher>,
    /// For each level, the position of its name among those.
    in_scope: Vec<usize>,
    /// The levels of the variables that an operator around here acts on.
    hidden: IndexSet<usize, FxBuildHasher>,
    /// Whether anything read so far has an operator with a definition.
    pub met_a_definition: bool,
    reads_notation: bool,
    /// Whether a free variable may go undeclared.
    takes_undeclared: bool,
    /// Whether a metavariable needs no declaration, as in a rule or on the left of a definition.
    pub declares_by_use: bool,
    /// Where `...` is allowed: where each node so far was written.
    places: Option<Vec<Cursor<'a>>>,
    unsorted: Vec<Unsorted<'a>>,
    declarations: locals::Declarations,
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
        Reader {
            sorts,
            operators,
            placeholders: &[],
            inference,
            levels: IndexMap::default(),
            in_scope: vec![],
            hidden: IndexSet::default(),
            met_a_definition: false,
            reads_notation: false,
            takes_undeclared: false,
            declares_by_use: false,
            places: None,
            unsorted: vec![],
            declarations: Default::default(),
        }
    }

    /// What `read` gives in prefix form, or failing that with notation. So no notation changes what
    /// prefix form means, even where a binder has one of its words as a name.
    pub fn attempt<T>(
        sorts: &'a SortReader<'a>,
        operators: &'a Operators,
        takes_undeclared: bool,
        mut read: impl FnMut(Reader<'a>) -> Result<T>,
    ) -> Result<T> {
        let mark = sorts.mark();
        read(Reader::new(sorts, operators)).or_else(|_| {
            sorts.forget(mark);
            read(Reader { reads_notation: true, takes_undeclared, ..Reader::new(sorts, operators) })
        })
    }

    /// Lets the terms from here on have `...`.
    pub fn allow_lists(&mut self) {
        self.places = Some(vec![]);
    }

    fn check_lists_allowed(&self, at: Cursor) -> Result<()> {
        let place = "outside an equation or a definition";
        if self.places.is_some() { Ok(()) } else { Err(at.error(Problem::MisplacedDots { place })) }
    }

    #[inline]
    fn note_place(&mut self, at: Cursor<'a>) {
        if let Some(places) = &mut self.places {
            places.push(at);
        }
    }

    /// Refuses an `equation` whose lists make no sense. Its first `unwritten` nodes were not read as a term.
    pub fn check_lists(&self, equation: &Equation, unwritten: usize, whole: Cursor) -> Result<()> {
        if !equation.is_schema() {
            return Ok(());
        }
        let Err(error) = Lists::of(equation) else { return Ok(()) };
        let place =
            error.node.checked_sub(unwritten).and_then(|node| self.places.as_ref()?.get(node));
        Err(place.unwrap_or(&whole).error(Problem::List(error.misuse)))
    }

    /// Settles the sorts, naming those left open in the order in which `main`'s sort shows them.
    pub fn builder(&mut self, main: &Pending) -> Result<Builder<'_>> {
        self.settle_literals()?;
        self.inference.builder(&main.draft).map_err(|error| main.text.error(error))
    }

    pub fn with_placeholders(self, placeholders: &'a [&'a OperatorItem]) -> Self {
        Reader { placeholders, ..self }
    }

    /// `[metavariables |>] [variables |-] term`, to the end of the text.
    pub fn judgement(&mut self, mut text: Cursor<'a>) -> Result<Pending<'a>> {
        self.contexts(&mut text)?;
        let sort = self.inference.open();
        let term = self.term(&mut text, sort, &[])?;
        let help = "a term is written as in `op(t, x. u)`, or in a notation that the file declares";
        text.finish("the end of the term").map_err(|error| error.help(help))?;
        Ok(term)
    }

    /// `[metavariables |>] [variables |-] term = term`, to the end of the text.
    pub fn equation(&mut self, mut text: Cursor<'a>) -> Result<Equation> {
        self.allow_lists();
        self.contexts(&mut text)?;
        let sort = self.inference.open();
        let left = self.term(&mut text, sort, &["="])?;
        if self.reads_notation && text.sees("=>") {
            refuse_condition(text)?;
        }
        text.expect("=")?;
        let right = self.term(&mut text, sort, &["="])?;
        refuse_condition(text)?;
        text.finish("the end of the equation")?;
        let builder = &mut self.builder(&left)?;
        let equation = Equation::new(
            builder.metavariables.clone(),
            left.build(builder)?,
            right.build(builder)?,
        )
        .map_err(|mismatch| left.text.error(Problem::Mismatch(mismatch)))?;
        self.check_lists(&equation, 0, left.text)?;
        Ok(equation)
    }
}

/// An error if what is left of an equation starts as a condition does.
fn refuse_condition(text: Cursor) -> Result<()> {
    let is_keyword =
        ["if", "when", "where", "provided", "unless", "for"].contains(&text.peek_name().text());
    if is_keyword || ["=>", "⇒", "<=", "⇐", ":-", "|", ","].iter().any(|sign| text.sees(sign)) {
        let help = "an equation always holds; to choose, give an operator one equation for each case, as in \
                    `pick(1, a, b) = a` and `pick(0, a, b) = b`";
        return Err(text.error(Problem::Condition).help(help));
    }
    Ok(())
}
