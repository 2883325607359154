//! A type that derives `Binding` from `soas-binding` is as good as one that derives it from `soas`.

use soas::testing::{HandWritten, check};

#[derive(soas_binding::Binding, Clone, Debug, PartialEq)]
enum Light {
    #[soas(variable)]
    Var(String),
    Lam(#[soas(binder)] String, #[soas(scope)] Box<Light>),
    App(Box<Light>, Box<Light>),
}

#[derive(soas::Binding, Clone, Debug, PartialEq)]
struct Program(Vec<Light>);

#[test]
fn it_is_tested_and_mixed_with_the_other() {
    check(HandWritten::derived(|t: &Light, x, s| soas_binding::Binding::substitute(t, x, s)))
        .unwrap();
    check(HandWritten::derived(|t: &Light, _, _| t.clone())).unwrap_err();
    assert!(<Light as soas::Binding>::signature().unwrap().binds());
    let program = Program(vec![Light::Var("x".into())]);
    assert_eq!(soas_binding::Binding::free_variables_of::<Light>(&program), ["x"]);
}
