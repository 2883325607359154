//! Both engines modulo C and AC, against trying each rule on each rearrangement.

use std::collections::HashSet;

use soas_equational::Lemma;
use soas_initial::Term;
use soas_language::Language;
use soas_laws::Law;

use super::expressions::{COMMUTATIVE, OPERATORS};
use super::systems::{Kind, System};
use super::{NODES, Reducts, few_steps, many_steps, steps};

/// A term with more rearrangements than this is not looked into.
const REARRANGEMENTS: usize = 130;

pub fn law() -> Law {
    let statement = "modulo C and AC, each engine returns a reduct that no rule matches however it \
                     is rearranged, and keeps the order of a term that is one already";
    Law::new("rewrite.random-modulo", "§3.7", statement).on("random rules", |trial| {
        let system = System::new(trial, Kind::Modulo);
        trial.note("file", || system.file());
        let language = Language::parse("random", &system.file()).map_err(|e| trial.fail(e))?;
        let (rewriter, mut has_rearranged) = (language.rewriter(), false);
        let is_law = |lemma: &&Lemma| lemma.name().ends_with(['A', 'C']);
        if !language.axioms().iter().filter(is_law).all(|law| rewriter.matches_modulo(law.name())) {
            trial.needs(false, "a rule would loop modulo a law");
            return Ok(());
        }
        let rules = Vec::from_iter(rewriter.rules().filter(|rule| !is_law(rule)));
        let steps_modulo = |term: &Term| {
            let reducts = rearrangements(term)?.into_iter().flat_map(|term| steps(&rules, &term));
            Some(Vec::from_iter(reducts.map(|reduct| sorted(&reduct))))
        };
        for _ in 0..2 + trial.pick(12) {
            let text = system.term(trial);
            let term = language.term(&text).map_err(|error| trial.fail(error))?;
            trial.note("term", || text);
            let traced = rewriter.trace(language.theory(), "", &[], &term, &few_steps()).ok();
            let taken = traced.iter().flat_map(|lemma| lemma.steps().unwrap_or_default());
            has_rearranged |=
                { taken }.any(|step| step.by.iter().any(|by| by.name().ends_with('C')));
            let traced = traced.map(|lemma| lemma.equation().right().clone());
            let (start, fast) = (sorted(&term), rewriter.normalize(&term, &many_steps(trial)).ok());
            let reducts = Reducts::of(&start, steps_modulo);
            if reducts.normal.first() == Some(&start) {
                for end in [&fast, &traced] {
                    let end =
                        end.as_ref().ok_or_else(|| trial.fail("it is normal, yet has no end"))?;
                    trial.check(leaves(end) == leaves(&term), || (end, &term))?;
                }
            }
            for end in fast.iter().chain(&traced).filter(|end| end.size() <= NODES) {
                if let Some(next) = steps_modulo(end).iter().flatten().next() {
                    return Err(trial.fail(format!("{end} is not normal: it reduces to {next}")));
                }
                if reducts.is_complete && !reducts.normal.contains(&sorted(end)) {
                    return Err(trial.fail(format!("{end} is no reduct of the term")));
                }
            }
        }
        trial.needs(has_rearranged, "no match needed a rearrangement");
        Ok(())
    })
}

/// Whether the head of `term` is commutative, and whether it is associative too.
fn freedom(term: &Term) -> (bool, bool) {
    let is_head = |(name, _): &(&str, _)| term.operation().is_some_and(|f| f.name() == *name);
    let found = OPERATORS[COMMUTATIVE].iter().position(is_head);
    (found.is_some(), found.is_some_and(|position| position + 1 < COMMUTATIVE.len()))
}

/// The arguments of `term`, or all the operands if it is a sum.
fn operands(term: &Term) -> Vec<Term> {
    let is_inside = |part: &Term| freedom(term).1 && part.operation() == term.operation();
    let parts = |part: Term| if is_inside(&part) { operands(&part) } else { vec![part] };
    term.arguments().flat_map(parts).collect()
}

/// All that `term` is made of, from left to right, but for the brackets of sums.
fn leaves(term: &Term) -> String {
    let head = match term.operation() {
        Some(operation) => operation.name().to_string(),
        None => format!("{:?}", term.tree().index(term.context().len())),
    };
    format!("{head}({})", Vec::from_iter(operands(term).iter().map(leaves)).join(","))
}

/// One rearrangement that is the same for all of them.
fn sorted(term: &Term) -> Term {
    let mut parts = Vec::from_iter(operands(term).iter().map(sorted));
    if !freedom(term).0 {
        return term.with_arguments(parts).unwrap();
    }
    parts.sort_by_cached_key(leaves);
    parts.into_iter().reduce(|a, b| term.with_arguments([a, b]).unwrap()).unwrap()
}

/// All of them, unless there are too many.
fn rearrangements(term: &Term) -> Option<Vec<Term>> {
    let (mut all, mut seen, mut done) = (vec![term.clone()], HashSet::from([term.clone()]), 0);
    while let Some(term) = all.get(done) {
        let new = Vec::from_iter(moves(term).into_iter().filter(|next| seen.insert(next.clone())));
        all.extend(new);
        done += 1;
        (all.len() <= REARRANGEMENTS).then_some(())?;
    }
    Some(all)
}

/// What one swap or one move of brackets makes of `term`.
fn moves(term: &Term) -> Vec<Term> {
    let (arguments, mut all) = (Vec::from_iter(term.arguments()), vec![]);
    let join = |a: &Term, b: &Term| term.with_arguments([a.clone(), b.clone()]).unwrap();
    if let ((true, is_sum), [a, b]) = (freedom(term), &arguments[..]) {
        all.push(join(b, a));
        if is_sum && a.operation() == term.operation() {
            let inner = Vec::from_iter(a.arguments());
            all.push(join(&inner[0], &join(&inner[1], b)));
        }
    }
    for (position, argument) in arguments.iter().enumerate() {
        for moved in moves(argument) {
            let mut arguments = arguments.clone();
            arguments[position] = moved;
            all.push(term.with_arguments(arguments).unwrap());
        }
    }
    all
}
