//! Applies the kernel's rules to whatever is at hand, fitting or not. Whatever it accepts must hold in a model.
#![no_main]

use std::sync::LazyLock;

use soas_equational::testing::holds;
use soas_equational::{Theorem, Theory};
use soas_examples::models::{Functions, Polynomials, Truth};
use soas_families::testing::{Case, Generate, Suite};
use soas_families::{Context, Index, Metavariable};
use soas_initial::environment::Environments;
use soas_initial::{SigmaMonoid, Term, Terms};
use soas_laws::{Law, Stop};
use soas_signatures::Signature;

/// Usually the metavariables of `like`, or all that the case has; sometimes one too few.
fn declared(case: &mut Case, like: &Theorem) -> Vec<Metavariable> {
    let mut declared = if case.odds(1, 1) {
        like.equation().metavariables().to_vec()
    } else {
        case.metavariables()
    };
    declared.truncate(declared.len().saturating_sub(case.pick(8) / 7));
    declared
}

fn apply(case: &mut Case, theory: &Theory, known: &[Theorem]) -> Result<Option<Theorem>, Stop> {
    let any = |case: &mut Case| known[known.len() - 1 - case.pick(known.len())].clone();
    Ok(match if known.is_empty() { 0 } else { case.pick(6) } {
        0 => {
            let (position, count) = (case.pick(theory.axioms().len() + 1), case.pick(3));
            Theorem::ax(theory, position, (0..count).map(|_| case.any_sort()).collect()).ok()
        }
        1 => {
            let (t, like) = (case.element("t", &Terms)?, any(case));
            Theorem::eq(theory, &declared(case, &like), &t).ok()
        }
        2 => Some(any(case).sy()),
        3 => any(case).tr(&any(case)).ok(),
        _ => {
            let (theorem, like) = (any(case), any(case));
            let delta: Context = if case.odds(1, 1) {
                like.equation().context().skip(case.pick(3)).clone()
            } else {
                case.context()?
            };
            let rho = theorem
                .equation()
                .context()
                .vars()
                .map(|_| Index(case.pick(delta.len() + 1)))
                .collect();
            let mut images = vec![];
            for m in theorem.equation().metavariables() {
                images.push(match case.pick(3) {
                    0 => Ok(case.draw("ζ", &Terms, 0, m.sort(), &(m.parameters() + &delta))?.value),
                    _ => Err(any(case)),
                });
            }
            let declared = declared(case, &like);
            let instances = images.into_iter().filter_map(|image| {
                image.map_or_else(Some, |t| Theorem::eq(theory, &declared, &t).ok())
            });
            theorem.ms(&declared, &delta, rho, instances.collect()).ok()
        }
    })
}

fn depth(term: &Term) -> usize {
    1 + term.arguments().map(|argument| depth(&argument)).max().unwrap_or(0)
}

fn law<M: SigmaMonoid + Generate>(example: &str, model: M) -> (Vec<Law>, Signature) {
    let theory = soas_examples::load(example).unwrap().theory().clone();
    let (mut suite, signature) =
        (Suite::new(theory.signature().clone()), theory.signature().clone());
    suite.law("kernel.sound", "", "").on(&model, move |model, case| {
        let mut known = vec![];
        for _ in 0..case.pick(12) {
            let Some(theorem) = apply(case, &theory, &known)? else { continue };
            // A model takes time exponential in the depth of binders.
            let sides = [theorem.equation().left(), theorem.equation().right()];
            if sides.iter().any(|side| side.size() > 40 || depth(side) > 7) {
                continue;
            }
            holds(case, model, theorem.equation())?;
            known.push(theorem);
        }
        Ok(())
    });
    (suite.into_laws(), signature)
}

static LAWS: LazyLock<[(Vec<Law>, Signature); 3]> = LazyLock::new(|| {
    [
        law("stlc", Environments(Functions)),
        law("partial-differentiation", Polynomials),
        law("first-order-logic", Environments(Truth)),
    ]
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((&which, rest)) = bytes.split_first() {
        let (laws, signature) = &LAWS[usize::from(which) % LAWS.len()];
        soas_fuzz::run_one(laws, rest, signature);
    }
});
