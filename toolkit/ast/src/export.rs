//! From a term's tree to a [`SimpleTree`].

use soas_families::{Context, Name, deep};
use soas_initial::tree::{Symbol, Tree, TreeNode};
use soas_signatures::Operation;

use crate::scope::{Conventions, NameScope, Numbering};
use crate::simple::{SimpleRoot, SimpleTree};
use crate::stack::NameStack;

/// A number for each binder of each argument. Those with one number must get one name, since the
/// user's tree has one field for them, as for the names of a `let rec`.
pub type Slots = Vec<Vec<usize>>;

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
        let own =
            || places.iter().map(|p| numbers.by_ref().take(p.binders.len()).collect()).collect();
        let slots: Slots = (self.slots)(operation).unwrap_or_else(own);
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
                        taken.find(&(position, namespace, name.clone())).is_none()
                            && hidden.is_none_or(|index| {
                                !body.mentions(index + binds, self.scope.len() + binds)
                            })
                    })
                });
                users[slot]
                    .iter()
                    .for_each(|&position| taken.push((position, namespace, name.clone()), ()));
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
