//! Writing a language as a syntax file that imports nothing.

use std::fmt::{self, Formatter, Write};

use soas_equational::{Equation, Lemma, Step};
use soas_families::{Context, Map, Mismatch, deep};
use soas_initial::{Head, Printer, Term};
use soas_reader::file::declarations::{LITERALS, LOOSEST};
use soas_reader::file::module::Module;
use soas_reader::file::scripts;
use soas_reader::read::Shape;
use soas_reader::vocabulary::{OperatorItem, SortItem};
use soas_signatures::{Argument, Operator};

use crate::{Language, Statement};

impl fmt::Display for Language {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let module = self.module();
        self.write_without_judgements(f)?;
        let judgements = module
            .judgements()
            .map(|item| Entry::plain(item.operator.name().to_string(), declaration(item)));
        block(f, "judgement", judgements)?;
        for (keyword, items, shape) in
            [("rules", &module.rules, Shape::Rule), ("claim", &module.claims, Shape::Claim)]
        {
            let entries = items.iter().map(|(name, item)| {
                Entry::plain(format!("({name})"), self.formula_text(&item.equation, shape))
            });
            block(f, keyword, entries)?;
        }

        Ok(())
    }
}

impl Language {
    /// What `Display` writes before the judgements, rules and claims.
    #[doc(hidden)]
    pub fn write_without_judgements(&self, f: &mut dyn Write) -> fmt::Result {
        let module = self.module();
        write!(f, "syntax {}", module.name)?;
        if let Some(short) = &module.short_name {
            write!(f, " | {short}")?;
        }
        writeln!(f)?;

        if !has_only_the_implicit_sort(module) {
            block(f, "type", module.sorts.items.values().map(sort_entry))?;
        }
        let operators = module.operators.iter().map(|(name, item)| Entry {
            derived: item.derived,
            head: name.to_string(),
            rest: declaration(item),
        });
        block(f, "term", operators)?;

        let sorts = module.sorts.items.values().filter_map(|item| item.definition.as_ref());
        let sorts = sorts.map(|definition| {
            Entry::plain(definition.left.to_string(), format!("= {}", definition.right))
        });
        let operators = module.operators.values().filter_map(|item| definition(module, item));
        block(f, "define", sorts.chain(operators))?;

        block(f, "theory", self.statements().map(|statement| theory_entry(self, statement)))?;

        for statement in self.statements().filter(|statement| !statement.is_axiom) {
            if let Some(proof) = written_proof(module, statement) {
                write!(f, "\n{proof}")?;
            }
        }
        Ok(())
    }
}

/// One line of a block.
struct Entry {
    /// Whether it stands in braces.
    derived: bool,
    head: String,
    rest: String,
}

impl Entry {
    fn plain(head: String, rest: String) -> Entry {
        Entry { derived: false, head, rest }
    }
}

/// One line of a proof.
struct ProofLine {
    term: Term,
    by: Vec<String>,
}

fn has_only_the_implicit_sort(module: &Module) -> bool {
    let Some(star) = module.sorts.items.get("*") else { return false };
    module.sorts.items.len() == 1
        && !star.derived
        && star.constructor.arity() == 0
        && star.constructor.literals().is_none()
}

fn sort_entry(item: &SortItem) -> Entry {
    let constructor = &item.constructor;
    let literals = LITERALS.iter().find(|(kind, _)| Some(*kind) == constructor.literals());
    let rest = match (literals, constructor.notation().fixity) {
        (Some((_, word)), _) => format!(": {word}"),
        (None, Some(fixity)) => format!(": {}-ary | {fixity}", constructor.arity()),
        (None, None) => format!(": {}-ary", constructor.arity()),
    };
    Entry { derived: item.derived, head: constructor.name().to_string(), rest }
}

fn theory_entry(language: &Language, statement: &Statement) -> Entry {
    let derived = !statement.is_axiom;
    if let Some((operation, computation)) = statement.equation.computation() {
        let head = format!("'{}'", operation.name());
        return Entry { derived, head, rest: format!("computes {}", computation.name()) };
    }
    let written = &language.module().equations[&statement.name].equation;
    Entry { derived, head: format!("({})", statement.name), rest: equation(language, written) }
}

