//! `soas prove`.

use std::io::Write;
use std::time::{Duration, Instant};

use soas::language::Problem;
use soas::proof::{Standing, proof_blocks};
use soas::search::{Budget, Ending, Finding, NormalForms, Unknown};
use soas::{Diagnostic, Equation, Language, Lemma, Printer, Statement};
use soas_search::decide_within;

use crate::arguments::Prove;
use crate::shell::{self, Answer, Result};
use crate::{collapse, terms};

/// How long to wait for a counter-model, which is easier to check, once normal forms have refuted the goal.
pub const PATIENCE: Duration = Duration::from_millis(500);

pub fn prove(out: &mut dyn Write, arguments: &Prove) -> Result<Answer> {
    let language = terms::open(&arguments.file)?;
    let Some(goal) = &arguments.goal else {
        if arguments.graph.graph.is_some() {
            return Err(shell::refusal(
                "--graph draws one proof, so it needs a name or an equation",
            )
            .into());
        }
        return prove_open(out, &language, arguments.timeout);
    };
    let (name, equation) = match language.statement(goal) {
        Some(statement) => (statement.name.to_string(), statement.equation.clone()),
        None if goal != "-" && !goal.contains('=') => {
            return Err(unknown_equation(&language, goal)
                .help("an equation has the form `a b |> t = u`")
                .into());
        }
        None => (
            unused_name(&language, "goal"),
            language.equation_from(&terms::source("<equation>", goal)?)?,
        ),
    };
    if let Some(undefined) = language.waits_for(&equation) {
        return Err(
            shell::refusal(format!("the equation needs a definition of `{undefined}`")).into()
        );
    }
    let start = Instant::now();
    let finding = match language.proofs().get(&name) {
        Some(Standing::Holds(lemma)) => Finding::Proved(lemma.clone()),
        Some(Standing::Wrong(error)) => {
            shell::tell(error);
            return Ok(Answer::No);
        }
        _ => search(&language, &name, &equation, arguments.timeout, &mut false),
    };
    let left = arguments.timeout.saturating_sub(start.elapsed());
    match &finding {
        Finding::Proved(lemma) => arguments.graph.draw(lemma, Some(left))?,
        _ => arguments.graph.skip(),
    }
    show(out, &language, &finding, "", arguments.timeout)
}

/// If it finds a proof by axioms that collapse, it warns, unless that `is_known`.
fn search(
    language: &Language,
    name: &str,
    goal: &Equation,
    time: Duration,
    is_known: &mut bool,
) -> Finding {
    let lemmas: Vec<Lemma> = language.proofs().lemmas().cloned().collect();
    let start = Instant::now();
    let finding =
        decide_within(language.theory(), &lemmas, name, goal, &Budget::Time(time), Some(PATIENCE));
    if let (Finding::Proved(proof), false) = (&finding, *is_known) {
        let took = start.elapsed();
        *is_known = collapse::warn(language, proof, took, time.saturating_sub(took));
    }
    finding
}

/// Prints a proof as it is, and a model with `margin` before each line.
fn show(
    out: &mut dyn Write,
    language: &Language,
    finding: &Finding,
    margin: &str,
    timeout: Duration,
) -> Result<Answer> {
    let (text, answer) = match finding {
        Finding::Proved(axiom) if axiom.equation().is_schema() => {
            (format!("-- `{}` is an axiom: {}", axiom.name(), axiom.equation()), Answer::Yes)
        }
        Finding::Proved(lemma) => {
            return Ok(write!(out, "{}", proof_blocks(language, lemma)).map(|()| Answer::Yes)?);
        }
        Finding::Refuted(model) => {
            (format!("refuted: it fails in this model of the axioms\n\n{model}"), Answer::No)
        }
        Finding::Distinct(forms) => (distinct(forms), Answer::No),
        // Alone, the reason is a message, which must be seen even if the result goes to a file.
        Finding::Unknown(unknown) if margin.is_empty() => {
            writeln!(out, "unknown: neither a proof nor a counter-model was found")?;
            out.flush()?;
            shell::say("note", why(language, unknown, timeout));
            return Ok(Answer::Unknown);
        }
        Finding::Unknown(unknown) => {
            (format!("unknown: {}", why(language, unknown, timeout)), Answer::Unknown)
        }
        _ => ("unknown".into(), Answer::Unknown),
    };
    text.lines().try_for_each(|line| writeln!(out, "{}", format!("{margin}{line}").trim_end()))?;
    Ok(answer)
}

