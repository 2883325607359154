//! What a property can ask for, and how each is drawn so that they all fit together.

use soas_ast::{Ast, Bridge, Variable};
use soas_families::testing::{Case, Drawn, Generate, NAMES, Named, Observe};
use soas_families::{Context, Family, Renaming, Sort};
use soas_initial::testing::Generator;
use soas_initial::{Substitution, Term, Terms};
use soas_language::Language;
use soas_laws::{Stop, Trial, Verdict};

/// What a property ranges over: a [`Term`], a [`Renaming`], a [`Substitution`], a
/// [`TreeWithAssignments`], or a tuple of these.
///
/// The parts of a tuple fit together from left to right. A term is in the context so far, and a map
/// goes from that context to a new one. So in `(Term, Substitution, Renaming)` each applies to the
/// result of those before, and `(Term, Term)` is two terms of one sort in one context.
///
/// Terms have no metavariables, and their context has a variable of their sort.
pub trait Input: Clone + 'static {
    #[doc(hidden)]
    fn draw(supply: &mut Supply) -> Result<Self, Stop>;
}

/// A case, and the context that it has reached. Nobody outside can name this, so nobody can add an [`Input`].
pub struct Supply<'a, 't> {
    case: Case<'a, 't>,
    language: &'a Language,
    context: Context,
}

/// Draws an input of `language` from `trial`.
pub(crate) fn draw<I: Input>(language: &Language, trial: &mut Trial) -> Result<I, Stop> {
    let mut case = Case::new(trial, language.signature(), NAMES);
    let context = case.context_with([&case.sort()])?;
    I::draw(&mut Supply { case, language, context })
}

/// The terms that have no metavariables.
#[derive(Clone)]
struct ObjectTerms;

impl Family for ObjectTerms {
    type Element = Term;
}

impl Named for ObjectTerms {
    fn name(&self) -> String {
        Terms.name()
    }
}

impl Observe for ObjectTerms {
    fn compare(&self, case: &mut Case, left: &Term, right: &Term) -> Verdict {
        Terms.compare(case, left, right)
    }
}

impl Generate for ObjectTerms {
    fn generate(
        &self,
        case: &mut Case,
        sort: &Sort,
        context: &Context,
    ) -> Result<Drawn<Term>, Stop> {
        Generator::new(false).draw(case, sort, context)
    }
}

impl Input for Term {
    fn draw(supply: &mut Supply) -> Result<Term, Stop> {
        supply.case.element_in("term", &ObjectTerms, &supply.context)
    }
}

impl Input for Renaming {
    fn draw(supply: &mut Supply) -> Result<Renaming, Stop> {
        let rho = supply.case.renaming("renaming", &supply.context)?;
        supply.context = rho.codomain().clone();
        Ok(rho)
    }
}

impl Input for Substitution {
    fn draw(supply: &mut Supply) -> Result<Substitution, Stop> {
        let sigma = supply.case.map("substitution", &ObjectTerms, &supply.context)?;
        supply.context = sigma.codomain().clone();
        Ok(sigma)
    }
}

/// A tree of your own type, with trees to put for some of its variables. All are well-sorted together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeWithAssignments<T: Ast> {
    /// The tree.
    pub tree: T,
    /// Distinct variables, each with a tree of its sort.
    pub assignments: Vec<(T::Variable, T)>,
}

impl<T: Ast> Input for TreeWithAssignments<T> {
    fn draw(supply: &mut Supply) -> Result<Self, Stop> {
        let term = Term::draw(supply)?;
        let bridge = Bridge::<T>::new(supply.language);
        let Supply { case, context, .. } = supply;
        let tree = bridge.ast(&term).map_err(|error| case.fail(error.problem()))?;
        let mut assignments = vec![];
        for v in context.vars() {
            let assignment = case.part("assignment", 0, |case| {
                if !case.odds(2, 1) {
                    return Ok(None);
                }
                let name = format!("{} :=", v.name());
                case.draw(&name, &ObjectTerms, case.little_fuel(), v.sort(), context).map(Some)
            })?;
            if let Some(image) = assignment {
                let image = bridge.ast(&image.value).map_err(|error| case.fail(error.problem()))?;
                assignments.push((T::Variable::new(v.index().0, v.name()), image));
            }
        }
        Ok(TreeWithAssignments { tree, assignments })
    }
}

macro_rules! tuples {
    ($(($($part:ident),*))*) => {$(
        impl<$($part: Input),*> Input for ($($part,)*) {
            fn draw(supply: &mut Supply) -> Result<Self, Stop> {
                Ok(($($part::draw(supply)?,)*))
            }
        }
    )*};
}

tuples!((A, B)(A, B, C)(A, B, C, D)(A, B, C, D, E));
