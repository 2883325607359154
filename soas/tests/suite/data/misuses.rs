// Each line with a comment must be refused, with a message that has the comment's text.
#![allow(dead_code)]

use soas::Binding;

struct Foreign;

#[derive(Binding)]
enum Term {
    #[soas(variable)]
    Var(String),
}

#[derive(Binding)]
enum Type {
    #[soas(variable)]
    Var(String),
}

#[derive(Binding)]
enum Pattern {
    Name(#[soas(binder)] String),
}

#[derive(Binding)]
enum NoScope {
    #[soas(variable)]
    Var(String),
    Lam(#[soas(binder)] String, Box<NoScope>), // mark the fields that it binds in with `#[soas(scope)]`
}

#[derive(Binding)]
enum NoBinder {
    #[soas(variable)]
    Var(String),
    Lam(String, #[soas(scope)] Box<NoBinder>), // mark the field with the bound name or pattern with `#[soas(binder)]`
}

#[derive(Binding)]
enum UnmarkedArms {
    #[soas(variable)]
    Var(String),
    Match(Vec<(Pattern, UnmarkedArms)>), // write `#[soas(arms)]`
}

#[derive(Binding)]
struct BindsANumber {
    #[soas(binder)]
    count: usize, // write `#[soas(count)]`
    #[soas(scope)]
    body: Term,
}

#[derive(Binding)]
struct WhichSort {
    #[soas(binder)]
    name: String, // as in `#[soas(binder = Expr)]`
    #[soas(scope)]
    body: (Term, Type),
}

#[derive(Binding)]
struct WhichBinder {
    #[soas(binder)]
    x: String,
    #[soas(scope)]
    left: Term, // as in `#[soas(scope(x))]`
    #[soas(binder)]
    y: String,
    #[soas(scope)]
    right: Term,
}

#[derive(Binding)]
struct Unseen {
    #[soas(binder)]
    name: String, // add `export`
    #[soas(binder)]
    parameter: String,
    #[soas(scope(parameter))]
    body: Term,
}

#[derive(Binding)]
enum Statement {
    Let(#[soas(binder)] String, Term),
    Rec(#[soas(binder, scope)] Vec<(String, Term)>), // add `export`
}

#[derive(Binding)]
struct Body(Option<Type>, Vec<Line>);

#[derive(Binding)]
struct Line(Term, u32);

#[derive(Binding)]
struct WhichSortFurtherIn {
    #[soas(binder)]
    name: String, // as in `#[soas(binder = Expr)]`
    #[soas(scope)]
    body: Body,
}

#[derive(Binding)]
enum Nameless {
    #[soas(binder)]
    Name(String),
}

#[derive(Binding)]
struct BindsNoName {
    #[soas(binder)]
    pattern: Nameless, // from the variant to the field
    #[soas(scope)]
    body: Term,
}

#[derive(Binding)]
struct PatternSecond(#[soas(arms)] Vec<(u32, Pattern, Term)>); // must be in its first part

#[derive(Binding)]
struct Clause(Vec<Arm>, u32);

#[derive(Binding)]
struct Arm(Pattern, u32);

#[derive(Binding)]
enum UnmarkedFurtherIn {
    #[soas(variable)]
    Var(String),
    Match(Vec<Clause>), // this holds binders that have no scope
}

#[derive(Binding)]
enum CountsNames {
    #[soas(variable)]
    Var(usize),
    Fun(#[soas(count)] Vec<String>, #[soas(scope)] Box<CountsNames>), // count themselves
}

#[derive(Binding)]
struct NotDerived {
    term: Term,
    other: Foreign, // mark the field `#[soas(data)]` or `#[soas(ignore)]`
}

#[derive(Binding)]
enum NoName {
    #[soas(variable)]
    Var(f64), // use `String`
}

#[derive(Binding)]
enum TwoFields {
    #[soas(variable)]
    Var(String, usize), // mark a span with `#[soas(ignore)]`
}

#[derive(Binding)]
enum TwoVariables {
    #[soas(variable)]
    Free(String),
    #[soas(variable)] // a type has one `variable` variant
    Bound(usize),
}

#[derive(Binding)]
enum Misplaced {
    Var(#[soas(variable)] String), // from the field to the variant
}

#[derive(Binding)]
struct Mistyped(#[soas(skip)] String); // write one of `binder`, `scope`

#[derive(Binding)]
struct Both(#[soas(data, scope)] String); // `scope` does not go with `data`

#[derive(Binding)]
struct Borrowed<'a>(&'a str); // a tree must own its parts
