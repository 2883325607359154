//! Timing, in this process and of others.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::Result;

/// The best time of `work`, and its last result. If `repeat`, it runs for about a second, and at most 30 times.
pub fn best<T>(repeat: bool, mut work: impl FnMut() -> T) -> (Duration, T) {
    let (start, mut least) = (Instant::now(), Duration::MAX);
    for round in 1.. {
        let before = Instant::now();
        let result = work();
        least = least.min(before.elapsed());
        if !repeat
            || round == 30
            || start.elapsed() > Duration::from_secs(if round < 3 { 3 } else { 1 })
        {
            return (least, result);
        }
    }
    unreachable!("the loop ends by round 30")
}

/// What a process printed, its best time from start to end, and its peak memory.
pub struct Process {
    pub output: String,
    pub time: Duration,
    pub mebibytes: f64,
}

pub fn process(command: &mut Command, repeat: bool) -> Result<Process> {
    let (time, result) = best(repeat, || -> Result<_> {
        let (mut child, mut output) =
            (command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?, String::new());
        child.stdout.take().ok_or("no output")?.read_to_string(&mut output)?;
        Ok((output, child.wait4()?))
    });
    let (output, usage) = result.map_err(|error| format!("{command:?}: {error}"))?;
    if !usage.status.success() {
        return Err(format!("{command:?} ended with {}", usage.status).into());
    }
    Ok(Process { output, time, mebibytes: usage.rusage.maxrss as f64 / f64::from(1 << 20) })
}

pub fn milliseconds(time: Duration) -> String {
    let ms = time.as_secs_f64() * 1e3;
    format!("{ms:.*}", if ms < 100.0 { 1 } else { 0 })
}

/// Prints a Markdown table whose first row is the header.
pub fn table(title: &str, rows: &[Vec<String>]) {
    println!("\n{title}\n");
    for (number, row) in rows.iter().enumerate() {
        println!("| {} |", row.join(" | "));
        if number == 0 {
            println!("|---|{}", "--:|".repeat(row.len() - 1));
        }
    }
}
