//! Testing a claim on cases that are made from the rules.
//!
//! A case is a value for each *root*: a metavariable that no premise gives as an output. Cases are
//! made by running the rules backwards, on terms with holes. That may guess wrong, so it decides
//! nothing. Each case is then tried by the same search as a query.
//!
//! | file | holds |
//! |---|---|
//! | `sorted` | rules for being a term of a sort, which fill what the premises leave open |
//! | `generator` | one step backwards, and the case at the end |
//! | `small`, `random`, `plan` | every small case; one large one; the odds for that |
//! | `judge` | whether the claim holds of a case |
//! | `schedule` | which cases are tried, on how many threads |
//! | `shrink`, `counterexample` | making a failing case small, and showing it |
//! | `law` | a claim as a row of a report |

mod counterexample;
mod generator;
mod judge;
mod law;
mod plan;
mod random;
mod schedule;
mod shrink;
mod small;
mod sorted;

use std::sync::Arc;
use std::time::{Duration, Instant};

use soas_equational::Equation;
use soas_families::Name;
use soas_laws::Settings;

use crate::clause::Clause;
use crate::clause::modes::Slots;
use crate::clause::pattern::Premise;
use crate::machine::Tables;
use crate::system::{Flaw, Relations, System};
pub use counterexample::{Counterexample, Values};
use judge::Tester;
pub(crate) use sorted::rules_for_terms;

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

pub(crate) struct ClaimData {
    clause: Clause,
    roots: Slots,
    /// The other slots.
    outputs: Slots,
    /// That each root is a term of its sort.
    sorted: Vec<Premise>,
}

/// What testing a claim found. A claim that passes may still be false.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The different cases in which the conclusion was decided for some solution of the premises, a failing one included.
    pub cases: usize,
    /// The smallest failing case that was found.
    pub counterexample: Option<Counterexample>,
    /// The cases in which a search reached its limit, so that the claim may be false there.
    pub undecided: usize,
    /// The smallest of those.
    pub smallest_undecided: Option<Values>,
    /// Every case of up to this many nodes was decided, with two literals of each sort.
    pub exhaustive: usize,
    /// The rules that some case used, in the order of the file.
    pub rules_used: Vec<Name>,
    /// Whether the time ran out first.
    pub timed_out: bool,
}

impl Report {
    /// Whether there was a case, and none failed.
    pub fn passed(&self) -> bool {
        self.cases > 0 && self.counterexample.is_none()
    }

    /// If there was no case, why.
    pub fn why_vacuous(&self) -> Option<&'static str> {
        (self.cases == 0).then_some(match (self.undecided, self.timed_out) {
            (1.., _) => "every case was cut short by a limit",
            (0, true) => "no case satisfied its premises in the time",
            (0, false) => "nothing that was tried satisfies its premises",
        })
    }
}

impl ClaimData {
    pub fn new(
        name: Name,
        equation: &Equation,
        relations: &Relations,
        tables: &mut Tables,
    ) -> Result<ClaimData, Flaw> {
        let of_claim = |flaw| Flaw { is_claim: true, ..flaw };
        let clause = Clause::new(name.clone(), equation, relations, tables);
        let mut clause = clause.map_err(Flaw::in_whole(&name)).map_err(of_claim)?;
        let roots = clause.roots().map_err(of_claim)?;
        let declared = roots.iter().filter_map(|&root| clause.metavariables.get(root as usize));
        let sorted = declared.map(|m| m.is_sorted(relations.len())).collect();
        let outputs = (0..clause.slots() as u32).filter(|slot| !roots.contains(slot)).collect();
        Ok(ClaimData { clause, roots, outputs, sorted })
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
        let timed = |claim: &Claim| (Instant::now(), claim.test(&short), Instant::now());
        let mut results = Vec::from_iter(claims.iter().map(timed));
        let mut has_failed = results.iter().any(|(_, report, _)| report.counterexample.is_some());
        for (claim, (start, report, end)) in claims.iter().zip(&mut results) {
            if !has_failed && report.cases == short.cases {
                let time = claim.time.map(|time| time.saturating_sub(*end - *start));
                let longer = Claim { time, ..claim.clone() }.test(&long);
                has_failed = longer.counterexample.is_some();
                if has_failed || longer.cases > report.cases {
                    *report = longer;
                }
            }
        }
        results.into_iter().map(|(_, report, _)| report).collect()
    }
}

impl std::fmt::Display for Claim {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&crate::formula::text(self.data.clause.equation()))
    }
}

impl std::fmt::Debug for Claim {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "({}) {self}", self.name())
    }
}
