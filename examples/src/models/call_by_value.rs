//! Call-by-value reduction for the simply typed λ-calculus (§5.1), and its three properties.

use soas_families::testing::{Case, Suite};
use soas_families::{Context, Function, Map, Metavariable, Mismatch, Sort};
use soas_initial::environment::Environments;
use soas_initial::testing::{Generator, describe};
use soas_initial::{Head, Term, Terms, interpret};
use soas_laws::Stop;
use soas_signatures::{Operator, Signature};

use super::Functions;

/// `Val`: the values are the abstractions.
pub fn is_value(term: &Term) -> bool {
    term.operation().is_some_and(|operation| operation.name() == "lam")
}

/// Every s with t ⤳ s. Each rule is tried on its own, so that determinacy is a fact to be tested.
pub fn steps(t: &Term) -> Result<Vec<Term>, Mismatch> {
    let (Some(f), Some(a), Some(_)) = (t.argument(0), t.argument(1), t.operation()) else {
        return Ok(vec![]);
    };
    let steps = |t| soas_families::deep(|| steps(t));
    // ζ-$₁
    let mut found: Vec<_> =
        steps(&f)?.into_iter().map(|g| t.with_arguments([g, a.clone()])).collect();
    // ζ-$₂
    if is_value(&f) {
        found.extend(steps(&a)?.into_iter().map(|b| t.with_arguments([f.clone(), b])));
    }
    // β-ƛ
    if is_value(&f) && is_value(&a) {
        found.extend(f.argument(0).map(|body| body.substitute_one(&a)));
    }
    found.into_iter().collect()
}

/// How many steps of each reduction are checked.
const STEPS: usize = 12;

/// Adds the laws of reduction, if `signature` is part of the STLC's and has `lam`.
pub fn reduction_laws(suite: &mut Suite, signature: &Signature) {
    let Some(lam) = signature.operator("lam").cloned() else { return };
    let (model, first, second) = (&Environments(Functions), lam.clone(), lam.clone());
    suite.law("cbv.sound", "§5.1", "if t ⤳ s, then ⟦t⟧ = ⟦s⟧").on(model, move |model, case| {
        let none = Function::new(&Context::EMPTY, |_: &Metavariable| {
            unreachable!("these terms have no metavariables")
        });
        let open = case.odds(1, 1);
        reduction(case, &first, open)?.into_iter().try_for_each(|(t, next)| {
            next.iter().try_for_each(|s| {
                case.equal(
                    model,
                    &interpret(&Terms, model, &none, &t),
                    &interpret(&Terms, model, &none, s),
                )
            })
        })
    });
    suite.law("cbv.progress", "§5.1", "a closed term is a value or takes a step, and not both").on(
        &Terms,
        move |_, case| {
            let stuck = reduction(case, &second, false)?
                .into_iter()
                .find(|(t, next)| is_value(t) != next.is_empty());
            stuck
                .map_or(Ok(()), |(t, next)| Err(case.fail(format!("{t} has {} steps", next.len()))))
        },
    );
    suite.law("cbv.deterministic", "§5.1", "if t ⤳ s and t ⤳ u, then s = u").on(
        &Terms,
        move |terms, case| {
            let open = case.odds(1, 1);
            reduction(case, &lam, open)?
                .iter()
                .flat_map(|(_, next)| next.windows(2))
                .try_for_each(|pair| case.equal(terms, &pair[0], &pair[1]))
        },
    );
}

/// The first terms of some reduction, each with all its steps. It is trivial if the first has none.
fn reduction(case: &mut Case, lam: &Operator, open: bool) -> Result<Vec<(Term, Vec<Term>)>, Stop> {
    let sort = case.sort();
    let context = case.context_with([&sort])?;
    let term = Generator::new(false).draw(case, &sort, &context)?.value;
    let term =
        if open { Ok(term) } else { closed(lam, &term) }.map_err(|mismatch| case.fail(mismatch))?;
    case.note("t", || format!("{term:?}"));
    let (mut next, mut trace) = (Some(describe(case, term)?.value), vec![]);
    while let Some(t) = next.take().filter(|_| trace.len() < STEPS) {
        let found = steps(&t).map_err(|mismatch| case.fail(mismatch))?;
        next = found.first().cloned();
        trace.push((t, found));
    }
    case.needs(trace.len() > 1, "no term takes a step");
    Ok(trace)
}

/// N has no closed term, but with N ↣ N in its place every sort has one to put for a variable.
fn closed(lam: &Operator, term: &Term) -> Result<Term, Mismatch> {
    let context = term.context().map_sorts(|sort| inhabited(lam, sort));
    let images = context.sorts().map(|sort| inhabitant(lam, sort)).collect::<Result<_, _>>()?;
    at_inhabited_sorts(lam, term, &context)?.substitute(&Map::from_images(
        &context,
        &Context::EMPTY,
        images,
    )?)
}

fn inhabited(lam: &Operator, sort: &Sort) -> Sort {
    sort.rewrite(&mut |part| {
        part.arguments()
            .is_empty()
            .then(|| lam.sort().substitute(lam.parameters(), &[part.clone(), part.clone()]))
    })
}

fn at_inhabited_sorts(lam: &Operator, term: &Term, context: &Context) -> Result<Term, Mismatch> {
    match term.head() {
        Head::Operation(old) => {
            let operation =
                old.operator().at(old.sorts().iter().map(|sort| inhabited(lam, sort)).collect())?;
            let places = operation.arguments().iter().zip(term.arguments());
            let arguments = places.map(|(place, argument)| {
                at_inhabited_sorts(lam, &argument, &(&place.binders + context))
            });
            Term::apply(&operation, context, arguments.collect::<Result<Vec<_>, _>>()?)
        }
        _ => Ok(Term::variable(&context.var(term.free_variables()[0].index())?)),
    }
}

/// The identity where the sort allows it, and otherwise a constant function.
fn inhabitant(lam: &Operator, sort: &Sort) -> Result<Term, Mismatch> {
    let operation = lam.at(sort.arguments().to_vec())?;
    let (binder, result) = (&operation.arguments()[0].binders, &operation.arguments()[0].sort);
    let body = match binder.vars().find(|x| x.sort() == result) {
        Some(x) => Term::variable(&x),
        None => inhabitant(lam, result)?.weaken(binder),
    };
    Term::apply(&operation, &Context::EMPTY, [body])
}
