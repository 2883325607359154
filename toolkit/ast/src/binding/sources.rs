//! The two ways to build a derived tree: at random, to find its operators, and from a term.

use super::layers::NodeType;
use super::operators::DerivedSignature;
use super::part::{Role, Source};
use crate::SimpleTree;

/// Chooses one layer at random, and the least that will do for the layers inside it.
pub struct Sampler {
    numbers: fastrand::Rng,
    /// The variant to start with; any, if there is no such.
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
        let (values, choices, met, lacking) = Default::default();
        Sampler { numbers: fastrand::Rng::with_seed(seed), variant, values, choices, met, lacking }
    }

    fn is_outermost(&self) -> bool {
        self.values.last().is_none_or(|&own| own)
    }

    fn record(&mut self, choice: usize) -> usize {
        self.choices.extend(self.is_outermost().then_some(choice));
        choice
    }
}

impl Source for Sampler {
    fn open(&mut self, node: NodeType, role: Role) -> Option<usize> {
        const DEEPEST: usize = 10;
        self.met.extend((!node.is_pattern(role)).then_some(node));
        let count = Some(node.variants.len()).filter(|&n| n > 0 && self.values.len() < DEEPEST)?;
        let is_first = self.values.is_empty();
        self.values.push(is_first || self.is_outermost() && node.is_pattern(role));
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

/// Makes again the choices of each operator in a term.
pub struct Replay<'a> {
    signature: &'a DerivedSignature,
    root: &'a SimpleTree,
    layers: Vec<OpenLayer<'a>>,
    /// For each value that is open, whether it is a layer.
    values: Vec<bool>,
}

struct OpenLayer<'a> {
    tree: &'a SimpleTree,
    choices: std::slice::Iter<'a, usize>,
    arguments: std::slice::Iter<'a, SimpleTree>,
    /// The names of its binders, from left to right, as far as some argument is under them.
    names: Vec<Option<&'a str>>,
    named: usize,
    spare: String,
}

impl<'a> Replay<'a> {
    pub fn new(signature: &'a DerivedSignature, root: &'a SimpleTree) -> Self {
        Replay { signature, root, layers: vec![], values: vec![] }
    }

    fn next(&mut self) -> Option<usize> {
        self.layers.last_mut()?.choices.next().copied()
    }
}

impl Source for Replay<'_> {
    fn open(&mut self, node: NodeType, role: Role) -> Option<usize> {
        self.values.push(!node.is_pattern(role));
        if node.is_pattern(role) {
            return self.next();
        }
        let tree =
            self.layers.last_mut().map_or(Some(self.root), |outer| outer.arguments.next())?;
        let recipe = self.signature.recipe(tree.operator());
        let mut names = vec![];
        for (slots, argument) in
            recipe.iter().flat_map(|recipe| &recipe.slots.numbers).zip(tree.children())
        {
            for (&slot, name) in slots.iter().zip(argument.binders()) {
                names.resize(names.len().max(slot + 1), None);
                names[slot] = Some(&**name);
            }
        }
        let choices = recipe.map_or(&[][..], |recipe| &recipe.choices).iter();
        let (arguments, spare) = (tree.children().iter(), String::new());
        self.layers.push(OpenLayer { tree, choices, arguments, names, named: 0, spare });
        if tree.is_variable() { node.variable.map(|(variant, _)| variant) } else { self.next() }
    }

    fn close(&mut self) {
        let is_layer = self.values.pop() == Some(true);
        self.layers.pop_if(|_| is_layer);
    }

    fn length(&mut self, _: usize) -> usize {
        self.next().unwrap_or(0)
    }

    // A variable has no recipe, but may have a span.
    fn example(&mut self, _: usize, _: &'static str) -> Option<usize> {
        self.next().or(Some(0))
    }

    fn variable(&mut self) -> (&str, usize) {
        self.layers.last().map_or(("", 0), |layer| (layer.tree.name(), layer.tree.index()))
    }

    fn binder(&mut self) -> &str {
        let Some(layer) = self.layers.last_mut() else { return "" };
        layer.spare = format!("unused{}", layer.named);
        layer.named += 1;
        layer.names.get(layer.named - 1).copied().flatten().unwrap_or(&layer.spare)
    }
}
