//! Metasubstitution: against the named implementation, and against the laws.
#![no_main]

use std::collections::HashMap;

use soas_families::testing::Case;
use soas_fuzz::named::{Named, fresh};
use soas_initial::{Terms, free, metasubstitution};
use soas_laws::Verdict;

/// Once or twice in a row, each time for some of the metavariables.
fn agrees(case: &mut Case) -> Verdict {
    let mut ours = case.element("t", &Terms)?;
    let (gamma, scope) = (ours.context().clone(), fresh(ours.context()));
    let mut theirs = Named::new(&ours, &scope);
    for _ in 0..=case.pick(2) {
        let (mut zeta, mut named) = (vec![], HashMap::new());
        for m in ours.metavariables() {
            if case.pick(4) < 3 {
                let (image, parameters) = (
                    case.draw("ζ", &Terms, 0, m.sort(), &(m.parameters() + &gamma))?.value,
                    fresh(m.parameters()),
                );
                named.insert(
                    m.clone(),
                    (parameters.clone(), Named::new(&image, &[parameters, scope.clone()].concat())),
                );
                zeta.push((m, image));
            }
        }
        ours = ours.metasubstitute(&zeta).map_err(|mismatch| case.fail(mismatch))?;
        soas_fuzz::affordable(&ours)?;
        theirs = theirs.substitute(&HashMap::new(), &named);
        case.check(Named::new(&ours, &scope).equivalent(&theirs, &[]), || {
            (&ours, format!("{theirs:?}"))
        })?;
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    soas_fuzz::run(bytes, |suite| {
        suite.law("named.agrees", "", "").on(&Terms, |_, case| agrees(case));
        metasubstitution::laws(suite, &Terms);
        free::monad_laws(suite, &Terms);
    });
});
