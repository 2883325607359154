//! `--graph OUT`.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use soas::Lemma;
use soas::proof::{Derivation, TooLarge};

use crate::arguments::Graph;
use crate::shell::{Error, Result, refusal};

/// A drawing gets this long even if finding what to draw took all the time.
const LEAST_TIME: Duration = Duration::from_secs(1);

/// Checks the name early, so that no work is wasted.
pub fn path(text: &str) -> std::result::Result<PathBuf, &'static str> {
    let known = [".dot", ".svg"].iter().any(|ending| text.to_lowercase().ends_with(ending));
    if known { Ok(text.into()) } else { Err("the name must end in .dot or .svg") }
}

/// Writes what `derivation` makes, unless making and laying it out takes longer than `time`.
pub fn write(
    path: &Path,
    time: Option<Duration>,
    derivation: impl FnOnce() -> std::result::Result<Derivation, TooLarge> + Send + 'static,
) -> Result<()> {
    let is_svg = path.to_string_lossy().to_lowercase().ends_with(".svg");
    let draw = move || if is_svg { derivation()?.svg() } else { Ok(derivation()?.dot()) };
    let (sender, receiver) = mpsc::channel();
    // A thread that is too slow is left to end with the process.
    std::thread::Builder::new().spawn(move || sender.send(draw())).map_err(refusal)?;
    let time = time.map_or(Duration::MAX, |time| time.max(LEAST_TIME));
    let text = receiver.recv_timeout(time).map_err(|error| match error {
        RecvTimeoutError::Timeout => {
            let late = refusal(format!("{} could not be drawn in the time", path.display()));
            Error::Limit(late.help("to go on longer, raise --timeout"))
        }
        RecvTimeoutError::Disconnected => refusal("the drawing failed").into(),
    })?;
    crate::writing::replace(path, &text.map_err(refusal)?)
}

/// Says that a drawing which was asked for is not made, since an old one might pass for it.
pub fn skip(path: Option<&Path>) {
    if let Some(path) = path {
        crate::shell::say("note", format!("nothing is drawn into {}", path.display()));
    }
}

impl Graph {
    /// See [`skip`].
    pub fn skip(&self) {
        skip(self.graph.as_deref())
    }

    /// Draws `lemma`'s proof, if that was asked for, in the `time` that is left.
    pub fn draw(&self, lemma: &Lemma, time: Option<Duration>) -> Result<()> {
        let derivation = if self.kernel { Derivation::of_rules } else { Derivation::of_steps };
        let lemma = lemma.clone();
        self.graph.as_ref().map_or(Ok(()), |path| write(path, time, move || Ok(derivation(&lemma))))
    }
}
