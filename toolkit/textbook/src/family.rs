//! A [`Textbook`] as an instance of the specification's traits, so that the laws can run on it.

use std::fmt;
use std::sync::Arc;

use soas_ast::{Conventions, Exporter};
use soas_families::testing::{Case, Drawn, Generate, Named, Observe};
use soas_families::{
    Coalgebra, CoalgebraicMonoid, Context, Element, Family, Index, Map, MetaMap, Metavariable,
    Monoid, Name, PointedCoalgebra, Renaming, Sort, Var,
};
use soas_initial::testing::{CLASHING_NAMES, Generator};
use soas_initial::tree::Symbol;
use soas_initial::{Algebra, Initial, Layer, MetaAlgebra, Metasubstitution, SigmaMonoid};
use soas_laws::{Stop, Verdict};
use soas_signatures::Node;

use crate::textbook::Textbook;
use crate::unchecked::{Scoped, Unchecked};

impl Element for Scoped {
    fn context(&self) -> &Context {
        &self.context
    }
}

/// In named syntax. An index that points outside the context is written `#0`, `#1`, … from its end.
impl fmt::Display for Scoped {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let conventions = Conventions::default();
        let tree = Exporter::new(&self.context, &conventions).export(&self.tree.to_tree());
        write!(f, "{tree:?}")
    }
}

/// The family of unchecked trees, with the operations of some [`Textbook`].
#[derive(Clone)]
pub struct Implementation {
    name: Name,
    book: Arc<dyn Textbook>,
    metavariables: bool,
}

impl Implementation {
    /// The family with the operations of `book`.
    pub fn new(name: &str, book: impl Textbook) -> Self {
        Implementation { name: name.into(), book: Arc::new(book), metavariables: true }
    }

    /// The same, with terms that have no metavariables.
    pub fn without_metavariables(self) -> Self {
        Implementation { metavariables: false, ..self }
    }
}

fn scoped(context: &Context, tree: Unchecked) -> Scoped {
    Scoped { context: context.clone(), tree }
}

fn trees(map: &Map<Scoped>) -> Vec<Unchecked> {
    map.images().map(|image| image.tree).collect()
}

impl Family for Implementation {
    type Element = Scoped;
}

impl Algebra for Implementation {
    fn alg(&self, node: &Node<Scoped>) -> Scoped {
        let arguments = node.bodies().map(|body| body.tree.clone()).collect();
        let symbol = Symbol::Operation(node.operation().clone());
        scoped(node.context(), Unchecked::node(symbol, arguments))
    }
}

impl MetaAlgebra for Implementation {
    fn var(&self, v: &Var) -> Scoped {
        scoped(v.context(), Unchecked::Var(v.index().0))
    }

    fn mvar(&self, m: &Metavariable, epsilon: &Map<Scoped>) -> Scoped {
        scoped(epsilon.codomain(), Unchecked::node(Symbol::Metavariable(m.clone()), trees(epsilon)))
    }
}

/// Panics on an index that is out of scope, which the runner reports as the failure that it is.
impl Initial for Implementation {
    fn unfold(&self, t: &Scoped) -> Layer<Scoped> {
        let gamma = &t.context;
        let layer = match &t.tree {
            Unchecked::Var(index) => gamma.var(Index(*index)).map(Layer::Variable),
            Unchecked::Node(node) => {
                let arguments = self.book.arguments(node).into_iter().enumerate();
                let arguments =
                    arguments.map(|(i, tree)| scoped(&(&node.binders(i) + gamma), tree));
                match &node.symbol {
                    Symbol::Operation(operation) => {
                        Node::new(operation, gamma, arguments.collect()).map(Layer::Operation)
                    }
                    Symbol::Metavariable(m) => {
                        Map::from_images(m.parameters(), gamma, arguments.collect())
                            .map(|epsilon| Layer::Metavariable(m.clone(), epsilon))
                    }
                }
            }
        };
        layer.unwrap_or_else(|mismatch| panic!("ill-scoped: {mismatch}"))
    }
}

