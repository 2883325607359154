//! `Signature.agda` and `Syntax.agda`.

use soas_equational::Equation;
use soas_families::{Context, Sort};
use soas_language::Language;
use soas_notation::{Associativity, Fixity};
use soas_signatures::{Argument, Operator};

use super::indices::Indices;
use super::terms::{LARGEST, Writer, atom, list, nth, subscript};
use super::{SIGNATURE, SYNTAX};
use crate::fill;

fn infix(fixity: Option<Fixity>, name: &str) -> String {
    let keyword = |fixity: Fixity| match fixity.associativity {
        Associativity::Left => "infixl",
        Associativity::Right => "infixr",
        Associativity::Neither => "infix",
    };
    let declared = fixity.filter(|_| name.starts_with('_') || name.ends_with('_'));
    declared
        .map(|fixity| format!("{} {} {name}\n", keyword(fixity), fixity.level))
        .unwrap_or_default()
}

/// `t₁`, `t₂`, …
fn parameters(count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("t{}", subscript(number))).collect()
}

fn applied(head: &str, arguments: &[String]) -> String {
    arguments.iter().fold(head.into(), |text, argument| format!("{text} {argument}"))
}

/// Whether the body of `definition`, and its sorts, need nothing that is undefined.
fn is_complete(language: &Language, definition: &Equation) -> bool {
    let body = Equation::new(
        definition.metavariables().to_vec(),
        definition.right().clone(),
        definition.right().clone(),
    );
    body.is_ok_and(|body| language.waits_for(&body).is_none())
}

