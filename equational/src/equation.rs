//! Equations in context.

use std::fmt;

use soas_families::{Context, Map, Metavariable, Mismatch, Sort};
use soas_initial::{Printer, Term};
use soas_notation::Names;
use soas_signatures::{Instantiation, Operation};

/// 𝔛 ▷ Γ ⊢ t ≈ s: two terms of one sort.
///
/// A metavariable of 𝔛 matters even if neither side has it: it says that its sort has a term.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Equation {
    metavariables: Vec<Metavariable>,
    left: Term,
    right: Term,
}

impl Equation {
    /// `left = right`, over `metavariables` and any others that the sides have.
    pub fn new(
        mut metavariables: Vec<Metavariable>,
        left: Term,
        right: Term,
    ) -> Result<Equation, Mismatch> {
        Mismatch::contexts(&Context::EMPTY, left.context(), right.context())?;
        Mismatch::sorts(left.sort(), right.sort())?;
        metavariables.extend(left.metavariables().into_iter().chain(right.metavariables()));
        let mut seen = rustc_hash::FxHashSet::default();
        metavariables.retain(|m| seen.insert(m.clone()));
        Ok(Equation { metavariables, left, right })
    }

    /// For sides that are known to agree in sort and context, and to have no other metavariables.
    pub(crate) fn unchecked(metavariables: Vec<Metavariable>, left: Term, right: Term) -> Equation {
        Equation { metavariables, left, right }
    }

    /// The metavariables that it is over (𝔛).
    pub fn metavariables(&self) -> &[Metavariable] {
        &self.metavariables
    }

    /// The variables in scope on both sides (Γ).
    pub fn context(&self) -> &Context {
        self.left.context()
    }

    /// Its left side (t).
    pub fn left(&self) -> &Term {
        &self.left
    }

    /// Its right side (s).
    pub fn right(&self) -> &Term {
        &self.right
    }

    /// The operations of both sides.
    pub fn operations(&self) -> impl Iterator<Item = Operation> {
        self.left.operations().into_iter().chain(self.right.operations())
    }

    /// Every sort that it mentions, and the parts of those, in order of first appearance.
    pub fn sorts(&self) -> Vec<Sort> {
        let operations: Vec<_> = self.operations().collect();
        let declared =
            self.metavariables.iter().flat_map(|m| m.parameters().sorts().chain([m.sort()]));
        let applied = operations
            .iter()
            .flat_map(|operation| operation.sorts().iter().chain([operation.sort()]));
        Sort::parts(declared.chain(self.context().sorts()).chain(applied))
    }

    /// Its sort variables. An axiom holds at every instance of them.
    pub fn sort_variables(&self) -> Vec<Sort> {
        self.sorts().into_iter().filter(|sort| sort.constructor().is_none()).collect()
    }

    /// The equation at an instance of its sort variables.
    pub fn instantiate(&self, sorts: &mut Instantiation) -> Equation {
        let metavariables =
            self.metavariables.iter().map(|m| m.map_sorts(|sort| sorts.apply(sort))).collect();
        Equation {
            metavariables,
            left: self.left.instantiate(sorts),
            right: self.right.instantiate(sorts),
        }
    }

    /// The equation with a metavariable of the same name, after the others, for each of its variables.
    #[doc(hidden)]
    pub fn closed(&self) -> Result<Equation, Mismatch> {
        let nothing = &Context::EMPTY;
        let mut names = Names::default();
        for m in &self.metavariables {
            names.reserve(m.name());
        }
        let mut added = vec![];
        for (name, sort) in self.context().iter() {
            added.push(Metavariable::new(names.take(name).name, Context::EMPTY, sort.clone()));
        }
        let holes = added.iter().map(|m| Term::hole(m, nothing)).collect();
        let sigma = Map::from_images(self.context(), nothing, holes)?;
        let metavariables = [&self.metavariables[..], &added].concat();
        Equation::new(metavariables, self.left.substitute(&sigma)?, self.right.substitute(&sigma)?)
    }

    /// Whether the two differ at most in the names of their sort variables and metavariables.
    pub fn is_variant_of(&self, other: &Equation) -> bool {
        let anonymous = |equation: &Equation| {
            let equation =
                equation.instantiate(&mut Instantiation::flexible(&equation.sort_variables(), 0));
            let number = |(i, m): (usize, &Metavariable)| {
                let numbered = Metavariable::dotted(
                    i.to_string().into(),
                    m.parameters().clone(),
                    m.sort().clone(),
                    m.dots().clone(),
                );
                (m.clone(), Term::hole(&numbered, equation.context()))
            };
            let zeta: Vec<_> = equation.metavariables.iter().enumerate().map(number).collect();
            let sides = [&equation.left, &equation.right].map(|side| side.metasubstitute(&zeta));
            (sides, Vec::from_iter(zeta.into_iter().map(|(_, hole)| hole)))
        };
        self == other || anonymous(self) == anonymous(other)
    }

    /// A printer with one choice of names for both sides.
    pub fn printer(&self) -> Printer {
        Printer::new(&self.metavariables, self.context(), [&self.left, &self.right])
    }
}

/// As in a `theory` block. The alternate flag, `{:#}`, uses the declared notation.
impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some((operation, computation)) = self.computation() {
            return write!(f, "'{}' computes {}", operation.name(), computation.name());
        }
        let mut printer = self.printer().mixfix(f.alternate());
        write!(
            f,
            "{}{} = {}",
            printer.contexts(),
            printer.print(&self.left),
            printer.print(&self.right)
        )
    }
}

impl fmt::Debug for Equation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
