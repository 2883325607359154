//! The fast engine against the kernel, on random rules. The fuzz target `rewriting` runs this too.

#[path = "expressions.rs"]
mod expressions;
#[path = "modulo.rs"]
mod modulo;
#[path = "systems.rs"]
mod systems;
#[path = "with_lists.rs"]
mod with_lists;

use std::collections::HashSet;

use soas_equational::Lemma;
use soas_equational::matching::Direction;
use soas_equational::schema::{Member, Schema};
use soas_initial::Term;
use soas_language::Language;
use soas_laws::{Law, Trial, Verdict};
use soas_rewrite::{Limits, Rewriter};
use systems::{Kind, System};

use crate::steps::steps;

/// The steps that a trace may take, and that the fast engine then has to reach the same end.
const TRACED: u64 = 30;
const FAST: u64 = 5_000;
/// Bounds on the search through all the reducts of a term: how many, and of how many nodes.
const REDUCTS: usize = 40;
const NODES: usize = 60;

pub fn laws() -> [Law; 4] {
    let [with_binders, programs] =
        [("rewrite.random", Kind::WithBinders), ("rewrite.random-programs", Kind::Program)]
            .map(as_written);
    [with_binders, with_lists(), programs, modulo::law()]
}

fn with_lists() -> Law {
    let statement = "with lists and literals, matching misses no member, and the fast engine agrees with the kernel";
    Law::new("rewrite.random-lists", "§3.7", statement).on("random rules", |trial| {
        let system = with_lists::System::new(trial);
        trial.note("file", || system.file.clone());
        let language = Language::parse("random", &system.file).map_err(|e| trial.fail(e))?;
        let mut has_rewritten = false;
        for _ in 0..1 + trial.pick(8) {
            let text = system.term(trial);
            trial.note("term", || text.clone());
            let term = language.term(&text).map_err(|error| trial.fail(error))?;
            for axiom in language.axioms() {
                let found = axiom.apply(Direction::Forward, &[], &term, None).is_some();
                let exists = some_member_applies(axiom, &term).unwrap_or(found);
                trial.check(found == exists, || (format!("{axiom:?} matches: {found}"), exists))?;
            }
            let rewriter = language.rewriter();
            let traced = rewriter.trace(language.theory(), "", &[], &term, &few_steps()).ok();
            let steps = traced.iter().flat_map(|lemma| lemma.steps().unwrap_or_default());
            has_rewritten |= { steps }.any(|step| step.by[0].name().starts_with('r'));
            let expected = traced.map(|lemma| lemma.equation().right().clone());
            check(trial, &rewriter, rewriter.is_orthogonal(), &term, expected)?;
        }
        trial.needs(has_rewritten, "no random rule applied");
        Ok(())
    })
}

/// Tries every member that is no longer than the lists of `term`, unless there are too many.
fn some_member_applies(axiom: &Lemma, term: &Term) -> Option<bool> {
    let Some(Schema::Lists(lists)) = axiom.schema() else { return None };
    let base = 1 + term.operations().iter().flat_map(|o| o.lengths().to_vec()).max().unwrap_or(0);
    let count = base.checked_pow(lists.lengths() as u32).filter(|&count| count <= 64)?;
    Some((0..count).any(|number| {
        let lengths =
            (0..lists.lengths() as u32).map(|digit| number / base.pow(digit) % base).collect();
        let member = axiom.member(&Member::Lengths(lengths)).expect("it has so many lengths");
        member.apply(Direction::Forward, &[], term, None).is_some()
    }))
}

fn few_steps() -> Limits {
    let mut limits = Limits::steps(TRACED);
    limits.memory = 1 << 20;
    limits
}

fn many_steps(trial: &mut Trial) -> Limits {
    // With little memory, garbage is collected every few steps.
    let mut limits = Limits::steps(FAST);
    limits.memory = if trial.odds(1, 1) { 1 << 19 } else { 1 << 24 };
    limits
}

fn as_written((id, kind): (&'static str, Kind)) -> Law {
    let statement = "the fast engine returns a normal form that the kernel can reach; with \
                     orthogonal rules, it does so whenever the kernel reaches one";
    Law::new(id, "§3.7", statement).on("random rules", move |trial| {
        let system = System::new(trial, kind);
        trial.note("file", || system.file());
        let language = Language::parse("random", &system.file()).map_err(|e| trial.fail(e))?;
        let (rewriter, mut busiest) = (language.rewriter(), 0);
        for _ in 0..1 + trial.pick(16) {
            let text = system.term(trial);
            let term = language.term(&text).map_err(|error| trial.fail(error))?;
            trial.note("term", || text);
            let traced = rewriter.trace(language.theory(), "", &[], &term, &few_steps()).ok();
            busiest = busiest.max(traced.as_ref().and_then(|t| t.steps()).map_or(0, <[_]>::len));
            let expected = traced.map(|lemma| lemma.equation().right().clone());
            check(trial, &rewriter, system.is_orthogonal, &term, expected)?;
        }
        trial.needs(busiest > 1, "no term took two steps");
        Ok(())
    })
}

/// `traced` is where leftmost-outermost reduction ends, if it soon does.
fn check(
    trial: &mut Trial,
    rewriter: &Rewriter,
    is_orthogonal: bool,
    term: &Term,
    traced: Option<Term>,
) -> Verdict {
    let limits = many_steps(trial);
    let (fast, rules) = (rewriter.normalize(term, &limits), Vec::from_iter(rewriter.rules()));
    match &fast {
        Ok(fast) if traced.as_ref() == Some(fast) => return Ok(()),
        Err(_) if !is_orthogonal => return Ok(()),
        _ => {}
    }
    let reducts = Reducts::of(term, |term| Some(steps(&rules, term)));
    if let Some(expected) = traced.as_ref().or(reducts.normal.first()).filter(|_| is_orthogonal) {
        let fast = fast.map_err(|stopped| trial.fail(format!("{stopped}; expected {expected}")))?;
        return trial.check(fast == *expected, || (&fast, expected));
    }
    let Some(fast) = fast.ok().filter(|fast| fast.size() < 2_000) else { return Ok(()) };
    let fault = if !steps(&rules, &fast).is_empty() {
        "is not normal"
    } else if fast.free_variables().len() > term.free_variables().len() {
        "has a new variable"
    } else if reducts.is_complete && !reducts.normal.contains(&fast) {
        "is no reduct of the term"
    } else {
        return Ok(());
    };
    Err(trial.fail(format!("{fast} {fault}")))
}

/// What a term reduces to, by any rule at any place.
struct Reducts {
    normal: Vec<Term>,
    /// Whether the bounds left none out.
    is_complete: bool,
}

impl Reducts {
    /// `steps` gives `None` where there are too many.
    fn of(term: &Term, steps: impl Fn(&Term) -> Option<Vec<Term>>) -> Reducts {
        let (mut queue, mut seen) = (vec![term.clone()], HashSet::from([term.clone()]));
        let (mut normal, mut done) = (vec![], 0);
        while let Some(term) = queue.get(done).filter(|t| done < REDUCTS && t.size() <= NODES) {
            let Some(next) = steps(term) else { break };
            normal.extend(next.is_empty().then(|| term.clone()));
            queue.extend(next.into_iter().filter(|reduct| seen.insert(reduct.clone())));
            done += 1;
        }
        Reducts { normal, is_complete: done == queue.len() }
    }
}
