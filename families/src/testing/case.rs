//! One case of a law: its contexts, elements and maps, all well-sorted by construction.

use std::any::Any;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use smallvec::SmallVec;
use soas_laws::{Stop, Trial, Verdict};

use super::names::KnownNames;
use super::{Drawn, Generate, Observe, Universe};
use crate::{Context, Element, Index, Map, Metavariable, Name, Renaming, Sort, Var, Variables};

/// The most variables in a context when cases are enumerated.
pub const EXHAUSTIVE_CONTEXT: usize = 2;
/// The most variables that are chosen freely for a random context.
const RANDOM_CONTEXT: usize = 4;

type DrawImage<'f, E> = dyn Fn(&mut Case, &Sort) -> Result<Drawn<E>, Stop> + 'f;

/// Hands a law the parts of its case, and remembers them for when it fails.
pub struct Case<'a, 't> {
    trial: &'a mut Trial<'t>,
    universe: &'a dyn Universe,
    sorts: Vec<Sort>,
    /// About how many nodes the element now being generated should have.
    pub fuel: usize,
    /// Whether the law is about metavariables, so that terms should have many.
    pub wants_metavariables: bool,
    stems: &'static [&'static str],
    names: Rc<KnownNames>,
    variables_named: usize,
    metavariables: Vec<(usize, Metavariable)>,
}

impl<'t> Deref for Case<'_, 't> {
    type Target = Trial<'t>;

    fn deref(&self) -> &Trial<'t> {
        self.trial
    }
}

impl<'t> DerefMut for Case<'_, 't> {
    fn deref_mut(&mut self) -> &mut Trial<'t> {
        self.trial
    }
}

