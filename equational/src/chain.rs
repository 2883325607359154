//! Proofs as people write them: a chain of terms, and for each step the equations that it uses.
//! The direction, the places and the instances are found. A step that cites commutativity may swap
//! any number of arguments, and with associativity too it may rearrange sums in any way.
//!
//! Take the step from `f(plus(zero, a), plus(zero, b))` to `f(a, b)`, by `plus(zero, x) = x`. The heads
//! agree, so the arguments are compared. In each pair the heads differ, and the equation matches both
//! terms. So the step has two places, and congruence makes one theorem of them.

mod suggest;

use rustc_hash::FxHashMap;
use soas_families::{Name, Sort, Unifier, deep};
use soas_initial::Term;
use soas_signatures::Instantiation;

use crate::derived::{Path, subterm};
use crate::kernel::Refusal;
use crate::matching::{Direction, Hint, Matcher, same_head};
use crate::rearrange::Rearranging;
use crate::{Equation, Lemma, Step, Theorem, Theory};
use suggest::{near, suggestions};

/// `name with m := t, …`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Citation {
    /// The equation.
    pub lemma: Lemma,
    /// What is given of its instance.
    pub hints: Vec<Hint>,
}

impl From<Lemma> for Citation {
    fn from(lemma: Lemma) -> Citation {
        Citation { lemma, hints: vec![] }
    }
}

/// A proof that has not been checked: each term, with what justifies the step to it. The first needs nothing.
///
/// The terms are in the goal's context. Their sort variables that the goal lacks are open: the
/// steps may settle them.
pub type Script = [(Term, Vec<Citation>)];

/// Why a script is no proof.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// The first term is neither side of the goal.
    #[error("the proof does not start at a side of the equation")]
    Start,
    /// The last term is not this, the other side.
    #[error("the proof stops short")]
    End(Term),
    /// The step to the term at `line` does not follow.
    #[error("this step does not follow")]
    Step {
        /// The term's position in the script.
        line: usize,
        /// The smallest pair of subterms outside which the two terms agree, or can be made to.
        difference: (Term, Term),
        /// What the cited equations do to the earlier term, at or near there: (name, from, to).
        instead: Vec<(Name, Term, Term)>,
    },
    /// The goal has lists, or says that an operator computes.
    #[error("this stands for infinitely many equations, and a proof is of one")]
    Schema,
    /// A rule of the kernel refused.
    #[error(transparent)]
    Kernel(#[from] Refusal),
}

/// Checks `script` as a proof of `goal`, from either side to the other.
pub fn prove(theory: &Theory, name: &str, goal: &Equation, script: &Script) -> Result<Lemma, Flaw> {
    if goal.is_schema() {
        return Err(Flaw::Schema);
    }
    let script = settle_sorts(goal, script);
    let (first, _) = script.first().ok_or(Flaw::Start)?;
    let last = &script[script.len() - 1].0;
    let backward = first == goal.right() && (first != goal.left() || last != goal.right());
    let (start, end) =
        if backward { (goal.right(), goal.left()) } else { (goal.left(), goal.right()) };
    if first != start {
        return Err(Flaw::Start);
    }
    let mut steps = vec![];
    for (line, pair) in script.windows(2).enumerate() {
        let (from, _) = &pair[0];
        let (to, by) = &pair[1];
        let mut stepper = Stepper::new(goal, by, false);
        if !stepper.step(from, to) {
            return Err(stepper.flaw(line + 1, from, to));
        }
        let places = stepper.places.iter().map(|(path, _)| path.clone()).collect();
        let link = Theorem::congruence(theory, goal.metavariables(), from, stepper.places)?;
        let link = if backward { link.sy() } else { link };
        let term = if backward { from } else { to };
        let by = by.iter().map(|citation| citation.lemma.clone()).collect();
        steps.push(Step::checked(link, term.clone(), by, places));
    }
    if last != end {
        return Err(Flaw::End(end.clone()));
    }
    if backward {
        steps.reverse();
    }
    Ok(Lemma::from_steps(theory, name, goal, steps)?)
}

