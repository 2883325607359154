//! A family of one's own, through `soas::paper`: the laws catch what is wrong with it.

use soas::paper::Suite;
use soas::paper::algebra::Algebra;
use soas::paper::coalgebra::{self, Coalgebra};
use soas::paper::family::{Element, Family};
use soas::paper::free::SigmaMonoid;
use soas::paper::monoid::Monoid;
use soas::paper::strength::Node;
use soas::testing::{Case, Drawn, Generate, Named, Observe, Stop, Verdict, model_laws};
use soas::{Context, Map, Renaming, Sort, Var};

use crate::common::{example, parse};
use crate::models::failing;

/// For each variable, how many operators stand above its deepest use. There is one closed element.
#[derive(Clone)]
struct Depths {
    renames_context: bool,
}

#[derive(Clone, Debug, PartialEq)]
struct Depth(Context, Vec<Option<usize>>);

impl Element for Depth {
    fn context(&self) -> &Context {
        &self.0
    }
}

impl Family for Depths {
    type Element = Depth;
}

/// The deepest use of each variable of `gamma` in `parts`, each of which stands at some depth.
fn deepest(gamma: &Context, parts: &[(usize, Depth)]) -> Depth {
    let at = |i: usize| parts.iter().filter_map(|(above, part)| Some(above + part.1[i]?)).max();
    Depth(gamma.clone(), (0..gamma.len()).map(at).collect())
}

impl Monoid for Depths {
    fn unit(&self, v: &Var) -> Depth {
        Depth(v.context().clone(), v.context().vars().map(|w| (w == *v).then_some(0)).collect())
    }

    fn substitute(&self, t: &Depth, sigma: &Map<Depth>) -> Depth {
        let used =
            t.1.iter().zip(sigma.images()).filter_map(|(&above, image)| Some((above?, image)));
        deepest(sigma.codomain(), &Vec::from_iter(used))
    }
}

impl Coalgebra for Depths {
    fn rename(&self, t: &Depth, rho: &Renaming) -> Depth {
        let Depth(context, depths) = self.substitute(t, &rho.map(|v| self.unit(v)));
        Depth(if self.renames_context { context } else { t.0.clone() }, depths)
    }
}

impl Algebra for Depths {
    fn alg(&self, node: &Node<Depth>) -> Depth {
        deepest(node.context(), &Vec::from_iter(node.bodies().map(|body| (1, body.clone()))))
    }
}

impl SigmaMonoid for Depths {}

impl Named for Depths {
    fn name(&self) -> String {
        "depths".into()
    }
}

impl Observe for Depths {
    fn compare(&self, case: &mut Case, left: &Depth, right: &Depth) -> Verdict {
        case.check(left == right, || (format!("{left:?}"), format!("{right:?}")))
    }
}

impl Generate for Depths {
    fn generate(&self, case: &mut Case, _: &Sort, gamma: &Context) -> Result<Drawn<Depth>, Stop> {
        let depths = gamma.vars().map(|_| case.pick(4).checked_sub(1)).collect();
        Ok(Drawn::new(Depth(gamma.clone(), depths), String::new(), gamma.len()))
    }
}

#[test]
fn an_axiom_is_tested_on_elements_with_variables() {
    let sums = parse(
        "term\n zero : *\n plus : *  * -> *\ntheory\n (unit) a |> plus(zero, a) = a\n (comm) a b |> plus(a, b) = plus(b, a)",
    );
    assert_eq!(
        failing(model_laws(&sums, &Depths { renames_context: true })),
        ["axiom.unit", "derivation.sound", "rewrite.sound"].map(|id| format!("model.depths.{id}"))
    );
}

#[test]
fn a_renamed_element_must_be_in_the_new_context() {
    let failing_with = |renames_context| {
        let mut suite = Suite::new(example("monoid").signature().clone());
        coalgebra::laws(&mut suite, &Depths { renames_context });
        failing(suite.into_laws())
    };
    assert_eq!(failing_with(true), [""; 0]);
    assert_eq!(failing_with(false), ["coalgebra.comult"]);
}
