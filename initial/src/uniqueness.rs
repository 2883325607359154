//! The laws of initiality (§3.2) and of freeness (§3.5): `sem` is a homomorphism, and there is no other.
//!
//! To test that there is no other takes a homomorphism that was made another way, and
//! metasubstitution is one. So these laws come after it.

use soas_families::functor::{Applied, Functor};
use soas_families::testing::{Between, Case, Generate, Observe, Suite};
use soas_families::{Element, Variables};
use soas_laws::{Stop, Verdict};
use soas_signatures::Sigma;

use crate::algebra::{Initial, MetaAlgebra, sem};
use crate::free::{Extension, SigmaMonoid, extensions, interpret, unit};
use crate::meta_cases::{closed_meta_map, metavariable, valuation, with_metavariables};
use crate::metasubstitution::Syntax;

const PRESERVES: &str = "sem preserves alg, var and mvar";

/// `sem` is a homomorphism from `syntax` to the meta-algebra `a`.
pub fn homomorphism_laws<T: Initial + Generate, A: MetaAlgebra + Observe>(
    suite: &mut Suite,
    syntax: &T,
    a: &A,
) {
    suite
        .law("sem.hom", "§3.2", PRESERVES)
        .on(&Between(syntax.clone(), a.clone()), |Between(t, a), case| {
            preserves(case, t, a, |_| Ok(a.clone()))
        });
}

/// The meta-algebra is drawn last, so that it can give a meaning to the metavariables of the case.
fn preserves<T, X, A>(
    case: &mut Case,
    t: &T,
    x: &X,
    draw: impl Fn(&mut Case) -> Result<A, Stop>,
) -> Verdict
where
    T: Initial + Generate,
    X: Observe,
    A: MetaAlgebra<Element = X::Element>,
{
    match case.pick(3) {
        0 => {
            let (v, a) = (case.element("v", &Variables)?, draw(case)?);
            case.equal(x, &sem(t, &a, &t.var(&v)), &a.var(&v))
        }
        1 => {
            let (node, a) = (case.element("node", &Applied(Sigma, t.clone()))?, draw(case)?);
            case.equal(x, &sem(t, &a, &t.alg(&node)), &a.alg(&Sigma.map(&node, |s| sem(t, &a, s))))
        }
        _ => {
            let m = metavariable(case);
            let (epsilon, a) = (case.map("ε", t, m.parameters())?, draw(case)?);
            case.equal(
                x,
                &sem(t, &a, &t.mvar(&m, &epsilon)),
                &a.mvar(&m, &epsilon.map(|s| sem(t, &a, s))),
            )
        }
    }
}

/// `sem` is a homomorphism into `m`, with any interpretation of the metavariables, and the only one.
pub fn initiality_laws<T: Syntax, M: SigmaMonoid + Generate>(suite: &mut Suite, syntax: &T, m: &M) {
    let instance = Between(syntax.clone(), m.clone());
    suite.law("sem.hom", "§3.2", PRESERVES).on(&instance, |Between(t, m), case| {
        preserves(case, t, m, |case| Ok(Extension::new(m, valuation(case, "ω", m)?)))
    });
    let statement = "the identity, a composite and a direct recursion each equal sem";
    suite.law("sem.unique", "§3.2", statement).on(&instance, |Between(t, m), case| {
        let s = case.element("t", t)?;
        case.equal(t, &sem(t, t, &s), &s)?;

        let first = valuation(case, "ω", t)?;
        let direct = t.metasubstitute(&s, &closed_meta_map(t, &first, s.context()));
        case.equal(t, &sem(t, &Extension::new(t, first.clone()), &s), &direct)?;

        let second = Extension::new(m, valuation(case, "ω′", m)?);
        let (syntax, then) = (t.clone(), second.clone());
        let both = Extension::new(m, first.then(move |image| sem(&syntax, &then, image)));
        case.equal(m, &sem(t, &both, &s), &sem(t, &second, &direct))
    });
}

/// ω# is the only homomorphism of Σ-monoids into `m` that extends ω.
pub fn freeness_laws<T: Syntax, M: SigmaMonoid + Generate>(suite: &mut Suite, syntax: &T, m: &M) {
    let statement = "a Σ-monoid homomorphism g equals (m ↦ g (mvar m var))#";
    suite.law("free.unique", "§3.5", statement).on(
        &Between(syntax.clone(), m.clone()),
        |Between(t, m), case| {
            let s = with_metavariables(case, t)?;
            // A homomorphism that is not given as an extension: metasubstitute, then interpret.
            let (syntax, omega) = (t.clone(), valuation(case, "ζ", t)?);
            let f = extensions(t, m, m).draw(case)?;
            let g = move |s: &T::Element| {
                f(&syntax.metasubstitute(s, &closed_meta_map(&syntax, &omega, s.context())))
            };
            case.equal(m, &g(&s), &interpret(t, m, &unit(t).then(g.clone()), &s))
        },
    );
}
