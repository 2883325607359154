//! Laws as the tests of `cargo test`.

use std::collections::BTreeMap;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Completion, Failed, Trial};
use soas_laws::{Broken, Law, Settings, Status};

/// The whole `main` of a test target that has `harness = false`. `cargo test` then prints a line for
/// each law, and `cargo test monoid.assoc` runs that one. It needs the feature `harness`.
///
/// A test is named by a law's id, and a filter is any part of that name. The rows of models join the test
/// of the same law: `model.numbers.monoid.assoc` runs as part of `monoid.assoc`. A test that is
/// [vacuous](Status::Vacuous) in any of its rows shows as ignored, with the reason. One that is
/// [unknown](Status::Unknown) fails.
pub fn run_as_tests(laws: impl IntoIterator<Item = Law>) -> ExitCode {
    let mut tests = BTreeMap::<String, Vec<Law>>::new();
    for law in laws {
        let of_a_model = law.id.strip_prefix("model.").and_then(|rest| rest.split_once('.'));
        tests.entry(of_a_model.map_or(&*law.id, |(_, id)| id).into()).or_default().push(law);
    }
    let tests = tests.into_iter().map(|(id, laws)| Trial::ignorable_test(id, move || run(laws)));
    libtest_mimic::run(&Arguments::from_args(), tests.collect()).exit_code()
}

fn run(laws: Vec<Law>) -> Result<Completion, Failed> {
    let mut completion = Completion::Completed;
    for law in laws {
        match law.run(&Settings::default()).status {
            Status::Fail(failure) => return Err(Broken::new(law, failure).into()),
            Status::Unknown(reason) => return Err(Broken::unknown(law, reason).into()),
            Status::Vacuous(reason) => {
                completion = Completion::ignored_with(format!("vacuous: {reason}"))
            }
            _ => {}
        }
    }
    Ok(completion)
}
