//! `soas prove`.

use std::time::Duration;

use soas_meter::Deadline;
use soas_search::decide_within;

use super::{Answer, collapse, message, time_left, unknown_equation, unused_name};
use crate::proof::Standing;
use crate::search::{Budget, Ending, Finding, Unknown};
use crate::{Diagnostic, Equation, Language, Lemma, Name, Source};

/// How long to wait for a counter-model, which is easier to check, once normal forms have refuted the goal.
pub const PATIENCE: Duration = Duration::from_millis(500);

/// How to search for proofs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProveOptions {
    /// The time for all the goals together. The default is 10 s.
    pub timeout: Duration,
}

impl Default for ProveOptions {
    fn default() -> ProveOptions {
        ProveOptions { timeout: Duration::from_secs(10) }
    }
}

/// An equation to prove, in which everything is defined.
#[derive(Clone, Debug)]
pub struct Goal {
    name: Name,
    equation: Equation,
}

impl Goal {
    /// The equation of `language` that is called `text`, or else the one that `text` spells out.
    pub fn parse(language: &Language, text: &str) -> Result<Goal, Diagnostic> {
        if let Some(statement) = language.statement(text) {
            return Goal::new(language, statement.name.clone(), statement.equation.clone());
        }
        if !text.contains('=') {
            let unknown = unknown_equation(language, text);
            return Err(unknown.help("an equation has the form `a b |> t = u`"));
        }
        Goal::read(language, &Source::new("<equation>", text))
    }

    /// The equation that `source` spells out.
    pub fn read(language: &Language, source: &Source) -> Result<Goal, Diagnostic> {
        let name = unused_name(language, "goal");
        Goal::new(language, name.as_str().into(), language.equation_from(source)?)
    }

    fn new(language: &Language, name: Name, equation: Equation) -> Result<Goal, Diagnostic> {
        if let Some(undefined) = language.waits_for(&equation) {
            return Err(message(format!("the equation needs a definition of `{undefined}`")));
        }
        Ok(Goal { name, equation })
    }
}

/// What became of one equation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Attempt {
    /// It was searched for, or the file has a proof that is right.
    Searched(Box<Searched>),
    /// The file has a proof with this mistake.
    Wrong(Diagnostic),
    /// It cannot be tried yet.
    #[non_exhaustive]
    Waiting {
        /// The equation.
        name: Name,
        /// The sort or operator that needs a definition.
        undefined: Name,
    },
}

/// What the search for one proof found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Searched {
    /// The name of the equation.
    pub name: Name,
    /// A proof, a refutation, or neither.
    pub finding: Finding,
    /// What stopped each search, if neither.
    pub why_unknown: Option<Diagnostic>,
    /// What was left of the timeout, as for drawing the proof.
    pub time_left: Duration,
}

impl Attempt {
    /// Whether the equation is proved. A wrong proof counts as no.
    pub fn answer(&self) -> Answer {
        match self {
            Attempt::Searched(searched) => match searched.finding {
                Finding::Proved(_) => Answer::Yes,
                Finding::Refuted(_) | Finding::Distinct(_) => Answer::No,
                _ => Answer::Unknown,
            },
            Attempt::Wrong(_) => Answer::No,
            Attempt::Waiting { .. } => Answer::Unknown,
        }
    }
}

/// Proves or refutes `goal`. `warn` is told if the proof rests on axioms that collapse.
pub fn prove(
    language: &Language,
    goal: &Goal,
    options: &ProveOptions,
    warn: impl FnOnce(Diagnostic),
) -> Attempt {
    let mut prover = Prover::new(language, options, warn);
    let finding = match language.proofs().get(&goal.name) {
        Some(Standing::Holds(lemma)) => Finding::Proved(lemma.clone()),
        Some(Standing::Wrong(error)) => return Attempt::Wrong(error.clone()),
        _ => prover.search(&goal.name, &goal.equation, options.timeout),
    };
    prover.attempt(&goal.name, finding)
}

