//! The parts of the package that depend on the signature.

use rustc_hash::FxHashMap;
use soas_families::{Context, Name, Sort, deep};
use soas_language::Language;
use soas_signatures::{Operator, Signature};

use super::names::{KEYWORDS, camel, snake};
use crate::fill;
use crate::names::Taken;

pub struct Package<'a> {
    pub name: String,
    signature: &'a Signature,
    sorts: FxHashMap<&'a Name, String>,
    /// Each operator, with the names of its variant and of its functions.
    operators: Vec<(&'a Operator, String, String)>,
}

/// `item(0), item(1), …`.
fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(", ")
}

/// The same in brackets, or nothing.
fn bracketed([open, close]: [&str; 2], count: usize, item: impl Fn(usize) -> String) -> String {
    if count == 0 { String::new() } else { format!("{open}{}{close}", each(count, item)) }
}

const ROUND: [&str; 2] = ["(", ")"];
const ANGLE: [&str; 2] = ["<", ">"];

/// A doc comment that shows `text` as code, whatever it has in it.
fn doc(text: &str) -> String {
    let visible = |c: char| {
        if c == '`' || !c.is_ascii() && c.escape_debug().len() > 1 || c.is_control() {
            c.escape_unicode().to_string()
        } else {
            c.into()
        }
    };
    format!("/// `{}`\n", text.chars().map(visible).collect::<String>())
}

fn declaration(operator: &Operator) -> String {
    let places = operator
        .arguments()
        .iter()
        .map(|place| place.binders.binding(&place.sort) + "  ")
        .collect::<String>();
    doc(&format!(
        "{} : {places}{}{}",
        operator.name(),
        if places.is_empty() { "" } else { "-> " },
        operator.sort()
    ))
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
        let operators = signature.operators().iter().map(|o| {
            (o, camel(o.name(), "op", &mut variants), snake(o.name(), "op", &mut functions))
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
        for (operator, variant, function) in &self.operators {
            let (name, count, doc) =
                (operator.name(), operator.arguments().len(), declaration(operator));
            variants +=
                &format!("{doc}{variant}{},\n", bracketed(ROUND, count, |_| "Box<Term>".into()));
            let closures = bracketed([", ", ""], count, |i| format!("t{i}: Closure<Self::Value>"));
            methods += &format!("\n{doc}fn {function}(&self{closures}) -> Self::Value;\n");
            build += &format!(
                "{name:?} => Term::{variant}{},\n",
                bracketed(ROUND, count, |_| "parts.argument()".into())
            );
            let arguments: String = (0..count).map(|i| format!(".argument(t{i})")).collect();
            view_arms += &format!(
                "Term::{variant}{} => View::operator({name:?}){arguments},\n",
                bracketed(ROUND, count, |i| format!("t{i}"))
            );
            operate += &format!(
                "{name:?} => Interpretation::{function}(&self.0{}),\n",
                bracketed([", ", ""], count, |i| format!("arguments[{i}].clone()"))
            );
        }
        let by_name = |arms: String| match &*arms {
            "" => "unreachable!(\"there is no operator {}\", operation.name())".into(),
            _ => format!(
                "match operation.name() {{\n{arms}other => unreachable!(\"there is no operator {{other}}\"),\n}}"
            ),
        };
        let unused = if self.operators.iter().all(|(operator, ..)| operator.arguments().is_empty())
        {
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
        let constructors = self.operators.iter().map(|(operator, variant, function)| {
            let (places, parameters) = (operator.arguments(), operator.parameters());
            let generics: String = (0..parameters.len()).map(|i| format!("S{i}, ")).collect();
            let arguments = each(places.len(), |i| format!("t{i}: {}", self.typed_as(&places[i].sort, &places[i].binders, parameters)));
            let (result, parts) = (self.typed_as(operator.sort(), &Context::EMPTY, parameters), bracketed(ROUND, places.len(), |i| format!("t{i}.0.into()")));
            format!("\n{}pub fn {function}<{generics}G>({arguments}) -> {result} {{ Typed(Term::{variant}{parts}, PhantomData) }}\n", declaration(operator))
        });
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

    /// Doc tests in which an operator is used at its own sort, and at another.
    fn example(&self) -> String {
        let Some((operator, _, function)) =
            self.operators.iter().find(|(operator, ..)| operator.sort().constructor().is_some())
        else {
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
