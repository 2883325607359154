//! A tree with names that fits any signature.

use soas::ast::{Ast, Bridge, Parts, View};
use soas::language::Problem;
use soas::quickcheck::Gen;
use soas::testing::{
    HandWritten, Law, Settings, Status, TreeWithAssignments, arbitrary_tree, for_all, shrink_tree,
};
use soas::{Language, Operation, Term};

use crate::common::{example, parse};

fn language() -> Language {
    parse("term\n app : *  * -> *\n lam : *.* -> *\n two : (*, *).* -> *\n c : *")
}

#[derive(Clone, Debug, PartialEq)]
enum Named {
    Var(String),
    Node(String, Vec<String>, Vec<Named>),
}

impl Ast for Named {
    type Variable = String;

    fn variable(name: String) -> Named {
        Named::Var(name)
    }

    fn operation(operation: &Operation, parts: &mut Parts<Named>) -> Named {
        let places = operation.arguments();
        let binders =
            places.iter().flat_map(|place| place.binders.iter()).map(|_| parts.binder()).collect();
        Named::Node(
            operation.name().into(),
            binders,
            places.iter().map(|_| parts.argument()).collect(),
        )
    }

    fn view(&self) -> View<'_, Named> {
        match self {
            Named::Var(x) => View::variable(x),
            Named::Node(name, binders, arguments) => binders
                .iter()
                .fold(View::operator(name), |view, x| view.binder(x))
                .arguments(arguments),
        }
    }
}

/// Gives each binder the `suffix`, so that it captures just when that is empty.
fn substitute(t: &Named, sigma: &[(String, Named)], suffix: &str) -> Named {
    match t {
        Named::Var(x) => sigma.iter().find(|(y, _)| x == y).map_or(t, |(_, s)| s).clone(),
        Named::Node(name, old, arguments) => {
            let fresh = |x| format!("{x}{}", suffix.replace('#', &sigma.len().to_string()));
            let renamed = old.iter().map(|x| (x.clone(), Named::Var(fresh(x))));
            let sigma = Vec::from_iter(renamed.chain(sigma.iter().cloned()));
            let arguments = arguments.iter().map(|a| substitute(a, &sigma, suffix)).collect();
            Named::Node(name.clone(), old.iter().map(fresh).collect(), arguments)
        }
    }
}

#[test]
fn a_hand_written_substitution_passes_unless_it_captures() {
    let mut settings = Settings::new(0, 30);
    settings.shrink = false;
    for (suffix, captures) in [("@#", false), ("", true)] {
        let one = move |t: &Named, x: &String, s: &Named| {
            substitute(t, &[(x.clone(), s.clone())], suffix)
        };
        let all = move |t: &Named, sigma: &[(String, Named)]| substitute(t, sigma, suffix);
        for theirs in [
            HandWritten::one(language().signature(), one),
            HandWritten::simultaneous(language().signature(), all),
        ] {
            let fails = |law: &Law| matches!(law.run(&settings).status, Status::Fail(_));
            assert_eq!(theirs.laws().iter().any(fails), captures);
        }
    }
}

#[test]
fn a_tree_keeps_its_names_unless_they_would_capture() {
    let node = |name: &str, binders: &[&str], arguments: &[Named]| {
        Named::Node(name.into(), binders.iter().map(|&x| x.into()).collect(), arguments.into())
    };
    let (x, language) = (Named::Var("x".into()), language());
    let (mut bridge, outer) = (Bridge::<Named>::new(&language), language.term("x |- x").unwrap());
    let lam = language.signature().operator("lam").unwrap().generic();
    let inner = outer.context().with("x", outer.sort().clone());
    let named =
        inner.vars().map(|v| Term::apply(&lam, outer.context(), [Term::variable(&v)]).unwrap());
    assert_eq!(
        Vec::from_iter(named.map(|term| bridge.ast(&term).unwrap())),
        ["x", "x1"].map(|name| node("lam", &[name], std::slice::from_ref(&x)))
    );
    for wrong in
        [node("lam", &[], std::slice::from_ref(&x)), node("c", &[], &[x]), node("d", &[], &[])]
    {
        assert!(matches!(bridge.term(&wrong).unwrap_err().problem(), Problem::Ast(_)), "{wrong:?}");
    }
}

#[test]
fn a_tree_comes_with_assignments_that_fit_it() {
    let computational = example("computational");
    let language = computational.clone();
    let fits = move |TreeWithAssignments { tree, assignments, .. }: TreeWithAssignments<Named>| {
        Bridge::new(&language).substitute(&tree, &assignments).map(drop)
    };
    for_all(&computational, fits).unwrap();
    let broken =
        for_all(&computational, |case: TreeWithAssignments<Named>| case.assignments.len() < 2);
    assert_eq!(broken.unwrap_err().failure.size, 3);
}

#[test]
fn an_arbitrary_tree_shrinks_and_keeps_a_sort() {
    let (stlc, generator) = (example("stlc"), &mut Gen::from_size_and_seed(100, 0));
    let sorted = |tree: &Named| Bridge::new(&stlc).term(tree).unwrap();
    let has_a_redex = |tree: &Named| sorted(tree).to_string().contains("app(lam(");
    let trees =
        Vec::from_iter((0..200).map(|_| arbitrary_tree(&stlc, generator)).filter(has_a_redex));
    assert!(trees.len() > 20 && trees.iter().any(|tree| sorted(tree).size() > 15));
    for mut tree in trees {
        assert!(
            shrink_tree(&stlc, &tree).all(|smaller| sorted(&smaller).size() < sorted(&tree).size())
        );
        while let Some(smaller) = shrink_tree(&stlc, &tree).find(has_a_redex) {
            tree = smaller;
        }
        assert_eq!(sorted(&tree).size(), 4, "{:?}", sorted(&tree));
    }
}