impl Writer<'_> {
    pub fn signature(&mut self, warnings: &mut Vec<String>) -> String {
        let (language, signature) = (self.language, self.language.signature());
        let arities = signature
            .operators()
            .iter()
            .flat_map(|o| o.arguments().iter().flat_map(Argument::sorts).chain([o.sort()]));
        let needed =
            Sort::parts(arities.chain(language.sort_definitions().map(|(_, right)| right)));
        let (mut fixities, mut sorts, mut definitions, mut operators) =
            (String::new(), String::new(), String::new(), String::new());
        for (constructor, is_derived) in language.sorts() {
            let name = self.names.sorts[constructor.name()].clone();
            let declaration = format!("{name} : {}Sort\n", "Sort → ".repeat(constructor.arity()));
            match language.sort_definitions().find(|(left, _)| left.name() == constructor.name()) {
                Some((left, right)) => {
                    definitions += &format!(
                        "{declaration}{} = {}\n\n",
                        self.bare_sort(left),
                        self.bare_sort(right)
                    )
                }
                None if is_derived
                    && needed.iter().all(|sort| sort.constructor() != Some(constructor)) =>
                {
                    warnings.push(format!(
                        "the sort `{}` is left out: it has no definition",
                        constructor.name()
                    ));
                    continue;
                }
                None => sorts += &format!("  {declaration}"),
            }
            fixities += &infix(constructor.notation().fixity, &name);
        }
        for operator in signature.operators().iter().chain(signature.literals()) {
            let Indices { telescope, variables } = self.indices(operator);
            let arity = atom(self.list_arity(&operator.arity(), &variables));
            let (for_all, sort) =
                (self.for_all(operator.parameters(), &[]), self.sort(operator.sort()));
            operators += &format!(
                "  {} : {for_all}{telescope}Operator {arity} {sort}\n",
                self.names.operators[operator.name()].1
            );
        }
        let parts = [
            ("fixities", &*fixities),
            ("sorts", &sorts),
            ("definitions", &definitions),
            ("operators", &operators),
        ];
        fill(SIGNATURE, &[&parts[..], &[("module", &self.names.module)]].concat())
    }

    /// `Term 𝔛 β (α ∙ Γ) → … → Term 𝔛 τ Γ`, where the result binds `acts`.
    fn rule(&mut self, places: &[Argument], acts: &Context, sort: &Sort) -> String {
        let all = places.iter().map(|place| (&place.binders, &place.sort)).chain([(acts, sort)]);
        Vec::from_iter(all.map(|(binders, sort)| {
            format!("Term 𝔛 {} {}", self.sort(sort), atom(self.context(binders, "Γ")))
        }))
        .join(" → ")
    }

    pub fn syntax(&mut self, warnings: &mut Vec<String>) -> String {
        let [mut constructors, mut algebra, mut built, mut unique, mut definitions, mut notation] =
            [const { String::new() }; 6];
        let signature = self.language.signature();
        for operator in signature.operators().iter().chain(signature.literals()) {
            let ((name, symbol), indices) =
                (self.names.operators[operator.name()].clone(), self.indices(operator));
            let (name_at, symbol) =
                (applied(&name, &indices.variables), atom(applied(&symbol, &indices.variables)));
            let for_all = self.for_all(operator.parameters(), &["Γ"]) + &indices.telescope;
            if let Some(arity) = operator.lists() {
                // Its arguments stay one list, as a metavariable's do.
                let (arity, sort) =
                    (atom(self.list_arity(arity, &indices.variables)), self.sort(operator.sort()));
                constructors +=
                    &format!("  {name} : {for_all}Args (Term 𝔛) Γ {arity} → Term 𝔛 {sort} Γ\n");
                algebra += &format!("  node (operator {symbol}) ts = {name_at} ts\n");
                built += &format!(
                    "  build ({name_at} ts) = by-symbol (operator {symbol}) (builds ts)\n"
                );
                unique +=
                    &format!("  build-node (operator {symbol}) ts rewrite builds-each ts = refl\n");
                continue;
            }
            let (ts, rule) = (
                parameters(operator.arguments().len()),
                self.rule(operator.arguments(), &Context::EMPTY, operator.sort()),
            );
            let (layer, term) =
                (format!("(operator {symbol}) {}", atom(list(ts.clone()))), applied(&name_at, &ts));
            let builds = atom(list(ts.iter().map(|t| format!("build {t}"))));
            constructors += &format!("  {name} : {for_all}{rule}\n");
            algebra += &format!("  node {layer} = {term}\n");
            built += &format!("  build {} = by-symbol (operator {symbol}) {builds}\n", atom(term));
            unique += &format!("  build-node {layer} = refl\n");
        }
        for (operator, _) in self.language.operators().filter(|(_, is_derived)| *is_derived) {
            let usable = |d: &Equation| {
                !d.is_schema() && d.right().size() <= LARGEST && is_complete(self.language, d)
            };
            match self.language.definition(operator.name()).filter(usable) {
                Some(definition) => definitions += &self.definition(operator, &definition),
                None if operator.lists().is_some() => warnings.push(format!(
                    "the operator `{}` is left out: its definition has lists",
                    operator.name()
                )),
                None => warnings.push(format!(
                    "the operator `{}` is left out: it has no usable definition",
                    operator.name()
                )),
            }
        }
        for operator in self.language.signature().operators() {
            let Some(written) = operator.notation().filter(|_| operator.lists().is_none()) else {
                continue;
            };
            let ts = parameters(operator.arguments().len());
            let symbol = self
                .names
                .mixfix(written, ts.len())
                .unwrap_or_else(|| self.names.fresh(&written.symbol()));
            let fixity = infix(written.fixity, &symbol);
            let pattern = format!(
                "pattern {} = {}\n",
                applied(&symbol, &ts),
                applied(&self.names.operators[operator.name()].0, &ts)
            );
            notation.extend(
                [fixity, pattern]
                    .iter()
                    .filter(|line| !line.is_empty())
                    .map(|line| format!("  {line}")),
            );
        }
        let variables = (0..self.used[0])
            .map(|i| format!("pattern x{} = var {}\n", subscript(i), atom(nth(i, "new", "old"))));
        let metavariables = (0..self.used[1]).map(|i| {
            format!("pattern 𝔪{} ts = mvar {} ts\n", subscript(i), atom(nth(i, "here", "there")))
        });
        let patterns: String = variables.chain(metavariables).collect();
        let parts = [
            ("constructors", &*constructors),
            ("algebra", &algebra),
            ("built", &built),
            ("unique", &unique),
            ("patterns", &patterns),
        ];
        fill(
            SYNTAX,
            &[
                &parts[..],
                &[
                    ("definitions", &definitions),
                    ("notation", &notation),
                    ("module", &self.names.module),
                ],
            ]
            .concat(),
        )
    }

    fn definition(&mut self, operator: &Operator, definition: &Equation) -> String {
        let variables =
            definition.left().operation().map_or(vec![], |operation| operation.sorts().to_vec());
        // A sort that only the body has can be any.
        let hidden = definition
            .sort_variables()
            .into_iter()
            .filter(|variable| !variables.contains(variable));
        let definition = definition.instantiate(
            &mut hidden.map(|variable| (variable, definition.left().sort().clone())).collect(),
        );
        let places = Vec::from_iter(
            definition
                .metavariables()
                .iter()
                .map(|m| Argument { binders: m.parameters().clone(), sort: m.sort().clone() }),
        );
        let (name, ts) =
            (self.names.operators[operator.name()].0.clone(), parameters(places.len()));
        let declared = format!(
            "{}{}",
            self.for_all(&variables, &["𝔛", "Γ"]),
            self.rule(&places, definition.context(), definition.left().sort())
        );
        let (metavariables, acts) = (
            atom(self.metavariables(definition.metavariables())),
            atom(self.context(definition.context(), "∅")),
        );
        let body = atom(self.term(definition.right(), definition.metavariables()));
        format!(
            "{name} : {declared}\n{} =\n  instantiate {metavariables} {acts}\n    {body}\n    {}\n\n",
            applied(&self.at_sorts(&name, &variables), &ts),
            atom(list(ts.clone()))
        )
    }
}