/// Tries every equation that is not proved, and tells `each`: first of those that cannot be tried, and
/// then of the others. An error from `each` ends it. `warn` is as for [`prove`].
pub fn prove_open<E>(
    language: &Language,
    options: &ProveOptions,
    warn: impl FnOnce(Diagnostic),
    mut each: impl FnMut(Attempt) -> Result<(), E>,
) -> Result<Answer, E> {
    let mut prover = Prover::new(language, options, warn);
    let mut answer = Answer::Yes;
    let mut tell = |attempt: Attempt| {
        answer = answer.max(attempt.answer());
        each(attempt)
    };
    let mut open = vec![];
    for statement in language.statements().filter(|statement| !statement.is_axiom) {
        match language.proofs().get(&statement.name) {
            Some(Standing::Open) => open.push((statement, None)),
            Some(Standing::Waiting(undefined)) => tell(Attempt::Waiting {
                name: statement.name.clone(),
                undefined: undefined.clone(),
            })?,
            Some(Standing::Wrong(error)) => tell(Attempt::Wrong(error.clone()))?,
            _ => {}
        }
    }
    // A quick turn for each first, so that a hard one cannot use up the time that the easy ones need.
    for turns_each in [4, 1] {
        let undecided: Vec<_> = open
            .iter_mut()
            .filter(|(_, finding)| matches!(finding, None | Some(Finding::Unknown(_))))
            .collect();
        let mut turns = turns_each * undecided.len() as u32;
        for (statement, finding) in undecided {
            let time = time_left(&prover.deadline) / turns;
            *finding = Some(prover.search(&statement.name, &statement.equation, time));
            turns -= 1;
        }
    }
    for (statement, finding) in open {
        if let Some(finding) = finding {
            tell(prover.attempt(&statement.name, finding))?;
        }
    }
    Ok(answer)
}

/// What the searches of one command share.
struct Prover<'a, W> {
    language: &'a Language,
    timeout: Duration,
    deadline: Deadline,
    /// Gone once it has been told of a collapse, since one warning is enough.
    warn: Option<W>,
}

impl<'a, W: FnOnce(Diagnostic)> Prover<'a, W> {
    fn new(language: &'a Language, options: &ProveOptions, warn: W) -> Self {
        let timeout = options.timeout;
        Prover { language, timeout, deadline: Deadline::after(Some(timeout)), warn: Some(warn) }
    }

    fn search(&mut self, name: &str, goal: &Equation, time: Duration) -> Finding {
        let theory = self.language.theory();
        let lemmas: Vec<Lemma> = self.language.proofs().lemmas().cloned().collect();
        let turn = Deadline::after(Some(time));
        let finding =
            decide_within(theory, &lemmas, name, goal, &Budget::Time(time), Some(PATIENCE));
        if let Finding::Proved(proof) = &finding
            && let Some(warn) = self.warn.take()
        {
            let left = time_left(&turn);
            match collapse::warning(self.language, proof, time.saturating_sub(left), left) {
                Some(warning) => warn(warning),
                None => self.warn = Some(warn),
            }
        }
        finding
    }

    fn attempt(&self, name: &Name, finding: Finding) -> Attempt {
        let time_left = time_left(&self.deadline);
        let why_unknown = match &finding {
            Finding::Unknown(unknown) => Some(why_unknown(self.language, unknown, self.timeout)),
            _ => None,
        };
        Attempt::Searched(Box::new(Searched {
            name: name.clone(),
            finding,
            why_unknown,
            time_left,
        }))
    }
}

/// What stopped each search.
pub fn why_unknown(language: &Language, unknown: &Unknown, timeout: Duration) -> Diagnostic {
    let ending = |ending: Ending| match ending {
        Ending::Spent => format!("reached the limit of {timeout:?} (--timeout)"),
        Ending::AxiomsLeftOut => format!("{ending}: {}", waiting_axioms(language).join(", ")),
        _ => ending.to_string(),
    };
    let mut text = format!(
        "the search for a proof {}; the search for a finite model {}",
        ending(unknown.proof),
        ending(unknown.model)
    );
    if let Some((name, _)) = language.rewriter().left_out().first() {
        text += &format!("; normal forms cannot refute, as `{name}` is no rule");
    }
    message(text)
}

fn waiting_axioms(language: &Language) -> Vec<String> {
    let mut waiting = vec![];
    for axiom in language.statements().filter(|statement| statement.is_axiom) {
        if let Some(undefined) = &axiom.waits_for {
            waiting.push(format!("`{}` (until `{undefined}` is defined)", axiom.name));
        }
    }
    waiting
}
