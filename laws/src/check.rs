//! Running laws from a test.

use std::fmt;

use crate::law::Law;
use crate::outcome::{Failure, Status};
use crate::run::Settings;

/// A law that failed, with its smallest case; or one that is unknown, with the reason.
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
    is_unknown: bool,
}

impl Broken {
    /// `law`, with the case that breaks it.
    #[doc(hidden)]
    pub fn new(law: Law, failure: Failure) -> Broken {
        let Law { id, statement, is_bug_report, .. } = law;
        Broken { id, statement, failure, is_bug_report, is_unknown: false }
    }

    /// A `law` whose status is [unknown](Status::Unknown), for this `reason`.
    #[doc(hidden)]
    pub fn unknown(law: Law, reason: String) -> Broken {
        let notes = vec![("because".into(), reason)];
        let failure = Failure { instance: law.instances().collect(), notes, size: 0 };
        Broken { is_unknown: true, ..Broken::new(law, failure) }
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
        let Broken { id, statement, failure, is_bug_report, is_unknown } = self;
        if *is_unknown {
            return write!(f, "{id} is unknown: {statement}\n{failure}");
        }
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
/// An [unknown](Status::Unknown) claim is an error too. A [vacuous](Status::Vacuous) law is not: to see
/// which are, call [`Law::run`].
pub fn check(laws: impl IntoIterator<Item = Law>) -> Result<(), Broken> {
    laws.into_iter().try_for_each(|law| match law.run(&Settings::default()).status {
        Status::Fail(failure) => Err(Broken::new(law, failure)),
        Status::Unknown(reason) => Err(Broken::unknown(law, reason)),
        _ => Ok(()),
    })
}
