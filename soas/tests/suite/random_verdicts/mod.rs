//! The verdicts on confluence and termination, against the reductions of random systems.

mod law;

use rayon::prelude::*;
use soas::testing::{Settings, Status};

use crate::common::sweep;

#[test]
fn no_reduction_contradicts_a_verdict_on_random_rules() {
    law::laws().par_iter().for_each(|law| {
        let outcome = law.run(&Settings::new(0, sweep(250)));
        if let Status::Fail(failure) = outcome.status {
            panic!("{failure}");
        }
        assert!(outcome.nontrivial > outcome.cases / 3, "{}: {outcome:?}", law.id);
    });
}
