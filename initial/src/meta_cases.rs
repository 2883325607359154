//! Cases for the laws about metavariables.

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use soas_families::testing::{Case, Generate};
use soas_families::{Coalgebra, Context, Function, MetaMap, Metavariable, Sort, deep};
use soas_laws::{Stop, Verdict};
use soas_signatures::Signature;

use crate::algebra::{Initial, Layer};

/// A metavariable of the case's main sort. It is trivial if it has no parameter.
pub fn metavariable(case: &mut Case) -> Metavariable {
    let with_parameters = case.odds(7, 1);
    case.needs(with_parameters, "no metavariable has a parameter");
    case.part("metavariable", 0, |case| some_metavariable(case, &case.sort(), with_parameters))
}

/// The case's main term, which is trivial unless it also has a metavariable.
pub fn with_metavariables<T: Initial + Generate>(
    case: &mut Case,
    syntax: &T,
) -> Result<T::Element, Stop> {
    case.wants_metavariables = true;
    let t = case.element("t", syntax)?;
    needs_metavariable(case, syntax, &t)?;
    Ok(t)
}

/// Marks the case trivial unless `t` has a metavariable, under a binder if the signature has one.
pub fn needs_metavariable<T: Initial>(case: &mut Case, syntax: &T, t: &T::Element) -> Verdict {
    let binds = case.universe::<Signature>()?.binds();
    let lack = if binds {
        "no term has a metavariable under a binder"
    } else {
        "no term has a metavariable"
    };
    case.needs(has_metavariable(syntax, t, binds), lack);
    Ok(())
}

fn has_metavariable<T: Initial>(syntax: &T, t: &T::Element, under_a_binder: bool) -> bool {
    soas_laws::spend();
    deep(|| match syntax.unfold(t) {
        Layer::Variable(_) => false,
        Layer::Metavariable(_, arguments) => {
            !under_a_binder || arguments.images().any(|a| has_metavariable(syntax, &a, true))
        }
        Layer::Operation(node) => {
            let mut places = node.operation().arguments().iter().zip(node.bodies());
            places.any(|(place, body)| {
                has_metavariable(syntax, body, under_a_binder && place.binders.is_empty())
            })
        }
    })
}

/// A map ζ in `gamma`, defined on the metavariables that the case has met so far.
pub fn meta_map<X: Generate>(
    case: &mut Case,
    name: &str,
    x: &X,
    gamma: &Context,
) -> Result<MetaMap<X::Element>, Stop> {
    let known = case.metavariables();
    meta_map_on(case, name, x, known, gamma)
}

/// A map ζ in `gamma`, defined on the metavariables `known`.
pub fn meta_map_on<X: Generate>(
    case: &mut Case,
    name: &str,
    x: &X,
    known: Vec<Metavariable>,
    gamma: &Context,
) -> Result<MetaMap<X::Element>, Stop> {
    let wanted = std::mem::take(&mut case.wants_metavariables);
    let mut images = FxHashMap::with_capacity_and_hasher(known.len(), FxBuildHasher);
    case.part("meta map", 0, |case| {
        for m in known {
            let name = case.text(|| format!("{name} {}", m.name()));
            let image =
                case.draw(&name, x, case.little_fuel() + 1, m.sort(), &(m.parameters() + gamma))?;
            images.insert(m, image.value);
        }
        Ok(())
    })?;
    case.wants_metavariables = wanted;
    Ok(Function::new(gamma, move |m: &Metavariable| {
        images.get(m).expect("ζ is drawn after the terms").clone()
    }))
}

/// A map ω, defined on the metavariables that the case has met so far.
pub fn valuation<X: Generate>(
    case: &mut Case,
    name: &str,
    x: &X,
) -> Result<MetaMap<X::Element>, Stop> {
    meta_map(case, name, x, &Context::EMPTY)
}

/// ω as a map ζ in `gamma`, which it does not use.
pub fn closed_meta_map<X: Coalgebra>(
    x: &X,
    omega: &MetaMap<X::Element>,
    gamma: &Context,
) -> MetaMap<X::Element> {
    let (x, omega, outer) = (x.clone(), omega.clone(), gamma.clone());
    Function::memoized(gamma, move |m| x.weaken_left(&omega.apply(m), &outer))
}

/// A metavariable of `sort`, with up to three parameters; up to two when cases are enumerated.
pub(crate) fn some_metavariable(
    case: &mut Case,
    sort: &Sort,
    with_parameters: bool,
) -> Metavariable {
    let counts = &[(1, 4), (2, 4), (3, 1)][..if case.is_exhaustive() { 2 } else { 3 }];
    let count = if with_parameters { case.weighted(counts).unwrap_or(1) } else { 0 };
    let parameters: SmallVec<[_; 3]> = (0..count).map(|_| case.any_sort()).collect();
    let variant = case.vary(4) / 3;
    case.metavariable(variant, &parameters, sort)
}
