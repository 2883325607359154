//! The search for derivations against the plain solver, on random rules.

mod law;

use rayon::prelude::*;
use soas::testing::{Settings, Status};

#[test]
fn the_solvers_agree_on_random_rules() {
    (0..4).into_par_iter().for_each(|seed| {
        let outcome = law::law().run(&Settings::new(seed, 300));
        if let Status::Fail(failure) = outcome.status {
            panic!("with seed {seed}:\n{failure}");
        }
        assert!(outcome.nontrivial > 50, "{outcome:?}");
        assert_eq!(Vec::from_iter(outcome.covered.iter().map(|label| &**label)), law::FEATURES);
    });
}
