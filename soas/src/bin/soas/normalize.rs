//! `soas normalize`.

use std::collections::HashSet;
use std::fs::File;
use std::io::Write;
use std::time::{Duration, Instant};

use soas::language::Problem;
use soas::language::limits::{INTEGER_DIGITS, STRING_BYTES};
use soas::proof::proof_blocks;
use soas::rewrite::{Limits, Rewriter, Stopped};
use soas::{Diagnostic, Language, Lemma, Source, Statement, Term};
use soas_rewrite::Unfinished;

use crate::arguments::Normalize;
use crate::shell::{self, Answer, Result};
use crate::terms;

pub fn normalize(out: &mut dyn Write, arguments: &Normalize) -> Result<Answer> {
    let language = terms::open(&arguments.file)?;
    let source = match (&arguments.term, &arguments.terms) {
        (_, Some(path)) if path.as_os_str() != "-" => {
            let name = path.display().to_string();
            let file = File::open(path).map_err(|error| {
                Diagnostic::from(Problem::Unreadable {
                    path: name.clone(),
                    reason: error.to_string(),
                })
            })?;
            Source::read(&name, file)?
        }
        (term, _) => terms::source("<term>", term.as_deref().unwrap_or("-"))?,
    };
    let inputs: Box<dyn Iterator<Item = _>> = match arguments.terms {
        Some(_) => Box::new(language.judgements(&source)),
        None => Box::new([language.judgement(&source)].into_iter()),
    };
    let (rewriter, limits) = (rewriter(&language, arguments.rules.as_deref())?, limits(arguments));
    for (number, input) in (1..).zip(inputs) {
        let (input, which) = (input?, arguments.terms.as_ref().map(|_| format!("term {number}: ")));
        let result = match arguments.trace || arguments.graph.graph.is_some() {
            true => {
                let suffix = which.as_ref().map(|_| format!("-{number}")).unwrap_or_default();
                let name = crate::prove::unused_name(&language, &format!("normal-form{suffix}"));
                let (theory, metavariables) = (language.theory(), &input.metavariables);
                let start = Instant::now();
                let trace = rewriter.try_trace(theory, &name, metavariables, &input.term, &limits);
                let left = limits.time.map(|time| time.saturating_sub(start.elapsed()));
                show_trace(out, arguments, &language, trace, left)?
            }
            false => rewriter.try_normalize(&input.term, &limits),
        };
        let (problem, help) = match result {
            Ok(_) if arguments.trace => continue,
            Ok(normal) if normal.size() <= terms::PRINTED_NODES => {
                terms::print(out, &input, &normal, arguments.style)?;
                continue;
            }
            Ok(_) => (
                format!(
                    "the normal form is over the limit of {} nodes in a printed result",
                    terms::PRINTED_NODES
                ),
                "it fits in memory only because its parts are shared".into(),
            ),
            Err(unfinished) => explain(&unfinished, arguments, &limits),
        };
        out.flush()?;
        shell::tell(&shell::refusal(which.unwrap_or_default() + &problem).help(help));
        return Ok(Answer::Unknown);
    }
    Ok(Answer::Yes)
}

/// Draws a finished trace and prints any, as was asked, and returns where it ends.
fn show_trace(
    out: &mut dyn Write,
    arguments: &Normalize,
    language: &Language,
    trace: std::result::Result<Lemma, Unfinished>,
    time: Option<Duration>,
) -> Result<std::result::Result<Term, Unfinished>> {
    match &trace {
        Ok(lemma) => {
            arguments.graph.draw(lemma, time)?;
            if arguments.trace {
                write!(out, "{}", proof_blocks(language, lemma))?;
            }
        }
        Err(Unfinished { steps, limit, .. }) => {
            arguments.graph.skip();
            if let Some(lemma) = steps.as_ref().filter(|_| arguments.trace) {
                show_unfinished(out, language, lemma, *limit == Stopped::Fuel)?;
            }
        }
    }
    Ok(trace.map(|lemma| lemma.equation().right().clone()))
}

