//! The search for derivations against the plain solver, on random rules.

mod law;

use std::collections::BTreeSet;

use rayon::prelude::*;
use soas::testing::{Settings, Status};

use crate::common::sweep;

#[test]
fn the_solvers_agree_on_random_rules() {
    let cases = sweep(500);
    let outcomes = (0..4).into_par_iter().map(|seed| law::law().run(&Settings::new(seed, cases)));
    let mut covered = BTreeSet::new();
    for outcome in outcomes.collect::<Vec<_>>() {
        if let Status::Fail(failure) = outcome.status {
            panic!("{failure}");
        }
        assert!(outcome.nontrivial > cases / 8, "{outcome:?}");
        covered.extend(outcome.covered);
    }
    assert_eq!(Vec::from_iter(covered.iter().map(|label| &**label)), law::FEATURES);
}
