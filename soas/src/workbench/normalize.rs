//! `soas normalize`.

use std::collections::HashSet;
use std::time::Duration;

use soas_meter::Deadline;
use soas_rewrite::{AMPLE_MEMORY, Unfinished};

use super::terms::PRINTED_NODES;
use super::{Answer, ChosenRules, choose_rules, limits, message, unused_name};
use crate::language::limits::{INTEGER_DIGITS, STRING_BYTES};
use crate::rewrite::{Limits, Stopped};
use crate::{Diagnostic, Language, Lemma, ParsedTerm, Term};

/// First-order rules take about as long for this many steps as the default time allows.
const FUEL: u64 = 1_000_000_000;

/// How to rewrite. The limits are for each term.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NormalizeOptions {
    /// The rules, as for [`choose_rules`].
    pub rules: Option<Vec<String>>,
    /// The steps. The default is a thousand million.
    pub fuel: Option<u64>,
    /// The memory, in MiB. The default is 768.
    pub memory: u32,
    /// The time. The default is 10 s, or no limit if `fuel` is given.
    pub timeout: Option<Duration>,
    /// Whether to keep the steps, as a proof that the kernel has checked. That is slower.
    pub trace: bool,
}

impl Default for NormalizeOptions {
    fn default() -> NormalizeOptions {
        NormalizeOptions { rules: None, fuel: None, memory: 768, timeout: None, trace: false }
    }
}

/// What became of one term.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Normalized {
    /// The normal form, or why there is none to print.
    pub normal: Result<Term, Diagnostic>,
    /// The limit that ended the rewriting, if one did.
    pub stopped: Option<Stopped>,
    /// The steps that were taken, if they were asked for and could be kept.
    pub trace: Option<Lemma>,
    /// After a trace, what was left of any limit on time, as for drawing it.
    pub time_left: Option<Duration>,
}

impl Normalized {
    /// Yes if there is a normal form to print, and otherwise unknown.
    pub fn answer(&self) -> Answer {
        if self.normal.is_ok() { Answer::Yes } else { Answer::Unknown }
    }
}

/// Rules and limits, ready for any number of terms in any number of threads.
pub struct Normalizer {
    language: Language,
    rules: ChosenRules,
    options: NormalizeOptions,
    limits: Limits,
}

impl Normalizer {
    /// Compiles the rules.
    pub fn new(language: &Language, options: &NormalizeOptions) -> Result<Normalizer, Diagnostic> {
        let rules = choose_rules(language, options.rules.as_deref())?;
        let mut limits = limits(options.fuel, options.timeout);
        limits.fuel = options.fuel.unwrap_or(FUEL);
        limits.memory = (options.memory as usize).saturating_mul(1 << 20);
        Ok(Normalizer { language: language.clone(), rules, options: options.clone(), limits })
    }

    /// Why each axiom that is not used is left out.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.rules.notes
    }

    /// Rewrites `input`. If it is one of several, its `number` goes into messages and the name of its trace.
    pub fn normalize(&self, input: &ParsedTerm, number: Option<usize>) -> Normalized {
        self.within(&self.limits, input, number)
    }

    /// The same in one of so many `threads`, which share the memory. A term that needs more than its
    /// share gives `None`, and is to be done again by [`normalize`](Self::normalize).
    pub fn normalize_among(
        &self,
        threads: usize,
        input: &ParsedTerm,
        number: Option<usize>,
    ) -> Option<Normalized> {
        let all = self.limits.memory;
        let mut share = self.limits;
        share.memory = (all / threads.max(1)).max(AMPLE_MEMORY).min(all);
        let normalized = self.within(&share, input, number);
        if normalized.stopped == Some(Stopped::Memory) && share.memory < all {
            return None;
        }
        Some(normalized)
    }

    fn within(&self, limits: &Limits, input: &ParsedTerm, number: Option<usize>) -> Normalized {
        let rewriter = &self.rules.rewriter;
        if !self.options.trace {
            return match rewriter.try_normalize(&input.term, limits) {
                Ok(normal) => finished(normal, number),
                Err(unfinished) => self.unfinished(unfinished, number),
            };
        }
        let name = match number {
            Some(number) => unused_name(&self.language, &format!("normal-form-{number}")),
            None => unused_name(&self.language, "normal-form"),
        };
        let theory = self.language.theory();
        let deadline = Deadline::after(limits.time);
        match rewriter.try_trace(theory, &name, &input.metavariables, &input.term, limits) {
            Ok(lemma) => {
                let normalized = finished(lemma.equation().right().clone(), number);
                Normalized { trace: Some(lemma), time_left: deadline.time_left(), ..normalized }
            }
            Err(unfinished) => self.unfinished(unfinished, number),
        }
    }

    fn unfinished(&self, unfinished: Unfinished, number: Option<usize>) -> Normalized {
        let (problem, help) = self.explain(&unfinished);
        Normalized {
            normal: Err(about_term(number, problem).help(help)),
            stopped: Some(unfinished.limit),
            trace: unfinished.steps,
            time_left: None,
        }
    }

    /// Why there is no normal form, and what to do.
    fn explain(&self, unfinished: &Unfinished) -> (String, String) {
        let Unfinished { limit, cycle, steps } = unfinished;
        let (amount, flag) = match limit {
            Stopped::Literal => {
                let help = format!(
                    "an integer has at most {INTEGER_DIGITS} digits, and a string {STRING_BYTES} bytes"
                );
                return (limit.to_string(), help);
            }
            Stopped::Fuel => (format!("{} steps", self.limits.fuel), "--fuel"),
            Stopped::Memory => (format!("{} MiB", self.options.memory), "--memory"),
            _ => (format!("{:?}", self.limits.time.unwrap_or(Duration::ZERO)), "--timeout"),
        };
        let mut seen = HashSet::new();
        let distinct = cycle.iter().filter(|name| seen.insert(*name));
        let rules: Vec<_> = distinct.map(|name| format!("`{name}`")).collect();
        let how = match &rules[..] {
            [] => {
                let help = format!("it may have none; to go on longer, raise {flag}");
                return (format!("{limit} of {amount}"), help);
            }
            [first, second] if cycle.len() == 2 => {
                format!("as {first} and {second} undo each other")
            }
            _ => format!("by {}", rules.join(", ")),
        };
        let why = format!("the term comes back to itself, {how}");
        let help = match steps {
            Some(_) => "without --trace or --graph the order of steps is another, which may end",
            None => "--rules chooses which rules to use",
        };
        match self.options.fuel {
            Some(fuel) => (
                format!("no normal form within the fuel of {fuel} steps: {why}"),
                format!("more --fuel would not help; {help}"),
            ),
            None => (format!("no normal form is reached: {why}"), help.into()),
        }
    }
}

fn finished(normal: Term, number: Option<usize>) -> Normalized {
    let normal = if normal.size() <= PRINTED_NODES {
        Ok(normal)
    } else {
        let problem = format!(
            "the normal form is over the limit of {PRINTED_NODES} nodes in a printed result"
        );
        Err(about_term(number, problem).help("it fits in memory only because its parts are shared"))
    };
    Normalized { normal, stopped: None, trace: None, time_left: None }
}

fn about_term(number: Option<usize>, problem: String) -> Diagnostic {
    match number {
        Some(number) => message(format!("term {number}: {problem}")),
        None => message(problem),
    }
}
