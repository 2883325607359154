//! `soas derive` and `soas run`.

use std::io::Write;
use std::path::Path;

use soas::proof::Drawing;
use soas::rewrite::Limits;
use soas::rules::{DerivationTree, Reduction};
use soas::workbench::{self, Answer, DeriveOptions, Ran};
use soas::{ParsedTerm, Term};

use crate::arguments::{Derive, Run};
use crate::flags::Style;
use crate::shell::{self, Error, Result};
use crate::{graphs, terms, words};

pub fn derive(out: &mut dyn Write, arguments: &Derive) -> Result<Answer> {
    let language = shell::open(&arguments.file)?;
    let (query, warnings) =
        language.query_from(&terms::source("<query>", &arguments.query)?, &[])?;
    shell::tell_all(language.warnings());
    shell::tell_all(&warnings);
    let mut options = DeriveOptions::default();
    options.all = arguments.all;
    options.limits = workbench::limits(arguments.bounds.fuel, arguments.bounds.timeout);
    let derived = workbench::derive(&language, &query, &options);
    let answer = derived.answer();
    let trees = derived.derivations;
    for tree in &trees {
        show_tree(out, tree, arguments)?;
    }
    match &arguments.graph {
        Some(path) if !trees.is_empty() => {
            graphs::write(path, options.limits.time, move || Ok(Drawing::of_trees(&trees)))?
        }
        path => graphs::skip(path.as_deref()),
    }
    if let Some(why) = derived.why_unknown {
        return Err(Error::Limit(why));
    }
    if answer == Answer::No {
        writeln!(out, "no derivation")?;
        match derived.dead_end {
            Some(dead_end) if arguments.style.notation => writeln!(out, "{dead_end:#}")?,
            Some(dead_end) => writeln!(out, "{dead_end}")?,
            None => {}
        }
        out.flush()?;
        words::note_all(&derived.notes);
    }
    Ok(answer)
}

fn show_tree(out: &mut dyn Write, tree: &DerivationTree, arguments: &Derive) -> Result<()> {
    let shown = tree.lines().take(if arguments.tree { usize::MAX } else { 1 });
    workbench::printable(shown.map(|(_, line)| line.formula().size()).sum())?;
    let notation = arguments.style.notation;
    if !arguments.tree {
        writeln!(out, "{}", tree.conclusion(notation))?;
    } else if notation {
        writeln!(out, "{tree:#}")?;
    } else {
        writeln!(out, "{tree}")?;
    }
    Ok(())
}

pub fn run(out: &mut dyn Write, arguments: &Run) -> Result<Answer> {
    let language = terms::open(&arguments.file)?;
    shell::tell_all(language.warnings());
    let limits = workbench::limits(arguments.bounds.fuel, arguments.bounds.timeout);
    let mut inputs = vec![];
    for text in &arguments.terms {
        inputs.push(language.judgement(&terms::source("<term>", text)?)?);
    }
    let given = Vec::from_iter(inputs.iter().map(|input| input.term.clone()));
    let reduction = language.reduction_with(&arguments.judgement, &given)?;
    let input = &inputs[reduction.moving()];
    let ran = if arguments.trace {
        trace(out, &reduction, &limits, input, arguments.style)?
    } else {
        workbench::run(&reduction, &limits, None)
    };
    if !arguments.trace
        && let Ok(last) = &ran.last
    {
        terms::print(out, input, last, arguments.style)?;
    }
    out.flush()?;
    let mut answer = ran.answer();
    if let Some(path) = &arguments.graph {
        answer = answer.max(draw(path, &reduction, &limits)?);
    }
    match ran.last {
        Ok(_) => Ok(answer),
        Err(why) => Err(Error::Limit(why)),
    }
}

/// Runs, and prints each term as it is reached.
fn trace(
    out: &mut dyn Write,
    reduction: &Reduction,
    limits: &Limits,
    input: &ParsedTerm,
    style: Style,
) -> Result<Ran> {
    let text = |term: &Term| input.printer([term]).mixfix(style.notation).print(term);
    let mut written = writeln!(out, "  {}", text(&input.term));
    let mut show = |step: DerivationTree| {
        if written.is_ok()
            && let Some(next) = step.arguments().last()
        {
            written = writeln!(out, "→ {}  by {}", text(next), step.own_rules());
        }
    };
    let ran = workbench::run(reduction, limits, Some(&mut show));
    written?;
    Ok(ran)
}

fn draw(path: &Path, reduction: &Reduction, limits: &Limits) -> Result<Answer> {
    let explored = workbench::reducts(reduction, limits, &path.display().to_string());
    let answer = explored.answer();
    let reducts = explored.reducts;
    graphs::write(path, limits.time, move || Ok(Drawing::of_reducts(&reducts)))?;
    if let Some(why) = &explored.why_unknown {
        shell::tell(why);
    }
    Ok(answer)
}
