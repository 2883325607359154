//! Which laws run on which instances.

use soas_families::coalgebraic::{Codomain, LookUp, Rename, Substitute};
use soas_families::delta::Delta;
use soas_families::family::{Product, Sum};
use soas_families::hom::Tensor;
use soas_families::monoid::Induced;
use soas_families::testing::{Arrows, Generate, Suite};
use soas_families::{Variables, coalgebra, coalgebraic, hom, map, monoid, strength};
use soas_signatures::Sigma;

use super::{Fingerprints, Syntax, implementation};
use crate::environment::Environments;
use crate::free::extensions;
use crate::traversal::Derived;
use crate::{SigmaMonoid, Terms, algebra, free, metasubstitution};

/// Every law of §2 and §3, on `syntax` and on the families that are built from it.
pub fn syntax_laws<T: Syntax>(suite: &mut Suite, syntax: &T) {
    let (t, model) = (syntax, &Environments(Fingerprints));
    let (rename, substitute) = (&Rename(t.clone()), &Substitute(t.clone()));

    suite.group("contexts");
    map::category_laws(suite);
    map::laws(suite, t);
    map::laws(suite, &Variables);
    hom::laws(suite, t);

    suite.group("rename");
    coalgebra::laws(suite, t);
    coalgebra::laws(suite, &Variables);
    coalgebra::laws(suite, &Codomain(rename.clone()));
    coalgebra::laws(suite, &Codomain(substitute.clone()));
    coalgebra::laws(suite, &Sum(Product(t.clone(), Variables), Tensor(t.clone(), t.clone())));
    coalgebra::homomorphism_laws(suite, &extensions(t, t, t));
    coalgebra::homomorphism_laws(suite, &extensions(t, model, model));
    coalgebra::homomorphism_laws(suite, &Arrows::point(t));
    coalgebra::pointed_laws(suite, t);
    coalgebra::pointed_laws(suite, &Variables);
    coalgebra::pointed_laws(suite, &Codomain(rename.clone()));
    coalgebra::pointed_laws(suite, &Codomain(substitute.clone()));

    suite.group("subst");
    monoid::laws(suite, t);
    monoid::laws(suite, &Variables);
    monoid::laws(suite, model);
    monoid::compatibility_laws(suite, t);
    monoid::compatibility_laws(suite, &Variables);
    monoid::compatibility_laws(suite, model);
    monoid::homomorphism_laws(suite, &extensions(t, t, t));
    monoid::homomorphism_laws(suite, &extensions(t, model, model));
    monoid::homomorphism_laws(suite, &Arrows::point(t));

    suite.group("coalg");
    coalgebraic::laws(suite, substitute);
    coalgebraic::laws(suite, rename);
    coalgebraic::laws(suite, &LookUp(t.clone()));

    suite.group("strength");
    coalgebra::lift_laws(suite, t);
    coalgebra::lift_laws(suite, &Variables);
    coalgebraic::lift_laws(suite, substitute);
    coalgebraic::lift_laws(suite, rename);
    coalgebraic::lift_laws(suite, &LookUp(t.clone()));
    coalgebraic::lift_laws(suite, &LookUp(Variables));
    strength::laws(suite, &Sigma, t);
    strength::laws(suite, &Delta, t);

    suite.group("free");
    algebra::laws(suite, t, t);
    algebra::laws(suite, t, model);
    free::sigma_monoid_laws(suite, t);
    free::sigma_monoid_laws(suite, model);
    free::extension_laws(suite, t, t);
    free::extension_laws(suite, t, model);
    free::uniqueness_laws(suite, t, t);
    free::uniqueness_laws(suite, t, model);
    free::monad_laws(suite, t);

    suite.group("msub");
    metasubstitution::laws(suite, t);

    suite.group("code");
    implementation::sort_laws(suite, t);
    implementation::agreement_laws(suite, t);
}

/// [`syntax_laws`] on [`Terms`], and the laws of the operations as initiality derives them.
pub fn term_laws(suite: &mut Suite) {
    syntax_laws(suite, &Terms);
    implementation::term_agreement_laws(suite);
    let derived = &Derived(Terms);
    coalgebra::laws(suite, derived);
    monoid::laws(suite, derived);
    monoid::compatibility_laws(suite, derived);
    free::sigma_monoid_laws(suite, derived);
    metasubstitution::laws(suite, derived);
}

/// `model` is a Σ-monoid, and interpreting terms in it is a homomorphism.
pub fn model_laws<M: SigmaMonoid + Generate>(suite: &mut Suite, model: &M) {
    monoid::laws(suite, model);
    monoid::homomorphism_laws(suite, &extensions(&Terms, model, model));
    coalgebra::homomorphism_laws(suite, &extensions(&Terms, model, &Induced(model.clone())));
    free::sigma_monoid_laws(suite, model);
    free::extension_laws(suite, &Terms, model);
}
