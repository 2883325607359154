//! Making a proof for the kernel, and for people, from a chain that uses derived equations.
//!
//! A short proof is written out as one chain of axioms. In a long one, a derived equation that is
//! used more than once becomes a lemma.

use std::collections::BTreeMap;

use soas_equational::Lemma;
use soas_families::{Context, Metavariable};
use soas_meter::Effort;
use soas_notation::Names;
use soas_patterns::{Expr, ExprHead};

use super::sparing;
use super::symbols::Symbols;
use super::system::{Chain, Origin, System};
use crate::{Ending, Lines, ProofProblem};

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

pub fn prove(
    problem: &ProofProblem,
    symbols: &Symbols,
    system: &System,
    chain: &Chain,
    effort: &Effort,
) -> Result<Lemma, Ending> {
    // An equation's proof uses only equations with lower numbers.
    let (mut uses, mut lengths) =
        (vec![0usize; system.equations.len()], vec![1usize; system.equations.len()]);
    let length = |chain: &Chain, lengths: &[usize]| {
        chain.links.iter().fold(0usize, |sum, link| sum.saturating_add(lengths[link.by.equation]))
    };
    let derived = || {
        system.equations.iter().enumerate().filter_map(|(number, equation)| {
            match &equation.origin {
                Origin::Derived(proof) => Some((number, proof)),
                _ => None,
            }
        })
    };
    derived().for_each(|(number, proof)| lengths[number] = length(proof, &lengths));
    chain.links.iter().for_each(|link| uses[link.by.equation] += 1);
    for (number, proof) in derived().rev() {
        let is_used = usize::from(uses[number] > 0);
        proof.links.iter().for_each(|link| uses[link.by.equation] += is_used);
    }
    let (mut export, is_long) = (
        Export { problem, symbols, system, lemmas: BTreeMap::new() },
        length(chain, &lengths) > SHORT,
    );
    for (number, proof) in
        derived().filter(|(number, _)| is_long && uses[*number] > 1 && lengths[*number] > TRIVIAL)
    {
        effort.spend(proof.links.len() * proof.start.size)?;
        let lemma = export.lemma(proof).ok_or(Ending::Exhausted)?;
        export.lemmas.insert(number, lemma);
    }
    let lines =
        export.lines(chain).and_then(|lines| export.terms(&lines, problem.goal.context(), &[]));
    lines
        .and_then(|lines| problem.check(problem.name, problem.goal, lines))
        .ok_or(Ending::Exhausted)
}

/// Each term, and the equation that leads to it.
type ExprLines = Vec<(Expr, Option<usize>)>;

impl Export<'_> {
    /// `chain`, with every derived equation that is not a lemma replaced by its own steps.
    fn lines(&self, chain: &Chain) -> Option<ExprLines> {
        let mut lines = vec![(chain.start.clone(), None)];
        for (from, link) in chain.terms().zip(&chain.links) {
            match &self.system.equations[link.by.equation].origin {
                Origin::Derived(proof) if !self.lemmas.contains_key(&link.by.equation) => {
                    let instance = self.system.instance(
                        link.by,
                        from.at(&link.path),
                        link.to.at(&link.path),
                    )?;
                    let proof = if link.by.from == 0 { proof.clone() } else { proof.reversed() };
                    let inner = soas_families::deep(|| self.lines(&proof))?.into_iter().skip(1);
                    lines.extend(inner.map(|(expr, by)| {
                        (
                            from.replaced(
                                &link.path,
                                self.system.closed(&expr, |v| instance.get(v)),
                            ),
                            by,
                        )
                    }));
                }
                _ => lines.push((link.to.clone(), Some(link.by.equation))),
            }
        }
        Some(lines)
    }

    fn terms(
        &self,
        lines: &ExprLines,
        context: &Context,
        variables: &[Metavariable],
    ) -> Option<Lines> {
        let cited = |equation: usize| match self.system.equations[equation].origin {
            Origin::Given(given) => Some(self.problem.lemmas[given].clone()),
            Origin::Derived(_) => Some(self.lemmas[&equation].clone()),
            // The term is the same before and after.
            Origin::Naming => None,
        };
        lines
            .iter()
            .map(|(expr, by)| {
                Some((
                    self.symbols.export(expr, context, variables)?,
                    Vec::from_iter(by.and_then(cited)),
                ))
            })
            .collect()
    }

    fn lemma(&self, proof: &Chain) -> Option<Lemma> {
        let (lines, goal) = (self.lines(proof)?, self.problem.goal);
        let variables = variables_of(self.problem, self.symbols, [&proof.start, proof.end()]);
        let name =
            (self.lemmas.len() + 1..).map(|number| format!("{}-{number}", self.problem.name));
        let name = { name }.find(|name| {
            self.problem
                .lemmas
                .iter()
                .chain(self.lemmas.values())
                .all(|taken| **taken.name() != **name)
        })?;
        let lines = self.terms(&lines, goal.context(), &variables)?;
        sparing::lemma(self.problem, &name, &variables, lines)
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
    goal.metavariables()
        .iter()
        .map(Metavariable::name)
        .chain(goal.context().iter().map(|(name, _)| name))
        .for_each(|name| names.reserve(name));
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
