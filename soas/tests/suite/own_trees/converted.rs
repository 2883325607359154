//! Testing a tree through two conversion functions: System F, with de Bruijn indices.

use soas::Language;
use soas::ast::SimpleTree as Tree;
use soas::testing::{Adapter, Law, check};

use super::{line, passes};
use crate::common::parse;

#[derive(Clone, Debug)]
enum Type {
    Var(usize),
    Arrow(Box<Type>, Box<Type>),
    Forall(Box<Type>),
}

#[derive(Clone, Debug)]
enum Term {
    Var(usize),
    Lam(Type, Box<Term>),
    App(Box<Term>, Box<Term>),
    TypeLam(Box<Term>),
    TypeApp(Box<Term>, Type),
}

fn system_f() -> Language {
    parse(
        "
type
  Ty : 0-ary
  Tm : 0-ary
term
  arrow  : Ty  Ty     ->  Ty
  forall : Ty.Ty      ->  Ty
  lam    : Ty  Tm.Tm  ->  Tm
  app    : Tm  Tm     ->  Tm
  tlam   : Ty.Tm      ->  Tm
  tapp   : Tm  Ty     ->  Tm",
    )
}

fn of_type(a: &Type) -> Tree {
    match a {
        Type::Var(index) => Tree::indexed(*index),
        Type::Arrow(a, b) => Tree::node("arrow", [of_type(a), of_type(b)]),
        Type::Forall(a) => Tree::node("forall", [of_type(a)]),
    }
}

fn to_type(t: &Tree) -> Type {
    match t.operator() {
        "arrow" => Type::Arrow(to_type(&t[0]).into(), to_type(&t[1]).into()),
        "forall" => Type::Forall(to_type(&t[0]).into()),
        _ => Type::Var(t.index()),
    }
}

fn of_term(t: &Term) -> Tree {
    match t {
        Term::Var(index) => Tree::indexed(*index),
        Term::Lam(a, body) => Tree::node("lam", [of_type(a), of_term(body)]),
        Term::App(f, a) => Tree::node("app", [of_term(f), of_term(a)]),
        Term::TypeLam(body) => Tree::node("tlam", [of_term(body)]),
        Term::TypeApp(f, a) => Tree::node("tapp", [of_term(f), of_type(a)]),
    }
}

fn to_term(t: &Tree) -> Term {
    match t.operator() {
        "lam" => Term::Lam(to_type(&t[0]), to_term(&t[1]).into()),
        "app" => Term::App(to_term(&t[0]).into(), to_term(&t[1]).into()),
        "tlam" => Term::TypeLam(to_term(&t[0]).into()),
        "tapp" => Term::TypeApp(to_term(&t[0]).into(), to_type(&t[1])),
        _ => Term::Var(t.index()),
    }
}

/// How many term binders and type binders are around a place.
type Depth = (usize, usize);

impl Type {
    fn map(&self, depth: usize, leaf: &dyn Fn(usize, usize) -> Type) -> Type {
        match self {
            Type::Var(index) if *index < depth => self.clone(),
            Type::Var(index) => leaf(*index, depth),
            Type::Arrow(a, b) => Type::Arrow(a.map(depth, leaf).into(), b.map(depth, leaf).into()),
            Type::Forall(a) => Type::Forall(a.map(depth + 1, leaf).into()),
        }
    }

    /// What the free `index` becomes under `depth` binders, when this is put for index 0.
    fn for_index(&self, index: usize, depth: usize) -> Type {
        if index == depth {
            self.map(0, &|i, _| Type::Var(i + depth))
        } else {
            Type::Var(index - 1)
        }
    }
}

impl Term {
    fn map(
        &self,
        (terms, types): Depth,
        var: &dyn Fn(usize, Depth) -> Term,
        ty: &dyn Fn(usize, usize) -> Type,
    ) -> Term {
        let under = |t: &Term, depth| Box::new(t.map(depth, var, ty));
        match self {
            Term::Var(index) if *index < terms => self.clone(),
            Term::Var(index) => var(*index, (terms, types)),
            Term::Lam(a, body) => Term::Lam(a.map(types, ty), under(body, (terms + 1, types))),
            Term::App(f, a) => Term::App(under(f, (terms, types)), under(a, (terms, types))),
            Term::TypeLam(body) => Term::TypeLam(under(body, (terms, types + 1))),
            Term::TypeApp(f, a) => Term::TypeApp(under(f, (terms, types)), a.map(types, ty)),
        }
    }

    fn shift(&self, skipped: Depth, (terms, types): Depth) -> Term {
        self.map(skipped, &|i, _| Term::Var(i + terms), &|i, _| Type::Var(i + types))
    }

    /// Right if `s` is shifted by `1` for each type binder.
    fn beta(&self, s: &Term, for_each_type_binder: usize) -> Term {
        let var = |index, (terms, types): Depth| match index == terms {
            true => s.shift((0, 0), (terms, types * for_each_type_binder)),
            false => Term::Var(index - 1),
        };
        self.map((0, 0), &var, &|i, _| Type::Var(i))
    }

