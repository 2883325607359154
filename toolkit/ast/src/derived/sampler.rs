//! Building a derived tree at random, to find its operators.

use soas_binding::derived::{NodeType, Role, Source};

/// Chooses one layer at random, and the least that will do for the layers inside it.
pub struct Sampler {
    numbers: fastrand::Rng,
    /// The variant of the outermost value. If its type has no such variant, any will do.
    variant: usize,
    /// For each value that is open, whether it belongs to the outermost layer.
    values: Vec<bool>,
    /// The choices that made that layer.
    pub choices: Vec<usize>,
    /// The types of the layers that were met.
    pub met: Vec<NodeType>,
    /// A type of data that has no examples.
    pub lacking: Option<&'static str>,
}

impl Sampler {
    pub fn new(seed: u64, variant: usize) -> Sampler {
        Sampler {
            numbers: fastrand::Rng::with_seed(seed),
            variant,
            values: vec![],
            choices: vec![],
            met: vec![],
            lacking: None,
        }
    }

    fn is_outermost(&self) -> bool {
        self.values.last().copied().unwrap_or(true)
    }

    fn record(&mut self, choice: usize) -> usize {
        if self.is_outermost() {
            self.choices.push(choice);
        }
        choice
    }
}

impl Source for Sampler {
    fn open(&mut self, node: NodeType, role: Role) -> Option<usize> {
        const DEEPEST: usize = 10;
        let is_pattern = node.is_pattern(role);
        if !is_pattern {
            self.met.push(node);
        }
        let count = node.variants.len();
        if count == 0 || self.values.len() >= DEEPEST {
            return None;
        }
        let is_first = self.values.is_empty();
        self.values.push(is_first || (self.is_outermost() && is_pattern));
        let variant = match node.variable {
            _ if is_first && self.variant < count => self.variant,
            Some((variable, _)) => variable,
            None => self.numbers.usize(..count),
        };
        Some(self.record(variant))
    }

    fn close(&mut self) {
        self.values.pop();
    }

    fn length(&mut self, most: usize) -> usize {
        // One list in a layer may be long: longer than a small vector, or than a word has bits.
        let lengths: &[usize] = match self.values.len() {
            _ if !self.is_outermost() => &[0],
            1 if self.choices.len() < 8 => &[0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 5, 9, 70],
            ..4 if self.choices.len() < 30 => &[0, 1, 1, 2, 2, 3],
            _ => &[0],
        };
        let length = self.numbers.choice(lengths).map_or(0, |&length| length.min(most));
        self.record(length)
    }

    fn example(&mut self, count: usize, name: &'static str) -> Option<usize> {
        if count == 0 {
            self.lacking = Some(name);
            return None;
        }
        let chosen = self.numbers.usize(..count);
        Some(self.record(chosen))
    }

    fn variable(&mut self) -> (&str, usize) {
        ("x", 0)
    }

    fn binder(&mut self) -> &str {
        "x"
    }
}