impl<'a, 't> Case<'a, 't> {
    /// Starts a case by choosing its sorts. Its variables are named after `stems`, of which there must be some.
    #[doc(hidden)]
    pub fn new(
        trial: &'a mut Trial<'t>,
        universe: &'a dyn Universe,
        stems: &'static [&'static str],
    ) -> Self {
        trial.begin("sorts");
        let sorts = universe.sorts(trial);
        trial.end();
        let fuel = trial.size();
        let (names, variables_named, metavariables) = (trial.remembered(), 0, vec![]);
        Case {
            trial,
            universe,
            sorts,
            fuel,
            wants_metavariables: false,
            names,
            variables_named,
            stems,
            metavariables,
        }
    }

    /// The universe, if it is a `U`.
    #[doc(hidden)]
    pub fn universe<U: Universe>(&self) -> Result<&'a U, Stop> {
        (self.universe as &dyn Any)
            .downcast_ref()
            .ok_or(Stop::Discard("the laws were given no signature"))
    }

    /// Runs `draw` as a part that shrinks on its own, with `fuel`.
    pub fn part<T>(
        &mut self,
        kind: &'static str,
        fuel: usize,
        draw: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.fuel, fuel);
        self.begin(kind);
        let result = draw(self);
        self.end();
        self.fuel = outer;
        result
    }

    /// The sort α of the case's main element.
    pub fn sort(&self) -> Sort {
        self.sorts[0].clone()
    }

    /// One of the case's sorts.
    #[inline]
    pub fn any_sort(&mut self) -> Sort {
        let chosen = self.trial.pick(self.sorts.len());
        self.sorts[chosen].clone()
    }

    /// A name that the case has not used for a variable.
    pub fn fresh_name(&mut self) -> Name {
        self.variables_named += 1;
        self.names.variables.get(self.variables_named - 1, self.stems, self.universe)
    }

    /// `context` with fresh names.
    pub(crate) fn renamed(&mut self, context: &Context) -> Context {
        context.sorts().map(|sort| (self.fresh_name(), sort.clone())).collect()
    }

    /// The case's metavariable of this arity; another `variant` gives another.
    pub fn metavariable(
        &mut self,
        variant: usize,
        parameters: &[Sort],
        sort: &Sort,
    ) -> Metavariable {
        let fits = |m: &Metavariable| m.sort() == sort && m.parameters().sorts().eq(parameters);
        if let Some((_, known)) = self.metavariables.iter().find(|(v, m)| *v == variant && fits(m))
        {
            return known.clone();
        }
        let name =
            self.names.metavariables.get(self.metavariables.len(), &["m", "n", "o"], self.universe);
        let parameter = |(i, sort): (usize, &Sort)| {
            (self.names.parameters.get(i, &["p", "q", "r"], self.universe), sort.clone())
        };
        let parameters = parameters.iter().enumerate().map(parameter);
        let fresh = Metavariable::new(name, parameters.collect(), sort.clone());
        self.note("metavariable", || fresh.to_string());
        self.metavariables.push((variant, fresh.clone()));
        fresh
    }

    /// The metavariables met so far.
    pub fn metavariables(&self) -> Vec<Metavariable> {
        self.metavariables.iter().map(|(_, m)| m.clone()).collect()
    }

    /// Any context.
    pub fn context(&mut self) -> Result<Context, Stop> {
        self.context_with([])
    }

    /// A context to be bound, which is trivial if empty.
    pub fn binders(&mut self) -> Result<Context, Stop> {
        let theta = self.context()?;
        self.needs(!theta.is_empty(), "nothing is bound");
        self.note("Θ", || theta.to_string());
        Ok(theta)
    }

    /// A context in which `x` has elements of the `wanted` sorts.
    pub fn context_for<'s, X: Generate>(
        &mut self,
        x: &X,
        wanted: impl IntoIterator<Item = &'s Sort>,
    ) -> Result<Context, Stop> {
        // Variables of the wanted sorts make better cases even where they can be done without.
        if x.is_inhabited() && self.vary(4) == 0 {
            self.context()
        } else {
            self.context_with(wanted)
        }
    }

    /// A context with a variable of each `wanted` sort.
    pub fn context_with<'s>(
        &mut self,
        wanted: impl IntoIterator<Item = &'s Sort>,
    ) -> Result<Context, Stop> {
        self.draw_context(&mut wanted.into_iter())
    }

    fn draw_context(&mut self, wanted: &mut dyn Iterator<Item = &Sort>) -> Result<Context, Stop> {
        let most = if self.is_exhaustive() { EXHAUSTIVE_CONTEXT } else { RANDOM_CONTEXT };
        let mut sorts = SmallVec::<[Sort; 8]>::new();
        self.begin("context");
        for length in 0..most {
            let sort = self.part("entry", 0, |case| {
                case.odds(5 - length, 1 + length).then(|| case.any_sort())
            });
            let Some(sort) = sort else { break };
            sorts.push(sort);
        }
        for sort in wanted {
            if !sorts.contains(sort) {
                if self.is_exhaustive() {
                    return Err(Stop::Discard(
                        "no small context has the variables that are needed",
                    ));
                }
                sorts.insert(self.pick(sorts.len() + 1), sort.clone());
            }
        }
        self.end();
        Ok(sorts.into_iter().map(|sort| (self.fresh_name(), sort)).collect())
    }

    /// The case's main element, in any context.
    pub fn element<X: Generate>(&mut self, name: &str, x: &X) -> Result<X::Element, Stop> {
        let sort = self.sort();
        let context = self.context_for(x, [&sort])?;
        self.element_in(name, x, &context)
    }

    /// The case's main element, in `context`.
    pub fn element_in<X: Generate>(
        &mut self,
        name: &str,
        x: &X,
        context: &Context,
    ) -> Result<X::Element, Stop> {
        let drawn = self.draw(name, x, self.size(), &self.sort(), context)?;
        self.needs(drawn.dull.is_none(), drawn.dull.unwrap_or_default());
        Ok(drawn.value)
    }

    /// An element, which may be trivial without making the case so.
    pub fn draw<X: Generate>(
        &mut self,
        name: &str,
        x: &X,
        fuel: usize,
        sort: &Sort,
        context: &Context,
    ) -> Result<Drawn<X::Element>, Stop> {
        let drawn = self.part("element", fuel, |case| x.generate(case, sort, context))?;
        self.note_judgement(name, context, &drawn.text);
        Ok(drawn)
    }

    fn note_judgement(&mut self, name: &str, context: &Context, text: &str) {
        self.note(name, || {
            if context.is_empty() { text.to_owned() } else { format!("{context} |- {text}") }
        });
    }

    /// The fuel for an element that will be copied into another, so that results stay small.
    pub fn little_fuel(&self) -> usize {
        1 + self.size() / 6
    }

    /// Any variable of `context`.
    pub fn variable_of(&mut self, name: &str, context: &Context) -> Result<Var, Stop> {
        let v = context
            .vars()
            .nth(self.pick(context.len()))
            .ok_or(Stop::Discard("the context is empty"))?;
        self.note(name, || v.name().to_string());
        Ok(v)
    }

    /// An element t in a context of `count` more variables than Γ, and elements in Γ to put for those.
    #[allow(clippy::type_complexity, reason = "a pair")]
    pub fn redex<X: Generate>(
        &mut self,
        x: &X,
        count: usize,
    ) -> Result<(X::Element, Vec<X::Element>), Stop> {
        let theta: Context = (0..count).map(|_| (self.fresh_name(), self.any_sort())).collect();
        let gamma = self.context_for(x, theta.sorts().chain([&self.sort()]))?;
        let t = self.element_in("t", x, &(&theta + &gamma))?;
        Ok((t, self.draw_map("s", x, &theta, &gamma)?.value.images().collect()))
    }

    /// A renaming from `domain`.
    pub fn renaming(&mut self, name: &str, domain: &Context) -> Result<Renaming, Stop> {
        self.map(name, &Variables, domain)
    }

    /// A map from `domain` into `x`, in any context.
    pub fn map<X: Generate>(
        &mut self,
        name: &str,
        x: &X,
        domain: &Context,
    ) -> Result<Map<X::Element>, Stop> {
        let codomain = self.context_for(x, domain.sorts())?;
        self.map_between(name, x, domain, &codomain)
    }

    /// A map from `domain` into `x` in `codomain`. It is trivial if it moves no index.
    pub fn map_between<X: Generate>(
        &mut self,
        name: &str,
        x: &X,
        domain: &Context,
        codomain: &Context,
    ) -> Result<Map<X::Element>, Stop> {
        let drawn = self.draw_map(name, x, domain, codomain)?;
        self.needs(drawn.dull.is_none(), drawn.dull.unwrap_or_default());
        Ok(drawn.value)
    }

    pub(crate) fn draw_map<X: Generate>(
        &mut self,
        name: &str,
        x: &X,
        domain: &Context,
        codomain: &Context,
    ) -> Result<Drawn<Map<X::Element>>, Stop> {
        self.draw_images(name, domain, codomain, &|case, sort| x.generate(case, sort, codomain))
    }

    /// With `dyn`, so that families with one type of element share its code.
    fn draw_images<E: Element>(
        &mut self,
        name: &str,
        domain: &Context,
        codomain: &Context,
        image: &DrawImage<E>,
    ) -> Result<Drawn<Map<E>>, Stop> {
        let (mut images, mut entries, mut reach, mut moves) = (vec![], vec![], 0, false);
        self.part("map", self.little_fuel(), |case| {
            for (index, (name, sort)) in domain.iter().enumerate() {
                let image = case.part("element", case.fuel, |case| image(case, sort))?;
                moves |= image.variable != Some(Index(index));
                reach = reach.max(image.reach);
                if !image.text.is_empty() {
                    entries.push(format!("{name} := {}", image.text));
                }
                images.push(image.value);
            }
            Ok(())
        })?;
        let text = self.text(|| format!("[{}]", entries.join(", ")));
        self.note_judgement(name, codomain, &text);
        let value =
            Map::from_images(domain, codomain, images).map_err(|mismatch| self.fail(mismatch))?;
        Ok(Drawn {
            value,
            text,
            reach,
            variable: None,
            dull: (!moves).then_some("every map is the identity"),
        })
    }

    /// Fails if the two sides can be told apart.
    pub fn equal<X: Observe>(&mut self, x: &X, left: &X::Element, right: &X::Element) -> Verdict {
        self.equal_contexts("in the context", left.context(), right.context())?;
        x.compare(self, left, right)
    }

    pub(crate) fn equal_contexts(&mut self, what: &str, a: &Context, b: &Context) -> Verdict {
        self.check(a == b, || (format!("{what} {a:?}"), format!("{what} {b:?}")))
    }

    /// Fails if the two maps differ at some variable.
    pub fn equal_maps<X: Observe>(
        &mut self,
        x: &X,
        left: &Map<X::Element>,
        right: &Map<X::Element>,
    ) -> Verdict {
        self.equal_contexts("a map from", left.domain(), right.domain())?;
        left.domain().vars().try_for_each(|v| {
            self.equal(x, &left.at(&v), &right.at(&v))
                .inspect_err(|_| self.note("at", || v.name().to_string()))
        })
    }
}
