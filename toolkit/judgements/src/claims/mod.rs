//! Testing a claim on cases that are made from the rules.
//!
//! A case is a value for each *root*: a metavariable that no premise gives as an output. Cases are
//! made by running the rules backwards, on terms with holes. That may guess wrong, so it decides
//! nothing. Each case is then tried by the same search as a query.
//!
//! | file | holds |
//! |---|---|
//! | `samples` | the literals and the sorts that are tried where any would do |
//! | `generator` | one step backwards, and the case at the end |
//! | `small`, `random`, `plan` | every small case; one large one; the odds for that |
//! | `judge` | whether the claim holds of a case |
//! | `schedule` | which cases are tried, on how many threads |
//! | `tally`, `report` | what they showed, and whether that earns a pass |
//! | `shrink`, `counterexample` | making a failing case small, and showing it |
//! | `law` | a claim as a row of a report |

mod counterexample;
mod generator;
mod judge;
mod law;
mod plan;
mod random;
mod report;
mod samples;
mod schedule;
mod shrink;
mod small;
mod tally;

use std::sync::Arc;
use std::time::Duration;

use soas_equational::Equation;
use soas_families::Name;
use soas_laws::Settings;
use soas_meter::Host;

use soas_rules::Flaw;
use soas_rules::claim::ClaimData;
use soas_rules::tables::Tables;

use crate::machine::System;
use crate::rules::Rules;
pub use counterexample::{Counterexample, Values};
use judge::Tester;
pub use report::Report;

/// The cases for each claim, unless a number is given.
const ROUNDS: [usize; 2] = [3_000, 10_000];

/// A statement about the judgements, which can be tested. Cloning it is cheap.
///
/// `Display` writes it as in a file.
#[derive(Clone)]
pub struct Claim {
    system: Arc<System>,
    data: Arc<ClaimData>,
    /// Those of the system, if they lack something that this claim has.
    tables: Option<Arc<Tables>>,
    time: Option<Duration>,
    threads: Option<usize>,
}

impl Rules {
    /// The claims, in order.
    pub fn claims(&self) -> impl ExactSizeIterator<Item = Claim> {
        self.set().claims.iter().map(|data| Claim::new(self.system().clone(), data.clone(), None))
    }

    /// The claim called `name`.
    pub fn claim(&self, name: &str) -> Option<Claim> {
        self.claims().find(|claim| **claim.name() == *name)
    }

    /// A claim that the file does not have.
    #[doc(hidden)]
    pub fn new_claim(&self, equation: &Equation) -> Result<Claim, Flaw> {
        let mut tables = self.system().tables.clone();
        let data =
            ClaimData::new(Name::default(), equation, &self.system().relations, &mut tables)?;
        Ok(Claim::new(self.system().clone(), data.into(), Some(tables.into())))
    }
}

impl Claim {
    pub(crate) fn new(
        system: Arc<System>,
        data: Arc<ClaimData>,
        tables: Option<Arc<Tables>>,
    ) -> Claim {
        Claim { system, data, tables, time: None, threads: None }
    }

    /// Its name.
    pub fn name(&self) -> &Name {
        &self.data.clause.name
    }

    /// The metavariables that mean "for all" though only its conclusion has them, as `m` in `p(n) => less(n, m)`.
    #[doc(hidden)]
    pub fn late_inputs(&self) -> &[Name] {
        &self.data.late.inputs
    }

    /// The same claim, whose tests end after `time` at the latest.
    pub fn within(self, time: Duration) -> Claim {
        Claim { time: Some(time), ..self }
    }

    /// The same claim, tested on so many threads. That changes no result.
    #[doc(hidden)]
    pub fn on_threads(self, threads: usize) -> Claim {
        Claim { threads: Some(threads), ..self }
    }

    /// Tries every small case, and then random ones on all cores. The settings fix the result.
    pub fn test(&self, settings: &Settings) -> Report {
        Tester::new(self, None).run(settings)
    }

    /// [`test`](Self::test), where each case must also pass `check`. That is given a value for each
    /// metavariable of the premises. It fails by returning a message, or by a panic.
    /// The binders of those values have the names that they are printed with.
    pub fn test_with(
        &self,
        settings: &Settings,
        check: impl Fn(&Values) -> Result<(), String> + Sync,
    ) -> Report {
        Tester::new(self, Some(&check)).run(settings)
    }

    /// A report for each claim, as `soas test` makes them. All get a short round before any gets a long
    /// one, so that an easy counterexample to the last does not wait for the others.
    #[doc(hidden)]
    pub fn test_in_rounds(claims: &[Claim], seed: u64, shrink: bool) -> Vec<Report> {
        let [short, long] = ROUNDS.map(|cases| {
            let mut settings = Settings::new(seed, cases);
            settings.shrink = shrink;
            settings
        });
        let host = Host::current();
        let timed = |claim: &Claim| (host.now(), claim.test(&short), host.now());
        let mut results = Vec::from_iter(claims.iter().map(timed));
        let mut has_failed = results.iter().any(|(_, report, _)| report.counterexample.is_some());
        for (claim, (start, report, end)) in claims.iter().zip(&mut results) {
            if !has_failed && report.cases == short.cases {
                let time = claim.time.map(|time| time.saturating_sub(end.saturating_sub(*start)));
                let longer = Claim { time, ..claim.clone() }.test(&long);
                has_failed = longer.counterexample.is_some();
                // What left the short round in doubt still does.
                let says_more = longer.cases > report.cases && report.passed();
                if has_failed || says_more {
                    *report = longer;
                }
            }
        }
        results.into_iter().map(|(_, report, _)| report).collect()
    }
}

impl std::fmt::Display for Claim {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&soas_rules::formula::text(self.data.clause.equation()))
    }
}

impl std::fmt::Debug for Claim {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "({}) {self}", self.name())
    }
}
