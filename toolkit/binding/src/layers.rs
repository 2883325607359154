//! A derived tree as a term: it is cut into layers, and each layer is an operator.
//!
//! Each derived type is a sort. A layer is one value of such a type, with its data, the lengths of its
//! lists and the shapes of its patterns, and with holes for the values of derived types inside it.
//!
//! ```text
//! Call(Var("f"), vec![Var("a"), Var("b")])   is the layer   Expr::Call[2]   with three arguments
//! ```

use crate::facts::VariableSort;
use crate::role::Role;

/// A derived type, at run time.
#[derive(Clone, Copy)]
pub struct NodeType {
    /// Its name, with its module.
    pub path: &'static str,
    /// The names of its variants. A struct has one variant, whose name is empty.
    pub variants: &'static [&'static str],
    /// The variant that is a variable.
    pub variable: Option<(usize, &'static VariableSort)>,
    /// Builds a value, and cuts it into layers.
    pub sample: fn(&mut dyn Source) -> Option<Layer>,
}

impl NodeType {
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
    /// The sort that it binds.
    pub sort: &'static VariableSort,
    /// Its name, which is empty if it has none.
    pub name: String,
    /// Where its name is stored, which tells it from other binders of that name.
    pub address: usize,
}

/// A variable, as a layer holds it.
pub enum Occurrence {
    /// A de Bruijn index.
    Index(usize),
    /// A name.
    Name(String),
}

/// One layer, with those inside it.
pub struct Layer {
    /// Its type.
    pub node: NodeType,
    pub(crate) variant: usize,
    /// Its data, lengths and patterns, from left to right.
    pub details: Vec<String>,
    /// The variable that it is, if it is one.
    pub variable: Option<Occurrence>,
    /// The binders between the layer around it and itself, innermost first.
    pub under: Vec<Bound>,
    /// The addresses of its own named binders, from left to right, each with the element of a sequence that it is in.
    pub binders: Vec<(usize, usize)>,
    /// How many elements of sequences have started in it.
    pub(crate) elements: usize,
    /// The layers in its holes, from left to right.
    pub arguments: Vec<Layer>,
}

impl Layer {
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

/// What chooses a value for [`Part::build`](crate::part::Part::build). `None` gives up.
pub trait Source {
    /// The variant of a value that starts.
    fn open(&mut self, node: NodeType, role: Role) -> Option<usize>;
    /// That value ends.
    fn close(&mut self);
    /// The length of a list, up to `most`.
    fn length(&mut self, most: usize) -> usize;
    /// One of `count` examples of the type `name`.
    fn example(&mut self, count: usize, name: &'static str) -> Option<usize>;
    /// The name and the index of a variable.
    fn variable(&mut self) -> (&str, usize);
    /// The name of the next binder.
    fn binder(&mut self) -> &str;
}
