//! What both binaries do at their edges: finding a language, reporting, and exiting.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use soas::language::Problem;
use soas::workbench::Answer;
use soas::{Diagnostic, Language, examples};

/// Terms are many small allocations, which this serves faster than the system's allocator.
/// It is built without huge pages, which would double the memory of a short run.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Why a command could not do its job.
pub enum Error {
    /// Bad input or usage.
    Input(Diagnostic),
    /// Standard output cannot be written.
    Output(io::Error),
    /// A limit was reached.
    #[allow(dead_code, reason = "soas-report has no limits")]
    Limit(Diagnostic),
}

pub type Result<T> = std::result::Result<T, Error>;

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error::Input(diagnostic)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        Error::Output(error)
    }
}

/// An error that has no place in any text.
pub fn refusal(message: impl ToString) -> Diagnostic {
    Problem::Other(message.to_string()).into()
}

/// Runs `command` on standard output, and turns its result into an exit status.
pub fn run(command: impl FnOnce(&mut dyn Write) -> Result<Answer>) -> ExitCode {
    // By default a file that reaches `ulimit -f` kills the process, which then cannot tidy up.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    let mut out = BufWriter::new(UntilClosed(Some(io::stdout().lock())));
    let result = command(&mut out);
    let flushed = out.flush();
    let error = match result.and_then(|answer| Ok(flushed.map(|()| answer)?)) {
        Ok(Answer::Yes) => return ExitCode::SUCCESS,
        Ok(Answer::No) => return ExitCode::from(1),
        Ok(_) => return ExitCode::from(3),
        Err(Error::Output(error)) => refusal(format!("cannot write the output: {error}")),
        Err(Error::Input(diagnostic)) => diagnostic,
        Err(Error::Limit(diagnostic)) => {
            tell(&diagnostic);
            return ExitCode::from(3);
        }
    };
    tell(&error);
    ExitCode::from(2)
}

/// Output that goes nowhere once its reader has seen enough, as with `| head`. The command carries
/// on, because its exit status is still an answer.
struct UntilClosed<W>(Option<W>);

impl<W: Write> UntilClosed<W> {
    fn attempt(&mut self, action: impl FnOnce(&mut W) -> io::Result<()>) -> io::Result<()> {
        match self.0.as_mut().map_or(Ok(()), action) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.0 = None,
            other => other?,
        }
        Ok(())
    }
}

impl<W: Write> Write for UntilClosed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|out| out.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(Write::flush)
    }
}

/// Shows `diagnostic` on standard error, in colour only if that is a terminal that wants it.
pub fn tell(diagnostic: &Diagnostic) {
    pass_on(&diagnostic.render(true));
}

pub fn tell_all(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        tell(diagnostic);
    }
}

/// Shows what has been rendered, as [`tell`] does.
pub fn pass_on(text: &str) {
    // If standard error is closed, there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// The language in `file`, or else the bundled example of that name.
pub fn open(file: &Path) -> std::result::Result<Language, Diagnostic> {
    let name = file.to_string_lossy();
    let on_disk = file.exists() && !file.is_dir() || Path::new(&format!("{name}.soas")).is_file();
    match examples::text(&name) {
        Some(_) if !on_disk => examples::load(&name),
        None if !on_disk && !file.is_dir() => Language::load(file).map_err(|error| {
            let all = examples::names().collect::<Vec<_>>().join(", ");
            error.suggest(&name, examples::names()).help(format!("the bundled examples are {all}"))
        }),
        _ => Language::load(file),
    }
}

/// Writes the script that completes `command` in `shell`.
pub fn completions(
    out: &mut dyn Write,
    shell: clap_complete::Shell,
    mut command: clap::Command,
) -> Result<Answer> {
    // clap_complete panics if it cannot write, so it writes to memory.
    let mut script = vec![];
    let name = command.get_name().to_owned();
    clap_complete::generate(shell, &mut command, name, &mut script);
    out.write_all(&script)?;
    Ok(Answer::Yes)
}
