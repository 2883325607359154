//! The signature of a derived type (Definition 4.1).
//!
//! With lists, data and patterns, a type has infinitely many [layers](Layer), and so
//! operators. The signature has a fixed sample of them for each variant.
//!
//! For `Call(Box<Expr>, Vec<Expr>)` there is an operator for each length that is drawn:
//!
//! ```text
//! Expr::Call[0] : Expr → Expr
//! Expr::Call[2] : Expr, Expr, Expr → Expr
//! ```

use rustc_hash::FxHashMap;
use soas_binding::derived::{HasVariables, Layer, NodeType, Occurrence, Part, Role, VariableSort};
use soas_families::{Name, Sort, SortConstructor, deep};
use soas_language::AstError;
use soas_signatures::{Argument, Operation, Operator, Signature};

use super::replay::{Recipe, Replay};
use super::sampler::Sampler;
use crate::export::Slots;
use crate::simple::SimpleTree;

/// How many layers are drawn for each variant, and how many different ones are kept.
const DRAWN: u64 = 300;
const KEPT: usize = 96;

/// The operators of a type and of all the types inside it, and the conversions that go with them.
#[derive(Default)]
pub struct DerivedSignature {
    /// The path of each type, with its sort. The first is the type itself.
    sorts: Vec<(&'static str, Sort)>,
    variables: Vec<&'static VariableSort>,
    /// The name of each variant that is no variable, with its operators, the smallest first.
    pub variants: Vec<(Name, Vec<Operator>)>,
    recipes: FxHashMap<Name, Recipe>,
}

impl DerivedSignature {
    /// The signature of `T`.
    pub fn of<T: Part>() -> Result<DerivedSignature, AstError> {
        let mut first = Sampler::new(0, usize::MAX);
        drop(T::build(Role::Plain, &mut first));
        let mut signature = DerivedSignature::default();
        // The types to go through. Sampling one adds those that it holds.
        let mut types = first.met;
        types.truncate(1);
        let Some(root) = types.first() else {
            let lacking = first.lacking.unwrap_or(std::any::type_name::<T>());
            return Err(AstError::NoExample(without_modules(lacking)));
        };
        signature.sort(root.path);
        let mut done = 0;
        while let Some(&node) = types.get(done) {
            signature.sort(node.path);
            if let Some((_, sort)) = node.variable {
                signature.variables.push(sort);
            }
            for variant in 0..node.variants.len() {
                signature.add_variant(node, variant, &mut types)?;
            }
            done += 1;
        }
        Ok(signature)
    }

    /// Adds a sample of the operators for one variant, and notes in `types` any new type that it holds.
    fn add_variant(
        &mut self,
        node: NodeType,
        variant: usize,
        types: &mut Vec<NodeType>,
    ) -> Result<(), AstError> {
        let name = node.name_of(self.sort(node.path).name(), variant);
        let mut operators = vec![];
        for seed in 0..DRAWN {
            let mut sampler = Sampler::new(seed, variant);
            let layer = (node.sample)(&mut sampler);
            if let Some(lacking) = sampler.lacking {
                return Err(AstError::NoExample(without_modules(lacking)));
            }
            for met in sampler.met {
                if types.iter().all(|known| known.path != met.path) {
                    types.push(met);
                }
            }
            if node.variable.is_some_and(|(variable, _)| variable == variant) {
                return Ok(());
            }
            let Some(layer) = layer else { continue };
            let has_no_choice = sampler.choices.len() == 1;
            if let Some(operator) = self.add_layer(&layer, sampler.choices) {
                operators.push(operator);
            }
            if has_no_choice || operators.len() == KEPT {
                break;
            }
        }
        if operators.is_empty() {
            return Err(AstError::NoExample(name));
        }
        operators.sort_by_cached_key(|operator: &Operator| {
            let choices = &self.recipes[operator.name()].choices;
            (operator.arguments().len(), choices.len(), choices.clone())
        });
        self.variants.push((name.into(), operators));
        Ok(())
    }

    /// The operator for `layer`, if that is new.
    fn add_layer(&mut self, layer: &Layer, choices: Vec<usize>) -> Option<Operator> {
        let name = Name::from(layer.name(self.sort(layer.node.path).name()));
        if self.recipes.contains_key(&name) {
            return None;
        }
        let mut arguments = vec![];
        for argument in &layer.arguments {
            let binders =
                argument.under.iter().map(|binder| ("x", self.sort(binder.sort.path))).collect();
            arguments.push(Argument { binders, sort: self.sort(argument.node.path) });
        }
        self.recipes.insert(name.clone(), Recipe { choices, slots: slots_of(layer) });
        Some(Operator::new(name, arguments, self.sort(layer.node.path), None))
    }

