//! Testing environment models, and one that every signature has.

use std::cell::Cell;
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use soas_families::testing::{Case, Drawn, Generate, Named, Observe};
use soas_families::{Context, Element, Function, Metavariable, Sort};
use soas_laws::{Stop, Verdict};
use soas_signatures::Operation;

use crate::environment::{Closure, Denotation, Environments, Semantics};
use crate::{Terms, interpret};

/// A [`Semantics`] whose values can be made up and told apart, which is all that the laws need.
pub trait Sampled: Semantics + Named {
    /// Some value of `sort`. Different seeds should tend to give different values.
    fn sample(&self, sort: &Sort, seed: u64) -> Self::Value;

    /// A number that is the same for equal values, and tends to differ for others.
    fn digest(&self, sort: &Sort, value: &Self::Value) -> u64;

    /// In how many environments two elements are compared.
    #[doc(hidden)]
    fn environments(&self) -> u64 {
        3
    }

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
        (0..s.environments()).try_for_each(|round| {
            let values: SmallVec<[_; 8]> = context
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
            let (s, meta, seed) = (semantics.clone(), m.clone(), mix(m.name()));
            Denotation::new(m.sort(), m.parameters(), move |values| {
                let digests = meta
                    .parameters()
                    .sorts()
                    .zip(values)
                    .map(|(sort, value)| s.digest(sort, value));
                s.sample(meta.sort(), digests.fold(seed, |seed, digest| mix((seed, digest))))
            })
        });
        let term = Terms.generate(case, sort, context)?.described(case, |t| format!("⟦{t}⟧"));
        // A case often reads only some of the elements that it draws.
        let model = self.clone();
        Ok(term.map(|t| {
            Denotation::later(sort, context, move || interpret(&Terms, &model, &omega, &t))
        }))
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

/// A value of [`Fingerprints`].
#[derive(Clone)]
pub enum Fingerprint {
    /// The hash of something that binds nothing.
    Known(u64),
    /// A hash that depends on how many binders are above, so that each can give its variable a new value.
    ByDepth(Rc<dyn Fn(usize) -> u64>),
}

impl Fingerprint {
    fn at(&self, depth: usize) -> u64 {
        match self {
            Fingerprint::Known(hash) => *hash,
            Fingerprint::ByDepth(hash) => hash(depth),
        }
    }

    /// `hash`, which keeps its last result, since a value may be read many times at one depth.
    fn by_depth(hash: impl Fn(usize) -> u64 + 'static) -> Fingerprint {
        let last = Cell::new(None);
        Fingerprint::ByDepth(Rc::new(move |depth| match last.get() {
            Some((at, known)) if at == depth => known,
            _ => {
                let known = hash(depth);
                last.set(Some((depth, known)));
                known
            }
        }))
    }
}

impl Semantics for Fingerprints {
    type Value = Fingerprint;

    fn operate(&self, operation: &Operation, arguments: &[Closure<Fingerprint>]) -> Fingerprint {
        let start = mix(operation);
        if !operation.operator().binds() {
            let values = SmallVec::<[_; 2]>::from_iter(arguments.iter().map(Closure::value));
            let is_known = values.iter().all(|value| matches!(value, Fingerprint::Known(_)));
            let hash =
                move |depth| values.iter().fold(start, |hash, value| mix((hash, value.at(depth))));
            return if is_known {
                Fingerprint::Known(hash(0))
            } else {
                Fingerprint::by_depth(hash)
            };
        }
        let (operation, arguments) = (operation.clone(), SmallVec::<[_; 2]>::from(arguments));
        Fingerprint::by_depth(move |depth| {
            operation.arguments().iter().zip(&arguments).fold(start, |hash, (place, argument)| {
                let levels = depth..depth + place.binders.len();
                let bound = levels.clone().map(|level| Fingerprint::Known(level as u64));
                mix((hash, argument.at(&SmallVec::<[_; 2]>::from_iter(bound)).at(levels.end)))
            })
        })
    }
}

impl Named for Fingerprints {
    fn name(&self) -> String {
        "fingerprints".into()
    }
}

impl Sampled for Fingerprints {
    /// A hash depends on all that it was built from, so a second environment would tell nothing new.
    fn environments(&self) -> u64 {
        1
    }

    fn sample(&self, _: &Sort, seed: u64) -> Self::Value {
        Fingerprint::Known(seed)
    }

    fn digest(&self, _: &Sort, value: &Self::Value) -> u64 {
        value.at(0)
    }
}
