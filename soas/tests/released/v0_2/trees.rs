//! `#[derive(Binding)]`, and adapters for a user's own operations.

use std::collections::BTreeMap;
use std::rc::Rc;

use soas::ast::{HasVariables, SimpleTree};
use soas::testing::{Adapter, HandWritten, Law, Settings, Status};
use soas::{Binding, Language};

#[derive(Clone, Debug, PartialEq, Binding)]
struct Expr {
    kind: Kind,
    #[soas(ignore)]
    span: (u32, u32),
}

#[derive(Clone, Debug, PartialEq, Binding)]
enum Kind {
    #[soas(variable)]
    Var(String),
    Float(#[soas(data, examples = [0.5, 2.0])] f64),
    Record(BTreeMap<String, Rc<Expr>>),
    Fun(#[soas(binder)] Vec<(String, Type)>, #[soas(scope)] Box<Expr>),
    Generic(#[soas(binder = Type)] String, #[soas(scope)] Box<Expr>),
    Either(#[soas(binder)] String, #[soas(scope(0))] Box<Expr>, #[soas(binder)] String, #[soas(scope(2))] Box<Expr>),
    LetRec(#[soas(binder, scope)] Vec<Function>, #[soas(scope)] Box<Expr>),
    Block(#[soas(sequential)] Vec<(Option<String>, Expr)>),
    Match(Box<Expr>, #[soas(arms)] Vec<(Pattern, Expr)>),
}

#[derive(Clone, Debug, PartialEq, Binding)]
struct Function {
    #[soas(binder, export)]
    name: String,
    #[soas(binder)]
    parameters: Vec<String>,
    #[soas(scope)]
    body: Expr,
}

#[derive(Clone, Debug, PartialEq, Binding)]
enum Pattern {
    Name(#[soas(binder)] String),
    Record(Vec<(String, Pattern)>),
}

#[derive(Clone, Debug, PartialEq, Binding)]
enum Type {
    #[soas(variable)]
    Var(Symbol),
    Forall(#[soas(binder)] Symbol, #[soas(scope)] Box<Type>),
}

#[derive(Clone, Debug, PartialEq, Binding)]
#[soas(name)]
struct Symbol(String);

impl AsRef<str> for Symbol {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl From<&str> for Symbol {
    fn from(name: &str) -> Symbol {
        Symbol(name.into())
    }
}

#[derive(Clone, Debug, PartialEq, Binding)]
enum Nameless {
    #[soas(variable)]
    Var(usize),
    Pair(Box<Nameless>, Box<Nameless>),
    Lam(#[soas(scope)] Box<Nameless>),
    Split(#[soas(scope, binds = 2)] Box<Nameless>),
    Fun(#[soas(count)] usize, #[soas(scope)] Box<Nameless>),
}

fn expr(kind: Kind) -> Expr {
    Expr { kind, span: (0, 0) }
}

fn var(name: &str) -> Expr {
    expr(Kind::Var(name.into()))
}

fn all_free<T: Binding + HasVariables>(tree: &T) -> Vec<T::Variable> {
    tree.free_variables()
}

fn fails(laws: Vec<Law>) -> bool {
    let mut settings = Settings::new(0, 30);
    settings.shrink = false;
    laws.iter().any(|law| matches!(law.run(&settings).status, Status::Fail(_)))
}

#[test]
fn names() {
    let fun = |x: &str, a: &str, body| expr(Kind::Fun(vec![(x.into(), Type::Var(a.into()))], Box::new(body)));
    let f = fun("x", "a", var("a"));
    assert_eq!(f.substitute("a", &Type::Var("b".into())), fun("x", "b", var("a")));
    assert!(f.substitute("a", &var("x")).alpha_eq(&fun("y", "a", var("x"))));
    assert_eq!(f.substitute_all(&[("a", var("c")), ("c", var("d"))]), fun("x", "a", var("c")));
    assert_eq!(f.rename(|name| format!("{name}2")).rename_of::<Type>(|_| "t".into()), fun("x", "t", var("a2")));
    assert!(expr(Kind::Generic("a".into(), f.into())).free_variables_of::<Type>().is_empty());

    let function = Function { name: "f".into(), parameters: vec!["p".into()], body: var("f") };
    let arm = (Pattern::Record(vec![("label".into(), Pattern::Name("y".into()))]), var("y"));
    let block = expr(Kind::Block(vec![
        (Some("a".into()), var("a")),
        (None, expr(Kind::LetRec(vec![function], var("p").into()))),
        (None, expr(Kind::Match(var("label").into(), vec![arm]))),
        (None, expr(Kind::Either("l".into(), var("r").into(), "r".into(), var("r").into()))),
        (None, expr(Kind::Record([("key".into(), Rc::new(expr(Kind::Float(1.5))))].into()))),
    ]));
    assert_eq!(all_free(&block), ["a", "p", "label", "r"]);
    assert!(var("x").alpha_eq(&Expr { span: (1, 2), ..var("x") }));
    assert!(Expr::signature().is_ok());
}

#[test]
fn indices() {
    use Nameless::{Fun, Lam, Pair, Split, Var};

    let term = Pair(Lam(Var(1).into()).into(), Split(Fun(3, Var(6).into()).into()).into());
    assert_eq!((term.free_variables(), term.shift(2).free_variables()), (vec![0, 1], vec![2, 3]));
    assert_eq!(term.instantiate(&Var(7)).free_variables(), [7, 0]);
    assert_eq!(term.instantiate_all(&[Var(4), Var(5)]).free_variables(), [4, 5]);
    assert_eq!(term.substitute(1, &Var(9)).free_variables(), [0, 9]);
}

#[test]
fn derived_trees_are_tested() {
    assert!(!fails(HandWritten::derived(|t: &Type, x, s| t.substitute(x, s)).laws()));
    assert!(fails(Adapter::<Expr, Type>::derived().substitution(|t, _: &str, _| t.clone())));
    let adapter = Adapter::<Nameless>::derived();
    assert!(!fails(adapter.innermost(|t, s| t.instantiate(s))));
    assert!(!fails(adapter.alpha_eq(|a, b| a == b)));
    assert!(fails(adapter.shift(|t, _, by| t.shift(by))));
    assert!(fails(adapter.simultaneous(|t, _: &[(usize, Nameless)]| t.clone())));
}

#[derive(Clone, Debug)]
enum Foreign {
    Var(String),
    Int(i64),
    Text(String),
    Call(Vec<Foreign>),
    Fun(Vec<String>, Box<Foreign>),
}

fn to(term: &Foreign) -> SimpleTree {
    match term {
        Foreign::Var(x) => SimpleTree::named(x),
        Foreign::Int(n) => SimpleTree::node("int", [SimpleTree::literal(*n)]),
        Foreign::Text(text) => SimpleTree::node("text", [SimpleTree::literal(text.clone())]),
        Foreign::Call(all) => SimpleTree::node("call", [SimpleTree::list(all.iter().map(to))]),
        Foreign::Fun(names, body) => SimpleTree::node("fun", [to(body).under(names)]),
    }
}

fn from(tree: &SimpleTree) -> Foreign {
    match tree.operator() {
        _ if tree.is_variable() => Foreign::Var(tree.name().into()),
        "int" => Foreign::Int(tree[0].integer()),
        "text" => Foreign::Text(tree[0].text().into()),
        "call" => Foreign::Call(tree[0].children().iter().map(from).collect()),
        _ => Foreign::Fun(tree[0].binders().to_vec(), from(&tree[0]).into()),
    }
}

fn free(term: &Foreign) -> Vec<String> {
    match term {
        Foreign::Var(x) => vec![x.clone()],
        Foreign::Int(_) | Foreign::Text(_) => vec![],
        Foreign::Call(all) => all.iter().flat_map(free).collect(),
        Foreign::Fun(names, body) => free(body).into_iter().filter(|x| !names.contains(x)).collect(),
    }
}

#[test]
fn converted_trees_are_tested() {
    let text = "type\n E : 0-ary\n Int : integers\n Text : strings\nterm\n int : Int -> E\n text : Text -> E\n call : E... -> E\n fun : (E...).E -> E";
    let language = Language::parse("foreign", text).unwrap();
    let adapter = Adapter::new(language.signature(), to, from).of_sort("E");
    assert!(!fails(adapter.free_variables(free)));
    assert!(fails(adapter.clone().shared_sorts().free_variables(|_| Vec::<String>::new())));
    let _: Adapter<Foreign> = adapter.clone().separate_sorts().first_index(1).with_variables_of(&adapter);
    assert_eq!((SimpleTree::indexed(3).index(), SimpleTree::named("x").under(["y"]).binder()), (3, "y"));
}