fn written_proof(module: &Module, statement: &Statement) -> Option<String> {
    let script = scripts::of(module, &statement.name)?;
    let mut lines = vec![];
    for line in &script.lines {
        let term = as_written(module, &line.term);
        let by = line.by.iter().map(|cited| citation(module, statement, cited)).collect();
        lines.push(ProofLine { term, by });
    }
    Some(proof(&statement.name, &module.equations[&statement.name].equation, &lines))
}

/// `name`, or `name with m := t, …`.
fn citation(module: &Module, goal: &Statement, cited: &scripts::WrittenCitation) -> String {
    let assignable = scripts::assignable(&module.equations[&cited.name].equation);
    let mut text = cited.name.to_string();
    for (position, hint) in cited.hints.iter().enumerate() {
        let target = assignable.iter().find(|(name, _)| *name == hint.name);
        let parameters = target.map_or(0, |(_, count)| *count);
        let term = as_written(module, &hint.term);
        let context = term.context().skip(parameters);
        let printed = Printer::new(goal.equation.metavariables(), context, [&term]).print(&term);
        text += if position == 0 { " with " } else { ", " };
        text += &format!("{} := {printed}", hint.name);
    }
    text
}

/// A `proof` block, with the citations in one column.
fn proof(name: &str, goal: &Equation, lines: &[ProofLine]) -> String {
    let mut printer =
        Printer::new(goal.metavariables(), goal.context(), lines.iter().map(|line| &line.term));
    let terms: Vec<_> = lines.iter().map(|line| printer.print(&line.term)).collect();
    let widths = terms.iter().skip(1).map(|term| term.chars().count());
    let width = widths.filter(|&width| width <= 72).max().unwrap_or(0);
    let mut text = format!("proof {name}\n");
    for (position, (term, line)) in terms.iter().zip(lines).enumerate() {
        if position == 0 {
            text += &format!("    {term}\n");
        } else if line.by.is_empty() {
            text += &format!("  = {term}\n");
        } else {
            text += &format!("  = {term:width$}  by {}\n", line.by.join(", "));
        }
    }
    text
}

/// `lemma`'s proof, as text to add to `language`'s file. It comes after those of the lemmas that it
/// uses and the file lacks, and a `theory` block states any equation that the file does not.
pub fn proof_blocks(language: &Language, lemma: &Lemma) -> String {
    let is_new = |used: &Lemma| {
        used.name() == lemma.name() || language.proofs().lemma(used.name()).is_none()
    };
    let lemmas: Vec<_> = lemma.dependencies().into_iter().filter(is_new).collect();
    let unstated = lemmas.iter().filter(|used| language.statement(used.name()).is_none());
    let stated: String = unstated
        .map(|used| format!(" {{({}) {}}}\n", used.name(), equation(language, used.equation())))
        .collect();
    let mut blocks = vec![];
    if !stated.is_empty() {
        blocks.push(format!("theory\n{stated}"));
    }
    blocks.extend(lemmas.iter().map(|used| proof_of_lemma(language, used)));
    blocks.join("\n")
}

fn proof_of_lemma(language: &Language, lemma: &Lemma) -> String {
    // If the file has this very proof, its script is better: only that has the hints.
    if let Some(known) = language.proofs().lemma(lemma.name())
        && known.theorem().address() == lemma.theorem().address()
        && let Some(statement) = language.statement(lemma.name())
        && let Some(written) = written_proof(language.module(), statement)
    {
        return written;
    }
    let goal = lemma.equation();
    let by_itself = [Step::new(goal.right().clone(), vec![lemma.clone()])];
    let mut lines = vec![ProofLine { term: goal.left().clone(), by: vec![] }];
    for step in lemma.steps().unwrap_or(&by_itself) {
        let by = step.by.iter().map(|cited| cited.name().to_string()).collect();
        lines.push(ProofLine { term: step.term.clone(), by });
    }
    proof(lemma.name(), goal, &lines)
}

/// Writes the `entries`, if there are any, with their rests in one column.
fn block(f: &mut dyn Write, keyword: &str, entries: impl Iterator<Item = Entry>) -> fmt::Result {
    let entries: Vec<_> = entries.collect();
    let Some(width) = entries.iter().map(|entry| entry.head.chars().count().min(32)).max() else {
        return Ok(());
    };
    writeln!(f, "\n{keyword}")?;
    for Entry { derived, head, rest } in entries {
        if derived {
            writeln!(f, " {{{head:width$} {rest}}}")?;
        } else {
            writeln!(f, "  {head:width$} {rest}")?;
        }
    }
    Ok(())
}

