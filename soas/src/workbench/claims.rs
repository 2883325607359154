//! `soas test`.

use std::fmt;
use std::num::NonZeroUsize;
use std::time::Duration;

use super::judgements::ignored_axioms;
use super::{Answer, remark};
use crate::language::Problem;
use crate::rules::{Claim, DeadEnd, Report, Rules};
use crate::testing::Settings;
use crate::{Diagnostic, Language, Name};

/// How to test claims.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TestOptions {
    /// The names of the claims. With none, all are tested.
    pub claims: Vec<String>,
    /// With `cases`, this fixes every case.
    pub seed: u64,
    /// The cases for each claim. The default is 3,000, and then 10,000 if no claim has failed.
    pub cases: Option<NonZeroUsize>,
    /// The time for each claim, if that is limited.
    pub timeout: Option<Duration>,
}

/// How a claim or a law fared. `Display` gives the word that tables and JSON have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TestStatus {
    /// No case was found in which it is false.
    Pass,
    /// One was.
    Fail,
    /// No case could have shown it to be false.
    Vacuous,
    /// Searches reached their limits, so that it is in doubt.
    Unknown,
    /// It is a law that says nothing of this language.
    NotApplicable,
}

impl fmt::Display for TestStatus {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            TestStatus::Pass => "pass",
            TestStatus::Fail => "fail",
            TestStatus::Vacuous => "vacuous",
            TestStatus::Unknown => "unknown",
            TestStatus::NotApplicable => "not-applicable",
        })
    }
}

/// A claim, and what testing it found.
#[derive(Clone)]
#[non_exhaustive]
pub struct TestedClaim {
    /// The claim.
    pub claim: Claim,
    /// What was found.
    pub report: Report,
}

impl TestedClaim {
    /// How it fared.
    pub fn status(&self) -> TestStatus {
        if self.report.counterexample.is_some() {
            TestStatus::Fail
        } else if self.report.passed() {
            TestStatus::Pass
        } else if self.report.why_unknown().is_some() {
            TestStatus::Unknown
        } else {
            TestStatus::Vacuous
        }
    }
}

/// What testing some claims found.
#[derive(Clone)]
#[non_exhaustive]
pub struct Tested {
    /// The claims, in the order in which they were asked for.
    pub claims: Vec<TestedClaim>,
    /// The rules that no case used.
    pub unused_rules: Vec<Name>,
    /// Where a claim that fails may not mean what its author thinks.
    pub warnings: Vec<Diagnostic>,
    /// What else may have made a claim fail, or have no case.
    pub notes: Vec<Diagnostic>,
}

impl Tested {
    /// Whether every claim passes. One that is vacuous leaves that unknown.
    pub fn answer(&self) -> Answer {
        let answer = |tested: &TestedClaim| match tested.status() {
            TestStatus::Pass => Answer::Yes,
            TestStatus::Fail => Answer::No,
            _ => Answer::Unknown,
        };
        self.claims.iter().map(answer).max().unwrap_or(Answer::Yes)
    }
}

/// Tests claims on cases that are made from the rules.
pub fn test(language: &Language, options: &TestOptions) -> Result<Tested, Diagnostic> {
    let mut claims = chosen(language.rules(), &options.claims)?;
    if let Some(timeout) = options.timeout {
        claims = claims.into_iter().map(|claim| claim.within(timeout)).collect();
    }
    let reports: Vec<Report> = match options.cases {
        Some(cases) => {
            let settings = Settings::new(options.seed, cases.get());
            claims.iter().map(|claim| claim.test(&settings)).collect()
        }
        None => Claim::test_in_rounds(&claims, options.seed, true),
    };
    let is_used = |rule: &Name| reports.iter().any(|report| report.rules_used.contains(rule));
    let unused_rules = language.rules().names().filter(|rule| !is_used(rule)).cloned().collect();
    let claims: Vec<_> = claims
        .into_iter()
        .zip(reports)
        .map(|(claim, report)| TestedClaim { claim, report })
        .collect();
    Ok(Tested {
        warnings: warnings(&claims),
        notes: notes(language, &claims),
        claims,
        unused_rules,
    })
}

fn chosen(rules: &Rules, names: &[String]) -> Result<Vec<Claim>, Diagnostic> {
    let all = Vec::from_iter(rules.claims());
    if names.is_empty() {
        return Ok(all);
    }
    let unknown = |name: &String| {
        let problem = Problem::Unknown { kind: "claim", name: name.clone() };
        Diagnostic::from(problem).suggest(name, all.iter().map(|claim| &**claim.name()))
    };
    names.iter().map(|name| rules.claim(name).ok_or_else(|| unknown(name))).collect()
}

fn warnings(claims: &[TestedClaim]) -> Vec<Diagnostic> {
    let mut warnings = vec![];
    for TestedClaim { claim, .. } in claims.iter().filter(|c| c.status() == TestStatus::Fail) {
        for name in claim.late_inputs() {
            warnings.push(remark(format!(
                "in {}, `{name}` means \"for all\"; only what an output or a match of `=` gives means \"there is\"",
                claim.name()
            )));
        }
    }
    warnings
}

fn notes(language: &Language, claims: &[TestedClaim]) -> Vec<Diagnostic> {
    if !claims.iter().any(|claim| matches!(claim.status(), TestStatus::Fail | TestStatus::Vacuous))
    {
        return vec![];
    }
    let counterexamples = claims.iter().filter_map(|claim| claim.report.counterexample.as_ref());
    let dead_ends = counterexamples.flat_map(|found| &found.dead_ends);
    ignored_axioms(language, dead_ends.flat_map(DeadEnd::terms))
}
