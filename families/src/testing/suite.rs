//! Collecting laws and their instances into rows.

use std::rc::Rc;
use std::sync::Arc;

use soas_laws::{Law, Stop, Verdict};

use super::{Case, Named, Universe};
use crate::{Family, PointedCoalgebra, Variables};

const NAMES: &[&str] = &["x", "y", "z", "u", "v", "w"];

/// Laws over one [`Universe`]. Stating a law again adds an instance to its row.
pub struct Suite {
    universe: Arc<dyn Universe>,
    group: &'static str,
    prefix: String,
    names: &'static [&'static str],
    laws: Vec<Law>,
}

/// A law that waits for its instance.
#[must_use]
pub struct Row<'a> {
    suite: &'a mut Suite,
    law: Law,
}

impl Suite {
    /// No laws yet.
    pub fn new(universe: impl Universe) -> Suite {
        Suite {
            universe: Arc::new(universe),
            group: "",
            prefix: String::new(),
            names: NAMES,
            laws: vec![],
        }
    }

    /// Calls the variables of the laws that follow by these `names`, of which there must be some.
    pub fn name_variables(&mut self, names: &'static [&'static str]) {
        self.names = names;
    }

    /// Puts the laws that follow in `group`.
    pub fn group(&mut self, group: &'static str) {
        self.group = group;
    }

    /// Gives the laws that `state` adds rows of their own, with `prefix` before their ids.
    pub fn prefixed(&mut self, prefix: String, state: impl FnOnce(&mut Suite)) {
        let outer = std::mem::replace(&mut self.prefix, prefix);
        state(self);
        self.prefix = outer;
    }

    /// States a law.
    pub fn law(&mut self, id: &str, section: &'static str, statement: &str) -> Row<'_> {
        let mut law = Law::new(format!("{}{id}", self.prefix), section, statement);
        law.group = self.group;
        Row { suite: self, law }
    }

    /// The rows, in the order they were first stated.
    pub fn into_laws(self) -> Vec<Law> {
        self.laws
    }
}

impl Row<'_> {
    /// Checks the law on `instance` by `body`.
    pub fn on<X: Named>(
        self,
        instance: &X,
        body: impl Fn(&X, &mut Case) -> Verdict + Send + Sync + 'static,
    ) {
        let (x, universe, names) =
            (instance.clone(), self.suite.universe.clone(), self.suite.names);
        let law = self
            .law
            .on(instance.name(), move |trial| body(&x, &mut Case::new(trial, &*universe, names)));
        match self.suite.laws.iter_mut().find(|known| known.id == law.id) {
            Some(known) => known.absorb(law),
            None => self.suite.laws.push(law),
        }
    }
}

/// A map of families from `X` to `Y`.
pub type Arrow<X, Y> = Rc<dyn Fn(&<X as Family>::Element) -> <Y as Family>::Element>;

type Draw<X, Y> = Arc<dyn Fn(&mut Case) -> Result<Arrow<X, Y>, Stop> + Send + Sync>;

/// A supply of maps between two families.
#[derive(Clone)]
pub struct Arrows<X: Family, Y: Family> {
    /// Where they start.
    pub source: X,
    /// Where they end.
    pub target: Y,
    name: &'static str,
    draw: Draw<X, Y>,
}

impl<X: Family, Y: Family> Arrows<X, Y> {
    /// The maps that `draw` makes.
    pub fn new(
        name: &'static str,
        source: &X,
        target: &Y,
        draw: impl Fn(&mut Case) -> Result<Arrow<X, Y>, Stop> + Send + Sync + 'static,
    ) -> Self {
        Arrows { source: source.clone(), target: target.clone(), name, draw: Arc::new(draw) }
    }

    /// One of the maps. Draw it last: it covers only the metavariables met so far.
    pub fn draw(&self, case: &mut Case) -> Result<Arrow<X, Y>, Stop> {
        (self.draw)(case)
    }
}

impl<Y: PointedCoalgebra + Named> Arrows<Variables, Y> {
    /// Just the point η.
    pub fn point(target: &Y) -> Self {
        let y = target.clone();
        Arrows::new("η", &Variables, target, move |_| {
            let y = y.clone();
            Ok(Rc::new(move |v| y.point(v)))
        })
    }
}

impl<X: Family + Named, Y: Family + Named> Named for Arrows<X, Y> {
    fn name(&self) -> String {
        format!("{} into {}", self.name, self.target.name())
    }
}
