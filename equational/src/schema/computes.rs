//! `'plus' computes addition`: an equation for each pair of literals.

use soas_families::{Context, LiteralKind, Metavariable, Mismatch};
use soas_initial::Term;
use soas_signatures::literal::TooLarge;
use soas_signatures::{Argument, Computation, Literal, Operation, Operator};

use super::{Member, NoMember};
use crate::Equation;

/// That an operator computes something.
#[derive(Clone, Debug)]
pub struct Computes {
    operation: Operation,
    computation: Computation,
    /// One literal of the sort of each argument, and of the result.
    literals: [Operator; 3],
}

impl Computes {
    /// `None` unless `operation` takes two literals that `computation` takes, and gives what it gives.
    /// `literals` has one literal of each sort that has them.
    pub fn new(
        operation: &Operation,
        computation: Computation,
        literals: &[Operator],
    ) -> Option<Computes> {
        let operator = operation.operator();
        let [a, b] = operation.arguments() else { return None };
        let of_sort = |sort| literals.iter().find(|literal| literal.sort() == sort).cloned();
        let literals = [of_sort(&a.sort)?, of_sort(&b.sort)?, of_sort(operation.sort())?];
        let [a, b, result] = literals.each_ref().map(|first| first.literal().map(Literal::kind));
        let fits = a == b
            && computation.result(a?) == result
            && !operator.binds()
            && operator.lists().is_none();
        if !fits {
            return None;
        }
        Some(Computes { operation: operation.clone(), computation, literals })
    }

    /// The kind of its operands.
    pub fn kind(&self) -> LiteralKind {
        self.literals[0].literal().map_or(LiteralKind::Integers, Literal::kind)
    }

    /// The literal that it makes of `a` and `b`, if any.
    pub fn result(&self, a: &Literal, b: &Literal) -> Result<Option<Operation>, TooLarge> {
        let Some(value) = self.computation.apply(a, b)? else { return Ok(None) };
        Ok(self.literals[2].with_literal(value).map(|literal| literal.generic()))
    }

    /// The member that `term` would be the left side of.
    pub fn operands(&self, term: &Term) -> Option<Member> {
        if *term.operation()? != self.operation {
            return None;
        }
        let [a, b] = [0, 1].map(|i| term.tree().arguments()[i].operation()?.literal().cloned());
        Some(Member::Operands(a?, b?))
    }

    pub(super) fn at(&self, a: &Literal, b: &Literal) -> Result<Equation, NoMember> {
        let constant = |operation: Option<Operation>| -> Result<Term, NoMember> {
            Ok(Term::apply(&operation.ok_or(NoMember::Undefined)?, &Context::EMPTY, [])?)
        };
        let operand = |i: usize, value: &Literal| {
            constant(self.literals[i].with_literal(value.clone()).map(|literal| literal.generic()))
        };
        let left = Term::apply(&self.operation, &Context::EMPTY, [operand(0, a)?, operand(1, b)?])?;
        Ok(Equation::new(vec![], left, constant(self.result(a, b)?)?)?)
    }

    /// The equation that stores it.
    pub fn equation(&self) -> Result<Equation, Mismatch> {
        let hole = |(name, place): (&str, &Argument)| {
            let m = Metavariable::new(name, Context::EMPTY, place.sort.clone());
            Term::hole(&m, &Context::EMPTY)
        };
        let holes =
            Vec::from_iter(["a", "b"].into_iter().zip(self.operation.arguments()).map(hole));
        let result = self.operation.operator().result_of(self.computation).generic();
        let [left, right] =
            [&self.operation, &result].map(|o| Term::apply(o, &Context::EMPTY, holes.clone()));
        Equation::new(vec![], left?, right?)
    }
}
