//! Attacks on the verdicts about random rules. The fuzz target `verdicts` runs this too.
//!
//! A yes is attacked twice: by the search for a counterexample, run alone, and by reducing random
//! terms in every way with nothing but the kernel. A no is attacked by the kernel too, and so
//! is a refutation.

#[path = "systems.rs"]
mod systems;

use soas_equational::{Equation, Lemma};
use soas_initial::Term;
use soas_language::Language;
use soas_laws::Law;
use soas_search::{Budget, Finding, decide};
use soas_verdicts::testing::{arguments, counterexamples};
use systems::{Kind, System};

use crate::steps::steps;

/// Bounds on the reducts of a term that are looked at: how many, and of how many nodes.
const REDUCTS: usize = 30;
const NODES: usize = 50;

pub fn laws() -> [Law; 4] {
    [
        ("verdicts.first-order", Kind::FirstOrder),
        ("verdicts.untyped", Kind::Untyped),
        ("verdicts.sorted", Kind::Sorted),
        ("verdicts.polymorphic", Kind::Polymorphic),
    ]
    .map(law)
}

fn law((id, kind): (&'static str, Kind)) -> Law {
    let statement = "no reduction contradicts a verdict on confluence or termination";
    Law::new(id, "§3.7", statement).on("random rules", move |trial| {
        let system = System::new(trial, kind);
        trial.note("file", || system.file.clone());
        let language = Language::parse("random", &system.file).map_err(|e| trial.fail(e))?;
        let rewriter = language.rewriter();
        let rules = Vec::from_iter(rewriter.rules());
        let yes = arguments(&rewriter, &Budget::Work(40_000));
        let no = counterexamples(&rewriter, &Budget::Work(10_000));
        for (yes, no) in yes.iter().zip(&no) {
            if let (Some(argument), Some((reason, reductions))) = (yes, no) {
                let ends = Vec::from_iter(reductions.iter().map(Lemma::equation));
                return Err(trial.fail(format!("{argument}; but {reason}: {ends:?}")));
            }
        }
        // The kernel's steps here know nothing of rearranging.
        let is_plain = rewriter.rearranging().is_empty();
        if let Some((reason, reductions)) = no[0].as_ref().filter(|_| is_plain) {
            let [a, b] = [0, 1].map(|i| Graph::of(reductions[i].equation().right(), &rules));
            if a.terms.iter().any(|term| b.terms.contains(term)) {
                return Err(
                    trial.fail(format!("{reason}; but {} and {} meet", a.terms[0], b.terms[0]))
                );
            }
        }
        if let Some((reason, reductions)) = &no[1] {
            let again = Graph::of(reductions[0].equation().right(), &rules);
            if again.is_complete() && !again.repeats() {
                return Err(trial.fail(format!("{reason}; but {} terminates", again.terms[0])));
            }
        }
        for _ in 0..if is_plain && yes != [None, None] { 1 + trial.pick(6) } else { 0 } {
            let text = system.term(trial);
            let term = language.term(&text).map_err(|error| trial.fail(error))?;
            trial.note("term", || text);
            let graph = Graph::of(&term, &rules);
            for (yes, is_wrong) in yes.iter().zip([graph.diverges(), graph.repeats()]) {
                if let Some(argument) = yes.as_ref().filter(|_| is_wrong) {
                    return Err(trial.fail(format!("{argument}; but not from {term}")));
                }
            }
        }
        // Two reducts of one term are equal, whatever the rules are like.
        let term = language.term(&system.term(trial)).map_err(|error| trial.fail(error))?;
        let reducts = Graph::of(&term, &rules).terms;
        let [a, b] = [0, 1].map(|_| reducts[trial.pick(reducts.len())].clone());
        if a != b {
            let goal = Equation::new(vec![], a, b).map_err(|error| trial.fail(error))?;
            // With only some of the axioms, completion ends more often without a proof.
            let some = &language.axioms()[trial.pick(2)..];
            let found = decide(language.theory(), some, "goal", &goal, &Budget::Work(4_000));
            if matches!(found, Finding::Distinct(_) | Finding::Refuted(_)) {
                return Err(trial.fail(format!("{goal} holds, but {found:?}")));
            }
        }
        trial.needs(yes != [None, None], "no verdict was yes");
        Ok(())
    })
}

/// The near reducts of a term.
struct Graph {
    terms: Vec<Term>,
    /// For each of the first terms, the numbers of all that it reduces to in one step.
    next: Vec<Vec<usize>>,
}

impl Graph {
    fn of(term: &Term, rules: &[&Lemma]) -> Graph {
        let (mut terms, mut next) = (vec![term.clone()], vec![]);
        while let Some(term) =
            terms.get(next.len()).filter(|term| next.len() < REDUCTS && term.size() <= NODES)
        {
            let reducts = steps(rules, term).into_iter().map(|reduct| {
                terms.iter().position(|known| *known == reduct).unwrap_or_else(|| {
                    terms.push(reduct);
                    terms.len() - 1
                })
            });
            next.push(reducts.collect());
        }
        Graph { terms, next }
    }

    fn is_complete(&self) -> bool {
        self.next.len() == self.terms.len()
    }

    /// What a term is known to reduce to, in one step or more.
    fn below(&self, number: usize) -> Vec<usize> {
        let (mut all, mut agenda) = (vec![], vec![number]);
        while let Some(number) = agenda.pop() {
            for &next in self.next.get(number).into_iter().flatten() {
                if !all.contains(&next) {
                    all.push(next);
                    agenda.push(next);
                }
            }
        }
        all
    }

    /// Whether two terms have all their reducts here, and none in common.
    fn diverges(&self) -> bool {
        let all = (0..self.next.len()).map(|number| [self.below(number), vec![number]].concat());
        let finite =
            Vec::from_iter(all.filter(|all| all.iter().all(|&number| number < self.next.len())));
        finite.iter().any(|a| finite.iter().any(|b| a.iter().all(|number| !b.contains(number))))
    }

    /// Whether a term reduces to one that contains it.
    fn repeats(&self) -> bool {
        (0..self.next.len())
            .any(|a| self.below(a).into_iter().any(|b| contains(&self.terms[b], &self.terms[a])))
    }
}

fn contains(whole: &Term, part: &Term) -> bool {
    whole == part
        || whole.size() <= 4 * NODES && whole.arguments().any(|argument| contains(&argument, part))
}