    /// The sort of the type at `path`, which is added if it is new.
    fn sort(&mut self, path: &'static str) -> Sort {
        if let Some(sort) = self.sort_at(path) {
            return sort.clone();
        }
        let short = without_modules(path);
        let is_taken = self.sorts.iter().any(|(_, known)| **known.name() == short);
        let sort = Sort::base(if is_taken { path } else { &short });
        self.sorts.push((path, sort.clone()));
        sort
    }

    fn sort_at(&self, path: &str) -> Option<&Sort> {
        self.sorts.iter().find(|(known, _)| *known == path).map(|(_, sort)| sort)
    }

    /// The sorts and the operators.
    pub fn signature(&self) -> Signature {
        let sorts =
            self.sorts.iter().map(|(_, sort)| SortConstructor::new(sort.name().clone(), 0, None));
        let operators = self.variants.iter().flat_map(|(_, operators)| operators.clone());
        Signature::new(sorts.collect(), operators.collect())
    }

    /// The sort of the type itself.
    pub fn root(&self) -> &Sort {
        &self.sorts[0].1
    }

    /// The sort of `S`, if the type holds one.
    pub fn sort_of<S: HasVariables>(&self) -> Option<&Sort> {
        self.sort_at(S::SORT.path)
    }

    /// The sorts that have variables, each with a number that those of one namespace share.
    pub fn namespaces(&self) -> Vec<(Sort, usize)> {
        let mut namespaces = vec![];
        for variables in &self.variables {
            let first =
                self.variables.iter().position(|other| other.namespace == variables.namespace);
            if let Some(sort) = self.sort_at(variables.path)
                && let Some(first) = first
            {
                namespaces.push((sort.clone(), first + 1));
            }
        }
        namespaces
    }

    /// Which binders of `operation` are one field of the tree.
    pub fn slots(&self, operation: &Operation) -> Option<Slots> {
        Some(self.recipes.get(operation.name())?.slots.clone())
    }

    /// `tree` as a term.
    pub fn to_simple(&self, tree: &impl Part) -> Result<SimpleTree, AstError> {
        Ok(self.simple(Layer::of(tree).ok_or(AstError::MisplacedList)?))
    }

    fn simple(&self, layer: Layer) -> SimpleTree {
        let tree = match layer.variable {
            Some(Occurrence::Index(index)) => SimpleTree::indexed(index),
            Some(Occurrence::Name(name)) => SimpleTree::named(name),
            None => {
                let path = layer.node.path;
                let name = layer.name(self.sort_at(path).map_or(path, |sort| sort.name()));
                let arguments = layer.arguments.into_iter();
                SimpleTree::node(name, arguments.map(|argument| deep(|| self.simple(argument))))
            }
        };
        tree.under(layer.under.iter().map(|binder| &binder.name))
    }

    /// The tree for a term of this signature.
    pub fn build<T: Part>(&self, tree: &SimpleTree) -> Result<T, AstError> {
        let unknown = || AstError::UnknownOperator(tree.operator().into());
        T::build(Role::Plain, &mut Replay::new(&self.recipes, tree)).ok_or_else(unknown)
    }
}

/// The slots of `layer`: first its named binders from left to right, then one for each binder with no name.
fn slots_of(layer: &Layer) -> Slots {
    let mut nameless = layer.binders.len()..;
    let mut numbers = vec![];
    for argument in &layer.arguments {
        let slots = argument.under.iter().filter_map(|binder| {
            let named = layer.binders.iter().position(|&(address, _)| address == binder.address);
            named.or_else(|| nameless.next())
        });
        numbers.push(slots.collect());
    }
    let groups = layer.binders.iter().map(|&(_, element)| element).collect();
    Slots { numbers, groups }
}

/// `List<Expr>` for `ast::List<ast::Expr>`.
fn without_modules(path: &str) -> String {
    let is_in_a_path = |c: char| c.is_alphanumeric() || "_:{}".contains(c);
    path.split_inclusive(|c| !is_in_a_path(c)).filter_map(|part| part.rsplit("::").next()).collect()
}
