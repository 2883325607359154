//! The parts of the package that depend on the signature.

use rustc_hash::FxHashMap;
use soas_families::{Context, LiteralKind, Name, Sort, deep};
use soas_language::Language;
use soas_signatures::{ListPlace, Operator, Signature, Variety};

use super::names::{KEYWORDS, camel, snake};
use super::operators::Named;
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

impl<'a> Package<'a> {
    pub fn new(language: &'a Language) -> Self {
        let taken =
            |more: &'static str| Taken::new(KEYWORDS.split_whitespace().chain(more.split(' ')));
        let name = snake(
            language.name(),
            "language",
            &mut taken(
                "soas sorts std core alloc test proc_macro laws build deps examples incremental",
            ),
        );
        // Cargo keeps its own crates apart by their names, too.
        let name = if name.starts_with("soas_") { format!("my_{name}") } else { name };
        let (mut types, mut variants, mut functions) =
            (taken("Variable"), taken("Var Meta Variable Err"), taken("var new old main"));
        let signature = language.signature();
        let sorts = signature
            .sorts()
            .iter()
            .map(|sort| (sort.name(), camel(sort.name(), "sort", &mut types)))
            .collect();
        let operators = signature.operators().iter().chain(signature.literals()).map(|operator| {
            let name =
                if operator.literal().is_some() { operator.sort().name() } else { operator.name() };
            Named {
                operator,
                variant: camel(name, "op", &mut variants),
                function: snake(name, "op", &mut functions),
            }
        });
        Package { name, signature, sorts, operators: operators.collect() }
    }

    /// `src/lib.rs`.
    pub fn library(&self) -> String {
        let [
            mut sorts,
            mut sort_arms,
            mut variants,
            mut methods,
            mut build,
            mut view_arms,
            mut operate,
        ] = [const { String::new() }; 7];
        for sort in self.signature.sorts() {
            let (name, count) = (&self.sorts[sort.name()], sort.arity());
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
        for operator in &self.operators {
            let all = [&mut variants, &mut methods, &mut build, &mut view_arms, &mut operate];
            all.into_iter().zip(operator.code()).for_each(|(text, more)| *text += &more);
        }
        let by_name = |arms: String| match &*arms {
            "" => "unreachable!(\"there is no operator {}\", operation.name())".into(),
            _ => format!(
                "match operation.name() {{\n{arms}other => unreachable!(\"there is no operator {{other}}\"),\n}}"
            ),
        };
        let unused = if self.operators.iter().all(|named| named.operator.arguments().is_empty()) {
            "_"
        } else {
            ""
        };
        let (build, operate, parts, arguments) = (
            by_name(build),
            by_name(operate),
            format!("{unused}parts"),
            format!("{unused}arguments"),
        );
        let holes = [
            ("sorts", sorts),
            ("sort_arms", sort_arms),
            ("variants", variants),
            ("methods", methods),
            ("view_arms", view_arms),
        ];
        let holes = [
            &holes[..],
            &[("build", build), ("operate", operate), ("parts", parts), ("arguments", arguments)],
        ]
        .concat();
        fill(
            include_str!("../../templates/lib.rs.in"),
            &Vec::from_iter(holes.iter().map(|(name, text)| (*name, text.trim_end()))),
        )
    }

    /// `src/typed.rs`.
    pub fn typed(&self) -> String {
        let sorts = self.signature.sorts().iter().map(|sort| {
            let (name, parameters) = (&self.sorts[sort.name()], |i| format!("S{i}"));
            let definition = match sort.arity() {
                0 => format!("enum {name} {{}}"),
                count => format!(
                    "struct {name}<{0}>(std::marker::PhantomData<({0},)>);",
                    each(count, parameters)
                ),
            };
            format!("\n{}pub {definition}\n", doc(sort.name()))
        });
        let constructors = self
            .operators
            .iter()
            .filter(|named| has_a_type(named.operator))
            .map(|named| self.constructor(named));
        let (sorts, constructors): (String, String) = (sorts.collect(), constructors.collect());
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
        let (arity, parameters) = (operator.arity(), operator.parameters());
        let place = |(i, place): (usize, &ListPlace)| {
            let one = self.typed_as(&place.argument.sort, &place.argument.binders, parameters);
            match place.repeats {
                None => (format!("t{i}: {one}"), format!("t{i}.0.into()")),
                Some(_) => (
                    format!("t{i}: Vec<{one}>"),
                    format!("t{i}.into_iter().map(|t| t.0).collect()"),
                ),
            }
        };
        let value = operator.literal().map(|value| {
            let stored =
                if value.kind() == LiteralKind::Strings { "String" } else { "soas::BigInt" };
            (format!("value: impl Into<{stored}>"), "value.into()".into())
        });
        let (arguments, parts): (Vec<_>, Vec<_>) =
            arity.places().iter().enumerate().map(place).chain(value).unzip();
        let generics: String = (0..parameters.len()).map(|i| format!("S{i}, ")).collect();
        let (doc, result) =
            (declaration(operator), self.typed_as(operator.sort(), &Context::EMPTY, parameters));
        let (arguments, parts) =
            (arguments.join(", "), bracketed(ROUND, parts.len(), |i| parts[i].clone()));
        format!(
            "\n{doc}pub fn {function}<{generics}G>({arguments}) -> {result} {{ Typed(Term::{variant}{parts}, PhantomData) }}\n"
        )
    }

    /// What `src/typed.rs` leaves out, if anything.
    pub fn warning(&self) -> Option<String> {
        let untyped = self.signature.operators().iter().filter(|operator| !has_a_type(operator));
        let names = Vec::from_iter(untyped.map(|operator| format!("`{}`", operator.name())));
        let reason = "a Rust type does not know the length of a list; `Term` has them";
        (!names.is_empty())
            .then(|| format!("the module `typed` leaves out {}: {reason}", names.join(", ")))
    }

    /// Doc tests in which an operator is used at its own sort, and at another.
    fn example(&self) -> String {
        let is_plain = |operator: &Operator| *operator.variety() == Variety::Plain;
        let Some(Named { operator, function, .. }) = self.operators.iter().find(|named| {
            is_plain(named.operator) && named.operator.sort().constructor().is_some()
        }) else {
            return String::new();
        };
        let (places, parameters) = (operator.arguments(), operator.parameters());
        let generics: String = (0..parameters.len()).map(|i| format!("S{i}, ")).collect();
        let arguments = each(places.len(), |i| {
            format!("t{i}: {}", self.typed_as(&places[i].sort, &places[i].binders, parameters))
        });
        let test = |kind: &str, result: &str| {
            let (package, call) = (&self.name, each(places.len(), |i| format!("t{i}")));
            format!(
                "//!\n//! ```{kind}\n//! # use {package}::typed::*;\n//! fn example<{generics}G, Other>({arguments}) -> {result} {{\n//!     {package}::typed::{function}({call})\n//! }}\n//! ```\n"
            )
        };
        let (right, wrong) = (
            test("", &self.typed_as(operator.sort(), &Context::EMPTY, parameters)),
            test("compile_fail,E0308", "Typed<Other, G>"),
        );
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
