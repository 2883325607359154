//! Building the derived tree for a term, by making again the choices that gave each operator.
//!
//! If `Call` is variant 3, the recipe of `Expr::Call[2]` is `[3, 2]`. `Part::build` asks for a variant and is
//! told 3, and for a length and is told 2. Each `Expr` that it starts in between or after is the term's next argument.

use rustc_hash::FxHashMap;
use soas_binding::derived::{NodeType, Role, Source};
use soas_families::Name;

use crate::export::Slots;
use crate::simple::SimpleTree;

/// How to make the layer that an operator stands for.
pub struct Recipe {
    /// The answers that built it, in order.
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
    /// How many binders have been asked for.
    named: usize,
    /// The name for a binder that no argument is under.
    spare: String,
}

impl<'a> OpenLayer<'a> {
    /// The start of `tree`. A variable has no recipe.
    fn new(tree: &'a SimpleTree, recipe: Option<&'a Recipe>) -> Self {
        let mut names = vec![];
        let mut choices: &[usize] = &[];
        if let Some(recipe) = recipe {
            choices = &recipe.choices;
            for (slots, argument) in recipe.slots.numbers.iter().zip(tree.children()) {
                for (&slot, name) in slots.iter().zip(argument.binders()) {
                    names.resize(names.len().max(slot + 1), None);
                    names[slot] = Some(name.as_str());
                }
            }
        }
        OpenLayer {
            tree,
            choices: choices.iter(),
            arguments: tree.children().iter(),
            names,
            named: 0,
            spare: String::new(),
        }
    }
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
        let tree = match self.layers.last_mut() {
            Some(outer) => outer.arguments.next()?,
            None => self.root,
        };
        self.layers.push(OpenLayer::new(tree, self.recipes.get(tree.operator())));
        if tree.is_variable() { node.variable.map(|(variant, _)| variant) } else { self.next() }
    }

    fn close(&mut self) {
        let is_layer = self.values.pop() == Some(true);
        if is_layer {
            self.layers.pop();
        }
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
        let slot = layer.named;
        layer.named += 1;
        layer.spare = format!("unused{slot}");
        match layer.names.get(slot) {
            Some(Some(name)) => name,
            _ => &layer.spare,
        }
    }
}
