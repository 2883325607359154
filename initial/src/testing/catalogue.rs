//! Which laws run on which instances.

use soas_families::coalgebraic::{Codomain, LookUp, Rename, Substitute};
use soas_families::delta::Delta;
use soas_families::family::{Product, Sum};
use soas_families::monoid::Induced;
use soas_families::tensor::Tensor;
use soas_families::testing::{Arrows, Generate, Suite};
use soas_families::{
    Variables, coalgebra, coalgebraic, hom_laws, map_laws, monoid, strength, tensor,
};
use soas_signatures::Sigma;

use super::implementation;
use super::models::Fingerprints;
use crate::environment::Environments;
use crate::free::extensions;
use crate::metasubstitution::Syntax;
use crate::traversal::Derived;
use crate::{SigmaMonoid, Terms, free, metasubstitution, traversal, uniqueness};

/// The laws that test soas itself: those of context maps, homs and tensors, on maps into [`Terms`].
fn framework_laws(suite: &mut Suite) {
    suite.group("contexts");
    map_laws::category_laws(suite);
    suite.on_syntax(|suite| {
        map_laws::laws(suite, &Terms);
        hom_laws::laws(suite, &Terms);
        tensor::laws(suite, &Terms);
    });
    map_laws::laws(suite, &Variables);
}

/// Every law of §2 and §3 that an implementation of terms can break, on `t` and on the families built from it.
pub fn syntax_laws<T: Syntax>(suite: &mut Suite, t: &T) {
    suite.on_syntax(|suite| on_the_syntax(suite, t));
    on_families_over(suite, t);
}

/// This states each law first, and so gives the rows their order and their groups.
fn on_the_syntax<T: Syntax>(suite: &mut Suite, t: &T) {
    let (rename, substitute, model) =
        (&Rename(t.clone()), &Substitute(t.clone()), &Environments(Fingerprints));

    suite.group("rename");
    coalgebra::laws(suite, t);
    coalgebra::homomorphism_laws(suite, &extensions(t, t, t));
    coalgebra::homomorphism_laws(suite, &extensions(t, model, model));
    coalgebra::pointed_laws(suite, t);

    suite.group("subst");
    monoid::laws(suite, t);
    monoid::compatibility_laws(suite, t);
    monoid::homomorphism_laws(suite, &extensions(t, t, t));
    monoid::homomorphism_laws(suite, &extensions(t, model, model));

    suite.group("coalg");
    coalgebraic::laws(suite, substitute);
    coalgebraic::laws(suite, rename);

    suite.group("strength");
    coalgebra::lift_laws(suite, t);
    coalgebraic::lift_laws(suite, substitute);
    coalgebraic::lift_laws(suite, rename);
    strength::laws(suite, &Sigma, t);

    suite.group("free");
    uniqueness::initiality_laws(suite, t, t);
    uniqueness::initiality_laws(suite, t, model);
    free::sigma_monoid_laws(suite, t);
    free::extension_laws(suite, t, t);
    free::extension_laws(suite, t, model);
    uniqueness::freeness_laws(suite, t, t);
    uniqueness::freeness_laws(suite, t, model);
    free::monad_laws(suite, t);

    suite.group("msub");
    metasubstitution::laws(suite, t);

    suite.group("code");
    implementation::sort_laws(suite, t);
    implementation::agreement_laws(suite, t);
}

fn on_families_over<T: Syntax>(suite: &mut Suite, t: &T) {
    let (boxes, homs) = (&Codomain(Rename(t.clone())), &Codomain(Substitute(t.clone())));
    coalgebra::laws(suite, boxes);
    coalgebra::laws(suite, homs);
    coalgebra::laws(suite, &Sum(Product(t.clone(), Variables), Tensor(t.clone(), t.clone())));
    coalgebra::homomorphism_laws(suite, &Arrows::point(t));
    coalgebra::pointed_laws(suite, boxes);
    coalgebra::pointed_laws(suite, homs);
    monoid::homomorphism_laws(suite, &Arrows::point(t));
    coalgebraic::laws(suite, &LookUp(t.clone()));
    coalgebraic::lift_laws(suite, &LookUp(t.clone()));
    strength::laws(suite, &Delta, t);
}

/// The instances that use no operation of terms: the variables, and a model of every signature.
fn on_other_families(suite: &mut Suite) {
    let model = &Environments(Fingerprints);
    coalgebra::laws(suite, &Variables);
    coalgebra::pointed_laws(suite, &Variables);
    coalgebra::lift_laws(suite, &Variables);
    coalgebraic::lift_laws(suite, &LookUp(Variables));
    monoid::laws(suite, &Variables);
    monoid::laws(suite, model);
    monoid::compatibility_laws(suite, &Variables);
    monoid::compatibility_laws(suite, model);
    free::sigma_monoid_laws(suite, model);
}

/// Every law of §2 and §3 on all its instances, with [`Terms`] as the syntax: both with its tuned
/// operations, and with those that initiality derives.
pub fn term_laws(suite: &mut Suite) {
    framework_laws(suite);
    syntax_laws(suite, &Terms);
    suite.on_syntax(|suite| {
        implementation::term_agreement_laws(suite);
        traversal::laws(suite, &Terms);
        metasubstitution::laws(suite, &Derived(Terms));
    });
    on_other_families(suite);
}

/// `model` is a Σ-monoid, and interpreting terms in it is a homomorphism.
pub fn model_laws<M: SigmaMonoid + Generate>(suite: &mut Suite, model: &M) {
    monoid::laws(suite, model);
    monoid::homomorphism_laws(suite, &extensions(&Terms, model, model));
    coalgebra::homomorphism_laws(suite, &extensions(&Terms, model, &Induced(model.clone())));
    free::sigma_monoid_laws(suite, model);
    free::extension_laws(suite, &Terms, model);
}
