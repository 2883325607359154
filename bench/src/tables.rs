//! The comparison on λ-terms.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use crate::Result;
use crate::lambda::Lambda;
use crate::measure::{mebibytes, milliseconds, process, table};
use crate::peers::ENGINES;
use crate::workloads::name;

fn canonical(text: &str) -> Option<Vec<String>> {
    text.lines().map(|line| Some(Lambda::read(line)?.to_string())).collect()
}

fn engine(name: &str, workload: &Path, repeat: bool) -> Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["--engine", name]).arg(workload).arg(if repeat { "repeat" } else { "once" });
    Ok(command)
}

/// The two take turns, since they are closer than the machine is steady.
fn derived_to_hand_written(variables: &str, workload: &Path) -> Result<f64> {
    let mut least = [f64::MAX; 2];
    for _ in 0..4 {
        for (kind, least) in ["derived", "hand-written"].iter().zip(&mut least) {
            let run = process(&mut engine(&format!("{kind} {variables}"), workload, true)?, false)?;
            *least = least.min(run.output.lines().next().ok_or("no time")?.parse()?);
        }
    }
    Ok(least[0] / least[1])
}

pub fn lambda(soas: &Path, workloads: &[PathBuf]) -> Result<()> {
    let header = Vec::from_iter(
        [String::new()].into_iter().chain(workloads.iter().map(|workload| name(workload))),
    );
    let rows = |titles: &[&str]| {
        Vec::from_iter(
            [header.clone()].into_iter().chain(titles.iter().map(|title| vec![title.to_string()])),
        )
    };
    let (mut times, mut memory) = (rows(&ENGINES), rows(&ENGINES));
    let mut whole = rows(&["`soas normalize`", "with `--threads 1`", "unbound"]);
    let mut derived = rows(&["de Bruijn", "names"]);
    let cell = |time: Duration, unbound: Duration| {
        format!("{} ({:.2}×)", milliseconds(time), unbound.div_duration_f64(time))
    };
    for workload in workloads {
        let mut command = Command::new(soas);
        let ours = process(
            command.args(["normalize", "utlc", "--rules", "beta", "--terms"]).arg(workload),
            true,
        )?;
        let theirs = process(&mut engine("unbound", workload, false)?, true)?;
        whole[1].push(cell(ours.time, theirs.time));
        whole[2].push(cell(process(command.args(["--threads", "1"]), true)?.time, theirs.time));
        whole[3].push(cell(theirs.time, theirs.time));

        let listed = std::fs::read_to_string(workload.with_extension("nf.terms"));
        let (expected, mut measured) = (canonical(listed.as_ref().unwrap_or(&ours.output)), vec![]);
        for (row, peer) in ENGINES.iter().enumerate() {
            eprintln!("{}: {peer}", name(workload));
            let run = process(&mut engine(peer, workload, true)?, false)?;
            let (nanoseconds, answers) = run.output.split_once('\n').ok_or("no time")?;
            if expected.is_none()
                || canonical(answers) != expected
                || canonical(&ours.output) != expected
            {
                return Err(format!("{peer} disagrees on {}", name(workload)).into());
            }
            measured.push(Duration::from_nanos(nanoseconds.parse()?));
            memory[row + 1].push(format!("{:.0}", mebibytes(&engine(peer, workload, false)?)?));
        }
        for row in &mut derived[1..] {
            let ratio = derived_to_hand_written(&row[0], workload)?;
            row.push(format!("{ratio:.2}"));
        }
        let unbound =
            measured[ENGINES.iter().position(|peer| *peer == "unbound").ok_or("no unbound")?];
        times[1..].iter_mut().zip(measured).for_each(|(row, time)| row.push(cell(time, unbound)));
    }
    table("Normalisation alone, in ms (times as fast as unbound)", &times);
    table("Time of the derived substitution to that of the same algorithm by hand", &derived);
    table("The whole process, reading and printing included, in ms", &whole);
    table("Peak memory, in MiB", &memory);
    Ok(())
}
