//! One attempt at one case: where its choices come from, and what it records.

use std::any::Any;
use std::cell::RefCell;
use std::fmt::Display;
use std::rc::Rc;
use std::sync::Arc;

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

/// What generators remember from one case of a run to the next: one value of each type.
pub(crate) type Memory = Rc<RefCell<Vec<Rc<dyn Any>>>>;

const FUZZED_DEPTH: usize = 8;

pub(crate) enum ChoiceSource<'a> {
    Random(fastrand::Rng),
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
    /// The parts under construction, outermost first; none if the choices are not recorded.
    open: Vec<Choices>,
    pub(crate) memory: Memory,
    pub(crate) nodes: usize,
    pub(crate) unmet: Option<&'static str>,
    pub(crate) covered: Vec<Arc<str>>,
    /// Present only for the case that is shown, so the others never format anything.
    pub(crate) notes: Option<Vec<(String, String)>>,
}

impl<'a> Trial<'a> {
    pub(crate) fn new(source: ChoiceSource<'a>, size: usize) -> Self {
        Trial {
            open: vec![Choices::default()],
            ..Trial::unrecorded(source, size, &Memory::default())
        }
    }

    /// A trial that keeps no record of its choices, which is quicker. It cannot be a replay.
    pub(crate) fn unrecorded(source: ChoiceSource<'a>, size: usize, memory: &Memory) -> Self {
        let (open, memory, covered) = (vec![], memory.clone(), vec![]);
        Trial { source, size, open, memory, nodes: 0, unmet: None, covered, notes: None }
    }

    /// The one `T` that the cases of a run share, to keep what is slow to work out. No choice may depend on it.
    #[doc(hidden)]
    pub fn remembered<T: Any + Default>(&self) -> Rc<T> {
        let mut memory = self.memory.borrow_mut();
        memory.iter().find_map(|known| known.clone().downcast().ok()).unwrap_or_else(|| {
            let fresh = Rc::<T>::default();
            memory.push(fresh.clone());
            fresh
        })
    }

    /// A trial whose choices are read from `bytes`, and are 0 when those run out.
    pub fn from_bytes(bytes: &'a [u8]) -> Self {
        Trial::new(ChoiceSource::Bytes(bytes.iter()), (bytes.len() / 4).min(24))
    }