/// Prints the steps so far if they are few or `were_counted`, and otherwise the term that they reach.
fn show_unfinished(
    out: &mut dyn Write,
    language: &Language,
    lemma: &Lemma,
    were_counted: bool,
) -> Result<()> {
    const NODES: usize = 20_000;
    let (steps, reached) = (lemma.steps().unwrap_or_default(), lemma.equation().right());
    if steps.is_empty() {
        return Ok(());
    }
    if were_counted || steps.iter().map(|step| step.term.size()).sum::<usize>() <= NODES {
        writeln!(out, "-- Unfinished: the last term is no normal form.")?;
        return Ok(write!(out, "{}", proof_blocks(language, lemma))?);
    }
    writeln!(
        out,
        "-- Unfinished after {} steps; --fuel N prints the first N. They reach:",
        steps.len()
    )?;
    match reached.size() {
        ..=NODES => Ok(writeln!(out, "-- {}", lemma.equation().printer().print(reached))?),
        size => Ok(writeln!(out, "-- a term of {size} nodes")?),
    }
}

/// Why there is no normal form, and what to do.
fn explain(unfinished: &Unfinished, arguments: &Normalize, limits: &Limits) -> (String, String) {
    let Unfinished { limit, cycle, .. } = unfinished;
    let (amount, flag) = match limit {
        Stopped::Literal => {
            let help = format!(
                "an integer has at most {INTEGER_DIGITS} digits, and a string {STRING_BYTES} bytes"
            );
            return (limit.to_string(), help);
        }
        Stopped::Fuel => (format!("{} steps", limits.fuel), "--fuel"),
        Stopped::Memory => (format!("{} MiB", arguments.memory), "--memory"),
        _ => (format!("{:?}", limits.time.unwrap_or(Duration::ZERO)), "--timeout"),
    };
    let mut rules: Vec<_> = cycle.iter().map(|name| format!("`{name}`")).collect();
    let mut seen = HashSet::new();
    rules.retain(|name| seen.insert(name.clone()));
    let how = match &rules[..] {
        [] => {
            let help = format!("it may have none; to go on longer, raise {flag}");
            return (format!("{limit} of {amount}"), help);
        }
        [first, second] if cycle.len() == 2 => format!("as {first} and {second} undo each other"),
        _ => format!("by {}", rules.join(", ")),
    };
    let help = match unfinished.steps {
        Some(_) => "without --trace or --graph the order of steps is another, which may end",
        None => "--rules chooses which rules to use",
    };
    match arguments.fuel {
        Some(fuel) => (
            format!(
                "no normal form within the fuel of {fuel} steps: the term comes back to itself, {how}"
            ),
            format!("more --fuel would not help; {help}"),
        ),
        None => (
            format!("no normal form is reached: the term comes back to itself, {how}"),
            help.into(),
        ),
    }
}

fn limits(arguments: &Normalize) -> Limits {
    let mut limits = arguments.fuel.map_or_else(Limits::default, Limits::steps);
    limits.memory = (arguments.memory as usize).saturating_mul(1 << 20);
    limits.time = arguments.timeout.or(limits.time);
    limits
}

fn rewriter(language: &Language, chosen: Option<&[String]>) -> Result<Rewriter> {
    let Some(lists) = chosen else {
        let rewriter = language.rewriter();
        for axiom in language.statements().filter(|statement| statement.is_axiom) {
            axiom.waits_for.iter().for_each(|undefined| {
                shell::say(
                    "note",
                    format!("{} is left out: `{undefined}` has no definition", axiom.name),
                )
            });
        }
        rewriter
            .left_out()
            .iter()
            .for_each(|(name, reason)| shell::say("note", format!("{name} is left out: {reason}")));
        return Ok(rewriter);
    };
    // A name may have a comma in it.
    let names = lists.iter().flat_map(|list| {
        if language.statement(list).is_some() {
            vec![&**list]
        } else {
            list.split(',').map(str::trim).collect()
        }
    });
    let rewriter = Rewriter::new(
        names
            .filter(|name| !name.is_empty())
            .map(|name| lemma(language, name))
            .collect::<Result<Vec<_>>>()?,
    );
    match rewriter.left_out().first() {
        Some((name, reason)) => {
            Err(shell::refusal(format!("`{name}` is no rewrite rule: {reason}")).into())
        }
        None => Ok(rewriter),
    }
}

fn lemma(language: &Language, name: &str) -> Result<Lemma> {
    let unknown = || crate::prove::unknown_equation(language, name);
    let Statement { name, waits_for, .. } = language.statement(name).ok_or_else(unknown)?;
    let axiom = language.axioms().iter().find(|axiom| axiom.name() == name);
    let unusable = || match waits_for {
        Some(undefined) => format!("`{name}` cannot be used: `{undefined}` has no definition"),
        None => format!("`{name}` cannot be used: it is not proved"),
    };
    let found = axiom.or_else(|| language.proofs().lemma(name));
    Ok(found.ok_or_else(|| shell::refusal(unusable()))?.clone())
}
