//! Writing a language as a syntax file that imports nothing.

use std::fmt::{self, Formatter, Write};

use soas_equational::{Equation, Lemma, Step};
use soas_families::{Context, Map, Mismatch, deep};
use soas_initial::{Head, Printer, Term};
use soas_reader::file::declarations::{LITERALS, LOOSEST};
use soas_reader::file::module::Module;
use soas_reader::file::scripts;
use soas_reader::read::Shape;
use soas_reader::vocabulary::OperatorItem;
use soas_signatures::{Argument, Operator};

use crate::{Language, Statement};

impl fmt::Display for Language {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let module = self.module();
        self.write_without_judgements(f)?;
        let judgements = module
            .judgements()
            .map(|item| (false, item.operator.name().to_string(), declaration(item)));
        block(f, "judgement", judgements)?;
        for (keyword, items, shape) in
            [("rules", &module.rules, Shape::Rule), ("claim", &module.claims, Shape::Claim)]
        {
            let entries = items.iter().map(|(name, item)| {
                (false, format!("({name})"), self.formula_text(&item.equation, shape))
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
        module.short_name.iter().try_for_each(|short| write!(f, " | {short}"))?;
        writeln!(f)?;

        let implicit = module.sorts.items.len() == 1
            && module.sorts.items.get("*").is_some_and(|star| {
                !star.derived
                    && star.constructor.arity() == 0
                    && star.constructor.literals().is_none()
            });
        let sorts = module.sorts.items.iter().filter(|_| !implicit).map(|(name, item)| {
            let fixity = item
                .constructor
                .notation()
                .fixity
                .map(|fixity| format!(" | {fixity}"))
                .unwrap_or_default();
            let literals =
                LITERALS.iter().find(|(kind, _)| Some(*kind) == item.constructor.literals());
            let arity = || format!("{}-ary{fixity}", item.constructor.arity());
            (
                item.derived,
                name.to_string(),
                format!(": {}", literals.map_or_else(arity, |(_, word)| word.to_string())),
            )
        });
        block(f, "type", sorts)?;
        block(
            f,
            "term",
            module
                .operators
                .iter()
                .map(|(name, item)| (item.derived, name.to_string(), declaration(item))),
        )?;

        let sorts = module.sorts.items.values().filter_map(|item| item.definition.as_ref());
        let sorts = sorts.map(|definition| {
            (false, definition.left.to_string(), format!("= {}", definition.right))
        });
        block(
            f,
            "define",
            sorts.chain(module.operators.values().filter_map(|item| definition(module, item))),
        )?;

        let equations = self.statements().map(|statement| {
            if let Some((operation, computation)) = statement.equation.computation() {
                let (name, computation) = (operation.name(), computation.name());
                return (
                    !statement.is_axiom,
                    format!("'{name}'"),
                    format!("computes {computation}"),
                );
            }
            (
                !statement.is_axiom,
                format!("({})", statement.name),
                equation(self, &module.equations[&statement.name].equation),
            )
        });
        block(f, "theory", equations)?;

        for statement in self.statements().filter(|statement| !statement.is_axiom) {
            written_proof(module, statement).iter().try_for_each(|proof| write!(f, "\n{proof}"))?;
        }
        Ok(())
    }
}

fn written_proof(module: &Module, statement: &Statement) -> Option<String> {
    let script = scripts::of(module, &statement.name)?;
    let lines = script
        .lines
        .iter()
        .map(|line| (as_written(module, &line.term), citations(module, statement, &line.by)));
    Some(proof(&statement.name, &module.equations[&statement.name].equation, lines.collect()))
}

fn citations(module: &Module, goal: &Statement, by: &[scripts::WrittenCitation]) -> Vec<String> {
    let citation = |scripts::WrittenCitation { name, hints, .. }: &scripts::WrittenCitation| {
        let assignable = scripts::assignable(&module.equations[name].equation);
        let hints = hints.iter().map(|hint| {
            let parameters = assignable
                .iter()
                .find(|(name, _)| *name == hint.name)
                .map_or(0, |(_, count)| *count);
            let (term, declared) = (as_written(module, &hint.term), goal.equation.metavariables());
            format!(
                "{} := {}",
                hint.name,
                Printer::new(declared, term.context().skip(parameters), [&term]).print(&term)
            )
        });
        let hints = Vec::from_iter(hints).join(", ");
        if hints.is_empty() { name.to_string() } else { format!("{name} with {hints}") }
    };
    by.iter().map(citation).collect()
}

/// A `proof` block, from each term and its citations.
fn proof(name: &str, goal: &Equation, lines: Vec<(Term, Vec<String>)>) -> String {
    let mut printer =
        Printer::new(goal.metavariables(), goal.context(), lines.iter().map(|(term, _)| term));
    let terms: Vec<_> = lines.iter().map(|(term, _)| printer.print(term)).collect();
    let width = terms
        .iter()
        .skip(1)
        .map(|term| term.chars().count())
        .filter(|&width| width <= 72)
        .max()
        .unwrap_or(0);
    let line = |(i, (term, (_, by))): (usize, (&String, &(Term, Vec<String>)))| match (i, &by[..]) {
        (0, _) => format!("    {term}\n"),
        (_, []) => format!("  = {term}\n"),
        _ => format!("  = {term:width$}  by {}\n", by.join(", ")),
    };
    format!("proof {name}\n") + &terms.iter().zip(&lines).enumerate().map(line).collect::<String>()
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
    let blocks = lemmas.iter().map(|used| {
        // Only the script has the hints.
        let own = language.proofs().lemma(used.name());
        let own = own.filter(|own| own.theorem().address() == used.theorem().address());
        let statement = own.and(language.statement(used.name()));
        if let Some(written) = statement.and_then(|known| written_proof(language.module(), known)) {
            return written;
        }
        let (goal, itself) =
            (used.equation(), [Step::new(used.equation().right().clone(), vec![used.clone()])]);
        let steps = used.steps().unwrap_or(&itself).iter();
        let lines = steps.map(|step| {
            (step.term.clone(), step.by.iter().map(|cited| cited.name().to_string()).collect())
        });
        proof(used.name(), goal, [(goal.left().clone(), vec![])].into_iter().chain(lines).collect())
    });
    Vec::from_iter(
        (!stated.is_empty()).then(|| format!("theory\n{stated}")).into_iter().chain(blocks),
    )
    .join("\n")
}

/// Writes (derived, head, rest) entries with their rests in one column.
fn block(
    f: &mut dyn Write,
    keyword: &str,
    entries: impl Iterator<Item = (bool, String, String)>,
) -> fmt::Result {
    let entries: Vec<_> = entries.collect();
    let Some(width) = entries.iter().map(|(_, head, _)| head.chars().count().min(32)).max() else {
        return Ok(());
    };
    writeln!(f, "\n{keyword}")?;
    entries.iter().try_for_each(|(derived, head, rest)| match derived {
        true => writeln!(f, " {{{head:width$} {rest}}}"),
        false => writeln!(f, "  {head:width$} {rest}"),
    })
}

fn declaration(item: &OperatorItem) -> String {
    let mut parts = vec![item.arity_text()];
    if let Some(notation) = item.operator.notation() {
        parts.push(format!(
            "| {}{}",
            notation.pattern,
            notation
                .fixity
                .filter(|&own| item.inputs.is_none() || own != LOOSEST)
                .map(|fixity| format!(" {fixity}"))
                .unwrap_or_default()
        ));
    }
    format!(": {}", parts.join("  "))
}

fn definition(module: &Module, item: &OperatorItem) -> Option<(bool, String, String)> {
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
    Some((false, left, format!("= {}", printer.print(&right))))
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
    let could_hide =
        equation.operations().any(|own| own.operator().binds() && !own.sorts().is_empty());
    let plain = text(false);
    if could_hide && !reads_back(&plain) {
        Some(text(true)).filter(|own| reads_back(own)).unwrap_or(plain)
    } else {
        plain
    }
}

/// `term` for printing, with `d0(t)` for `d0(x. t, x)`, where `x` is innermost.
fn as_written(module: &Module, term: &Term) -> Term {
    let acts = module.operators.values().any(|item| !item.acts.is_empty());
    if acts { implicit(module, term).unwrap_or_else(|_| term.clone()) } else { term.clone() }
}

fn implicit(module: &Module, term: &Term) -> Result<Term, Mismatch> {
    let gamma = term.context();
    let all = |arguments: Vec<Term>| {
        deep(|| arguments.iter().map(|t| implicit(module, t)).collect::<Result<Vec<_>, _>>())
    };
    let mut arguments: Vec<_> = term.arguments().collect();
    let item = term
        .operation()
        .and_then(|operation| module.operators.get(operation.name()))
        .filter(|item| !item.acts.is_empty());
    let innermost = |acted: &[Term]| {
        acted
            .iter()
            .enumerate()
            .all(|(i, t)| matches!(t.head(), Head::Variable(v) if v.index().0 == i))
    };
    let Some((item, operation)) = item
        .zip(term.operation())
        .filter(|(item, _)| innermost(&arguments[item.declared().len()..]))
    else {
        return term.with_arguments(all(arguments)?);
    };
    let acted = arguments.split_off(item.declared().len());
    let mut places = operation.arguments()[..arguments.len()].to_vec();
    for ((declared, place), argument) in item.declared().iter().zip(&mut places).zip(&mut arguments)
    {
        if item.acts_on(declared) {
            let sigma = Map::from_images(&place.binders, gamma, acted.clone())?.copair(&Map::new(
                gamma,
                gamma,
                Term::variable,
            ));
            (*argument, *place) = (
                argument.substitute(&sigma)?,
                Argument { binders: Context::EMPTY, sort: place.sort.clone() },
            );
        }
    }
    let short = Operator::new(
        item.operator.name().clone(),
        places,
        term.sort().clone(),
        item.operator.notation().cloned(),
    );
    Term::apply(&short.generic(), gamma, all(arguments)?)
}
