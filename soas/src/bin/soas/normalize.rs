//! `soas normalize`.

use std::fs::File;
use std::io::Write;
use std::time::Duration;

use soas::language::Problem;
use soas::proof::proof_blocks;
use soas::rewrite::{Limits, Rewriter, Stopped};
use soas::{Diagnostic, Judgement, Language, Lemma, Source, Statement};

use crate::arguments::Normalize;
use crate::shell::{self, Answer, Result};
use crate::terms;

pub fn normalize(out: &mut dyn Write, arguments: &Normalize) -> Result<Answer> {
    let language = shell::open(&arguments.file)?;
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
    for (number, input) in inputs.enumerate() {
        if let Err(stopped) =
            one(out, arguments, &language, &rewriter, (number + 1, &input?), &limits)?
        {
            let which = if arguments.terms.is_some() {
                format!("term {}: ", number + 1)
            } else {
                String::new()
            };
            let (limit, flag) = match stopped {
                Stopped::Fuel => (format!("{} steps", limits.fuel), "--fuel"),
                Stopped::Memory => (format!("{} MiB", arguments.memory), "--memory"),
                _ => (format!("{:?}", limits.time.unwrap_or(Duration::ZERO)), "--timeout"),
            };
            out.flush()?;
            shell::tell(
                &shell::refusal(format!("{which}{stopped} of {limit}"))
                    .help(format!("it may have none; to go on longer, raise {flag}")),
            );
            return Ok(Answer::Unknown);
        }
    }
    Ok(Answer::Yes)
}

fn one(
    out: &mut dyn Write,
    arguments: &Normalize,
    language: &Language,
    rewriter: &Rewriter,
    (number, input): (usize, &Judgement),
    limits: &Limits,
) -> Result<std::result::Result<(), Stopped>> {
    let normal = if arguments.trace || arguments.graph.graph.is_some() {
        let suffix = if arguments.terms.is_some() { format!("-{number}") } else { String::new() };
        let name = crate::prove::unused_name(language, &format!("normal-form{suffix}"));
        let lemma = match rewriter.trace(
            language.theory(),
            &name,
            &input.metavariables,
            &input.term,
            limits,
        ) {
            Ok(lemma) => lemma,
            Err(stopped) => return Ok(Err(stopped)),
        };
        arguments.graph.draw(&lemma)?;
        if arguments.trace {
            return Ok(Ok(write!(out, "{}", proof_blocks(language, &lemma))?));
        }
        Ok(lemma.equation().right().clone())
    } else {
        rewriter.normalize(&input.term, limits)
    };
    match normal {
        Ok(normal) => terms::print(out, input, &normal, arguments.style).map(|_| Ok(())),
        Err(stopped) => Ok(Err(stopped)),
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