/// Sort arguments are never written, so a term on its own may leave some open that its neighbours
/// or the goal settle. A first pass over the steps finds those; the rest may be anything.
fn settle_sorts(goal: &Equation, script: &Script) -> Vec<(Term, Vec<Citation>)> {
    let fixed = goal.sort_variables();
    let open_in = |term: &Term| {
        let operations = term.operations();
        let all = Sort::variables(
            operations.iter().flat_map(|operation| operation.sorts()).chain(term.context().sorts()),
        );
        Vec::from_iter(all.into_iter().filter(|variable| !fixed.contains(variable)))
    };
    let mut script = script.to_vec();
    let lemmas = script.iter().flat_map(|(_, by)| by).map(|citation| &citation.lemma);
    // The flexible variables below this are the lemmas' own.
    let reserved = lemmas.map(|lemma| lemma.sort_variables().len()).max().unwrap_or(0);
    let mut flexible = FxHashMap::default();
    for (term, by) in &mut script {
        let hinted =
            by.iter_mut().flat_map(|citation| &mut citation.hints).map(|hint| &mut hint.term);
        for term in hinted.chain([term]) {
            let loosened = |variable: Sort| {
                let next = reserved + flexible.len();
                let image =
                    flexible.entry(variable.clone()).or_insert_with(|| Sort::flexible(next));
                (variable, image.clone())
            };
            *term = term.instantiate(&mut open_in(term).into_iter().map(loosened).collect());
        }
    }
    if script.iter().all(|(term, _)| open_in(term).is_empty()) {
        return script;
    }
    let mut stepper = Stepper::new(goal, &[], true);
    stepper.unused = reserved + flexible.len();
    let (first, _) = &script[0];
    let (last, _) = &script[script.len() - 1];
    for (start, end) in [(goal.left(), goal.right()), (goal.right(), goal.left())] {
        if stepper.explains(first, start) {
            stepper.explains(last, end);
            break;
        }
    }
    for pair in script.windows(2) {
        let (from, _) = &pair[0];
        let (to, by) = &pair[1];
        stepper.by = by;
        stepper.step(from, to);
    }
    let sorts = stepper.sorts;
    let any = goal.left().sort();
    let settled = |variable: Sort| (variable.clone(), sorts.settle(&variable, any));
    for (term, _) in &mut script {
        let mut settling: Instantiation = open_in(term).into_iter().map(settled).collect();
        *term = term.instantiate(&mut settling);
    }
    script
}

/// Finds the places where one term is rewritten to another.
struct Stepper<'a> {
    goal: &'a Equation,
    by: &'a [Citation],
    /// What those allow, once single uses of them have not explained the step.
    rearranging: Rearranging,
    /// Whether this is the first pass, which only binds sorts.
    loose: bool,
    sorts: Unifier,
    /// The first flexible variable that nothing has, in that pass.
    unused: usize,
    path: Path,
    places: Vec<(Path, Theorem)>,
    /// The deepest place that nothing explained.
    stuck: Option<Path>,
}

impl<'a> Stepper<'a> {
    fn new(goal: &'a Equation, by: &'a [Citation], loose: bool) -> Self {
        Stepper {
            goal,
            by,
            rearranging: Rearranging::default(),
            loose,
            sorts: Unifier::default(),
            unused: 0,
            path: vec![],
            places: vec![],
            stuck: None,
        }
    }

    /// Whether the cited equations turn `from` into `to`.
    fn step(&mut self, from: &Term, to: &Term) -> bool {
        if self.explains(from, to) {
            return true;
        }
        let open = self.by.iter().filter(|citation| citation.hints.is_empty());
        self.rearranging = Rearranging::of(open.map(|citation| &citation.lemma));
        let follows = !self.rearranging.is_empty() && self.explains(from, to);
        self.rearranging = Rearranging::default();
        follows
    }

