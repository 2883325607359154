//! Stating a lemma with no more of the goal's metavariables and variables than it needs.
//!
//! The search fills a forgotten variable with any term, often one of the goal's. A lemma needs that
//! only if its sides mention it, or if nothing else is of that sort.

use soas_equational::derived::inhabitant;
use soas_equational::{Equation, Lemma};
use soas_families::{Context, Index, Map, Metavariable};
use soas_initial::Term;

use crate::{Lines, ProofProblem};

/// The lemma that `lines` prove, which are over its `own` metavariables and in the goal's contexts.
pub fn lemma(
    problem: &ProofProblem,
    name: &str,
    own: &[Metavariable],
    mut lines: Lines,
) -> Option<Lemma> {
    let prove = |declared: &[Metavariable], lines: &Lines| {
        let (left, right) = (lines[0].0.clone(), lines.last()?.0.clone());
        problem.check(name, &Equation::new(declared.to_vec(), left, right).ok()?, lines.clone())
    };
    let mut declared = [own, problem.goal.metavariables()].concat();
    let mut lemma = prove(&declared, &lines)?;
    let [left, right] = [lemma.equation().left(), lemma.equation().right()];
    let mentioned = [left.metavariables(), right.metavariables()].concat();
    let free = [left.free_variables(), right.free_variables()].concat();

    // From the outermost in, so that dropping one does not move those still to come.
    for v in problem.goal.context().vars().rev().filter(|v| !free.contains(v)) {
        if let Some(fewer) = without_variable(problem, &declared, &lines, v.index())
            && let Some(better) = prove(&declared, &fewer)
        {
            (lines, lemma) = (fewer, better);
        }
    }
    for m in problem.goal.metavariables().iter().filter(|m| !mentioned.contains(m)) {
        let others = Vec::from_iter(declared.iter().filter(|other| *other != m).cloned());
        let context = m.parameters() + lines[0].0.context();
        let image = inhabitant(problem.theory, &others, &context, m.sort());
        let zeta = Vec::from_iter(image.map(|image| (m.clone(), image)));
        if let Some(fewer) = map_terms(&lines, |term| term.metasubstitute(&zeta).ok())
            && let Some(better) = prove(&others, &fewer)
        {
            (declared, lines, lemma) = (others, fewer, better);
        }
    }
    Some(lemma)
}

/// `lines` in a context without the variable at `index`, with another term wherever that occurs.
fn without_variable(
    problem: &ProofProblem,
    declared: &[Metavariable],
    lines: &Lines,
    index: Index,
) -> Option<Lines> {
    let old = lines[0].0.context();
    let kept = old.vars().filter(|v| v.index() != index);
    let new: Context = kept.map(|v| (v.name().clone(), v.sort().clone())).collect();
    let mut images: Vec<_> = new.vars().map(|v| Some(Term::variable(&v))).collect();
    images.insert(index.0, inhabitant(problem.theory, declared, &new, old.get(index)?.1));
    map_terms(lines, |term| {
        let image = |v: soas_families::Var| Some((v.index(), images[v.index().0].clone()?));
        let needed: rustc_hash::FxHashMap<_, _> =
            term.free_variables().into_iter().map(image).collect::<Option<_>>()?;
        term.substitute(&Map::new(old, &new, move |v| needed[&v.index()].clone())).ok()
    })
}

fn map_terms(lines: &Lines, change: impl Fn(&Term) -> Option<Term>) -> Option<Lines> {
    lines.iter().map(|(term, by)| Some((change(term)?, by.clone()))).collect()
}
