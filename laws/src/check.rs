//! Running laws from a test.

use std::fmt;

use crate::law::Law;
use crate::outcome::{Failure, Status};
use crate::run::Settings;

/// A law that failed, with its smallest case.
#[derive(Clone)]
#[non_exhaustive]
pub struct Broken {
    /// The law's id.
    pub id: String,
    /// What it says.
    pub statement: String,
    /// The case.
    pub failure: Failure,
    is_bug_report: bool,
}

impl Broken {
    /// `law`, with the case that breaks it.
    #[doc(hidden)]
    pub fn new(law: Law, failure: Failure) -> Broken {
        Broken { id: law.id, statement: law.statement, failure, is_bug_report: law.is_bug_report }
    }

    /// A `law` that was never put to the test, for this `reason`.
    #[doc(hidden)]
    pub fn untested(law: Law, reason: &str) -> Broken {
        let (instance, notes) = (
            law.instances().collect(),
            vec![("but".into(), format!("no case was checked: {reason}"))],
        );
        Broken::new(law, Failure { instance, notes, size: 0 })
    }
}

impl fmt::Display for Broken {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Broken { id, statement, failure, is_bug_report } = self;
        if *is_bug_report {
            return write!(f, "a test of your code fails:\n{failure}");
        }
        write!(f, "{id} fails on {}: {statement}\n{failure}", failure.instance)
    }
}

impl std::error::Error for Broken {}

/// As `Display`, so that `unwrap` and `?` in a test show the case.
impl fmt::Debug for Broken {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{self}")
    }
}

/// Runs `laws` with the default settings, up to the first that fails. The cases are the same every time.
///
/// A [vacuous](Status::Vacuous) law does not fail. To see which are, call [`Law::run`].
pub fn check(laws: impl IntoIterator<Item = Law>) -> Result<(), Broken> {
    laws.into_iter().try_for_each(|law| match law.run(&Settings::default()).status {
        Status::Fail(failure) => Err(Broken::new(law, failure)),
        _ => Ok(()),
    })
}
