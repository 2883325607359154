//! From a term's tree to a [`SimpleTree`].

use soas_binding::derived::NameStack;
use soas_families::{Context, Name, deep};
use soas_initial::tree::{Symbol, Tree, TreeNode};
use soas_signatures::Operation;

use crate::scope::{Conventions, NameScope, Numbering};
use crate::simple::{SimpleRoot, SimpleTree};

/// The fields in which a user's tree keeps the binders of one operation.
#[derive(Clone)]
pub struct Slots {
    /// A number for each binder of each argument. Those with one number must get one name, as those of a `let rec` do.
    pub numbers: Vec<Vec<usize>>,
    /// The group of each number; by default, all are in one. Only a binder of another group may be hidden, as in a block.
    pub groups: Vec<usize>,
}

/// Gives names to variables. A binder keeps its name unless that would capture.
pub struct Exporter<'a> {
    conventions: &'a Conventions,
    slots: &'a dyn Fn(&Operation) -> Option<Slots>,
    scope: NameScope,
}

impl<'a> Exporter<'a> {
    /// An exporter for trees in `context`, where each binder has a name of its own.
    pub fn new(context: &Context, conventions: &'a Conventions) -> Self {
        Exporter { conventions, slots: &|_| None, scope: NameScope::of(context, conventions) }
    }

    /// The same, where the binders of an operation may share their names.
    pub fn with_slots(self, slots: &'a dyn Fn(&Operation) -> Option<Slots>) -> Self {
        Exporter { slots, ..self }
    }

    /// `tree`, where a variable that is out of scope is called `#0`, `#1`, … from the end of the context.
    pub fn export(&mut self, tree: &Tree) -> SimpleTree {
        let outer = self.scope.len();
        let Tree::Node(node) = tree else {
            let index = tree.index(outer).map_or(0, |index| index.0);
            let (name, index) = match self.scope.describe(index) {
                Some((name, index)) => (name.to_string(), index),
                None => (format!("#{}", index - outer), index),
            };
            let index = index.saturating_add(self.conventions.first_index);
            return SimpleTree::new(SimpleRoot::Variable(Some(name), index), vec![]);
        };
        let (mut names, mut arguments) = (self.binder_names(node).into_iter(), vec![]);
        for (position, body) in node.arguments().iter().enumerate() {
            let (names, sorts) =
                (names.next().unwrap_or_default(), node.symbol().binders(position).sorts());
            for (name, sort) in Vec::from_iter(names.iter().zip(sorts)).into_iter().rev() {
                self.scope.push(self.conventions.namespace(sort), name.clone());
            }
            arguments.push(deep(|| self.export(body)).under(&names));
            self.scope.pop(names.len());
        }
        SimpleTree::new(
            SimpleRoot::Symbol(node.symbol().clone()),
            by_place(node.symbol(), arguments),
        )
    }

    /// The names of the binders of each argument; nothing at all if none binds.
    fn binder_names(&mut self, node: &TreeNode) -> Vec<Vec<Name>> {
        let operation = match node.symbol() {
            Symbol::Operation(operation) if operation.operator().binds() => operation,
            _ => return vec![],
        };
        let (places, mut numbers) = (operation.arguments(), 0..);
        let mut own =
            || places.iter().map(|p| numbers.by_ref().take(p.binders.len()).collect()).collect();
        let Slots { numbers: slots, groups } =
            (self.slots)(operation).unwrap_or_else(|| Slots { numbers: own(), groups: vec![] });
        let mut users = vec![vec![]; slots.iter().flatten().max().map_or(0, |last| last + 1)];
        for (position, own) in slots.iter().enumerate() {
            own.iter().for_each(|&slot| users[slot].push(position));
        }
        let (mut names, mut taken) = (vec![None; users.len()], NameStack::default());
        for (place, own) in places.iter().zip(&slots) {
            let mut numbering = Numbering::default();
            for ((hint, sort), &slot) in
                Vec::from_iter(place.binders.iter().zip(own)).into_iter().rev()
            {
                if names[slot].is_some() {
                    continue;
                }
                let namespace = self.conventions.namespace(sort);
                // A name may hide one further out that the body does not use, but not one of its own group.
                let name = numbering.next(namespace, hint, |name| {
                    let hidden = self.scope.named(namespace, name.clone());
                    users[slot].iter().all(|&position| {
                        let (body, binds) = (&node.arguments()[position], slots[position].len());
                        let is_unused = |index| !body.mentions(index, self.scope.len() + binds);
                        match taken
                            .find(&(position, namespace, name.clone()))
                            .map(|at| *taken.note(at))
                        {
                            Some(other) if groups.get(other) == groups.get(slot) => false,
                            Some(other) => slots[position]
                                .iter()
                                .rposition(|&n| n == other || n == slot)
                                .is_some_and(is_unused),
                            None => hidden.is_none_or(|index| is_unused(index + binds)),
                        }
                    })
                });
                users[slot]
                    .iter()
                    .for_each(|&position| taken.push((position, namespace, name.clone()), slot));
                names[slot] = Some(name);
            }
        }
        slots
            .iter()
            .map(|own| own.iter().filter_map(|&slot| names[slot].clone()).collect())
            .collect()
    }
}

/// The `arguments` of `symbol`, with those of each list together.
fn by_place(symbol: &Symbol, arguments: Vec<SimpleTree>) -> Vec<SimpleTree> {
    let Symbol::Operation(operation) = symbol else { return arguments };
    let Some(arity) = operation.operator().lists() else { return arguments };
    let mut arguments = arguments.into_iter();
    let children = arity.places().iter().filter_map(|place| match place.repeats {
        Some(length) => {
            Some(SimpleTree::list(arguments.by_ref().take(operation.lengths()[length])))
        }
        None => arguments.next(),
    });
    children.collect()
}
