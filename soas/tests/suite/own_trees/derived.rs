//! `#[derive(Binding)]` on trees with names.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use soas::Binding;
use soas::testing::{Adapter, HandWritten};

use super::passes;

#[derive(Clone, Debug, Binding)]
struct Spanned<T> {
    node: T,
    #[soas(ignore)]
    span: u32,
}

type Expr = Spanned<Kind>;
type Name = Spanned<Arc<str>>;

/// It has no `Debug` text to tell two apart by, and no default.
#[derive(Clone, PartialEq)]
struct Opaque(u8);

impl std::fmt::Debug for Opaque {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("Opaque")
    }
}

#[derive(Clone, Debug, Binding)]
enum Kind {
    #[soas(variable)]
    Var(Name),
    Real(f64),
    Foreign(#[soas(data, examples = [Opaque(1), Opaque(2)])] Opaque),
    Call(Rc<Expr>, Vec<Expr>),
    Record(BTreeMap<String, Expr>),
    Fun(#[soas(binder)] Vec<(Name, Option<Type>)>, #[soas(scope)] Box<Expr>),
    Generic(#[soas(binder = Type)] String, #[soas(scope)] Box<Expr>),
    Let(#[soas(binder)] Vec<(Name, Expr)>, #[soas(scope)] Box<Expr>),
    Rec(#[soas(binder, scope)] Vec<(Name, Expr)>, #[soas(scope)] Box<Expr>),
    Block(#[soas(sequential)] Vec<Statement>, #[soas(scope)] Option<Box<Expr>>),
    Items(#[soas(binder, scope)] Vec<Item>, #[soas(scope)] Box<Expr>),
    Match(Box<Expr>, #[soas(arms)] Vec<(Pattern, Expr)>),
    Define {
        #[soas(binder)]
        function: String,
        #[soas(binder)]
        parameter: String,
        #[soas(scope)]
        body: Box<Expr>,
        #[soas(scope(function))]
        rest: Box<Expr>,
    },
}

#[derive(Clone, Debug, Binding)]
enum Type {
    #[soas(variable)]
    Var(String),
    Forall(#[soas(binder)] String, #[soas(scope)] Arc<Type>),
}

#[derive(Clone, Debug, Binding)]
enum Pattern {
    Name(#[soas(binder)] Name),
    Fields(Vec<(String, Pattern)>),
    Unpack(#[soas(binder = Type)] String, Box<Pattern>),
    Equal(Box<Expr>),
}

#[derive(Clone, Debug, Binding)]
enum Statement {
    Let(#[soas(binder)] Name, Expr),
    Do(Expr),
    Rec(#[soas(binder, scope, export)] Vec<(Name, Expr)>),
    Item(Item),
}

/// Its name binds in its body, and in what follows it.
#[derive(Clone, Debug, Binding)]
struct Item {
    #[soas(binder, export)]
    name: String,
    #[soas(binder)]
    parameter: String,
    #[soas(scope)]
    body: Box<Expr>,
}

/// It has no variables of its own, and its binders are two types away from theirs.
#[derive(Debug, Binding)]
struct Function {
    #[soas(binder)]
    parameters: Vec<Symbol>,
    #[soas(scope)]
    body: Body,
}

#[derive(Debug, Binding)]
struct Body(Vec<Expr>);

#[derive(Clone, Debug, Binding)]
#[soas(name)]
struct Symbol(Vec<u8>);

impl AsRef<str> for Symbol {
    fn as_ref(&self) -> &str {
        std::str::from_utf8(&self.0).unwrap()
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Symbol {
        Symbol(text.into())
    }
}

fn name(text: &str) -> Name {
    Spanned { node: text.into(), span: 0 }
}

fn expr(node: Kind) -> Expr {
    Spanned { node, span: 0 }
}

fn var(text: &str) -> Expr {
    expr(Kind::Var(name(text)))
}

fn fun(parameter: &str, body: Expr) -> Expr {
    expr(Kind::Fun(vec![(name(parameter), None)], body.into()))
}

fn call<const N: usize>(function: Expr, arguments: [Expr; N]) -> Expr {
    expr(Kind::Call(function.into(), arguments.into()))
}

fn assert_same(a: &Expr, b: &Expr) {
    assert_eq!(format!("{a:?}"), format!("{b:?}"));
}

#[test]
fn the_laws_hold_of_the_derived_substitution() {
    passes(HandWritten::derived(|t: &Expr, x, s| t.substitute(x, s)).laws());
}

#[test]
fn they_hold_of_types_in_terms_and_of_several_variables() {
    let types = Adapter::<Expr, Type>::derived();
    passes(types.simultaneous(|t, all: &[(String, Type)]| t.substitute_all(all)));
    passes(types.free_variables(|t| t.free_variables_of::<Type>()));
}

#[test]
fn they_hold_of_free_variables_and_equivalence() {
    let terms = Adapter::<Expr>::derived();
    passes([terms.free_variables(Expr::free_variables), terms.alpha_eq(Expr::alpha_eq)].concat());
}

#[test]
fn they_hold_of_a_type_with_no_variables_of_its_own() {
    let laws =
        Adapter::<Function, Expr>::derived().substitution(|t, x: &str, s| t.substitute(x, s));
    passes(laws.into_iter().take(4));
    let function = Function { parameters: vec!["x".into()], body: Body(vec![var("x"), var("y")]) };
    assert_eq!(function.free_variables_of::<Expr>(), ["y"]);
}

/// The laws take the scopes from the same marks, so these are checked by hand.
#[test]
fn each_mark_gives_its_scope() {
    let definitions = || vec![(name("a"), var("b")), (name("b"), var("a"))];
    let rest = || Box::new(call(var("a"), [var("b"), var("c")]));
    let item = |name: &str| Item { name: name.into(), parameter: "b".into(), body: rest() };
    let statements = definitions().into_iter().map(|(x, value)| Statement::Let(x, value));
    let pattern = Pattern::Fields(vec![
        ("c".into(), Pattern::Name(name("a"))),
        ("d".into(), Pattern::Equal(var("a").into())),
    ]);
    for (kind, free) in [
        (Kind::Let(definitions(), rest()), "bac"),
        (Kind::Rec(definitions(), rest()), "c"),
        (Kind::Block(statements.collect(), Some(rest())), "bc"),
        (Kind::Match(var("d").into(), vec![(pattern, *rest())]), "dabc"),
        (Kind::Match(var("d").into(), vec![(Pattern::Name(name("a")), *rest())]), "dbc"),
        (Kind::Block(vec![Statement::Rec(definitions())], Some(rest())), "c"),
        (Kind::Block(vec![Statement::Item(item("a"))], Some(rest())), "cb"),
        (Kind::Items(vec![item("a"), item("c")], rest()), "b"),
        (Kind::Generic("a".into(), rest()), "abc"),
        (
            Kind::Define {
                function: "a".into(),
                parameter: "b".into(),
                body: rest(),
                rest: rest(),
            },
            "cb",
        ),
    ] {
        assert_eq!(kind.free_variables().concat(), free, "{kind:?}");
    }
}

#[test]
fn a_binder_is_renamed_only_where_it_would_capture() {
    let t = call(fun("y", var("x")), [fun("y", var("y")), fun("x", fun("y", var("x"))), var("y1")]);
    let Kind::Call(_, rest) = &t.node else { panic!() };
    let expected = expr(Kind::Call(fun("y2", var("y")).into(), rest.clone()));
    assert_same(&t.substitute("x", &var("y")), &expected);
    assert_same(&t.rename(|x| x.replace('x', "y")), &expected);
    let swapped = call(var("a"), [var("b")]).substitute_all(&[
        ("a", var("b")),
        ("b", var("a")),
        ("a", var("c")),
    ]);
    assert_same(&swapped, &call(var("b"), [var("a")]));
}

#[test]
fn binders_of_one_name_are_renamed_together_and_the_later_hides_the_earlier() {
    let both = |a, b, body| expr(Kind::Fun(vec![(name(a), None), (name(b), None)], Box::new(body)));
    let t = both("y", "y", call(var("x"), [var("y")]));
    assert_same(&t.substitute("x", &var("y")), &both("y1", "y1", call(var("y"), [var("y1")])));
    assert!(t.alpha_eq(&both("a", "b", call(var("x"), [var("b")]))));
    assert!(!t.alpha_eq(&both("a", "b", call(var("x"), [var("a")]))));
}

#[test]
fn a_type_binder_does_not_capture_the_types_in_a_term() {
    let annotated =
        |a: &str| expr(Kind::Fun(vec![(name("z"), Some(Type::Var(a.into())))], var("z").into()));
    let generic = |a: &str, body: Expr| expr(Kind::Generic(a.into(), body.into()));
    assert_same(
        &generic("a", var("a")).substitute("a", &annotated("a")),
        &generic("a1", annotated("a")),
    );
}

#[test]
fn spans_are_kept_and_not_compared() {
    let at = |span, tree: Expr| Spanned { span, ..tree };
    let binder = |text: &str| vec![(Spanned { node: text.into(), span: 5 }, None)];
    let t = at(1, expr(Kind::Fun(binder("y"), at(2, var("x")).into())));
    let with = |span| at(1, expr(Kind::Fun(binder("y1"), at(span, var("y")).into())));
    let image = at(3, var("y"));
    assert_same(&t.substitute("x", &image), &with(3));
    assert_same(&t.substitute("x", &Box::new(image.clone())), &with(3));
    assert_same(&t.substitute("x", &image.node), &with(2));
    assert_same(&t.rename(|_| "y".into()), &with(2));
    assert!(with(2).alpha_eq(&with(3)));
}

#[test]
fn data_is_compared_by_its_value() {
    let [one, two] = [1, 2].map(|n| Kind::Foreign(Opaque(n)));
    assert!(one.alpha_eq(&one) && !one.alpha_eq(&two));
    assert!(Kind::Real(f64::NAN).alpha_eq(&Kind::Real(f64::NAN)));
    let forgets = |t: &Kind, x: &str, s: &Kind| match t {
        Kind::Foreign(_) => Kind::Foreign(Opaque(1)),
        _ => t.substitute(x, s),
    };
    assert!(super::line(HandWritten::derived(forgets).laws(), "because").contains("Kind::Foreign"));
}

#[test]
fn what_does_not_change_is_shared() {
    let t = call(fun("x", var("x")), [var("x")]);
    let (Kind::Call(before, _), Kind::Call(after, _)) =
        (&t.node, t.substitute("x", &var("y")).node)
    else {
        panic!()
    };
    assert!(Rc::ptr_eq(before, &after));
}

#[test]
fn a_shared_binder_is_right_both_where_it_captures_and_where_it_is_hidden() {
    #[derive(Binding)]
    enum Tree {
        #[soas(variable)]
        Var(String),
        Pair(Box<Tree>, Box<Tree>),
        Lam(#[soas(binder)] String, #[soas(scope)] Inner),
    }
    /// It is behind no pointer, so a walk enters it even when there is nothing to replace.
    #[derive(Binding)]
    struct Inner(#[soas(binder)] Rc<String>, #[soas(scope)] Box<Tree>);

    let (y, var) = (Rc::new("y".to_owned()), |x: &str| Box::new(Tree::Var(x.into())));
    let lam = |x: &str, body| Box::new(Tree::Lam(x.into(), Inner(y.clone(), body)));
    let result = Tree::Pair(lam("z", var("x")), lam("x", var("y"))).substitute("x", &var("y"));
    let Tree::Pair(captures, hidden) = result else { panic!() };
    assert_eq!((captures.free_variables(), hidden.free_variables()), (vec!["y".into()], vec![]));
}

#[test]
fn the_cases_bind_a_name_again_in_a_block() {
    let assumes_distinct_names = |t: &Kind| {
        let Kind::Block(statements, _) = t else { return t.free_variables() };
        let bound = statements
            .iter()
            .filter_map(|s| if let Statement::Let(x, _) = s { Some(&x.node) } else { None });
        let bound = Vec::from_iter(bound);
        assert!(bound.windows(2).all(|two| two[0] != two[1]), "bound again");
        t.free_variables()
    };
    let laws = Adapter::<Kind>::derived().free_variables(assumes_distinct_names);
    assert_eq!(super::line(laws, "because"), "it panics: bound again");
}

#[test]
#[should_panic = "cannot be put for this variable"]
fn an_image_of_another_instance_of_the_type_is_not_passed_over() {
    #[derive(Binding)]
    enum Tree<A> {
        #[soas(variable)]
        Var(String),
        Leaf(A),
    }
    Tree::<i64>::Var("x".into()).substitute("x", &Tree::Leaf(1_i32));
}

#[test]
#[ignore = "slow"]
fn depth_is_no_limit_and_takes_linear_time() {
    let tower = |core| (0..50_000).fold(var(core), |body, i| fun(["y", "z"][i % 2], body));
    let (t, deep_image) = (tower("x"), tower("w"));
    let results = [
        t.substitute("x", &var("y")),
        t.rename(|_| "y".into()),
        var("x").substitute("x", &deep_image),
    ];
    assert!(results[0].alpha_eq(&results[1]) && results[2].alpha_eq(&deep_image));
    assert_eq!(results[0].free_variables(), ["y"]);
    // The compiler's own `drop` would overflow.
    std::mem::forget((t, deep_image, results));
}

#[test]
fn the_signature_has_a_sort_for_each_type() {
    let signature = Expr::signature().unwrap();
    assert_eq!(
        Vec::from_iter(signature.sorts().iter().map(|sort| &**sort.name())),
        ["Kind", "Type"]
    );
    let arity = |name| {
        Vec::from_iter(
            signature.operator(name).unwrap().arguments().iter().map(|place| place.binders.len()),
        )
    };
    assert_eq!(
        (arity("Kind::Define"), arity("Kind::Rec[2]"), arity("Kind::Call[1]")),
        (vec![2, 1], vec![2; 3], vec![0; 2])
    );
}

#[test]
fn data_with_no_example_cannot_be_tested_and_says_so() {
    #[derive(Debug, Binding)]
    enum Tree {
        #[soas(variable)]
        Var(String),
        Leaf(#[soas(ignore)] Opaque),
    }
    assert!(Tree::Leaf(Opaque(1)).alpha_eq(&Tree::Leaf(Opaque(2))));
    let laws = HandWritten::derived(|t: &Tree, x, s| t.substitute(x, s)).laws();
    assert!(super::line(laws, "because").contains("no example of `Opaque`"));
}
