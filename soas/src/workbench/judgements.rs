//! `soas derive` and `soas run`.

use std::time::Duration;

use super::{Answer, message, remark};
use crate::rewrite::Limits;
use crate::rules::{Cut, DeadEnd, DerivationTree, Query, Reduction, Reducts};
use crate::{Diagnostic, Language, Term};

/// The steps that are kept of a graph of reducts that has outgrown its time or memory.
const FEW_STEPS: u64 = 100;

/// The default limits, but for those that are given. Giving `fuel` lifts the default limit on time.
pub fn limits(fuel: Option<u64>, timeout: Option<Duration>) -> Limits {
    let mut limits = fuel.map_or_else(Limits::default, Limits::steps);
    limits.time = timeout.or(limits.time);
    limits
}

/// How to search for derivations.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DeriveOptions {
    /// Whether to find every answer, not just the first.
    pub all: bool,
    /// How far to search.
    pub limits: Limits,
}

/// What a query came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derived {
    /// A derivation for each different answer.
    pub derivations: Vec<DerivationTree>,
    /// If there is surely none, the deepest premise that failed.
    pub dead_end: Option<DeadEnd>,
    /// The limit that ended the search, if one did.
    pub why_unknown: Option<Diagnostic>,
    /// What may explain that there is no derivation.
    pub notes: Vec<Diagnostic>,
}

impl Derived {
    /// Whether there is a derivation. It is unknown too if there may be more answers than were found.
    pub fn answer(&self) -> Answer {
        if self.why_unknown.is_some() {
            Answer::Unknown
        } else if self.derivations.is_empty() {
            Answer::No
        } else {
            Answer::Yes
        }
    }
}

/// Solves a `query` of `language`.
pub fn derive(language: &Language, query: &Query, options: &DeriveOptions) -> Derived {
    let limits = &options.limits;
    let answers = if options.all { query.all(limits) } else { query.first(limits) };
    let mut why_unknown = None;
    let mut notes = vec![];
    match (answers.cut, answers.derivations.is_empty()) {
        (Some(cut), true) => {
            why_unknown = Some(cut_short("it is unknown whether there is a derivation", cut));
        }
        (Some(cut), false) => why_unknown = Some(cut_short("there may be more answers", cut)),
        (None, true) => {
            notes = ignored_axioms(language, answers.dead_end.iter().flat_map(DeadEnd::terms));
        }
        (None, false) => {}
    }
    Derived { derivations: answers.derivations, dead_end: answers.dead_end, why_unknown, notes }
}

/// Where a run ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ran {
    /// The term that has no step, or why none was reached.
    pub last: Result<Term, Diagnostic>,
}

impl Ran {
    /// Yes if there is a last term, and otherwise unknown.
    pub fn answer(&self) -> Answer {
        if self.last.is_ok() { Answer::Yes } else { Answer::Unknown }
    }
}

/// Follows `reduction` as far as it goes. With `each_step` it is slower, as each derivation is built and checked.
pub fn run(
    reduction: &Reduction,
    limits: &Limits,
    each_step: Option<&mut dyn FnMut(DerivationTree)>,
) -> Ran {
    let run = match each_step {
        Some(each_step) => reduction.trace(limits, each_step),
        None => reduction.run(limits),
    };
    let steps = |count: u64| if count == 1 { "1 step".into() } else { format!("{count} steps") };
    let last = match (run.cycle, run.cut) {
        (Some(period), _) => {
            Err(message(format!("the run does not end: a term comes back after {}", steps(period))))
        }
        (None, Some(cut)) => {
            Err(cut_short(&format!("there is no last term after {}", steps(run.steps)), cut))
        }
        (None, None) => Ok(run.term),
    };
    Ran { last }
}

/// The reducts of a term, to be drawn.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explored {
    /// All of them, or the nearest few if there are too many.
    pub reducts: Reducts,
    /// The limit that left some out, if one did.
    pub why_unknown: Option<Diagnostic>,
}

impl Explored {
    /// Yes if they are all there, and otherwise unknown.
    pub fn answer(&self) -> Answer {
        if self.why_unknown.is_none() { Answer::Yes } else { Answer::Unknown }
    }
}

/// Takes every step that `reduction` allows. `drawing` is what a message calls the result.
pub fn reducts(reduction: &Reduction, limits: &Limits, drawing: &str) -> Explored {
    let mut reducts = reduction.reducts(limits);
    let Some(cut) = reducts.cut else { return Explored { reducts, why_unknown: None } };
    if reducts.steps.len() as u64 > FEW_STEPS && cut != Cut::Fuel {
        let mut few = *limits;
        few.fuel = FEW_STEPS;
        reducts = reduction.reducts(&few);
    }
    let why = cut_short(&format!("{drawing} has only some of the reducts"), cut);
    Explored { reducts, why_unknown: Some(why) }
}

fn cut_short(what: &str, cut: Cut) -> Diagnostic {
    message(format!("{what}: {cut}")).help(match cut {
        Cut::Fuel => "it may never end; to go on longer, raise --fuel",
        Cut::Time => "it may never end; to go on longer, raise --timeout",
        Cut::Refused => "please report it, with the file and this command",
        _ => "it may never end",
    })
}

/// Notes for one who may expect the axioms about operators in the rules, or in these `terms`, to be used.
pub fn ignored_axioms<'t>(
    language: &Language,
    terms: impl IntoIterator<Item = &'t Term>,
) -> Vec<Diagnostic> {
    let names = language.operators_with_ignored_axioms(terms);
    if names.is_empty() {
        return vec![];
    }
    let names = names.join("`, `");
    vec![remark(format!(
        "rules match terms as they are written, and do not use the axioms about `{names}`"
    ))]
}
