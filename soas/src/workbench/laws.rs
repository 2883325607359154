//! `soas-report`: the laws, on languages and on implementations with seeded faults.

use std::fmt;

use soas_families::testing::EXHAUSTIVE_CONTEXT;
use soas_faults::Mutant;

use super::{Answer, TestStatus, message};
use crate::testing::{Failure, Law, Outcome, Settings, Status};
use crate::{Diagnostic, Language};

/// Shrinking takes longer than killing, so only this many killers are asked for a case.
const SHRUNK: usize = 2;

/// Which laws to run, and on which cases.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReportOptions {
    /// The seed, which fixes every case.
    pub seed: u64,
    /// The number of cases for each law. The default is 200.
    pub cases: usize,
    /// Only the laws whose ids start with this are run; if there are none, the group of this name.
    pub prefix: String,
    /// If given, every case of up to this many nodes is checked, in place of random ones.
    pub exhaustive: Option<usize>,
    /// Whether to run the laws on implementations with seeded faults too.
    pub mutants: bool,
}

impl Default for ReportOptions {
    fn default() -> ReportOptions {
        let Settings { seed, cases, .. } = Settings::default();
        ReportOptions { seed, cases, prefix: String::new(), exhaustive: None, mutants: false }
    }
}

/// The work of a report, in pieces that a front end may share among threads.
///
/// For each language, [`choose`](Self::choose) among its [`laws`](crate::testing::laws), [`run`](Self::run)
/// each, [run each mutant](Self::run_mutant), and put the results into a [`LawReport`].
pub struct LawPlan {
    options: ReportOptions,
    /// Whether the prefix is one of ids, and not the name of a group.
    is_by_id: bool,
    mutants: Vec<Mutant>,
}

impl LawPlan {
    /// The plan for languages that have these `laws`. It is an error if none of them is chosen.
    pub fn new(laws: &[Vec<Law>], options: &ReportOptions) -> Result<LawPlan, Diagnostic> {
        let prefix = &options.prefix;
        let all = || laws.iter().flatten();
        let is_by_id = all().any(|law| law.id.starts_with(prefix));
        if !is_by_id && !all().any(|law| law.group == prefix) {
            let ids =
                all().flat_map(|law| [&*law.id, law.id.split('.').next().unwrap_or_default()]);
            return Err(message(format!("no law's id starts with `{prefix}`")).suggest(prefix, ids));
        }
        let mutants = if options.mutants { soas_faults::all() } else { vec![] };
        Ok(LawPlan { options: options.clone(), is_by_id, mutants })
    }

    /// Those of `laws` that are to be run.
    pub fn choose(&self, mut laws: Vec<Law>) -> Vec<Law> {
        let prefix = &self.options.prefix;
        if self.is_by_id {
            laws.retain(|law| law.id.starts_with(prefix));
        } else {
            laws.retain(|law| law.group == prefix);
        }
        laws
    }

    /// Runs one law.
    pub fn run(&self, law: Law) -> TestedLaw {
        TestedLaw { outcome: self.outcome(&law, true), law }
    }

    /// How many mutants there are for each language.
    pub fn mutants(&self) -> usize {
        self.mutants.len()
    }

    /// Runs the laws on the mutant of that `number`, which must be below [`mutants`](Self::mutants).
    /// `map` is to apply its function to each law, in any threads, and give the outcomes in order.
    pub fn run_mutant(
        &self,
        language: &Language,
        number: usize,
        map: impl FnOnce(&[Law], &(dyn Fn(&Law) -> Outcome + Sync)) -> Vec<Outcome>,
    ) -> MutantResult {
        let mutant = &self.mutants[number];
        let mut result = MutantResult {
            name: mutant.name,
            fault: mutant.fault,
            not_applicable: mutant.not_applicable(language.signature()),
            killers: vec![],
            witness: None,
        };
        if result.not_applicable.is_some() {
            return result;
        }
        let laws = self.choose(mutant.laws(language));
        let outcomes = map(&laws, &|law| self.outcome(law, false));
        let mut killers = vec![];
        for (law, outcome) in laws.iter().zip(outcomes) {
            if let Status::Fail(failure) = outcome.status {
                killers.push((law, outcome.cases, failure.size));
            }
        }
        killers.sort_by_key(|&(_, cases, size)| (cases, size));
        for &(law, ..) in killers.iter().take(SHRUNK) {
            if let Status::Fail(failure) = self.outcome(law, true).status
                && result.witness.as_ref().is_none_or(|(_, smallest)| failure.size < smallest.size)
            {
                result.witness = Some((law.clone(), failure));
            }
        }
        result.killers = killers.iter().map(|&(law, cases, _)| (law.id.clone(), cases)).collect();
        result
    }

