//! Testing environment models, and one that every signature has.

use std::hash::{BuildHasher, Hash};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;
use soas_families::testing::{Case, Drawn, Generate, Named, Observe};
use soas_families::{Context, Element, Function, Metavariable, Sort};
use soas_laws::{Stop, Verdict};
use soas_signatures::Operation;

use crate::environment::{Closure, Denotation, Environments, Semantics};
use crate::{Terms, interpret};

/// In how many environments two elements are compared.
const ENVIRONMENTS: u64 = 3;

/// A [`Semantics`] whose values can be made up and told apart, which is all that the laws need.
pub trait Sampled: Semantics + Named {
    /// Some value of `sort`. Different seeds should tend to give different values.
    fn sample(&self, sort: &Sort, seed: u64) -> Self::Value;

    /// A number that is the same for equal values, and tends to differ for others.
    fn digest(&self, sort: &Sort, value: &Self::Value) -> u64;

    /// How a value is shown in a counterexample.
    fn show(&self, sort: &Sort, value: &Self::Value) -> String {
        format!("#{:x}", self.digest(sort, value))
    }
}

fn mix(parts: impl Hash) -> u64 {
    FxBuildHasher.hash_one(parts)
}

impl<S: Named> Named for Environments<S> {
    fn name(&self) -> String {
        self.0.name()
    }
}

impl<S: Sampled> Observe for Environments<S> {
    fn compare(&self, case: &mut Case, left: &Self::Element, right: &Self::Element) -> Verdict {
        let (s, context, salt) = (&self.0, left.context(), case.vary(256));
        (0..ENVIRONMENTS).try_for_each(|round| {
            let values: Vec<_> = context
                .sorts()
                .enumerate()
                .map(|(i, sort)| s.sample(sort, mix((salt, round, i))))
                .collect();
            let (a, b) = (left.at(&values), right.at(&values));
            let same = s.digest(left.sort(), &a) == s.digest(right.sort(), &b);
            if !same {
                context
                    .iter()
                    .zip(&values)
                    .for_each(|((name, sort), value)| case.note(name, || s.show(sort, value)));
            }
            case.check(same, || (s.show(left.sort(), &a), s.show(right.sort(), &b)))
        })
    }
}

/// An element is the meaning of a term, in which each metavariable is some made-up function.
impl<S: Sampled> Generate for Environments<S> {
    fn generate(
        &self,
        case: &mut Case,
        sort: &Sort,
        context: &Context,
    ) -> Result<Drawn<Self::Element>, Stop> {
        let semantics = self.0.clone();
        let omega = Function::new(&Context::EMPTY, move |m: &Metavariable| {
            let (s, meta) = (semantics.clone(), m.clone());
            Denotation::new(m.sort(), m.parameters(), move |values| {
                let digests = meta
                    .parameters()
                    .sorts()
                    .zip(values)
                    .map(|(sort, value)| s.digest(sort, value));
                s.sample(
                    meta.sort(),
                    digests.fold(mix(meta.name()), |seed, digest| mix((seed, digest))),
                )
            })
        });
        let term = Terms.generate(case, sort, context)?.described(case, |t| format!("⟦{t}⟧"));
        Ok(term.map(|t| interpret(&Terms, self, &omega, &t)))
    }

    fn is_inhabited(&self) -> bool {
        true
    }
}

/// A model of every signature, in which a value is a hash of how it was built.
///
/// It has no indices and no weakening: an operator looks under its binders by giving them values.
/// So it checks the terms' operations by quite other means.
#[derive(Clone, Copy, Debug)]
pub struct Fingerprints;

impl Semantics for Fingerprints {
    /// A function of how many binders are above, so that each can give its variable a new value.
    type Value = Rc<dyn Fn(usize) -> u64>;

    fn operate(&self, operation: &Operation, arguments: &[Closure<Self::Value>]) -> Self::Value {
        let (operation, arguments) = (operation.clone(), arguments.to_vec());
        Rc::new(move |depth| {
            operation.arguments().iter().zip(&arguments).fold(
                mix(&operation),
                |hash, (place, argument)| {
                    let levels = depth..depth + place.binders.len();
                    let bound = place
                        .binders
                        .sorts()
                        .zip(levels.clone())
                        .map(|(sort, level)| Fingerprints.sample(sort, level as u64));
                    mix((hash, argument.at(&bound.collect::<Vec<_>>())(levels.end)))
                },
            )
        })
    }
}

impl Named for Fingerprints {
    fn name(&self) -> String {
        "fingerprints".into()
    }
}

impl Sampled for Fingerprints {
    fn sample(&self, _: &Sort, seed: u64) -> Self::Value {
        Rc::new(move |_| seed)
    }

    fn digest(&self, _: &Sort, value: &Self::Value) -> u64 {
        value(0)
    }
}
