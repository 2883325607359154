//! `Signature.agda` and `Syntax.agda`.
//!
//! The operator `plus : N  N -> N` is a symbol in the first, and a constructor of terms in the second:
//!
//! ```text
//! plusₒ : Operator ([ ∅ ⊢ N ] [ ∅ ⊢ N ] none) N
//!
//! plus : ∀ {Γ} → Term 𝔛 N Γ → Term 𝔛 N Γ → Term 𝔛 N Γ
//! node (operator plusₒ) (t₁ ∷ t₂ ∷ []) = plus t₁ t₂
//! ```

use soas_equational::Equation;
use soas_families::{Context, Sort};
use soas_language::Language;
use soas_notation::{Associativity, Fixity};
use soas_signatures::{Argument, Operator};

use super::indices::Indices;
use super::names::OperatorNames;
use super::terms::{LARGEST, Writer, atom, list, nth, subscript};
use super::{SIGNATURE, SYNTAX};
use crate::fill;

/// The lines that the operators put in four parts of `Syntax.agda`.
#[derive(Default)]
struct Clauses {
    /// The constructors of `Term`.
    constructors: String,
    /// The clauses of `node`.
    algebra: String,
    /// The clauses of `build`.
    built: String,
    /// The clauses of `build-node`.
    unique: String,
}

/// The line that declares the fixity of `name`, if it has one and starts or ends with an argument.
fn infix(fixity: Option<Fixity>, name: &str) -> String {
    let Some(fixity) = fixity else { return String::new() };
    if !name.starts_with('_') && !name.ends_with('_') {
        return String::new();
    }
    let keyword = match fixity.associativity {
        Associativity::Left => "infixl",
        Associativity::Right => "infixr",
        Associativity::Neither => "infix",
    };
    format!("{keyword} {} {name}\n", fixity.level)
}

/// `t₁`, `t₂`, …
fn parameters(count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("t{}", subscript(number))).collect()
}

