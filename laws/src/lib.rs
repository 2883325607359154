//! What a law is, and how one is run. This crate knows no syntax.
//!
//! A [`Law`] is a function that builds its own case by asking a [`Trial`] for choices, and then
//! compares two sides. Everything else follows from where the choices come from:
//!
//! | choices | give |
//! |---|---|
//! | quickcheck's seeded generator | [`Law::run`] |
//! | a failing case's choices, simplified | shrinking, which cannot leave the well-formed cases |
//! | every sequence in turn | [`Law::exhaust`] |
//! | a fuzzer's bytes | [`Law::run_on_bytes`] |
//!
//! ```
//! use soas_laws::{Law, Settings, Status};
//!
//! let law = Law::new("minus.commutes", "", "a - b = b - a").on("integers", |trial| {
//!     let (a, b) = (trial.pick(100) as i64, trial.pick(100) as i64);
//!     trial.note("a, b", || format!("{a}, {b}"));
//!     trial.check(a - b == b - a, || (a - b, b - a))
//! });
//! let Status::Fail(failure) = law.run(&Settings::default()).status else { panic!() };
//! assert_eq!(failure.size, 0);
//! assert!(["0, 1", "1, 0"].contains(&failure.notes[0].1.as_str()));
//! ```

mod check;
mod choices;
mod law;
mod outcome;
mod panics;
mod record;
mod run;
mod tally;
mod trial;
mod work;

pub use check::{Broken, check};
pub use law::{Check, Law, Runner};
pub use outcome::{Failure, Outcome, Status};
pub use panics::{abandon, catch, leave};
pub use record::{Record, random_trial};
pub use run::Settings;
pub use trial::{Stop, Trial, Verdict};
pub use work::spend;
