//! The fast engine against the kernel, on random rewrite systems.

mod law;

use rayon::prelude::*;
use soas::testing::{Settings, Status};

use crate::common::sweep;

#[test]
fn the_engines_agree_on_random_rules() {
    (0..sweep(4) as u64).into_par_iter().for_each(|seed| {
        for (law, cases) in law::laws().iter().zip([500, 150, 300, 40]) {
            let outcome = law.run(&Settings::new(seed, sweep(cases).max(40)));
            if let Status::Fail(failure) = outcome.status {
                panic!("with seed {seed}:\n{failure}");
            }
            assert!(outcome.nontrivial > outcome.cases / 3, "{}: {outcome:?}", law.id);
        }
    });
}
