//! One attempt at one case: where its choices come from, and what it records.

use std::fmt::Display;
use std::sync::Arc;

use quickcheck::Gen;

use crate::choices::Choices;

/// Why a case ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The case could not be built, for this reason. It does not count.
    Discard(&'static str),
    /// The law is broken.
    Fail,
}

/// What checking one case returns.
pub type Verdict = Result<(), Stop>;

const FUZZED_DEPTH: usize = 8;

pub(crate) enum ChoiceSource<'a> {
    Random(&'a mut Gen),
    /// The recorded part that matches each open part, if there is one.
    Replay(Vec<Option<&'a Choices>>),
    /// An odometer of (pick, number of alternatives), and the position in it.
    Every(&'a mut Vec<(usize, usize)>, usize),
    Bytes(std::slice::Iter<'a, u8>),
}

/// A source of choices for one case, and the record of that case.
///
/// Alternative 0 of every choice should be the simplest: shrinking moves towards it.
pub struct Trial<'a> {
    source: ChoiceSource<'a>,
    size: usize,
    /// The parts under construction, outermost first. Never empty.
    open: Vec<Choices>,
    pub(crate) nodes: usize,
    pub(crate) unmet: Option<&'static str>,
    pub(crate) covered: Vec<Arc<str>>,
    /// Present only for the case that is shown, so the others never format anything.
    pub(crate) notes: Option<Vec<(String, String)>>,
}

impl<'a> Trial<'a> {
    pub(crate) fn new(source: ChoiceSource<'a>, size: usize) -> Self {
        let open = vec![Choices::default()];
        Trial { source, size, open, nodes: 0, unmet: None, covered: vec![], notes: None }
    }

    /// A trial whose choices are read from `bytes`, and are 0 when those run out.
    pub fn from_bytes(bytes: &'a [u8]) -> Self {
        Trial::new(ChoiceSource::Bytes(bytes.iter()), (bytes.len() / 4).min(24))
    }

    /// Roughly how many nodes a random value should have. It grows during a run.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Whether every case is being enumerated, so that each should be reachable in one way only.
    pub fn is_exhaustive(&self) -> bool {
        matches!(self.source, ChoiceSource::Every(..))
    }

    /// One of `0..count`, all equally likely; 0 if there is none.
    pub fn pick(&mut self, count: usize) -> usize {
        self.choose(count, count, |pick| pick)
    }

    /// One of `items`, all equally likely.
    pub fn pick_from<'t, T>(&mut self, items: &'t [T]) -> Option<&'t T> {
        items.get(self.pick(items.len()))
    }

    /// Like [`pick`](Self::pick), for variety that enumeration leaves out, such as names.
    pub fn vary(&mut self, count: usize) -> usize {
        if self.is_exhaustive() { 0 } else { self.pick(count) }
    }

    /// One of the `items`, each as likely as its weight. Shrinking and enumeration ignore the weights.
    pub fn weighted<T: Copy>(&mut self, items: &[(T, usize)]) -> Option<T> {
        let chosen = self.choose(items.len(), items.iter().map(|item| item.1).sum(), |target| {
            let mut sum = 0;
            let reached = |item: &(T, usize)| {
                sum += item.1;
                sum > target
            };
            items.iter().position(reached).unwrap_or(0)
        });
        items.get(chosen).map(|item| item.0)
    }

    /// True with odds `yes` to `no`.
    pub fn odds(&mut self, yes: usize, no: usize) -> bool {
        self.weighted(&[(false, no), (true, yes)]) == Some(true)
    }

    /// One of `0..count`. Chance draws a number below `range`, and `spread` turns it into the choice.
    fn choose(&mut self, count: usize, range: usize, spread: impl FnOnce(usize) -> usize) -> usize {
        let made = self.current().picks.len();
        let pick = match &mut self.source {
            _ if count <= 1 => 0,
            ChoiceSource::Random(generator) => spread(below(generator, range)),
            ChoiceSource::Replay(path) => {
                let recorded = path.last().copied().flatten().and_then(|part| part.picks.get(made));
                recorded.map_or(0, |&pick| pick.min(count - 1))
            }
            ChoiceSource::Every(odometer, position) => {
                if *position == odometer.len() {
                    odometer.push((0, count));
                }
                *position += 1;
                odometer[*position - 1].0
            }
            // Weights keep terms small: without them a few bytes would choose billions of nodes.
            ChoiceSource::Bytes(bytes) => {
                bytes.next().map_or(0, |&byte| spread(usize::from(byte) * range / 256))
            }
        };
        self.current().picks.push(pick);
        pick
    }

    /// Starts a part of the case. Shrinking drops parts, and replaces one by an inner one of the
    /// same `kind`.
    pub fn begin(&mut self, kind: &'static str) {
        let made = self.current().parts.len();
        if let ChoiceSource::Replay(path) = &mut self.source {
            path.push(path.last().copied().flatten().and_then(|part| part.parts.get(made)));
        }
        self.open.push(Choices { kind, ..Choices::default() });
    }

    /// Ends the part last begun.
    pub fn end(&mut self) {
        if self.open.len() > 1 {
            let part = self.open.pop();
            self.current().parts.extend(part);
            if let ChoiceSource::Replay(path) = &mut self.source {
                path.pop();
            }
        }
    }

    fn current(&mut self) -> &mut Choices {
        self.open.last_mut().expect("the outermost part is never ended")
    }

    pub(crate) fn take_choices(&mut self) -> Choices {
        // A case that stopped early leaves parts open.
        (1..self.open.len()).for_each(|_| self.end());
        std::mem::take(self.current())
    }

    /// Counts one node of the case. Enumeration stops at its size.
    pub fn count_node(&mut self) -> Verdict {
        self.nodes += 1;
        if self.is_exhaustive() && self.nodes > self.size {
            return Err(Stop::Discard("every case is larger than the size"));
        }
        // The plain definitions take time exponential in the nesting, and a fuzzer seeks that out.
        if matches!(self.source, ChoiceSource::Bytes(_)) && self.open.len() > FUZZED_DEPTH {
            return Err(Stop::Discard("the case is nested too deeply"));
        }
        Ok(())
    }

    /// Marks the case trivial unless `met`; `otherwise` says what it lacks.
    pub fn needs(&mut self, met: bool, otherwise: &'static str) {
        if !met {
            self.unmet.get_or_insert(otherwise);
        }
    }

    /// Records that the case exercises `label`.
    pub fn cover(&mut self, label: &Arc<str>) {
        self.covered.push(label.clone());
    }

    /// `text()` if this case is going to be shown, and otherwise nothing.
    pub fn text(&self, text: impl FnOnce() -> String) -> String {
        self.notes.as_ref().map_or_else(String::new, |_| text())
    }

    /// Names a part of the case, for when it is shown.
    pub fn note(&mut self, name: &str, text: impl FnOnce() -> String) {
        if let Some(notes) = &mut self.notes {
            notes.push((name.to_owned(), text()));
        }
    }

    /// Fails unless `holds`, showing the two `sides`.
    pub fn check<L: Display, R: Display>(
        &mut self,
        holds: bool,
        sides: impl FnOnce() -> (L, R),
    ) -> Verdict {
        if holds {
            return Ok(());
        }
        if let Some(notes) = &mut self.notes {
            let (left, right) = sides();
            notes.extend([("left".into(), left.to_string()), ("right".into(), right.to_string())]);
        }
        Err(Stop::Fail)
    }

    /// Fails for a reason that is not two unequal sides.
    pub fn fail(&mut self, reason: impl Display) -> Stop {
        self.note("but", || reason.to_string());
        Stop::Fail
    }
}

/// A uniform number below `count`. quickcheck's own integers favour the extremes.
fn below(generator: &mut Gen, count: usize) -> usize {
    const DIGITS: [usize; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    let digits = (0..7).filter_map(|_| generator.choose(&DIGITS));
    digits.fold(0, |number, digit| number * 16 + digit) % count.max(1)
}
