//! From a term's tree to an [`Ast`].

use soas_families::{Context, Metavariable, deep};
use soas_initial::tree::{Symbol, Tree};
use soas_language::AstError;

use crate::scope::{NameScope, Numbering, variable_names};
use crate::view::{Ast, Parts, Variable};

/// `tree`, which is in `context`, as a `T`. A binder keeps its name unless that would capture.
/// `literal` gives back the trees that an [`Importer`](crate::Importer) set aside.
pub fn export<T: Ast>(
    tree: &Tree,
    context: &Context,
    literal: &dyn Fn(&Metavariable) -> Option<T>,
) -> Result<T, AstError> {
    let mut scope = NameScope::default();
    variable_names(context).into_iter().rev().for_each(|name| scope.push(name));
    export_in(tree, &mut scope, literal)
}

fn export_in<T: Ast>(
    tree: &Tree,
    scope: &mut NameScope,
    literal: &dyn Fn(&Metavariable) -> Option<T>,
) -> Result<T, AstError> {
    let outer = scope.names.len();
    let Tree::Node(node) = tree else {
        let index = tree.index(outer).map_or(0, |index| index.0);
        let outside = || format!("#{}", index - outer).into();
        let name = scope.names.iter().nth_back(index).cloned().unwrap_or_else(outside);
        return Ok(T::variable(T::Variable::new(index, &name)));
    };
    let (mut binders, mut arguments) = (vec![], vec![]);
    for (position, body) in node.arguments().iter().enumerate() {
        let hints = Vec::from_iter(node.symbol().binders(position).iter().map(|(hint, _)| hint));
        let mut numbering = Numbering::default();
        for (inside, hint) in hints.iter().enumerate().rev() {
            // A name may hide one further out that the body does not use, but not one of its own group.
            let siblings = hints.len() - 1 - inside;
            let is_free = |name: &str| {
                scope.index(name).is_none_or(|index| {
                    index >= siblings && !body.mentions(index + inside + 1, outer + hints.len())
                })
            };
            scope.push(numbering.next(hint, is_free));
        }
        binders.extend(scope.names.iter().rev().take(hints.len()).cloned());
        arguments.push(deep(|| export_in(body, scope, literal))?);
        scope.pop(hints.len());
    }
    match node.symbol() {
        Symbol::Operation(operation) => {
            let places = operation.operator().lists().map_or(&[][..], |arity| arity.places());
            let lists = Vec::from_iter(
                places.iter().filter_map(|place| Some(operation.lengths()[place.repeats?])),
            );
            let (binders, arguments, lists) =
                (binders.into_iter(), arguments.into_iter(), lists.into_iter());
            Ok(T::operation(operation, &mut Parts { binders, arguments, lists }))
        }
        Symbol::Metavariable(m) => literal(m)
            .or_else(|| T::metavariable(m, arguments))
            .ok_or_else(|| AstError::Metavariable(m.name().clone())),
    }
}
