//! Checking a language's proofs, and saying what is wrong with one.

use soas_equational::chain::{self, Citation, Flaw};
use soas_equational::matching::Hint;
use soas_equational::{Equation, Lemma};
use soas_families::{Name, deep};
use soas_initial::{Printer, Term};
use soas_reader::diagnostic::{Diagnostic, Result};
use soas_reader::file::scripts::{self, WrittenProof};
use soas_reader::problem::Problem;
use soas_reader::vocabulary::Items;

use crate::{Language, Statement};

/// Where each of a language's equations stands.
#[derive(Clone, Debug)]
pub struct Proofs(Items<Standing>);

/// Where one equation stands.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Standing {
    /// It is an axiom, or its proof is right.
    Holds(Lemma),
    /// It has no proof.
    Open,
    /// It, or something that its proof uses, needs this derived sort or operator to be defined.
    Waiting(Name),
    /// Its proof is wrong.
    Wrong(Diagnostic),
}

impl Proofs {
    pub(crate) fn check(language: &Language) -> Proofs {
        let done = language
            .axioms()
            .iter()
            .map(|axiom| (axiom.name().clone(), Standing::Holds(axiom.clone())))
            .collect();
        let mut checker = Checker { language, done, active: Items::default() };
        let mut standings = Items::default();
        for statement in language.statements() {
            standings.insert(statement.name.clone(), checker.standing(statement));
        }
        Proofs(standings)
    }

    /// Each equation's name and standing, in the order of the file.
    pub fn iter(&self) -> impl Iterator<Item = (&Name, &Standing)> {
        self.0.iter()
    }

    /// Where the equation called `name` stands.
    pub fn get(&self, name: &str) -> Option<&Standing> {
        self.0.get(name)
    }

    /// The axiom or proved theorem called `name`.
    pub fn lemma(&self, name: &str) -> Option<&Lemma> {
        if let Standing::Holds(lemma) = self.get(name)? { Some(lemma) } else { None }
    }

    /// The axioms and the proved theorems.
    pub fn lemmas(&self) -> impl Iterator<Item = &Lemma> {
        self.0.keys().filter_map(|name| self.lemma(name))
    }
}

struct Checker<'a> {
    language: &'a Language,
    done: Items<Standing>,
    /// The proofs being checked, each cited by the one before.
    active: Items<()>,
}

impl Checker<'_> {
    fn standing(&mut self, statement: &Statement) -> Standing {
        if let Some(known) = self.done.get(&statement.name) {
            return known.clone();
        }
        let standing =
            match (&statement.waits_for, scripts::of(self.language.module(), &statement.name)) {
                (Some(undefined), _) => Standing::Waiting(undefined.clone()),
                (None, None) => Standing::Open,
                (None, Some(script)) => {
                    self.active.insert(statement.name.clone(), ());
                    let standing =
                        deep(|| self.script(statement, &script)).unwrap_or_else(Standing::Wrong);
                    self.active.pop();
                    standing
                }
            };
        self.done.entry(statement.name.clone()).or_insert(standing).clone()
    }

    fn script(&mut self, statement: &Statement, script: &WrittenProof) -> Result<Standing> {
        let language = self.language;
        let mut lines = vec![];
        let is_automatic = language.module().equations[&statement.name].proof.is_none();
        for line in &script.lines {
            let mut by = vec![];
            for scripts::WrittenCitation { name, hints, place } in &line.by {
                if let Some(first) = self.active.get_index_of(name) {
                    let circle = self.active.keys().skip(first).chain([name]);
                    let names = circle.map(ToString::to_string).collect();
                    return Err(
                        Diagnostic::from(Problem::Circular { kind: "proof", names }).at(place, "")
                    );
                }
                let refuse = |problem| Err(Diagnostic::from(problem).at(place, ""));
                let standing = match language.statement(name) {
                    Some(cited) => self.standing(cited),
                    None => Standing::Open,
                };
                let lemma = match standing {
                    Standing::Holds(lemma) => lemma,
                    waiting @ Standing::Waiting(_) => return Ok(waiting),
                    _ if is_automatic => return Ok(Standing::Open),
                    Standing::Open => return refuse(Problem::CitesOpen { name: name.to_string() }),
                    Standing::Wrong(_) => {
                        return refuse(Problem::CitesWrong { name: name.to_string() });
                    }
                };
                let mut citation = Citation::from(lemma);
                for hint in hints {
                    let term = language.expansions().term(&hint.term, place)?;
                    citation.hints.push(Hint::new(hint.name.clone(), term, hint.local));
                }
                by.push(citation);
            }
            let term = language.expansions().term(&line.term, &line.place)?;
            let hinted = by.iter().flat_map(|citation| &citation.hints).map(|hint| &hint.term);
            let operations = Vec::from_iter(hinted.chain([&term]).flat_map(Term::operations));
            if let Some(undefined) =
                operations.iter().find(|o| !language.signature().has(o.operator()))
            {
                return Ok(Standing::Waiting(undefined.operator().name().clone()));
            }
            lines.push((term, by));
        }
        let proved = chain::prove(language.theory(), &statement.name, &statement.equation, &lines);
        proved
            .map(Standing::Holds)
            .map_err(|flaw| explain(&statement.equation, script, &lines, &flaw))
    }
}

fn explain(
    goal: &Equation,
    script: &WrittenProof,
    lines: &chain::Script,
    flaw: &Flaw,
) -> Diagnostic {
    let show = |term: &Term| {
        let text = if term.size() > 2_000 {
            "…".into()
        } else {
            Printer::new(goal.metavariables(), term.context(), [term]).print(term)
        };
        format!("`{text}`")
    };
    let error = Diagnostic::from(Problem::Flaw(flaw.clone()));
    match flaw {
        Flaw::Start => error
            .at(&script.lines[0].place, "")
            .help(format!("it should start at {}", show(goal.left()))),
        Flaw::End(end) => error
            .at(&script.lines[script.lines.len() - 1].place, "")
            .help(format!("it should end at {}", show(end))),
        Flaw::Step { line, difference: (from, to), instead } => {
            let label = format!("has {} where the term before has {}", show(to), show(from));
            let mut error = error.at(&script.lines[*line].place, label);
            for (name, from, to) in instead {
                error = error.help(format!("`{name}` turns {} into {}", show(from), show(to)));
            }
            let (_, citations) = &lines[*line];
            for Citation { lemma, hints, .. } in citations {
                if instead.iter().any(|(name, ..)| name == lemma.name()) {
                    continue;
                }
                let how = if hints.is_empty() { "" } else { " with that instance" };
                error = error.help(format!(
                    "`{}` does not apply here{how}; it says {}",
                    lemma.name(),
                    lemma.equation()
                ));
            }
            if citations.is_empty() {
                error.help("name the equation that it uses: `by NAME`")
            } else {
                error
            }
        }
        _ => error.at(&script.place, ""),
    }
}
