//! A user's own tree: derived, converted by two functions, or viewed through `Ast`.

mod converted;
mod derived;
mod derived_indices;
mod either_derive;
mod finding_bugs;
mod misuses;
mod viewed;
mod viewed_generically;
mod viewed_with_lists;

use soas::testing::{Law, Settings, Status, check};

/// Runs a few cases of each law, which must meet no failure and not be vacuous.
fn passes(laws: impl IntoIterator<Item = Law>) {
    for law in laws {
        let status = law.run(&Settings::new(0, 50)).status;
        assert!(status == Status::Pass, "{}: {status:?}", law.id);
    }
}

/// The text of the line called `name` in the report on `laws`, which must fail.
fn line(laws: Vec<Law>, name: &str) -> String {
    let broken = check(laws).unwrap_err();
    let found = broken.failure.notes.iter().find(|(own, _)| own == name);
    found.unwrap_or_else(|| panic!("{broken}")).1.clone()
}
