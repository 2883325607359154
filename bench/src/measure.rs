//! Timing, in this process and of others.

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

/// What a process printed, and its best time from start to end.
pub struct Process {
    pub output: String,
    pub time: Duration,
}

pub fn process(command: &mut Command, repeat: bool) -> Result<Process> {
    let (time, output) =
        best(repeat, || command.stdin(Stdio::null()).stderr(Stdio::inherit()).output());
    let output = output.map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?} ended with {}", output.status).into());
    }
    Ok(Process { output: String::from_utf8(output.stdout)?, time })
}

/// The peak memory of `command`, in MiB. A process starts with its parent's peak, so a fresh parent runs it.
pub fn mebibytes(command: &Command) -> Result<f64> {
    let mut parent = Command::new(std::env::current_exe()?);
    parent.arg("--memory").arg(command.get_program()).args(command.get_args());
    Ok(process(&mut parent, false)?.output.trim().parse::<f64>()? / f64::from(1 << 20))
}

/// The fresh parent's part in [`mebibytes`].
pub fn print_peak(program: &str, arguments: &[String]) -> Result<()> {
    let usage = Command::new(program).args(arguments).stdout(Stdio::null()).spawn()?.wait4()?;
    println!("{}", usage.rusage.maxrss);
    Ok(())
}

pub fn milliseconds(time: Duration) -> String {
    let ms = time.as_secs_f64() * 1e3;
    format!("{ms:.*}", usize::from(ms < 100.0) + usize::from(ms < 1.0))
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
