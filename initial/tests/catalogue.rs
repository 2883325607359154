//! The laws of §2 and §3 on one signature built by hand: several sorts, a polymorphic operator, and a double binder.

use soas_families::testing::Suite;
use soas_families::{Context, Sort, SortConstructor};
use soas_laws::{Law, Settings, Status};
use soas_signatures::{Argument, Operator, Signature};

fn laws() -> Vec<Law> {
    let (list, a, n) =
        (SortConstructor::new("List", 1, None), Sort::variable("α"), Sort::base("N"));
    let place = |binders: &[&Sort], sort: &Sort| Argument {
        binders: Context::from_iter(binders.iter().map(|&s| ("x", s.clone()))),
        sort: sort.clone(),
    };
    let lists = list.apply(vec![a.clone()]).unwrap();
    let operators = vec![
        Operator::new("zero", vec![], n.clone(), None),
        Operator::new("cons", vec![place(&[], &a), place(&[], &lists)], lists.clone(), None),
        Operator::new("fold", vec![place(&[], &lists), place(&[&a, &n], &n)], n.clone(), None),
        Operator::new("fix", vec![place(&[&a], &a)], a.clone(), None),
    ];
    let mut suite =
        Suite::new(Signature::new(vec![SortConstructor::new("N", 0, None), list], operators));
    soas_initial::testing::term_laws(&mut suite);
    suite.into_laws()
}

#[test]
fn every_law_is_stated_on_its_instances() {
    let found: Vec<_> =
        laws().iter().map(|law| format!("{}:{}", law.id, law.instances().count())).collect();
    let expected = "\
        renaming.category:1 copair.injections:2 copair.unique:2 map.tabulate:2 hom.skew-closed:1 box.comonad:1 \
        hom.curry:1 tensor.pentagon:1 tensor.unitors:1 coalgebra.counit:6 coalgebra.comult:6 coalgebra.structural:6 coalgebra.hom:3 \
        pointed.point:4 monoid.left-unit:4 monoid.right-unit:4 monoid.assoc:4 monoid.coalgebra:4 \
        monoid.compatible:4 monoid.sub-lemma:3 coalgebraic.rename-after:3 coalgebraic.rename-before:3 \
        coalgebraic.point:3 coalgebraic.codomain:3 lift.identity:2 lift.compose:4 functor.identity:2 \
        functor.compose:2 strength.natural-parameter:2 strength.natural-target:2 strength.unit:2 strength.assoc:8 \
        strength.dist:8 exp-strength.natural:2 exp-strength.unit:2 sem.hom:2 sem.unique:2 sigma-monoid.alg:3 \
        free.extends:2 free.hom:2 free.unique:2 monad.unit:1 monad.assoc:1 msub.hom:2 msub.mvar:2 msub.identity:2 \
        msub.compose:2 msub.rename:2 msub.substitute:2 sorts.preserved:1 tuned.agrees:2";
    assert_eq!(found.join(" "), expected);
}

#[test]
fn every_law_passes() {
    for law in laws() {
        // The tuned operations have the most paths to go wrong on.
        let mut settings = Settings::new(0, if law.id == "tuned.agrees" { 600 } else { 24 });
        settings.shrink = false;
        assert_eq!(law.run(&settings).status, Status::Pass, "{}", law.id);
    }
}
