//! A case as the choices that made it, from which it can be made again, or made smaller.

use quickcheck::Gen;

use crate::choices::Choices;
use crate::trial::{ChoiceSource, Trial};

/// The choices of one finished trial. The default is the simplest case: every choice is 0.
#[derive(Clone, Debug, Default)]
pub struct Record {
    choices: Choices,
    nodes: usize,
}

impl From<Trial<'_>> for Record {
    fn from(mut trial: Trial) -> Self {
        Record { choices: trial.take_choices(), nodes: trial.nodes }
    }
}

impl Record {
    /// The nodes of the case, and then the weight of its choices. Shrinking ends because this falls.
    pub(crate) fn weight(&self) -> (usize, (usize, usize)) {
        (self.nodes, self.choices.weight())
    }

    /// A trial that makes the same choices.
    pub fn replay(&self) -> Trial<'_> {
        replay(&self.choices)
    }

    /// What `make` makes of simpler choices, where that is smaller than this, the boldest first.
    pub fn smaller<T>(
        &self,
        mut make: impl FnMut(Trial) -> Option<(T, Record)>,
    ) -> impl Iterator<Item = (T, Record)> {
        let weight = self.weight();
        let made = self.choices.simpler().filter_map(move |simpler| make(replay(&simpler)));
        made.filter(move |(_, record)| record.weight() < weight)
    }

    /// The notes that `make` takes when it is given the same choices, as (name, text).
    pub fn notes(&self, make: impl FnOnce(&mut Trial)) -> Vec<(String, String)> {
        let mut trial = self.replay();
        trial.notes = Some(vec![]);
        make(&mut trial);
        trial.notes.unwrap_or_default()
    }
}

fn replay(choices: &Choices) -> Trial<'_> {
    Trial::new(ChoiceSource::Replay(vec![Some(choices)]), 0)
}

/// A trial whose choices are random, from a seed that quickcheck's `generator` gives. Its value has about `size` nodes.
pub fn random_trial(generator: &mut Gen, size: usize) -> Trial<'static> {
    Trial::new(ChoiceSource::Random(seeded(generator)), size)
}

/// A source of numbers for one case. quickcheck's own integers favour the extremes, and are slow to draw.
pub(crate) fn seeded(generator: &mut Gen) -> fastrand::Rng {
    let all: [u8; 256] = std::array::from_fn(|byte| byte as u8);
    let bytes = [(); 8].map(|()| generator.choose(&all).copied().unwrap_or(0));
    fastrand::Rng::with_seed(u64::from_le_bytes(bytes))
}
