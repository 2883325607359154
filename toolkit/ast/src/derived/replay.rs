//! Building the derived tree for a term, by making again the choices that gave each operator.

use rustc_hash::FxHashMap;
use soas_binding::derived::{NodeType, Role, Source};
use soas_families::Name;

use crate::{SimpleTree, Slots};

/// How to make the layer that an operator stands for.
pub struct Recipe {
    pub choices: Vec<usize>,
    /// The layer's binders are its slots.
    pub slots: Slots,
}

/// Makes again the choices of each operator in a term.
pub struct Replay<'a> {
    recipes: &'a FxHashMap<Name, Recipe>,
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
    pub fn new(recipes: &'a FxHashMap<Name, Recipe>, root: &'a SimpleTree) -> Self {
        Replay { recipes, root, layers: vec![], values: vec![] }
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
        let recipe = self.recipes.get(tree.operator());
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
