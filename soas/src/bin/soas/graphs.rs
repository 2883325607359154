//! `--graph OUT`.

use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use soas::Lemma;
use soas::proof::{Drawing, TooLarge};

use crate::flags::Graph;
use crate::shell::{Error, Result, refusal};
use crate::{words, writing};

/// A drawing gets this long even if finding what to draw took all the time.
const LEAST_TIME: Duration = Duration::from_secs(1);

/// Writes what `drawing` makes, unless making and laying it out takes longer than `time`.
pub fn write(
    path: &Path,
    time: Option<Duration>,
    drawing: impl FnOnce() -> std::result::Result<Drawing, TooLarge> + Send + 'static,
) -> Result<()> {
    let is_svg = path.to_string_lossy().to_lowercase().ends_with(".svg");
    let draw = move || if is_svg { drawing()?.svg() } else { Ok(drawing()?.dot()) };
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
    writing::replace(path, &text.map_err(refusal)?)
}

/// Says that a drawing which was asked for is not made, since an old one might pass for it.
pub fn skip(path: Option<&Path>) {
    if let Some(path) = path {
        words::note(format!("nothing is drawn into {}", path.display()));
    }
}

impl Graph {
    /// See [`skip`].
    pub fn skip(&self) {
        skip(self.graph.as_deref())
    }

    /// Draws `lemma`'s proof, if that was asked for, in the `time` that is left.
    pub fn draw(&self, lemma: &Lemma, time: Option<Duration>) -> Result<()> {
        let Some(path) = &self.graph else { return Ok(()) };
        let drawing = if self.kernel { Drawing::of_rules } else { Drawing::of_steps };
        let lemma = lemma.clone();
        write(path, time, move || Ok(drawing(&lemma)))
    }
}
