//! Printing and reading, in languages whose notations get in one another's way.

mod law;

use rayon::prelude::*;
use soas::testing::{Settings, Status};

#[test]
fn any_notation_reads_back() {
    (0..4).into_par_iter().for_each(|seed| {
        let outcome = law::law().run(&Settings::new(seed, 50));
        if let Status::Fail(failure) = outcome.status {
            panic!("with seed {seed}:\n{failure}");
        }
        assert!(outcome.nontrivial > 25, "with seed {seed}: {outcome:?}");
    });
}
