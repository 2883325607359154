//! The parts of the package that depend on the signature.
//!
//! In `src/typed.rs`, a term's type has its sort and its context. The context is `G` outside the operator,
//! and a binder adds to it. So an operator `fix` of sort `N`, whose argument binds an `N`, is:
//!
//! ```text
//! pub fn fix<G>(t0: Typed<sorts::N, (sorts::N, G)>) -> Typed<sorts::N, G>
//! ```

use rustc_hash::FxHashMap;
use soas_families::{Context, LiteralKind, Name, Sort, deep};
use soas_language::Language;
use soas_signatures::{Operator, Signature, Variety};

use super::names::{KEYWORDS, camel, snake};
use super::operators::{Code, Named};
use super::text::{ANGLE, ROUND, bracketed, declaration, doc, each};
use crate::fill;
use crate::names::Taken;

pub struct Package<'a> {
    pub name: String,
    signature: &'a Signature,
    sorts: FxHashMap<&'a Name, String>,
    operators: Vec<Named<'a>>,
}

/// Whether Rust's types can say what `operator` takes: no list is of binders, or has the length of another.
fn has_a_type(operator: &Operator) -> bool {
    let arity = operator.arity();
    arity.places().iter().all(|place| !place.dots.binds_a_list())
        && arity.places().iter().filter(|place| place.repeats.is_some()).count() == arity.lengths()
}

/// Rust's keywords, and the words of `more`.
fn reserved(more: &str) -> Taken {
    Taken::new(KEYWORDS.split_whitespace().chain(more.split(' ')))
}

/// An expression that chooses among `arms` by the name of `operation`.
fn match_on_name(arms: &str) -> String {
    if arms.is_empty() {
        return "unreachable!(\"there is no operator {}\", operation.name())".into();
    }
    format!(
        "match operation.name() {{\n{arms}other => unreachable!(\"there is no operator {{other}}\"),\n}}"
    )
}

impl<'a> Package<'a> {
    pub fn new(language: &'a Language) -> Self {
        let mut crates = reserved(
            "soas sorts std core alloc test proc_macro laws build deps examples incremental",
        );
        let name = snake(language.name(), "language", &mut crates);
        // Cargo keeps its own crates apart by their names, too.
        let name = if name.starts_with("soas_") { format!("my_{name}") } else { name };
        let signature = language.signature();

        let mut types = reserved("Variable");
        let mut sorts = FxHashMap::default();
        for sort in signature.sorts() {
            sorts.insert(sort.name(), camel(sort.name(), "sort", &mut types));
        }

        let mut variants = reserved("Var Meta Variable Err");
        let mut functions = reserved("var new old main");
        let mut operators = vec![];
        for operator in signature.operators().iter().chain(signature.literals()) {
            let name =
                if operator.literal().is_some() { operator.sort().name() } else { operator.name() };
            operators.push(Named {
                operator,
                variant: camel(name, "op", &mut variants),
                function: snake(name, "op", &mut functions),
            });
        }
        Package { name, signature, sorts, operators }
    }

    /// `src/lib.rs`.
    pub fn library(&self) -> String {
        let mut sorts = String::new();
        let mut sort_arms = String::new();
        for sort in self.signature.sorts() {
            let name = &self.sorts[sort.name()];
            let count = sort.arity();
            sorts += &format!(
                "{}{name}{},\n",
                doc(sort.name()),
                bracketed(ROUND, count, |_| "Box<Sort>".into())
            );
            let parts = bracketed(ROUND, count, |i| format!("Sort::of(s{i}).into()"));
            sort_arms += &format!(
                "({:?}, Some([{}])) => Sort::{name}{parts},\n",
                sort.name(),
                each(count, |i| format!("s{i}"))
            );
        }
        let mut code = Code::default();
        for operator in &self.operators {
            operator.add_to(&mut code);
        }
        // With only constants, two parameters would be unused.
        let has_arguments =
            self.operators.iter().any(|named| !named.operator.arguments().is_empty());
        fill(
            include_str!("../../templates/lib.rs.in"),
            &[
                ("sorts", sorts.trim_end()),
                ("sort_arms", sort_arms.trim_end()),
                ("variants", code.variants.trim_end()),
                ("methods", code.methods.trim_end()),
                ("view_arms", code.view_arms.trim_end()),
                ("build", &match_on_name(&code.build_arms)),
                ("operate", &match_on_name(&code.operate_arms)),
                ("parts", if has_arguments { "parts" } else { "_parts" }),
                ("arguments", if has_arguments { "arguments" } else { "_arguments" }),
            ],
        )
    }

