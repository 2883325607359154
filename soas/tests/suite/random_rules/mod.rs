//! The fast engine against the kernel, on random rewrite systems.

mod law;

use rayon::prelude::*;
use soas::testing::{Settings, Status};

#[test]
fn the_engines_agree_on_random_rules() {
    (0..4).into_par_iter().for_each(|seed| {
        let outcome = law::law().run(&Settings::new(seed, 500));
        if let Status::Fail(failure) = outcome.status {
            panic!("with seed {seed}:\n{failure}");
        }
        assert!(outcome.nontrivial > outcome.cases / 3, "{outcome:?}");
    });
}