    fn outcome(&self, law: &Law, shrink: bool) -> Outcome {
        if let Some(size) = self.options.exhaustive {
            return law.exhaust(size);
        }
        let mut settings = Settings::new(self.options.seed, self.options.cases);
        settings.shrink = shrink;
        law.run(&settings)
    }
}

/// The results for one language.
#[derive(Clone)]
#[non_exhaustive]
pub struct LawReport {
    /// What the user called the language, such as its path.
    pub file: String,
    /// The language.
    pub language: Language,
    /// Its laws.
    pub laws: Vec<TestedLaw>,
    /// Empty unless they were asked for.
    pub mutants: Vec<MutantResult>,
}

impl LawReport {
    /// A report with no results yet.
    pub fn new(file: String, language: Language) -> LawReport {
        LawReport { file, language, laws: vec![], mutants: vec![] }
    }

    /// No if a law fails or a mutant survives, and unknown if a claim is.
    pub fn answer(&self) -> Answer {
        let has = |status| self.laws.iter().any(|law| law.status() == status);
        let has_survivor = self.mutants.iter().any(|m| m.status() == MutantStatus::Survived);
        if has(TestStatus::Fail) || has_survivor {
            Answer::No
        } else if has(TestStatus::Unknown) {
            Answer::Unknown
        } else {
            Answer::Yes
        }
    }

    /// What limits the cases of an exhaustive run, besides their size.
    pub fn bounds(&self) -> String {
        let signature = self.language.signature();
        let sorts: Vec<_> = signature.exhaustive_sorts().iter().map(ToString::to_string).collect();
        let members = if signature.is_infinite() {
            "lists of up to 2 elements, two literals of each sort, "
        } else {
            ""
        };
        format!(
            "contexts of up to {EXHAUSTIVE_CONTEXT} variables, one metavariable of each arity with up to 2 parameters, {members}and sorts chosen from {}",
            sorts.join(", ")
        )
    }
}

/// A law, and what running it found.
#[derive(Clone)]
#[non_exhaustive]
pub struct TestedLaw {
    /// The law.
    pub law: Law,
    /// What was found.
    pub outcome: Outcome,
}

impl TestedLaw {
    /// What a failure would be a fault of: the `signature` or the `framework`.
    pub fn subject(&self) -> &'static str {
        if self.law.is_of_framework { "framework" } else { "signature" }
    }

    /// How it fared.
    pub fn status(&self) -> TestStatus {
        match self.outcome.status {
            Status::Pass => TestStatus::Pass,
            Status::Fail(_) => TestStatus::Fail,
            Status::Vacuous(_) => TestStatus::Vacuous,
            Status::Unknown(_) => TestStatus::Unknown,
            _ => TestStatus::NotApplicable,
        }
    }
}

/// What became of one mutant: an implementation with a seeded fault.
#[derive(Clone)]
#[non_exhaustive]
pub struct MutantResult {
    /// Its stable name.
    pub name: &'static str,
    /// What it does wrong.
    pub fault: &'static str,
    /// Why the fault cannot show in this language, if it cannot.
    pub not_applicable: Option<&'static str>,
    /// The ids of the laws that fail, each with the number of cases it took, the quickest first.
    pub killers: Vec<(String, usize)>,
    /// The smallest case that one of the quickest killers shrinks to.
    pub witness: Option<(Law, Failure)>,
}

/// How a mutant fared. `Display` gives the word that tables and JSON have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MutantStatus {
    /// A law fails on it.
    Killed,
    /// None does.
    Survived,
    /// Its fault cannot show in this language.
    NotApplicable,
}

impl MutantResult {
    /// How it fared.
    pub fn status(&self) -> MutantStatus {
        if self.not_applicable.is_some() {
            MutantStatus::NotApplicable
        } else if self.killers.is_empty() {
            MutantStatus::Survived
        } else {
            MutantStatus::Killed
        }
    }
}

impl fmt::Display for MutantStatus {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            MutantStatus::Killed => "killed",
            MutantStatus::Survived => "survived",
            MutantStatus::NotApplicable => "not-applicable",
        })
    }
}
