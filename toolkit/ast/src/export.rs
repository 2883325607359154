//! From a term's tree to a [`SimpleTree`].
//!
//! A binder keeps its name unless that would capture. Where both binders are called `x`:
//!
//! ```text
//! lam(lam(0))   becomes   lam(x. lam(x. x))
//! lam(lam(1))   becomes   lam(x. lam(x1. x))
//! ```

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

impl Slots {
    /// A slot for each binder of `operation`, all in one group.
    fn separate(operation: &Operation) -> Slots {
        let mut unused = 0..;
        let places = operation.arguments().iter();
        let numbers = places.map(|place| unused.by_ref().take(place.binders.len()).collect());
        Slots { numbers: numbers.collect(), groups: vec![] }
    }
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
        let mut all_names = self.binder_names(node).into_iter();
        let mut arguments = vec![];
        for (position, body) in node.arguments().iter().enumerate() {
            let names = all_names.next().unwrap_or_default();
            let binders = Vec::from_iter(names.iter().zip(node.symbol().binders(position).sorts()));
            for (name, sort) in binders.into_iter().rev() {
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
        let slots = (self.slots)(operation).unwrap_or_else(|| Slots::separate(operation));
        let mut naming = Naming::new(node, &slots);
        for (place, numbers) in operation.arguments().iter().zip(&slots.numbers) {
            let mut numbering = Numbering::default();
            let binders = Vec::from_iter(place.binders.iter().zip(numbers));
            for ((hint, sort), &slot) in binders.into_iter().rev() {
                if naming.names[slot].is_some() {
                    continue;
                }
                let namespace = self.conventions.namespace(sort);
                let name = numbering.next(namespace, hint, |name| {
                    naming.may_have(slot, namespace, name, &mut self.scope)
                });
                naming.give(slot, namespace, name);
            }
        }
        slots.numbers.iter().map(|numbers| naming.names_of(numbers)).collect()
    }
}

/// The names that the slots of one node have been given so far.
struct Naming<'a> {
    node: &'a TreeNode,
    slots: &'a Slots,
    /// For each slot, the positions of the arguments that it binds in.
    users: Vec<Vec<usize>>,
    /// The name of each slot.
    names: Vec<Option<Name>>,
    /// By an argument's position, a namespace and a name: the last slot that got that name there.
    taken: NameStack<(usize, usize, Name), usize>,
}

impl<'a> Naming<'a> {
    fn new(node: &'a TreeNode, slots: &'a Slots) -> Self {
        let count = slots.numbers.iter().flatten().max().map_or(0, |last| last + 1);
        let mut users = vec![vec![]; count];
        for (position, numbers) in slots.numbers.iter().enumerate() {
            for &slot in numbers {
                users[slot].push(position);
            }
        }
        Naming { node, slots, users, names: vec![None; count], taken: NameStack::default() }
    }

    /// Whether `slot` may be called `name`, where `scope` is around the node.
    /// A name may hide one further out that the body does not use, but not one of its own group.
    fn may_have(
        &mut self,
        slot: usize,
        namespace: usize,
        name: &Name,
        scope: &mut NameScope,
    ) -> bool {
        let Slots { numbers, groups } = self.slots;
        let outside = scope.named(namespace, name.clone());
        for &position in &self.users[slot] {
            let body = &self.node.arguments()[position];
            let binders = &numbers[position];
            let is_unused = |index| !body.mentions(index, scope.len() + binders.len());
            let entry = self.taken.find(&(position, namespace, name.clone()));
            let is_allowed = match entry.map(|entry| *self.taken.note(entry)) {
                Some(other) if groups.get(other) == groups.get(slot) => false,
                Some(other) => {
                    // Of the two, the one further out is hidden.
                    let hidden = binders.iter().rposition(|&n| n == other || n == slot);
                    hidden.is_some_and(is_unused)
                }
                None => outside.is_none_or(|index| is_unused(index + binders.len())),
            };
            if !is_allowed {
                return false;
            }
        }
        true
    }

    fn give(&mut self, slot: usize, namespace: usize, name: Name) {
        for &position in &self.users[slot] {
            self.taken.push((position, namespace, name.clone()), slot);
        }
        self.names[slot] = Some(name);
    }

    fn names_of(&self, slots: &[usize]) -> Vec<Name> {
        slots.iter().filter_map(|&slot| self.names[slot].clone()).collect()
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
