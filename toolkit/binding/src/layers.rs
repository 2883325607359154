//! A derived tree as a term: it is cut into layers, and each layer is an operator.
//!
//! Each derived type is a sort. A layer is one value of such a type, with its data, the lengths of its
//! lists and the shapes of its patterns, and with holes for the values of derived types inside it.

use std::any::type_name;

use crate::Reference;
use crate::data::Datum;
use crate::facts::VariableSort;
use crate::part::{Binder, Part, Role, Scope, Source, Visitor};

/// A derived type that is no wrapper.
pub trait Node: Part {
    /// What is needed of it at run time.
    fn node_type() -> NodeType;
}

/// A derived type, at run time.
#[derive(Clone, Copy)]
pub struct NodeType {
    /// Its name, with its module.
    pub path: &'static str,
    /// A struct has one, with no name.
    pub variants: &'static [&'static str],
    /// The variant that is a variable.
    pub variable: Option<(usize, &'static VariableSort)>,
    /// Builds a value, and cuts it into layers.
    pub sample: fn(&mut dyn Source) -> Option<Layer>,
}

impl NodeType {
    /// That of `T`.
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

    /// Whether a value in this role belongs to the layer around it, since it decides what that binds.
    pub fn is_pattern(&self, role: Role) -> bool {
        self.variable.is_none() && role.bound().is_some()
    }

    /// The name of a variant, as in `Expr::Call`, where the type is called `sort`.
    pub fn name_of(&self, sort: &str, variant: usize) -> String {
        match self.variants[variant] {
            "" => sort.into(),
            name => [sort, "::", name].concat(),
        }
    }
}

/// A binder of a layer.
#[derive(Clone)]
pub struct Bound {
    pub sort: &'static VariableSort,
    pub name: String,
    pub address: usize,
}

/// A variable, as a layer holds it.
pub enum Occurrence {
    Index(usize),
    Name(String),
}

/// One layer, with those inside it.
pub struct Layer {
    pub node: NodeType,
    variant: usize,
    /// Its data, lengths and patterns, from left to right.
    pub details: Vec<String>,
    pub variable: Option<Occurrence>,
    /// The binders between the layer around it and itself, innermost first.
    pub under: Vec<Bound>,
    /// The addresses of its own named binders, from left to right, each with the element of a sequence that it is in.
    pub binders: Vec<(usize, usize)>,
    elements: usize,
    pub arguments: Vec<Layer>,
}

impl Layer {
    /// The outermost layer of `tree`, if that is a value of one derived type.
    pub fn of(tree: &impl Part) -> Option<Layer> {
        let mut cutter = Cutter::default();
        tree.visit(Role::Plain, &mut cutter);
        cutter.result
    }

    /// The name of its operator, as in `Expr::Call[2]`, where its type is called `sort`.
    pub fn name(&self, sort: &str) -> String {
        let variant = self.node.name_of(sort, self.variant);
        if self.details.is_empty() {
            variant
        } else {
            format!("{variant}[{}]", self.details.join(" "))
        }
    }
}

#[derive(Default)]
struct Cutter {
    /// The layers that are open, each with the number of binders around it.
    layers: Vec<(Layer, usize)>,
    /// For each value that is open, whether it is a layer.
    values: Vec<bool>,
    scope: Vec<Bound>,
    result: Option<Layer>,
}

impl Cutter {
    fn edit(&mut self, edit: impl FnOnce(&mut Layer)) {
        if let Some((layer, _)) = self.layers.last_mut() {
            edit(layer);
        }
    }

    fn start(&mut self, node: NodeType, variant: usize, role: Role) {
        self.values.push(!node.is_pattern(role));
        if node.is_pattern(role) {
            let name = Some(node.variants[variant]).filter(|name| !name.is_empty());
            return self.edit(|layer| layer.details.extend(name.map(String::from)));
        }
        let outer = self.layers.last().map_or(0, |(_, around)| *around);
        let mut under: Vec<Bound> = vec![];
        // A recursive binder may be entered twice, and a name can refer only to the inner of those.
        for binder in self.scope[outer..].iter().rev() {
            let is_new =
                binder.sort.is_indexed || under.iter().all(|inner| inner.address != binder.address);
            under.extend(is_new.then(|| binder.clone()));
        }
        let (details, binders, arguments) = Default::default();
        let layer = Layer {
            node,
            variant,
            details,
            variable: None,
            under,
            binders,
            elements: 0,
            arguments,
        };
        self.layers.push((layer, self.scope.len()));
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
        let Some((finished, _)) = self.layers.pop_if(|_| is_layer) else { return };
        match self.layers.last_mut() {
            Some((outer, _)) => outer.arguments.push(finished),
            None => self.result = Some(finished),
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