impl Coalgebra for Implementation {
    fn rename(&self, t: &Scoped, rho: &Renaming) -> Scoped {
        let indices = Vec::from_iter(rho.images().map(|v| v.index().0));
        scoped(rho.codomain(), self.book.rename(&t.tree, &indices))
    }

    fn weaken_right(&self, gamma: &Context, t: &Scoped) -> Scoped {
        scoped(&(gamma + &t.context), self.book.shift(&t.tree, &t.context, 0, gamma))
    }
}

impl PointedCoalgebra for Implementation {
    fn point(&self, v: &Var) -> Scoped {
        self.var(v)
    }

    fn lift(&self, theta: &Context, sigma: &Map<Scoped>) -> Map<Scoped> {
        let images = self.book.lift(&trees(sigma), sigma.codomain(), theta);
        let delta = theta + sigma.codomain();
        Map::new(&(theta + sigma.domain()), &delta.clone(), move |v| {
            let index = v.index().0;
            scoped(&delta, images.get(index).cloned().unwrap_or(Unchecked::Var(index)))
        })
    }
}

impl Monoid for Implementation {
    fn unit(&self, v: &Var) -> Scoped {
        self.var(v)
    }

    fn substitute(&self, t: &Scoped, sigma: &Map<Scoped>) -> Scoped {
        scoped(sigma.codomain(), self.book.substitute_all(t, &trees(sigma), sigma.codomain()))
    }

    fn substitute_one(&self, s: &Scoped, t: &Scoped) -> Scoped {
        let images = std::slice::from_ref(&s.tree);
        scoped(&s.context, self.book.substitute_innermost(t, images, &s.context))
    }

    fn substitute_two(&self, s1: &Scoped, s2: &Scoped, t: &Scoped) -> Scoped {
        let images = [s1.tree.clone(), s2.tree.clone()];
        scoped(&s1.context, self.book.substitute_innermost(t, &images, &s1.context))
    }
}

impl CoalgebraicMonoid for Implementation {}

impl SigmaMonoid for Implementation {}

impl Metasubstitution for Implementation {
    fn metasubstitute(&self, t: &Scoped, zeta: &MetaMap<Scoped>) -> Scoped {
        // A textbook takes ζ as a list, so list it at the metavariables that occur.
        let mut images: Vec<(Metavariable, Unchecked)> = vec![];
        let mut pending = vec![&t.tree];
        while let Some(tree) = pending.pop() {
            let Unchecked::Node(node) = tree else { continue };
            if let Symbol::Metavariable(m) = &node.symbol
                && images.iter().all(|(known, _)| known != m)
            {
                images.push((m.clone(), zeta.apply(m).tree));
            }
            pending.extend(&node.arguments);
        }
        scoped(&t.context, self.book.metasubstitute(&t.tree, &images, &t.context))
    }
}

impl Named for Implementation {
    fn name(&self) -> String {
        self.name.to_string()
    }
}

impl Observe for Implementation {
    fn compare(&self, case: &mut Case, left: &Scoped, right: &Scoped) -> Verdict {
        case.check(left.tree == right.tree, || (left, right))
    }
}

impl Generate for Implementation {
    fn generate(
        &self,
        case: &mut Case,
        sort: &Sort,
        context: &Context,
    ) -> Result<Drawn<Scoped>, Stop> {
        let generator = if self.metavariables {
            Generator::new(true)
        } else {
            Generator::new(false).with_binder_names(CLASHING_NAMES)
        };
        let term = generator.draw(case, sort, context)?;
        let mut drawn = term.map(|term| scoped(context, Unchecked::from(&term)));
        drawn.text = case.text(|| drawn.value.to_string());
        Ok(drawn)
    }

    fn is_inhabited(&self) -> bool {
        self.metavariables
    }
}
