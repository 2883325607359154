//! The laws of the hom and of □ (§2.2.1, §2.2.3). They stand apart from [`hom`](crate::hom), since
//! the homs that they are checked on come from coalgebraic maps.

use crate::coalgebraic::{Codomain, Rename, Substitute};
use crate::hom::{Hom, boxed, duplicate, i, j, l, reparametrise};
use crate::testing::{Generate, Suite};
use crate::{CoalgebraicMonoid, Variables};

/// The laws of homs, checked on homs that substitute into and rename the elements of `m`.
pub fn laws<M: CoalgebraicMonoid + Generate>(suite: &mut Suite, m: &M) {
    suite.framework_law("hom.skew-closed", "§2.2.3", "the five axioms for i, j and L").on(
        m,
        |m, case| {
            let (homs, boxes) = (Codomain(Substitute(m.clone())), Codomain(Rename(m.clone())));
            match case.pick(5) {
                0 => {
                    let v = case.element("v", &Variables)?;
                    case.equal(&Variables, &i(&j(&v)), &v)
                }
                1 => {
                    let v = case.element("v", &Variables)?;
                    case.equal(&Hom(homs.clone(), homs), &l(&j(&v)), &j(&v))
                }
                2 => {
                    let h = case.element("h", &homs)?;
                    case.equal(&homs, &i(&reparametrise(&l(&h), j)), &h)
                }
                3 => {
                    let h = case.element("h", &homs)?;
                    case.equal(&Hom(boxes, m.clone()), &l(&h).then(i), &reparametrise(&h, i))
                }
                _ => {
                    let h = case.element("h", &homs)?;
                    let pentagon = Hom(homs.clone(), Hom(homs.clone(), homs));
                    case.equal(&pentagon, &reparametrise(&l(&l(&h)), l), &l(&h).then(l))
                }
            }
        },
    );

    suite.framework_law("box.comonad", "§2.2.1", "both counit laws and coassociativity of □").on(
        m,
        |m, case| {
            let h = case.element("h", &Codomain(Rename(m.clone())))?;
            match case.pick(3) {
                0 => case.equal(&boxed(m), &i(&duplicate(&h)), &h),
                1 => case.equal(&boxed(m), &duplicate(&h).then(i), &h),
                _ => case.equal(
                    &boxed(&boxed(&boxed(m))),
                    &duplicate(&duplicate(&h)),
                    &duplicate(&h).then(duplicate),
                ),
            }
        },
    );
}
