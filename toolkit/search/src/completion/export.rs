//! Making a proof for the kernel, and for people, from a chain that uses derived equations.
//!
//! A short proof is written out as one chain of axioms. In a long one, a derived equation that is
//! used more than once becomes a lemma.

use std::collections::BTreeMap;

use soas_equational::Lemma;
use soas_families::{Context, Metavariable, deep};
use soas_meter::Effort;
use soas_notation::Names;
use soas_patterns::{Expr, ExprHead};

use super::chain::Chain;
use super::sparing;
use super::symbols::Symbols;
use super::system::{Origin, System};
use crate::ending::Ending;
use crate::problem::{Line, ProofProblem};

/// A proof of up to this many steps has no lemmas.
const SHORT: usize = 40;
/// A derived equation of up to this many steps is written out wherever it is used.
const TRIVIAL: usize = 3;

struct Export<'a> {
    problem: &'a ProofProblem<'a>,
    symbols: &'a Symbols<'a>,
    system: &'a System,
    /// By the equation's number.
    lemmas: BTreeMap<usize, Lemma>,
}

/// The goal as a lemma, from a `chain` between its sides.
pub fn prove(
    problem: &ProofProblem,
    symbols: &Symbols,
    system: &System,
    chain: &Chain,
    effort: &Effort,
) -> Result<Lemma, Ending> {
    // An equation's proof uses only equations with lower numbers, so one pass up finds the
    // lengths, and one pass down the uses.
    let mut lengths = vec![1usize; system.equations.len()];
    for (number, proof) in derived(system) {
        lengths[number] = full_length(proof, &lengths);
    }
    let mut uses = vec![0usize; system.equations.len()];
    for link in &chain.links {
        uses[link.by.equation] += 1;
    }
    for (number, proof) in derived(system).rev() {
        if uses[number] > 0 {
            for link in &proof.links {
                uses[link.by.equation] += 1;
            }
        }
    }

    let mut export = Export { problem, symbols, system, lemmas: BTreeMap::new() };
    if full_length(chain, &lengths) > SHORT {
        for (number, proof) in derived(system) {
            if uses[number] > 1 && lengths[number] > TRIVIAL {
                effort.spend(proof.links.len() * proof.start.size)?;
                let lemma = export.lemma(proof).ok_or(Ending::Exhausted)?;
                export.lemmas.insert(number, lemma);
            }
        }
    }
    let lines = export.lines(chain).ok_or(Ending::Exhausted)?;
    let lines = export.terms(&lines, problem.goal.context(), &[]).ok_or(Ending::Exhausted)?;
    problem.check(problem.name, problem.goal, lines).ok_or(Ending::Exhausted)
}

/// The number and the proof of each derived equation.
fn derived(system: &System) -> impl DoubleEndedIterator<Item = (usize, &Chain)> {
    let numbered = system.equations.iter().enumerate();
    numbered.filter_map(|(number, equation)| match &equation.origin {
        Origin::Derived(proof) => Some((number, proof)),
        _ => None,
    })
}

/// The number of steps in `chain` when it is written out, given that number for each equation.
fn full_length(chain: &Chain, lengths: &[usize]) -> usize {
    chain.links.iter().map(|link| lengths[link.by.equation]).fold(0, usize::saturating_add)
}

/// A term, and the number of the equation that leads to it.
struct ExprLine {
    expr: Expr,
    by: Option<usize>,
}

impl Export<'_> {
    /// `chain`, with every derived equation that is not a lemma replaced by the steps of its proof.
    fn lines(&self, chain: &Chain) -> Option<Vec<ExprLine>> {
        let mut lines = vec![ExprLine { expr: chain.start.clone(), by: None }];
        for (from, link) in chain.terms().zip(&chain.links) {
            match &self.system.equations[link.by.equation].origin {
                Origin::Derived(proof) if !self.lemmas.contains_key(&link.by.equation) => {
                    let before = from.at(&link.path);
                    let after = link.to.at(&link.path);
                    let instance = self.system.instance(link.by, before, after)?;
                    let proof = if link.by.from == 0 { proof.clone() } else { proof.reversed() };
                    let inner = deep(|| self.lines(&proof))?;
                    for ExprLine { expr, by } in inner.into_iter().skip(1) {
                        let part = self.system.closed(&expr, |v| instance.get(v));
                        lines.push(ExprLine { expr: from.replaced(&link.path, part), by });
                    }
                }
                _ => lines.push(ExprLine { expr: link.to.clone(), by: Some(link.by.equation) }),
            }
        }
        Some(lines)
    }

    /// `lines` as the kernel takes them.
    fn terms(
        &self,
        lines: &[ExprLine],
        context: &Context,
        variables: &[Metavariable],
    ) -> Option<Vec<Line>> {
        let mut exported = vec![];
        for ExprLine { expr, by } in lines {
            let term = self.symbols.export(expr, context, variables)?;
            let by = match by {
                Some(equation) => self.cited(*equation),
                None => vec![],
            };
            exported.push(Line { term, by });
        }
        Some(exported)
    }

    /// What a step by `equation` cites.
    fn cited(&self, equation: usize) -> Vec<Lemma> {
        match self.system.equations[equation].origin {
            Origin::Given(given) => vec![self.problem.lemmas[given].clone()],
            Origin::Derived(_) => vec![self.lemmas[&equation].clone()],
            // The term is the same before and after.
            Origin::Naming => vec![],
        }
    }

    fn lemma(&self, proof: &Chain) -> Option<Lemma> {
        let lines = self.lines(proof)?;
        let variables = variables_of(self.problem, self.symbols, [&proof.start, proof.end()]);
        let name = self.fresh_name();
        let lines = self.terms(&lines, self.problem.goal.context(), &variables)?;
        sparing::lemma(self.problem, &name, &variables, lines)
    }

    /// The name of the goal with a number, such as `comm-2`, that no lemma has yet.
    fn fresh_name(&self) -> String {
        let mut number = self.lemmas.len() + 1;
        loop {
            let name = format!("{}-{number}", self.problem.name);
            let mut taken = self.problem.lemmas.iter().chain(self.lemmas.values());
            if taken.all(|lemma| **lemma.name() != *name) {
                return name;
            }
            number += 1;
        }
    }
}

/// A metavariable for each variable of `sides`, by its number, with a name that the goal does not use.
pub fn variables_of(
    problem: &ProofProblem,
    symbols: &Symbols,
    sides: [&Expr; 2],
) -> Vec<Metavariable> {
    let goal = problem.goal;
    let mut names = Names::default();
    for m in goal.metavariables() {
        names.reserve(m.name());
    }
    for (name, _) in goal.context().iter() {
        names.reserve(name);
    }
    let mut variables = BTreeMap::new();
    for side in sides {
        side.each(|expr, _| {
            if let ExprHead::Variable(number) = expr.head {
                let hint = ["p", "q", "r", "s", "t"][number % 5].into();
                variables
                    .entry(number)
                    .or_insert_with(|| symbols.metavariable(&names.take(&hint).name, expr));
            }
        });
    }
    variables.into_values().collect()
}
