//! Stating a lemma with no more of the goal's metavariables and variables than it needs.
//!
//! The search fills a forgotten variable with any term, often one of the goal's. A lemma needs that
//! only if its sides mention it, or if nothing else is of that sort.

use rustc_hash::FxHashMap;
use soas_equational::derived::inhabitant;
use soas_equational::{Equation, Lemma};
use soas_families::{Context, Index, Map, Metavariable};
use soas_initial::Term;

use crate::problem::{Line, ProofProblem};

/// The lemma that `lines` prove, which are in the goal's contexts and may mention `variables` too.
pub fn lemma(
    problem: &ProofProblem,
    name: &str,
    variables: &[Metavariable],
    mut lines: Vec<Line>,
) -> Option<Lemma> {
    let prove = |declared: &[Metavariable], lines: &[Line]| {
        let left = lines[0].term.clone();
        let right = lines.last()?.term.clone();
        let equation = Equation::new(declared.to_vec(), left, right).ok()?;
        problem.check(name, &equation, lines.to_vec())
    };
    let mut declared = [variables, problem.goal.metavariables()].concat();
    let mut lemma = prove(&declared, &lines)?;
    let left = lemma.equation().left();
    let right = lemma.equation().right();
    let mentioned = [left.metavariables(), right.metavariables()].concat();
    let free = [left.free_variables(), right.free_variables()].concat();

    // From the outermost in, so that dropping one does not move those still to come.
    for v in problem.goal.context().vars().rev().filter(|v| !free.contains(v)) {
        if let Some(fewer) = without_variable(problem, &declared, &lines, v.index())
            && let Some(better) = prove(&declared, &fewer)
        {
            lines = fewer;
            lemma = better;
        }
    }
    for m in problem.goal.metavariables().iter().filter(|m| !mentioned.contains(m)) {
        let others = Vec::from_iter(declared.iter().filter(|other| *other != m).cloned());
        let context = m.parameters() + lines[0].term.context();
        let zeta = match inhabitant(problem.theory, &others, &context, m.sort()) {
            Some(image) => vec![(m.clone(), image)],
            None => vec![],
        };
        if let Some(fewer) = map_terms(&lines, |term| term.metasubstitute(&zeta).ok())
            && let Some(better) = prove(&others, &fewer)
        {
            declared = others;
            lines = fewer;
            lemma = better;
        }
    }
    Some(lemma)
}

/// `lines` in a context without the variable at `index`, with another term wherever that occurs.
fn without_variable(
    problem: &ProofProblem,
    declared: &[Metavariable],
    lines: &[Line],
    index: Index,
) -> Option<Vec<Line>> {
    let old = lines[0].term.context();
    let kept = old.vars().filter(|v| v.index() != index);
    let new: Context = kept.map(|v| (v.name().clone(), v.sort().clone())).collect();
    let mut images: Vec<_> = new.vars().map(|v| Some(Term::variable(&v))).collect();
    images.insert(index.0, inhabitant(problem.theory, declared, &new, old.get(index)?.1));
    map_terms(lines, |term| {
        let mut needed = FxHashMap::default();
        for v in term.free_variables() {
            needed.insert(v.index(), images[v.index().0].clone()?);
        }
        term.substitute(&Map::new(old, &new, move |v| needed[&v.index()].clone())).ok()
    })
}

fn map_terms(lines: &[Line], change: impl Fn(&Term) -> Option<Term>) -> Option<Vec<Line>> {
    lines.iter().map(|line| Some(Line { term: change(&line.term)?, by: line.by.clone() })).collect()
}
