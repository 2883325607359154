//! Laws that tie an implementation of terms to its specification.

use soas_families::testing::{Case, Suite};
use soas_families::{Context, Element, Map, MetaMap, Mismatch, Monoid, Renaming, Sort};
use soas_laws::{Stop, Verdict};

use crate::meta_cases::{meta_map, with_metavariables};
use crate::metasubstitution::Syntax;
use crate::traversal::Derived;
use crate::{Term, Terms, sem};

/// A call of one of the operations.
enum Call<E> {
    Rename(E, Renaming),
    Weaken(Context, E),
    Substitute(E, Map<E>),
    SubstituteInnermost(E, Vec<E>),
    Metasubstitute(E, MetaMap<E>),
}

impl<E: Element> Call<E> {
    /// A call, and the context that it promises.
    fn draw<T: Syntax<Element = E>>(case: &mut Case, syntax: &T) -> Result<(Self, Context), Stop> {
        Ok(match case.weighted(&[(0, 2), (1, 1), (2, 2), (3, 2), (4, 4)]) {
            Some(0) => {
                let t = case.element("t", syntax)?;
                let rho = case.renaming("ρ", t.context())?;
                (Call::Rename(t, rho.clone()), rho.codomain().clone())
            }
            Some(1) => {
                let (t, theta) = (case.element("t", syntax)?, case.binders()?);
                (Call::Weaken(theta.clone(), t.clone()), &theta + t.context())
            }
            Some(2) => {
                let t = case.element("t", syntax)?;
                let sigma = case.map("σ", syntax, t.context())?;
                (Call::Substitute(t, sigma.clone()), sigma.codomain().clone())
            }
            Some(3) => {
                let count = 1 + case.pick(2);
                let (t, s) = case.redex(syntax, count)?;
                (Call::SubstituteInnermost(t.clone(), s), t.context().skip(count).clone())
            }
            _ => {
                let t = with_metavariables(case, syntax)?;
                let zeta = meta_map(case, "ζ", syntax, t.context())?;
                (Call::Metasubstitute(t.clone(), zeta), t.context().clone())
            }
        })
    }

    fn on<T: Syntax<Element = E>>(&self, syntax: &T) -> E {
        match self {
            Call::Rename(t, rho) => syntax.rename(t, rho),
            Call::Weaken(theta, t) => syntax.weaken_right(theta, t),
            Call::Substitute(t, sigma) => syntax.substitute(t, sigma),
            Call::SubstituteInnermost(t, s) if s.len() == 1 => syntax.substitute_one(&s[0], t),
            Call::SubstituteInnermost(t, s) => syntax.substitute_two(&s[0], &s[1], t),
            Call::Metasubstitute(t, zeta) => syntax.metasubstitute(t, zeta),
        }
    }
}

const AGREES: (&str, &str, &str) =
    ("tuned.agrees", "§3.4", "each tuned operation equals the one derived by initiality");

/// Every operation of `syntax` keeps terms well-sorted.
pub fn sort_laws<T: Syntax>(suite: &mut Suite, syntax: &T) {
    let statement = "every operation's result checks at the promised sort and context";
    suite.law("sorts.preserved", "§1.1", statement).on(syntax, |syntax, case| {
        let (call, context) = Call::draw(case, syntax)?;
        // Building it again with the checked constructors checks every node.
        let checked = sem(syntax, &Terms, &call.on(syntax));
        has(case, &checked, &case.sort(), &context)
    });
}

fn has(case: &mut Case, term: &Term, sort: &Sort, context: &Context) -> Verdict {
    let fits = Mismatch::sorts(sort, term.sort()).and(Mismatch::contexts(
        &Context::EMPTY,
        context,
        term.context(),
    ));
    fits.map_err(|mismatch| case.fail(mismatch))
}

/// Every operation of `syntax` is the one that initiality gives.
pub fn agreement_laws<T: Syntax>(suite: &mut Suite, syntax: &T) {
    suite.law(AGREES.0, AGREES.1, AGREES.2).on(syntax, |syntax, case| {
        let (call, _) = Call::draw(case, syntax)?;
        case.equal(syntax, &call.on(syntax), &call.on(&Derived(syntax.clone())))
    });
}

/// So are the operations that only [`Term`] has.
pub fn term_agreement_laws(suite: &mut Suite) {
    suite.law(AGREES.0, AGREES.1, AGREES.2).on(&Terms, |_, case| {
        let (t, spec) = (case.element("t", &Terms)?, Derived(Terms));
        let gamma = t.context();
        let sigma = case.map_between("σ", &Terms, gamma, gamma)?;
        let listed: Vec<_> =
            gamma.vars().filter(|_| case.odds(1, 1)).map(|v| (v.clone(), sigma.at(&v))).collect();
        let replaced = t.replace(&listed).map_err(|mismatch| case.fail(mismatch))?;
        let partial = Map::identity(gamma)
            .map(|v| listed.iter().find(|(w, _)| w == v).map_or(spec.unit(v), |(_, s)| s.clone()));
        let expected = spec.substitute(&t, &partial);
        case.equal(&Terms, &replaced, &expected)?;

        // The two are stored differently, and nothing that can be asked of them may show it.
        let hash = |t: &Term| std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, t);
        case.check(hash(&replaced) == hash(&expected), || ("one hash", "another"))?;
        let (free, expected_free) = (replaced.free_variables(), expected.free_variables());
        case.check(free == expected_free, || (format!("{free:?}"), format!("{expected_free:?}")))?;
        let unused = free.first().map_or(gamma.len(), |v| v.index().0);
        let strengthened =
            (replaced.strengthen(unused).is_some(), replaced.strengthen(unused + 1).is_some());
        case.check(strengthened == (true, false), || (format!("{strengthened:?}"), "(true, false)"))
    });
}
