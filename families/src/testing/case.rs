//! One case of a law: its contexts, elements and maps, all well-sorted by construction.

use std::any::Any;
use std::ops::{Deref, DerefMut};

use soas_laws::{Stop, Trial, Verdict};

use super::{Drawn, Generate, Observe, Universe};
use crate::{Context, Element, Map, Metavariable, Name, Renaming, Sort, Var, Variables};

/// The most variables in a context when cases are enumerated.
pub const EXHAUSTIVE_CONTEXT: usize = 2;
/// The most variables that are chosen freely for a random context.
const RANDOM_CONTEXT: usize = 4;

/// Hands a law the parts of its case, and remembers them for when it fails.
pub struct Case<'a, 't> {
    trial: &'a mut Trial<'t>,
    universe: &'a dyn Universe,
    sorts: Vec<Sort>,
    /// About how many nodes the element now being generated should have.
    pub fuel: usize,
    /// Whether the law is about metavariables, so that terms should have many.
    pub wants_metavariables: bool,
    names: &'static [&'static str],
    variables_named: usize,
    metavariables_named: usize,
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
    /// Starts a case by choosing its sorts. Its variables are called by `names`, of which there must be some.
    #[doc(hidden)]
    pub fn new(
        trial: &'a mut Trial<'t>,
        universe: &'a dyn Universe,
        names: &'static [&'static str],
    ) -> Self {
        trial.begin("sorts");
        let sorts = universe.sorts(trial);
        trial.end();
        let fuel = trial.size();
        let (variables_named, metavariables_named, metavariables) = (0, 0, vec![]);
        Case {
            trial,
            universe,
            sorts,
            fuel,
            wants_metavariables: false,
            names,
            variables_named,
            metavariables_named,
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
    pub fn any_sort(&mut self) -> Sort {
        let chosen = self.trial.pick(self.sorts.len());
        self.sorts[chosen].clone()
    }

    /// A name that the case has not used for a variable.
    pub fn fresh_name(&mut self) -> Name {
        next_name(self.names, &mut self.variables_named, self.universe)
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
        let name = next_name(&["m", "n", "o"], &mut self.metavariables_named, self.universe);
        let parameters = parameters
            .iter()
            .zip(["p", "q", "r"].iter().cycle())
            .map(|(sort, name)| (*name, sort.clone()));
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
        let most = if self.is_exhaustive() { EXHAUSTIVE_CONTEXT } else { RANDOM_CONTEXT };
        let mut sorts = vec![];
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
        self.note(name, || judgement(context, &drawn.text));
        Ok(drawn)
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
        let images = self.part("map", self.little_fuel(), |case| {
            let images = domain.sorts().map(|sort| {
                case.part("element", case.fuel, |case| x.generate(case, sort, codomain))
            });
            images.collect::<Result<Vec<_>, _>>()
        })?;
        let text = self.text(|| {
            let entries = domain
                .iter()
                .zip(&images)
                .map(|((name, _), image)| format!("{name} := {}", image.text));
            format!("[{}]", entries.collect::<Vec<_>>().join(", "))
        });
        self.note(name, || judgement(codomain, &text));
        let moves = domain.vars().zip(&images).any(|(v, image)| image.variable != Some(v.index()));
        let reach = images.iter().map(|image| image.reach).max().unwrap_or(0);
        let images = images.into_iter().map(|image| image.value).collect();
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
        let (a, b) = (left.context(), right.context());
        self.check(a == b, || (format!("in the context {a:?}"), format!("in the context {b:?}")))?;
        x.compare(self, left, right)
    }

    /// Fails if the two maps differ at some variable.
    pub fn equal_maps<X: Observe>(
        &mut self,
        x: &X,
        left: &Map<X::Element>,
        right: &Map<X::Element>,
    ) -> Verdict {
        let (a, b) = (left.domain(), right.domain());
        self.check(a == b, || (format!("a map from {a:?}"), format!("a map from {b:?}")))?;
        left.domain().vars().try_for_each(|v| {
            self.equal(x, &left.at(&v), &right.at(&v))
                .inspect_err(|_| self.note("at", || v.name().to_string()))
        })
    }
}

fn judgement(context: &Context, text: &str) -> String {
    if context.is_empty() { text.to_owned() } else { format!("{context} |- {text}") }
}

/// The next of `stems`, then of `stems` numbered 1, and so on, that is not reserved.
fn next_name(stems: &[&str], count: &mut usize, universe: &dyn Universe) -> Name {
    loop {
        let (stem, round) = (stems[*count % stems.len()], *count / stems.len());
        let name = if round == 0 { Name::from(stem) } else { format!("{stem}{round}").into() };
        *count += 1;
        if !universe.is_reserved(&name) {
            return name;
        }
    }
}