    /// Whether `to` is a rearrangement of `from`, whose head has laws. If so, it notes the places.
    fn rearranges(&mut self, from: &Term, to: &Term) -> bool {
        if !from.operation().is_some_and(|f| self.rearranging.has_laws_about(f)) {
            return false;
        }
        if self.loose {
            let mut sorts = self.sorts.clone();
            if !self.rearranging.could_equate(from, to, &mut sorts) {
                return false;
            }
            self.sorts = sorts;
            return true;
        }
        let Some(found) = self.rearranging.prove(self.goal.metavariables(), from, to) else {
            return false;
        };
        for (path, theorem) in found {
            self.places.push(([&self.path[..], &path].concat(), theorem));
        }
        true
    }

    /// Whether every difference is an instance of a cited equation. Deeper places are tried first.
    fn explains(&mut self, from: &Term, to: &Term) -> bool {
        if from.is_shared_with(to) || self.rearranges(from, to) {
            return true;
        }
        let places_before = self.places.len();
        let sorts_before = self.sorts.clone();
        let stuck_before = self.stuck.clone();
        if same_head(from, to, &mut self.sorts) && self.explains_arguments(from, to) {
            return true;
        }
        self.places.truncate(places_before);
        self.sorts = sorts_before;
        if self.explains_root(from, to) {
            self.stuck = stuck_before;
            return true;
        }
        if self.stuck.is_none() {
            self.stuck = Some(self.path.clone());
        }
        false
    }

    fn explains_arguments(&mut self, from: &Term, to: &Term) -> bool {
        for (position, (from, to)) in from.arguments().zip(to.arguments()).enumerate() {
            self.path.push(position);
            let explained = deep(|| self.explains(&from, &to));
            self.path.pop();
            if !explained {
                return false;
            }
        }
        true
    }

    /// Whether `from = to` is itself an instance of a cited equation, in either direction.
    fn explains_root(&mut self, from: &Term, to: &Term) -> bool {
        for citation in self.by {
            for direction in Direction::BOTH {
                for member in citation.lemma.members_for(direction.sides(from, Some(to))) {
                    if self.rewrites(&member, &citation.hints, direction, from, to) {
                        return true;
                    }
                }
            }
        }
        false
    }

    /// Whether `lemma` takes `from` to `to`. If so, it notes the place, or in the first pass the sorts.
    fn rewrites(
        &mut self,
        lemma: &Lemma,
        hints: &[Hint],
        direction: Direction,
        from: &Term,
        to: &Term,
    ) -> bool {
        let matcher = Matcher::new(lemma, from.context(), self.loose);
        let Some(solution) = matcher.solve(direction, from, Some(to), hints, &self.sorts) else {
            return false;
        };
        if !self.loose {
            let metavariables = self.goal.metavariables();
            let Some(theorem) = matcher.theorem(&solution, direction, metavariables, from.sort())
            else {
                return false;
            };
            if theorem.equation().left() != from || theorem.equation().right() != to {
                return false;
            }
            self.places.push((self.path.clone(), theorem));
            return true;
        }
        // The lemma's own variables must be free for its next use, so only what they did to the others is kept.
        let variables = lemma.sort_variables();
        let mut sorts = solution.sorts;
        for variable in variables {
            if sorts.resolve(variable) == *variable {
                sorts.unify(variable, &Sort::flexible(self.unused));
                self.unused += 1;
            }
        }
        self.sorts = sorts.without(variables, &self.sorts);
        true
    }

    /// Why the step failed, and what the cited equations do near the place where it did.
    fn flaw(&self, line: usize, from: &Term, to: &Term) -> Flaw {
        let path = self.stuck.clone().unwrap_or_default();
        let at = |t: &Term| subterm(t, &path).unwrap_or_else(|| t.clone());
        let instead = suggestions(self.goal, self.by, &near(from, &path, at(from)));
        Flaw::Step { line, difference: (at(from), at(to)), instead }
    }
}
