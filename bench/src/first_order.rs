//! The comparison with Maude, on first-order theories. One that comes with no `.maude` file is translated.

use std::path::{Path, PathBuf};
use std::process::Command;

use soas::{Language, Source};

use crate::Result;
use crate::measure::{mebibytes, milliseconds, process, table};
use crate::workloads::name;

fn maude_program(language: &Language, terms: &str) -> Result<String> {
    let mut text = String::from("fmod WORKLOAD is\n");
    let rewriter = language.rewriter();
    let (laws, rules): (Vec<_>, Vec<_>) =
        language.theory().axioms().iter().partition(|(name, _)| rewriter.matches_modulo(name));
    language.sorts().for_each(|(sort, _)| text += &format!("sort {} .\n", sort.name()));
    for operator in language.signature().operators() {
        let sorts: Vec<_> =
            operator.arguments().iter().map(|place| place.sort.to_string()).collect();
        let (name, sort) = (operator.name(), operator.sort());
        let own = laws
            .iter()
            .filter(|(_, law)| law.left().operation().is_some_and(|f| f.name() == &**name));
        let attributes = ["", "[comm]", "[assoc comm]"][own.count().min(2)];
        text += &format!("op {name} : {} -> {sort} {attributes} .\n", sorts.join(" "));
    }
    for (_, axiom) in rules {
        // Maude declares a variable where it stands, as in `n:N`.
        let typed = |word: &str| {
            let (name, rest) =
                word.split_at(word.find(|c: char| !c.is_alphanumeric()).unwrap_or(word.len()));
            let m = axiom.metavariables().iter().find(|m| **m.name() == *name);
            m.map_or(word.into(), |m| format!("{name}:{}{rest}", m.sort()))
        };
        let sides = format!("{} = {}", axiom.left(), axiom.right());
        text += &format!(
            "eq {} .\n",
            sides.split_inclusive(|c: char| !c.is_alphanumeric()).map(typed).collect::<String>()
        );
    }
    text += "endfm\nset show command off .\n";
    for judgement in language.judgements(&Source::new("terms", terms)) {
        text += &format!("red {} .\n", judgement?.term);
    }
    Ok(text + "quit\n")
}

pub fn compare(soas: &Path, workloads: &[PathBuf], scratch: &Path) -> Result<()> {
    let mut rows = vec![
        ["", "soas, ms", "Maude, ms", "time ratio", "soas, MiB", "Maude, MiB", "memory ratio"]
            .map(String::from)
            .to_vec(),
    ];
    for workload in workloads {
        let (syntax, mut program) =
            (workload.with_extension("soas"), workload.with_extension("maude"));
        if !program.exists() {
            program = scratch.join("program.maude");
            let terms = std::fs::read_to_string(workload)?;
            std::fs::write(&program, maude_program(&Language::load(&syntax)?, &terms)?)?;
        }
        let (mut ours, mut theirs) = (Command::new(soas), Command::new("bash"));
        ours.arg("normalize").arg(&syntax).args(["--threads", "1", "--terms"]).arg(workload);
        theirs
            .args([
                "-c",
                "ulimit -s unlimited && exec maude -no-banner -no-prelude -no-wrap \"$0\"",
            ])
            .arg(&program);
        let sizes = [mebibytes(&ours)?, mebibytes(&theirs)?];
        let (ours, theirs) = (process(&mut ours, true)?, process(&mut theirs, true)?);
        let results = theirs
            .output
            .lines()
            .filter_map(|line| Some(line.strip_prefix("result ")?.split_once(": ")?.1));
        if !results.eq(ours.output.lines()) {
            return Err(format!("Maude disagrees on {}", name(workload)).into());
        }
        let ratios = [ours.time.div_duration_f64(theirs.time), sizes[0] / sizes[1]]
            .map(|ratio| format!("{ratio:.2}"));
        let [time, memory] = ratios;
        let sizes = sizes.map(|size| format!("{size:.0}"));
        rows.push(
            [
                &[name(workload), milliseconds(ours.time), milliseconds(theirs.time), time][..],
                &sizes,
                &[memory],
            ]
            .concat(),
        );
    }
    table("First-order rewriting, whole process on one thread (ratios are ours to Maude's)", &rows);
    Ok(())
}