fn applied(head: &str, arguments: &[String]) -> String {
    let mut text = String::from(head);
    for argument in arguments {
        text += " ";
        text += argument;
    }
    text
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
        let language = self.language;
        let signature = language.signature();
        let arities = signature
            .operators()
            .iter()
            .flat_map(|o| o.arguments().iter().flat_map(Argument::sorts).chain([o.sort()]));
        let needed =
            Sort::parts(arities.chain(language.sort_definitions().map(|(_, right)| right)));
        let mut fixities = String::new();
        let mut sorts = String::new();
        let mut definitions = String::new();
        for (constructor, is_derived) in language.sorts() {
            let name = self.names.sorts[constructor.name()].clone();
            let declaration = format!("{name} : {}Sort\n", "Sort → ".repeat(constructor.arity()));
            match language.sort_definitions().find(|(left, _)| left.name() == constructor.name()) {
                Some((left, right)) => {
                    let left = self.bare_sort(left);
                    let right = self.bare_sort(right);
                    definitions += &format!("{declaration}{left} = {right}\n\n");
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
        let mut operators = String::new();
        for operator in signature.operators().iter().chain(signature.literals()) {
            let Indices { telescope, variables } = self.indices(operator);
            let arity = atom(self.list_arity(&operator.arity(), &variables));
            let for_all = self.for_all(operator.parameters(), &[]);
            let sort = self.sort(operator.sort());
            let symbol = &self.names.operators[operator.name()].symbol;
            operators += &format!("  {symbol} : {for_all}{telescope}Operator {arity} {sort}\n");
        }
        fill(
            SIGNATURE,
            &[
                ("module", &self.names.module),
                ("fixities", &fixities),
                ("sorts", &sorts),
                ("definitions", &definitions),
                ("operators", &operators),
            ],
        )
    }

    /// `Term 𝔛 β (α ∙ Γ) → … → Term 𝔛 τ Γ`, where the result binds `acts`.
    fn rule(&mut self, places: &[Argument], acts: &Context, sort: &Sort) -> String {
        let mut text = String::new();
        for place in places {
            text += &self.term_type(&place.binders, &place.sort);
            text += " → ";
        }
        text + &self.term_type(acts, sort)
    }

    /// `Term 𝔛 β (α ∙ Γ)`.
    fn term_type(&mut self, binders: &Context, sort: &Sort) -> String {
        format!("Term 𝔛 {} {}", self.sort(sort), atom(self.context(binders, "Γ")))
    }

    pub fn syntax(&mut self, warnings: &mut Vec<String>) -> String {
        let signature = self.language.signature();
        let mut clauses = Clauses::default();
        for operator in signature.operators().iter().chain(signature.literals()) {
            self.add_clauses(operator, &mut clauses);
        }
        let definitions = self.definitions(warnings);
        let notation = self.notation();
        // Last, as the definitions may use more variables.
        let patterns = self.variable_patterns();
        fill(
            SYNTAX,
            &[
                ("module", &self.names.module),
                ("constructors", &clauses.constructors),
                ("algebra", &clauses.algebra),
                ("built", &clauses.built),
                ("unique", &clauses.unique),
                ("patterns", &patterns),
                ("definitions", &definitions),
                ("notation", &notation),
            ],
        )
    }

    fn add_clauses(&mut self, operator: &Operator, clauses: &mut Clauses) {
        let Clauses { constructors, algebra, built, unique } = clauses;
        let OperatorNames { term: name, symbol } = self.names.operators[operator.name()].clone();
        let indices = self.indices(operator);
        let name_at = applied(&name, &indices.variables);
        let symbol = atom(applied(&symbol, &indices.variables));
        let for_all = self.for_all(operator.parameters(), &["Γ"]) + &indices.telescope;
        if let Some(arity) = operator.lists() {
            // Its arguments stay one list, as a metavariable's do.
            let arity = atom(self.list_arity(arity, &indices.variables));
            let sort = self.sort(operator.sort());
            *constructors +=
                &format!("  {name} : {for_all}Args (Term 𝔛) Γ {arity} → Term 𝔛 {sort} Γ\n");
            *algebra += &format!("  node (operator {symbol}) ts = {name_at} ts\n");
            *built +=
                &format!("  build ({name_at} ts) = by-symbol (operator {symbol}) (builds ts)\n");
            *unique +=
                &format!("  build-node (operator {symbol}) ts rewrite builds-each ts = refl\n");
            return;
        }
        let ts = parameters(operator.arguments().len());
        let rule = self.rule(operator.arguments(), &Context::EMPTY, operator.sort());
        let layer = format!("(operator {symbol}) {}", atom(list(ts.clone())));
        let term = applied(&name_at, &ts);
        let builds = atom(list(ts.iter().map(|t| format!("build {t}"))));
        *constructors += &format!("  {name} : {for_all}{rule}\n");
        *algebra += &format!("  node {layer} = {term}\n");
        *built += &format!("  build {} = by-symbol (operator {symbol}) {builds}\n", atom(term));
        *unique += &format!("  build-node {layer} = refl\n");
    }

    /// A function for each derived operator that Agda can define.
    fn definitions(&mut self, warnings: &mut Vec<String>) -> String {
        let language = self.language;
        let is_usable = |definition: &Equation| {
            !definition.is_schema()
                && definition.right().size() <= LARGEST
                && is_complete(language, definition)
        };
        let mut text = String::new();
        for (operator, is_derived) in language.operators() {
            if !is_derived {
                continue;
            }
            if let Some(definition) = language.definition(operator.name()).filter(is_usable) {
                text += &self.definition(operator, &definition);
                continue;
            }
            let reason = match operator.lists() {
                Some(_) => "its definition has lists",
                None => "it has no usable definition",
            };
            warnings.push(format!("the operator `{}` is left out: {reason}", operator.name()));
        }
        text
    }

    /// A pattern for each operator that has a notation and no lists.
    fn notation(&mut self) -> String {
        let mut text = String::new();
        for operator in self.language.signature().operators() {
            let Some(written) = operator.notation() else { continue };
            if operator.lists().is_some() {
                continue;
            }
            let ts = parameters(operator.arguments().len());
            let symbol = match self.names.mixfix(written, ts.len()) {
                Some(pattern) => pattern,
                None => self.names.fresh(&written.symbol()),
            };
            let fixity = infix(written.fixity, &symbol);
            if !fixity.is_empty() {
                text += &format!("  {fixity}");
            }
            let name = &self.names.operators[operator.name()].term;
            text += &format!("  pattern {} = {}\n", applied(&symbol, &ts), applied(name, &ts));
        }
        text
    }

    /// The declarations of `x₀`, `x₁`, … and `𝔪₀`, `𝔪₁`, …
    fn variable_patterns(&self) -> String {
        let mut text = String::new();
        for number in 0..self.variables_used {
            let index = atom(nth(number, "new", "old"));
            text += &format!("pattern x{} = var {index}\n", subscript(number));
        }
        for number in 0..self.metavariables_used {
            let position = atom(nth(number, "here", "there"));
            text += &format!("pattern 𝔪{} ts = mvar {position} ts\n", subscript(number));
        }
        text
    }

    fn definition(&mut self, operator: &Operator, definition: &Equation) -> String {
        let variables =
            definition.left().operation().map_or(vec![], |operation| operation.sorts().to_vec());
        // A sort that only the body has can be any, so it is given the sort of the result.
        let mut hidden = definition.sort_variables();
        hidden.retain(|variable| !variables.contains(variable));
        let result = definition.left().sort();
        let mut chosen = hidden.into_iter().map(|variable| (variable, result.clone())).collect();
        let definition = definition.instantiate(&mut chosen);

        let mut places = vec![];
        for m in definition.metavariables() {
            places.push(Argument { binders: m.parameters().clone(), sort: m.sort().clone() });
        }
        let name = self.names.operators[operator.name()].term.clone();
        let ts = parameters(places.len());
        let for_all = self.for_all(&variables, &["𝔛", "Γ"]);
        let rule = self.rule(&places, definition.context(), definition.left().sort());
        let metavariables = atom(self.metavariables(definition.metavariables()));
        let acts = atom(self.context(definition.context(), "∅"));
        let body = atom(self.term(definition.right(), definition.metavariables()));
        let left = applied(&self.at_sorts(&name, &variables), &ts);
        let arguments = atom(list(ts));
        format!(
            "{name} : {for_all}{rule}\n{left} =\n  instantiate {metavariables} {acts}\n    {body}\n    {arguments}\n\n"
        )
    }
}