    /// `src/typed.rs`.
    pub fn typed(&self) -> String {
        let mut sorts = String::new();
        for sort in self.signature.sorts() {
            let name = &self.sorts[sort.name()];
            let definition = match sort.arity() {
                0 => format!("enum {name} {{}}"),
                count => {
                    let parameters = each(count, |i| format!("S{i}"));
                    format!(
                        "struct {name}<{parameters}>(std::marker::PhantomData<({parameters},)>);"
                    )
                }
            };
            sorts += &format!("\n{}pub {definition}\n", doc(sort.name()));
        }
        let mut constructors = String::new();
        for named in &self.operators {
            if has_a_type(named.operator) {
                constructors += &self.constructor(named);
            }
        }
        fill(
            include_str!("../../templates/typed.rs.in"),
            &[
                ("package", &self.name),
                ("sorts", &sorts),
                ("constructors", &constructors),
                ("example", &self.example()),
            ],
        )
    }

    fn constructor(&self, Named { operator, variant, function }: &Named) -> String {
        let parameters = operator.parameters();
        // The function's arguments, and the fields that it makes of them.
        let mut arguments = vec![];
        let mut parts = vec![];
        for (i, place) in operator.arity().places().iter().enumerate() {
            let one = self.typed_as(&place.argument.sort, &place.argument.binders, parameters);
            if place.repeats.is_some() {
                arguments.push(format!("t{i}: Vec<{one}>"));
                parts.push(format!("t{i}.into_iter().map(|t| t.0).collect()"));
            } else {
                arguments.push(format!("t{i}: {one}"));
                parts.push(format!("t{i}.0.into()"));
            }
        }
        if let Some(value) = operator.literal() {
            let stored =
                if value.kind() == LiteralKind::Strings { "String" } else { "soas::BigInt" };
            arguments.push(format!("value: impl Into<{stored}>"));
            parts.push("value.into()".into());
        }
        let generics: String = (0..parameters.len()).map(|i| format!("S{i}, ")).collect();
        let doc = declaration(operator);
        let result = self.typed_as(operator.sort(), &Context::EMPTY, parameters);
        let arguments = arguments.join(", ");
        let parts = bracketed(ROUND, parts.len(), |i| parts[i].clone());
        format!(
            "\n{doc}pub fn {function}<{generics}G>({arguments}) -> {result} {{ Typed(Term::{variant}{parts}, PhantomData) }}\n"
        )
    }

    /// What `src/typed.rs` leaves out, if anything.
    pub fn warning(&self) -> Option<String> {
        let untyped = self.signature.operators().iter().filter(|operator| !has_a_type(operator));
        let names = Vec::from_iter(untyped.map(|operator| format!("`{}`", operator.name())));
        if names.is_empty() {
            return None;
        }
        let reason = "a Rust type does not know the length of a list; `Term` has them";
        Some(format!("the module `typed` leaves out {}: {reason}", names.join(", ")))
    }

    /// Doc tests in which an operator is used at its own sort, and at another.
    fn example(&self) -> String {
        let is_suitable = |named: &&Named| {
            *named.operator.variety() == Variety::Plain
                && named.operator.sort().constructor().is_some()
        };
        let Some(Named { operator, function, .. }) = self.operators.iter().find(is_suitable) else {
            return String::new();
        };
        let places = operator.arguments();
        let parameters = operator.parameters();
        let generics: String = (0..parameters.len()).map(|i| format!("S{i}, ")).collect();
        let arguments = each(places.len(), |i| {
            format!("t{i}: {}", self.typed_as(&places[i].sort, &places[i].binders, parameters))
        });
        let package = &self.name;
        let call = each(places.len(), |i| format!("t{i}"));
        let test = |kind: &str, result: &str| {
            format!(
                "//!\n//! ```{kind}\n//! # use {package}::typed::*;\n//! fn example<{generics}G, Other>({arguments}) -> {result} {{\n//!     {package}::typed::{function}({call})\n//! }}\n//! ```\n"
            )
        };
        let right = test("", &self.typed_as(operator.sort(), &Context::EMPTY, parameters));
        let wrong = test("compile_fail,E0308", "Typed<Other, G>");
        format!(
            "//!\n//! An operator makes a term of its own sort:\n{right}//!\n//! It makes none of another:\n{wrong}"
        )
    }

    fn typed_as(&self, sort: &Sort, binders: &Context, parameters: &[Sort]) -> String {
        let opened: String =
            binders.sorts().map(|sort| format!("({}, ", self.as_type(sort, parameters))).collect();
        format!("Typed<{}, {opened}G{}>", self.as_type(sort, parameters), ")".repeat(binders.len()))
    }

    fn as_type(&self, sort: &Sort, parameters: &[Sort]) -> String {
        match parameters.iter().position(|parameter| parameter == sort) {
            Some(number) => format!("S{number}"),
            None => {
                let arguments = bracketed(ANGLE, sort.arguments().len(), |i| {
                    deep(|| self.as_type(&sort.arguments()[i], parameters))
                });
                format!("sorts::{}{arguments}", self.sorts[sort.name()])
            }
        }
    }
}