fn declaration(item: &OperatorItem) -> String {
    let mut text = format!(": {}", item.arity_text());
    if let Some(notation) = item.operator.notation() {
        text += &format!("  | {}", notation.pattern);
        // A judgement has the loosest fixity without saying so.
        if let Some(fixity) = notation.fixity
            && (item.inputs.is_none() || fixity != LOOSEST)
        {
            text += &format!(" {fixity}");
        }
    }
    text
}

fn definition(module: &Module, item: &OperatorItem) -> Option<Entry> {
    let (equation, _) = item.definition.as_ref()?;
    let right = as_written(module, equation.right());
    // With an empty context the printer writes the variables acted on as binders.
    let mut printer = Printer::new(equation.metavariables(), &Context::EMPTY, [&right]);
    let hole = |m| printer.print(&Term::hole(m, &Context::EMPTY));
    let arguments: Vec<_> = equation.metavariables().iter().map(hole).collect();
    let name = item.operator.name();
    let left = if equation.is_schema() {
        printer.print(equation.left())
    } else if arguments.is_empty() {
        name.to_string()
    } else {
        format!("{name}({})", arguments.join(", "))
    };
    Some(Entry::plain(left, format!("= {}", printer.print(&right))))
}

/// With the sorts of its binders, if they would otherwise be lost.
fn equation(language: &Language, equation: &Equation) -> String {
    let sides = [equation.left(), equation.right()].map(|side| as_written(language.module(), side));
    let text = |sorted| {
        let mut printer =
            Printer::new(equation.metavariables(), equation.context(), &sides).binder_sorts(sorted);
        let turnstile = if equation.metavariables().is_empty() { "|> " } else { "" };
        format!(
            "{turnstile}{}{} = {}",
            printer.contexts(),
            printer.print(&sides[0]),
            printer.print(&sides[1])
        )
    };
    let reads_back = |text: &str| {
        language.unexpanded_equation(text).is_some_and(|read| read.is_variant_of(equation))
    };
    let could_hide = equation
        .operations()
        .any(|operation| operation.operator().binds() && !operation.sorts().is_empty());
    let plain = text(false);
    if could_hide && !reads_back(&plain) {
        let sorted = text(true);
        if reads_back(&sorted) {
            return sorted;
        }
    }
    plain
}

/// `term` for printing, with `d0(t)` for `d0(x. t, x)`, where `x` is innermost.
fn as_written(module: &Module, term: &Term) -> Term {
    let acts = module.operators.values().any(|item| !item.acts.is_empty());
    if acts { implicit(module, term).unwrap_or_else(|_| term.clone()) } else { term.clone() }
}

fn implicit(module: &Module, term: &Term) -> Result<Term, Mismatch> {
    let context = term.context();
    let all = |arguments: Vec<Term>| {
        deep(|| arguments.iter().map(|t| implicit(module, t)).collect::<Result<Vec<_>, _>>())
    };
    let mut arguments: Vec<_> = term.arguments().collect();
    if let Some(operation) = term.operation()
        && let Some(item) = module.operators.get(operation.name())
        && !item.acts.is_empty()
        && are_innermost(&arguments[item.declared().len()..])
    {
        let acted = arguments.split_off(item.declared().len());
        let mut places = operation.arguments()[..arguments.len()].to_vec();
        for ((declared, place), argument) in
            item.declared().iter().zip(&mut places).zip(&mut arguments)
        {
            if item.acts_on(declared) {
                let binders = Map::from_images(&place.binders, context, acted.clone())?;
                let identity = Map::new(context, context, Term::variable);
                *argument = argument.substitute(&binders.copair(&identity))?;
                *place = Argument { binders: Context::EMPTY, sort: place.sort.clone() };
            }
        }
        let name = item.operator.name().clone();
        let notation = item.operator.notation().cloned();
        let short = Operator::new(name, places, term.sort().clone(), notation);
        return Term::apply(&short.generic(), context, all(arguments)?);
    }
    term.with_arguments(all(arguments)?)
}

/// Whether `terms` are the variables with the indices 0, 1, and so on.
fn are_innermost(terms: &[Term]) -> bool {
    terms.iter().enumerate().all(|(i, t)| matches!(t.head(), Head::Variable(v) if v.index().0 == i))
}
