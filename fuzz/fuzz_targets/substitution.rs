//! Renaming and substitution: against the named implementation, and against the laws.
#![no_main]

use std::collections::HashMap;

use soas_families::coalgebraic::{self, Substitute};
use soas_families::testing::Case;
use soas_families::{Index, coalgebra, monoid};
use soas_fuzz::named::{Named, fresh};
use soas_initial::{Term, Terms, free};
use soas_laws::Verdict;

/// A few operations in a row, so that each meets what the others leave behind.
fn agrees(case: &mut Case) -> Verdict {
    let mut ours = case.element("t", &Terms)?;
    let mut scope = fresh(ours.context());
    let mut theirs = Named::new(&ours, &scope);
    for _ in 0..=case.pick(3) {
        let (gamma, old) = (ours.context().clone(), scope.clone());
        let (result, images) = match (case.pick(4), gamma.get(Index(0))) {
            (0, _) => {
                let rho = case.renaming("ρ", &gamma)?;
                scope = fresh(rho.codomain());
                (ours.rename(&rho), rho.images().map(|v| Term::variable(&v)).collect())
            }
            (1, _) => {
                let theta = case.context()?;
                scope = [fresh(&theta), scope].concat();
                (Ok(ours.weaken(&theta)), vec![])
            }
            (2, Some((_, sort))) => {
                let s = case.draw("s", &Terms, 0, sort, gamma.skip(1))?.value;
                scope.remove(0);
                (ours.substitute_one(&s), vec![s])
            }
            _ => {
                let sigma = case.map("σ", &Terms, &gamma)?;
                scope = fresh(sigma.codomain());
                (ours.substitute(&sigma), sigma.images().collect())
            }
        };
        ours = result.map_err(|mismatch| case.fail(mismatch))?;
        soas_fuzz::affordable(&ours)?;
        theirs = theirs.substitute(
            &old.into_iter().zip(images.iter().map(|s| Named::new(s, &scope))).collect(),
            &HashMap::new(),
        );
        case.check(Named::new(&ours, &scope).equivalent(&theirs, &[]), || {
            (&ours, format!("{theirs:?}"))
        })?;
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    soas_fuzz::run(bytes, |suite| {
        suite.law("named.agrees", "", "").on(&Terms, |_, case| agrees(case));
        coalgebra::laws(suite, &Terms);
        monoid::laws(suite, &Terms);
        monoid::compatibility_laws(suite, &Terms);
        monoid::homomorphism_laws(suite, &free::extensions(&Terms, &Terms, &Terms));
        coalgebraic::laws(suite, &Substitute(Terms));
        free::sigma_monoid_laws(suite, &Terms);
    });
});
