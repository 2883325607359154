//! A failure as a bug report: the call, what it gave, what it should have, and what went wrong.

use std::cell::RefCell;
use std::fmt::Display;

use soas_laws::{Law, Stop, catch};

/// The lines of a report, as (name, text).
#[derive(Clone, Default)]
pub struct Report(Vec<(String, String)>);

impl Report {
    pub fn with(mut self, name: &str, text: impl Display) -> Report {
        self.0.push((name.into(), text.to_string()));
        self
    }

    pub fn because(self, reason: impl Display) -> Report {
        self.with("because", reason)
    }
}

/// Why a call gave no answer.
pub enum Wrong {
    Report(Report),
    Discard(&'static str),
}

impl From<Report> for Wrong {
    fn from(report: Report) -> Wrong {
        Wrong::Report(report)
    }
}

thread_local! {
    /// The first wrong call of the case that this thread is checking. The paper's laws are generic, and
    /// have no way to hand it up.
    static FIRST: RefCell<Option<Report>> = const { RefCell::new(None) };
}

/// Keeps `report`, to be shown if the case fails, unless an earlier one is kept.
pub fn remember(report: Report) {
    let first = FIRST.take().unwrap_or(report);
    FIRST.set(Some(first));
}

impl From<Wrong> for Stop {
    fn from(wrong: Wrong) -> Stop {
        match wrong {
            Wrong::Report(report) => {
                remember(report);
                Stop::Fail
            }
            Wrong::Discard(reason) => Stop::Discard(reason),
        }
    }
}

/// `law`, where a failing case shows its first wrong call, and not the two sides of an equation.
pub fn as_bug_report(law: Law) -> Law {
    law.with_bug_reports(|check, trial| {
        FIRST.set(None);
        let verdict = match catch(|| check(trial)) {
            Ok(verdict) => verdict,
            Err(panic) => Err(trial.fail(format!("it panics: {panic}"))),
        };
        if let Some(Report(lines)) = FIRST.take()
            && verdict == Err(Stop::Fail)
        {
            trial.replace_notes(lines);
        }
        verdict
    })
}

/// A law that fails, since the operation `name` cannot be tested.
pub fn unusable(name: &str, problem: String) -> Law {
    let report = Report::default().because(format!("it cannot be tested: {problem}"));
    Law::new(name, "§4.3", "the adapter makes sense")
        .on(format!("your {name}"), move |_| Err(Wrong::from(report.clone()).into()))
}

/// What some of the user's code gives. The inner error says that it panicked; the outer, that it was stopped.
pub fn guarded<T>(call: impl FnOnce() -> T) -> Result<Result<T, String>, Wrong> {
    let mut result = None;
    let outcome = catch(|| {
        result = Some(call());
        Ok(())
    });
    match (result, outcome) {
        (Some(result), _) => Ok(Ok(result)),
        (_, Err(message)) => Ok(Err(format!("it panics: {message}"))),
        _ => Err(Wrong::Discard("the cases take too much work")),
    }
}
