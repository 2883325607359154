//! Cutting a tree into its [layers](Layer).

use std::any::type_name;

use crate::data::Datum;
use crate::facts::VariableSort;
use crate::layers::{Bound, Layer, NodeType, Occurrence};
use crate::part::{Node, Part, Scope, Visitor};
use crate::role::{Binder, Role};
use crate::variables::Reference;

impl NodeType {
    /// The description of `T`, which has these variants.
    pub fn of<T: Part>(
        variants: &'static [&'static str],
        variable: Option<(usize, &'static VariableSort)>,
    ) -> NodeType {
        let path = variable.map_or(type_name::<T>(), |(_, sort)| sort.path);
        NodeType {
            path,
            variants,
            variable,
            sample: |source| Layer::of(&T::build(Role::Plain, source)?),
        }
    }
}

impl Layer {
    /// The outermost layer of `tree`, if that is a value of one derived type.
    pub fn of(tree: &impl Part) -> Option<Layer> {
        let mut cutter = Cutter::default();
        tree.visit(Role::Plain, &mut cutter);
        cutter.result
    }
}

#[derive(Default)]
struct Cutter {
    /// The layers that have started and not ended, outermost first.
    layers: Vec<OpenLayer>,
    /// For each value that is open, whether it is a layer.
    values: Vec<bool>,
    /// The binders around here, outermost first.
    scope: Vec<Bound>,
    result: Option<Layer>,
}

struct OpenLayer {
    layer: Layer,
    /// The number of binders around it.
    depth: usize,
}

impl Cutter {
    /// Changes the innermost open layer, if there is one.
    fn edit(&mut self, edit: impl FnOnce(&mut Layer)) {
        if let Some(open) = self.layers.last_mut() {
            edit(&mut open.layer);
        }
    }

    fn start(&mut self, node: NodeType, variant: usize, role: Role) {
        let is_pattern = node.is_pattern(role);
        self.values.push(!is_pattern);
        if is_pattern {
            let name = node.variants[variant];
            if !name.is_empty() {
                self.edit(|layer| layer.details.push(name.into()));
            }
            return;
        }
        let layer = Layer {
            node,
            variant,
            details: vec![],
            variable: None,
            under: self.binders_since_last_layer(),
            binders: vec![],
            elements: 0,
            arguments: vec![],
        };
        self.layers.push(OpenLayer { layer, depth: self.scope.len() });
    }

    /// The binders that were entered inside the innermost open layer, innermost first.
    fn binders_since_last_layer(&self) -> Vec<Bound> {
        let depth = self.layers.last().map_or(0, |open| open.depth);
        let mut under: Vec<Bound> = vec![];
        for binder in self.scope[depth..].iter().rev() {
            // A recursive binder may be entered twice, and a name can refer only to the inner of those.
            if binder.sort.is_indexed || under.iter().all(|inner| inner.address != binder.address) {
                under.push(binder.clone());
            }
        }
        under
    }
}

impl<'t> Scope<'t> for Cutter {
    fn enter(&mut self, Binder { sort, name, count, address }: Binder<'t>) {
        self.scope.extend(std::iter::repeat_n(Bound { sort, name: name.into(), address }, count));
    }

    fn leave(&mut self, binder: Binder<'t>) {
        self.scope.truncate(self.scope.len() - binder.count);
    }
}

impl<'t> Visitor<'t> for Cutter {
    fn variable(&mut self, _: &'static VariableSort, variable: Reference<'t>) {
        self.edit(|layer| {
            layer.variable = Some(match variable {
                Reference::Index(index) => Occurrence::Index(index),
                Reference::Name(name) => Occurrence::Name(name.into()),
            })
        });
    }

    fn binder(&mut self, binder: Binder<'t>) {
        self.edit(|layer| layer.binders.push((binder.address, layer.elements)));
    }

    fn next_in_sequence(&mut self) {
        self.edit(|layer| layer.elements += 1);
    }

    fn open<T: Node>(&mut self, variant: usize, role: Role) {
        self.start(T::node_type(), variant, role);
    }

    fn close(&mut self) {
        let is_layer = self.values.pop() == Some(true);
        if is_layer && let Some(finished) = self.layers.pop() {
            match self.layers.last_mut() {
                Some(outer) => outer.layer.arguments.push(finished.layer),
                None => self.result = Some(finished.layer),
            }
        }
    }

    fn length(&mut self, length: usize) {
        self.edit(|layer| layer.details.push(length.to_string()));
    }

    fn text(&mut self, text: &'t str) {
        self.edit(|layer| layer.details.push(format!("{text:?}")));
    }

    fn datum(&mut self, datum: Datum<'t>) {
        self.edit(|layer| layer.details.push(datum.describe()));
    }
}