    /// Roughly how many nodes a random value should have. It grows during a run.
    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }

    /// Whether every case is being enumerated, so that each should be reachable in one way only.
    #[inline]
    pub fn is_exhaustive(&self) -> bool {
        matches!(self.source, ChoiceSource::Every(..))
    }

    /// One of `0..count`, all equally likely; 0 if there is none.
    #[inline]
    pub fn pick(&mut self, count: usize) -> usize {
        self.choose(count, count, |pick| pick)
    }

    /// One of `items`, all equally likely.
    pub fn pick_from<'t, T>(&mut self, items: &'t [T]) -> Option<&'t T> {
        items.get(self.pick(items.len()))
    }

    /// Like [`pick`](Self::pick), for variety that enumeration leaves out, such as names.
    #[inline]
    pub fn vary(&mut self, count: usize) -> usize {
        if self.is_exhaustive() { 0 } else { self.pick(count) }
    }

    /// One of the `items`, each as likely as its weight. Shrinking and enumeration ignore the weights.
    pub fn weighted<T: Copy>(&mut self, items: &[(T, usize)]) -> Option<T> {
        let chosen =
            self.choose(items.len(), items.iter().map(|(_, weight)| weight).sum(), |target| {
                let mut sum = 0;
                let reached = |(_, weight): &(T, usize)| {
                    sum += weight;
                    sum > target
                };
                items.iter().position(reached).unwrap_or(0)
            });
        items.get(chosen).map(|&(item, _)| item)
    }

    /// [`weighted`](Self::weighted), for `groups` of (how many items, the weight of each). Returns a group and an item of it.
    #[inline]
    #[doc(hidden)]
    pub fn weighted_groups<const N: usize>(
        &mut self,
        groups: &[(usize, usize); N],
    ) -> Option<(usize, usize)> {
        let (mut count, mut range) = (0, 0);
        for (items, weight) in groups {
            (count, range) = (count + items, range + items * weight);
        }
        let mut chosen = self.choose(count, range, |mut target| {
            let mut before = 0;
            for (items, weight) in groups {
                if target < items * weight {
                    return before + target / weight;
                }
                (before, target) = (before + items, target - items * weight);
            }
            0
        });
        for (group, &(items, _)) in groups.iter().enumerate() {
            if chosen < items {
                return Some((group, chosen));
            }
            chosen -= items;
        }
        None
    }

    /// True with odds `yes` to `no`.
    #[inline]
    pub fn odds(&mut self, yes: usize, no: usize) -> bool {
        self.choose(2, no + yes, |target| usize::from(yes > 0 && target >= no)) == 1
    }

    /// One of `0..count`. Chance draws a number below `range`, and `spread` turns it into the choice.
    #[inline]
    fn choose(&mut self, count: usize, range: usize, spread: impl Fn(usize) -> usize) -> usize {
        let pick = match &mut self.source {
            _ if count <= 1 => 0,
            ChoiceSource::Random(numbers) => spread(numbers.u64(..range.max(1) as u64) as usize),
            _ => self.read(count, range, &spread),
        };
        if let Some(part) = self.open.last_mut() {
            part.picks.push(pick);
        }
        pick
    }

    /// [`choose`](Self::choose), where the choice is not left to chance.
    fn read(&mut self, count: usize, range: usize, spread: &dyn Fn(usize) -> usize) -> usize {
        match &mut self.source {
            ChoiceSource::Random(_) => 0,
            ChoiceSource::Replay(path) => {
                let made = self.open.last().map_or(0, |part| part.picks.len());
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
        }
    }

    /// Starts a part of the case. Shrinking drops parts, and replaces one by an inner one of the
    /// same `kind`.
    #[inline]
    pub fn begin(&mut self, kind: &'static str) {
        if !self.open.is_empty() {
            self.begin_recorded(kind);
        }
    }

    fn begin_recorded(&mut self, kind: &'static str) {
        if let (ChoiceSource::Replay(path), Some(part)) = (&mut self.source, self.open.last()) {
            path.push(
                path.last().copied().flatten().and_then(|old| old.parts.get(part.parts.len())),
            );
        }
        self.open.push(Choices { kind, ..Choices::default() });
    }

    /// Ends the part last begun.
    #[inline]
    pub fn end(&mut self) {
        if self.open.len() > 1 {
            self.end_recorded();
        }
    }

    fn end_recorded(&mut self) {
        if let (Some(part), Some(outer)) = (self.open.pop(), self.open.last_mut()) {
            outer.parts.push(part);
        }
        if let ChoiceSource::Replay(path) = &mut self.source {
            path.pop();
        }
    }

    pub(crate) fn take_choices(&mut self) -> Choices {
        // A case that stopped early leaves parts open.
        (1..self.open.len()).for_each(|_| self.end());
        self.open.pop().unwrap_or_default()
    }

    /// Counts one node of the case. Enumeration stops at its size.
    #[inline]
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
    #[inline]
    pub fn needs(&mut self, met: bool, otherwise: &'static str) {
        if !met {
            self.unmet.get_or_insert(otherwise);
        }
    }

    /// Records that the case exercises `label`.
    #[inline]
    pub fn cover(&mut self, label: &Arc<str>) {
        if !self.covered.iter().any(|known| Arc::ptr_eq(known, label)) {
            self.covered.push(label.clone());
        }
    }

    /// `text()` if this case is going to be shown, and otherwise nothing.
    pub fn text(&self, text: impl FnOnce() -> String) -> String {
        self.notes.as_ref().map_or_else(String::new, |_| text())
    }

    /// Names a part of the case, for when it is shown.
    pub fn note(&mut self, name: &str, text: impl FnOnce() -> String) {
        if self.notes.is_some() {
            self.add_note(name, text());
        }
    }

    /// Shows these `notes`, and none that were taken before.
    #[doc(hidden)]
    pub fn replace_notes(&mut self, notes: Vec<(String, String)>) {
        self.notes = self.notes.take().and(Some(notes));
    }

    fn add_note(&mut self, name: &str, text: String) {
        self.notes.get_or_insert_default().push((name.to_owned(), text));
    }

    fn add_sides(&mut self, left: &dyn Display, right: &dyn Display) {
        self.add_note("left", left.to_string());
        self.add_note("right", right.to_string());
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
        if self.notes.is_some() {
            let (left, right) = sides();
            self.add_sides(&left, &right);
        }
        Err(Stop::Fail)
    }

    /// Fails for a reason that is not two unequal sides.
    pub fn fail(&mut self, reason: impl Display) -> Stop {
        self.fail_with(&reason)
    }

    fn fail_with(&mut self, reason: &dyn Display) -> Stop {
        self.note("but", || reason.to_string());
        Stop::Fail
    }
}
