//! Collecting laws and their instances into rows.

use std::rc::Rc;
use std::sync::Arc;

use soas_laws::{Law, Stop, Trial, Verdict};

use super::{Case, Named, Universe};
use crate::Family;

/// What the variables of a case are usually called.
pub const NAMES: &[&str] = &["x", "y", "z", "u", "v", "w"];

/// Laws over one [`Universe`]. Stating a law again adds an instance to its row.
pub struct Suite {
    universe: Arc<dyn Universe>,
    group: &'static str,
    prefix: String,
    is_on_syntax: bool,
    names: &'static [&'static str],
    laws: Vec<Law>,
}

/// A law that waits for its instance.
#[must_use]
pub struct StatedLaw<'a> {
    suite: &'a mut Suite,
    law: Law,
}

impl Suite {
    /// A suite with no laws yet, whose cases take their sorts and operators from `universe`: a signature.
    pub fn new(universe: impl Universe) -> Suite {
        Suite {
            universe: Arc::new(universe),
            group: "",
            prefix: String::new(),
            is_on_syntax: false,
            names: NAMES,
            laws: vec![],
        }
    }

    /// Calls the variables of the laws that follow by these `names`, of which there must be some.
    #[doc(hidden)]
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

    /// Marks the instances that `state` adds as the syntax under test. A law that has such instances
    /// is vacuous unless one of them gets a non-trivial case.
    #[doc(hidden)]
    pub fn on_syntax(&mut self, state: impl FnOnce(&mut Suite)) {
        let outer = std::mem::replace(&mut self.is_on_syntax, true);
        state(self);
        self.is_on_syntax = outer;
    }

    /// States a law that no instance can break, so that it tests soas itself.
    #[doc(hidden)]
    pub fn framework_law(
        &mut self,
        id: &str,
        section: &'static str,
        statement: &str,
    ) -> StatedLaw<'_> {
        let mut stated = self.law(id, section, statement);
        stated.law.is_of_framework = true;
        stated
    }

    /// States a law: its stable `id`, the `section` of the paper that has it, and its equation in words.
    pub fn law(&mut self, id: &str, section: &'static str, statement: &str) -> StatedLaw<'_> {
        let mut law = Law::new(format!("{}{id}", self.prefix), section, statement);
        law.group = self.group;
        StatedLaw { suite: self, law }
    }

    /// The rows, in the order they were first stated.
    pub fn into_laws(self) -> Vec<Law> {
        self.laws
    }
}

impl StatedLaw<'_> {
    /// Checks the law on `instance` by `body`.
    pub fn on<X: Named>(
        self,
        instance: &X,
        body: impl Fn(&X, &mut Case) -> Verdict + Send + Sync + 'static,
    ) {
        let x = instance.clone();
        self.add(instance.name(), Box::new(move |case| body(&x, case)));
    }

    fn add(self, instance: String, body: Box<dyn Fn(&mut Case) -> Verdict + Send + Sync>) {
        let (universe, names) = (self.suite.universe.clone(), self.suite.names);
        let check = move |trial: &mut Trial| body(&mut Case::new(trial, &*universe, names));
        let law = self.law.on_instance(instance, self.suite.is_on_syntax, Arc::new(check));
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

impl<X: Family + Named, Y: Family + Named> Named for Arrows<X, Y> {
    fn name(&self) -> String {
        format!("{} into {}", self.name, self.target.name())
    }
}

/// The instance of a law about maps from one family into another.
#[derive(Clone, Debug)]
pub struct Between<X, Y>(pub X, pub Y);

impl<X: Named, Y: Named> Named for Between<X, Y> {
    fn name(&self) -> String {
        format!("{} into {}", self.0.name(), self.1.name())
    }
}
