//! A test for each law, on every bundled example: `cargo test monoid.assoc` runs that one.

use std::process::ExitCode;

use soas::examples;
use soas::testing::{laws, run_as_tests};

fn main() -> ExitCode {
    run_as_tests(examples::names().flat_map(|name| {
        let mut laws = laws(&examples::load(name).unwrap());
        laws.iter_mut().for_each(|law| law.statement += &format!(", in the example {name}"));
        laws
    }))
}