fn distinct(NormalForms { terms, reason, rules, .. }: &NormalForms) -> String {
    let metavariables = Vec::from_iter(terms.iter().flat_map(|term| term.metavariables()));
    let mut printer = Printer::new(&metavariables, terms[0].context(), terms);
    let [left, right] = terms.each_ref().map(|term| printer.print(term));
    let rules: String = rules.iter().map(|rule| format!("\n  {rule}")).collect();
    format!(
        "refuted: its sides have different normal forms\n\n  {left}\n  {right}\n\n\
         Equal terms have the same one: {reason}.\n{rules}"
    )
}

/// What stopped each search.
pub fn why(language: &Language, unknown: &Unknown, timeout: Duration) -> String {
    let left_out = |axiom: &Statement| {
        let undefined = axiom.waits_for.as_ref().filter(|_| axiom.is_axiom)?;
        Some(format!("`{}` (until `{undefined}` is defined)", axiom.name))
    };
    let ending = |ending: Ending| match ending {
        Ending::Spent => format!("reached the limit of {timeout:?} (--timeout)"),
        Ending::AxiomsLeftOut => {
            let axioms = Vec::from_iter(language.statements().filter_map(left_out));
            format!("{ending}: {}", axioms.join(", "))
        }
        _ => ending.to_string(),
    };
    let rewriter = language.rewriter();
    let no_rule = rewriter
        .left_out()
        .first()
        .map(|(name, _)| format!("; normal forms cannot refute, as `{name}` is no rule"));
    format!(
        "the search for a proof {}; the search for a finite model {}{}",
        ending(unknown.proof),
        ending(unknown.model),
        no_rule.unwrap_or_default()
    )
}

/// Tries every open equation. All that is printed can be added to the file.
fn prove_open(out: &mut dyn Write, language: &Language, timeout: Duration) -> Result<Answer> {
    let (deadline, mut answer, mut open) =
        (Instant::now() + timeout, Answer::Yes, Vec::<(&Statement, Option<Finding>)>::new());
    for statement in language.statements().filter(|statement| !statement.is_axiom) {
        match language.proofs().get(&statement.name) {
            Some(Standing::Open) => open.push((statement, None)),
            Some(Standing::Waiting(undefined)) => {
                writeln!(
                    out,
                    "-- {}: unknown, as `{undefined}` has no definition\n",
                    statement.name
                )?;
                answer = answer.max(Answer::Unknown);
            }
            Some(Standing::Wrong(error)) => {
                shell::tell(error);
                answer = Answer::No;
            }
            _ => {}
        }
    }
    let mut has_collapsed = false;
    // A quick turn for each first, so that a hard one cannot use up the time that the easy ones need.
    for turns_each in [4, 1] {
        let is_undecided =
            |finding: &Option<Finding>| matches!(finding, None | Some(Finding::Unknown(_)));
        let undecided: Vec<_> =
            open.iter_mut().filter(|(_, finding)| is_undecided(finding)).collect();
        let mut turns = turns_each * undecided.len() as u32;
        for (statement, finding) in undecided {
            *finding = Some(search(
                language,
                &statement.name,
                &statement.equation,
                deadline.saturating_duration_since(Instant::now()) / turns,
                &mut has_collapsed,
            ));
            turns -= 1;
        }
    }
    for (statement, finding) in
        open.iter().filter_map(|(statement, finding)| Some((statement, finding.as_ref()?)))
    {
        if !matches!(finding, Finding::Proved(_)) {
            writeln!(out, "-- {}", statement.name)?;
        }
        answer = answer.max(show(out, language, finding, "-- ", timeout)?);
        writeln!(out)?;
    }
    if open.is_empty() && answer == Answer::Yes {
        shell::say("note", "no equation is open");
    }
    Ok(answer)
}

/// `hint`, with primes until no equation's name starts with it.
pub fn unused_name(language: &Language, hint: &str) -> String {
    let mut names = (0..).map(|primes| format!("{hint}{}", "'".repeat(primes)));
    names
        .find(|name| language.statements().all(|statement| !statement.name.starts_with(name)))
        .unwrap_or_default()
}

pub fn unknown_equation(language: &Language, name: &str) -> Diagnostic {
    let problem = Problem::Unknown { kind: "equation", name: name.into() };
    Diagnostic::from(problem).suggest(name, language.statements().map(|statement| &*statement.name))
}