    fn type_beta(&self, a: &Type) -> Term {
        self.map((0, 0), &|i, _| Term::Var(i), &|i, depth| a.for_index(i, depth))
    }
}

fn terms() -> Adapter<Term> {
    Adapter::new(system_f().signature(), of_term, to_term).of_sort("Tm").separate_sorts()
}

fn types() -> Adapter<Type> {
    Adapter::new(system_f().signature(), of_type, to_type).of_sort("Ty").separate_sorts()
}

#[test]
fn system_f_with_separate_indices_passes() {
    let types_in_terms = terms().with_variables_of(&types());
    let laws = [
        terms().innermost(|t, s| t.beta(s, 1)),
        types_in_terms.innermost(Term::type_beta),
        types().innermost(|a, b| a.map(0, &|i, depth| b.for_index(i, depth))),
        terms().shift(|t, skipped, by| t.shift((skipped, 0), (by, 0))),
        types_in_terms.shift(|t, skipped, by| t.shift((0, skipped), (0, by))),
    ];
    passes(laws.concat());
}

#[test]
fn a_wrong_shift_of_types_under_a_type_binder_is_found_in_a_small_case() {
    for (by, why) in [
        (0, "should be 1: the substituted term was not shifted enough"),
        (2, "should be 1: the substituted term was shifted wrongly"),
    ] {
        let broken = check(terms().innermost(move |t, s| t.beta(s, by))).unwrap_err();
        let report = broken.to_string();
        assert!(
            broken.failure.size <= 8 && report.contains(why) && report.contains("the `Ty` index"),
            "{report}"
        );
    }
}

#[test]
fn a_shift_that_ignores_its_cutoff_or_moves_the_other_sort_is_found() {
    assert!(
        line(terms().shift(|t, _, by| t.shift((0, 0), (by, 0))), "because")
            .contains("a free index was moved wrongly")
    );
    assert!(
        line(terms().shift(|t, skipped, by| t.shift((skipped, 0), (by, by))), "because")
            .contains("`Ty` index")
    );
}

#[test]
fn indices_that_are_separate_do_not_pass_as_shared() {
    check(terms().shared_sorts().innermost(|t, s| t.beta(s, 1))).unwrap_err();
}

#[test]
fn a_wrong_adapter_is_told_from_a_wrong_function() {
    let laws = |adapter: Adapter<Term>| -> Vec<Law> { adapter.innermost(|t, s| t.beta(s, 1)) };
    let adapter =
        |to: fn(&Term) -> Tree| Adapter::new(system_f().signature(), to, to_term).of_sort("Tm");
    for (adapter, why) in [
        (adapter(of_term), "say `.separate_sorts()` or `.shared_sorts()`"),
        (terms().of_sort("Term"), "the signature has no sort `Term`"),
        (
            adapter(|_| Tree::indexed(0)).separate_sorts(),
            "the conversions do not fit the signature: one does not undo the other",
        ),
        (
            adapter(|_| Tree::node("abs", [])).separate_sorts(),
            "the conversions do not fit the signature: the signature has no operator `abs`",
        ),
        (
            adapter(|_| panic!("no")).separate_sorts(),
            "the conversions do not fit the signature: it panics: no",
        ),
    ] {
        assert!(line(laws(adapter), "because").ends_with(why), "{why}");
    }
}

/// Each argument of `rec` binds the same names, which the tree has once.
#[test]
fn arguments_may_share_one_list_of_names() {
    #[derive(Debug, soas::Binding)]
    enum Expr {
        #[soas(variable)]
        Var(String),
        Int(i32),
        Rec(#[soas(binder)] Vec<String>, #[soas(scope)] Vec<Expr>, #[soas(scope)] Box<Expr>),
    }
    fn to(e: &Expr) -> Tree {
        match e {
            Expr::Var(x) => Tree::named(x),
            Expr::Int(n) => Tree::node("int", [Tree::literal(i64::from(*n))]),
            Expr::Rec(xs, es, e) => {
                Tree::node("rec", [Tree::list(es.iter().map(|e| to(e).under(xs))), to(e).under(xs)])
            }
        }
    }
    fn from(t: &Tree) -> Expr {
        match t.operator() {
            "int" => Expr::Int(t[0].integer() as i32),
            "rec" => Expr::Rec(
                t[1].binders().into(),
                t[0].children().iter().map(from).collect(),
                from(&t[1]).into(),
            ),
            _ => Expr::Var(t.name().into()),
        }
    }
    let language = parse(
        "type\n E : 0-ary\n I : integers\nterm\n int : I -> E\n rec : ((E...n).E)...n  (E...n).E -> E",
    );
    let adapter = Adapter::new(language.signature(), to, from);
    passes(adapter.substitution(|t, x: &str, s| soas::Binding::substitute(t, x, s)));
    let panics = |t: &Expr, x: &str, s: &Expr| {
        if let Expr::Int(-1) = t { todo!() } else { soas::Binding::substitute(t, x, s) }
    };
    assert!(line(adapter.substitution(panics), "call").starts_with("substitute(Int(-1), "));
}
