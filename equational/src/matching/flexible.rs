//! Solving for a metavariable whose arguments are not distinct variables, as in Huet and Lang's algorithm.
//!
//! At each position its solution is either one of its parameters (*projection*) or has the
//! target's own head (*imitation*). All its occurrences are walked in step, so that they rule out
//! most choices at once: `c[inl(x)]`, `c[inr(y)]` and `c[s]` together leave just one.
//!
//! To match `c[zero]` with `plus(zero, one)`, and `c[one]` with `plus(one, one)`:
//!
//! ```text
//! position   targets                           choice
//! the root   plus(zero, one), plus(one, one)   imitate: these are not the arguments, but have one head
//! left       zero, one                         project: these are the arguments
//! right      one, one                          imitate
//! ```
//!
//! So `c[x]` is `plus(x, one)`.

use soas_families::{Context, Index, Level, Metavariable, deep};
use soas_initial::tree::{Symbol, Tree};
use soas_initial::{Head, Term};

use super::{Matcher, Occurrence, Solution, same_head};

/// The occurrences of one metavariable.
struct Occurrences<'a> {
    metavariable: usize,
    occurrences: Vec<Occurrence<'a>>,
    /// The solution that it already has, which is walked beside them.
    known: Option<Term>,
    /// Whether no occurrence of it can turn up later, so that any solution is as good as another.
    is_last: bool,
}

/// How far the walk has come.
#[derive(Clone, Default)]
struct Progress {
    /// The positions still to visit, each as the subterm there of every target.
    agenda: im::Vector<Vec<Term>>,
    /// For each position so far, the parameter that was projected, or `None` for imitation.
    projections: im::Vector<Option<usize>>,
}

impl<'a> Matcher<'a> {
    /// Solves the waiting occurrences. Those with the fewest unsolved metavariables go first.
    pub(super) fn search(&self, mut solution: Solution<'a>) -> Option<Solution<'a>> {
        let unknowns = |occurrence: &Occurrence| {
            let unsolved = |m: usize| solution.terms[m].is_none();
            (unsolved(occurrence.metavariable), self.count(occurrence.arguments, &unsolved))
        };
        let Some(best) = solution.waiting.iter().min_by_key(|occurrence| unknowns(occurrence))
        else {
            return Some(solution);
        };
        let metavariable = best.metavariable;
        let is_last = solution
            .waiting
            .iter()
            .all(|occurrence| self.count(occurrence.arguments, &|m| m == metavariable) == 0);
        let occurrences: Vec<_> =
            solution.waiting.extract_if(.., |o| o.metavariable == metavariable).collect();
        let known = solution.terms[metavariable].clone();
        let targets = occurrences
            .iter()
            .map(|occurrence| occurrence.target.clone())
            .chain(known.clone())
            .collect();
        let progress = Progress { agenda: im::vector![targets], ..Progress::default() };
        self.walk(&Occurrences { metavariable, occurrences, known, is_last }, solution, progress)
    }

    /// How often a metavariable that passes `test` occurs in `trees`.
    fn count(&self, trees: &[Tree], test: &dyn Fn(usize) -> bool) -> usize {
        let passes = |m: &Metavariable| self.lemma.position(m).is_some_and(test);
        let mut count = 0;
        for tree in trees {
            if let Some(Symbol::Metavariable(m)) = tree.symbol()
                && passes(m)
            {
                count += 1;
            }
            count += deep(|| self.count(tree.arguments(), test));
        }
        count
    }

    /// Makes a choice at each position that is left, projections first, and then goes on with the search.
    fn walk(
        &self,
        problem: &Occurrences<'a>,
        mut solution: Solution<'a>,
        mut progress: Progress,
    ) -> Option<Solution<'a>> {
        'positions: while let Some(targets) = progress.agenda.pop_back() {
            self.effort.set(self.effort.get().checked_sub(1)?);
            for parameter in 0..problem.occurrences[0].arguments.len() {
                let Some(next) = self.project(problem, &solution, parameter, &targets) else {
                    continue;
                };
                let mut further = progress.clone();
                further.projections.push_back(Some(parameter));
                // A projection that decides nothing else cannot be the wrong choice.
                if problem.known.is_some()
                    || problem.is_last && next.decisions() == solution.decisions()
                {
                    solution = next;
                    progress = further;
                    continue 'positions;
                }
                if let Some(found) = deep(|| self.walk(problem, next, further)) {
                    return Some(found);
                }
            }
            if !self.imitate(problem, &mut solution, &targets) {
                return None;
            }
            progress.projections.push_back(None);
            for position in (0..targets[0].arguments().len()).rev() {
                progress.agenda.push_back(
                    targets.iter().filter_map(|target| target.argument(position)).collect(),
                );
            }
        }
        if problem.known.is_none() {
            // An occurrence inside a projected argument may have given it a solution meanwhile.
            let body = self.body(problem, &solution, &progress)?;
            if !self.assign(&mut solution, problem.metavariable, body) {
                return None;
            }
        }
        deep(|| self.search(solution))
    }

    /// Extends `solution` so that each occurrence's argument for `parameter` matches its target here.
    fn project(
        &self,
        problem: &Occurrences<'a>,
        solution: &Solution<'a>,
        parameter: usize,
        targets: &[Term],
    ) -> Option<Solution<'a>> {
        if let Some(known) = &problem.known
            && let Some(here) = targets.last()
        {
            // The known solution must have that parameter here.
            let wanted = Level(known.context().len() - 1 - parameter);
            if here.tree().level(here.context().len()) != Some(wanted) {
                return None;
            }
        }
        let mut next = solution.clone();
        let parameters = self.metavariables()[problem.metavariable].parameters();
        let (_, sort) = parameters.get(Index(parameter))?;
        if !next.sorts.unify(sort, targets[0].sort()) {
            return None;
        }
        for (occurrence, target) in problem.occurrences.iter().zip(targets) {
            let argument = &occurrence.arguments[parameter];
            if !self.rigid(&mut next, argument, &mut occurrence.binders.clone(), target) {
                return None;
            }
        }
        Some(next)
    }

    /// Whether the targets have one head, and the solution may mention it.
    fn imitate(&self, problem: &Occurrences, solution: &mut Solution, targets: &[Term]) -> bool {
        let Head::Variable(first) = targets[0].head() else {
            return targets[1..]
                .iter()
                .all(|target| same_head(&targets[0], target, &mut solution.sorts));
        };
        let level = |target: &Term| target.tree().level(target.context().len());
        let is_free = first.level().0 < self.delta.len();
        let is_bound_in_target = first.level().0 >= problem.occurrences[0].target.context().len();
        let agrees = |target: &Term| {
            if is_free {
                level(target) == level(&targets[0])
            } else {
                is_bound_in_target && same_head(&targets[0], target, &mut solution.sorts)
            }
        };
        targets.iter().all(agrees)
    }

    /// The first target, with parameters at the positions that were projected.
    fn body(
        &self,
        problem: &Occurrences,
        solution: &Solution,
        progress: &Progress,
    ) -> Option<Term> {
        let sorts = &solution.sorts;
        let target = &problem.occurrences[0].target;
        let resolved = |context: &Context| context.map_sorts(|sort| sorts.resolve(sort));
        let parameters = resolved(self.metavariables()[problem.metavariable].parameters());
        let target = if self.loose {
            target.instantiate(&mut sorts.on(sorts.bound()))
        } else {
            target.clone()
        };
        let delta = if self.loose { resolved(self.delta) } else { self.delta.clone() };
        let context = &parameters + &delta;
        let mut projections = progress.projections.iter().copied();
        rebuild(&target, &context, delta.len(), context.len(), &mut projections)
    }
}

/// `target` in `context`, with a parameter wherever `projections` has one.
/// `outer` and `start` are the lengths of Δ and of Π + Δ.
fn rebuild(
    target: &Term,
    context: &Context,
    outer: usize,
    start: usize,
    projections: &mut dyn Iterator<Item = Option<usize>>,
) -> Option<Term> {
    let variable = |index| context.var(Index(index)).ok().map(|v| Term::variable(&v));
    if let Some(parameter) = projections.next()? {
        return variable(context.len() - start + parameter);
    }
    let mut inside = |binders: &Context, argument| {
        deep(|| rebuild(&argument, &(binders + context), outer, start, projections))
    };
    match target.head() {
        Head::Variable(v) if v.level().0 < outer => variable(context.len() - 1 - v.level().0),
        Head::Variable(v) => variable(v.index().0),
        Head::Metavariable(m) => {
            let arguments = target.arguments().map(|argument| inside(&Context::EMPTY, argument));
            Term::metavariable(m, context, arguments.collect::<Option<Vec<_>>>()?).ok()
        }
        Head::Operation(operation) => {
            let arguments = operation
                .arguments()
                .iter()
                .zip(target.arguments())
                .map(|(place, argument)| inside(&place.binders, argument));
            Term::apply(operation, context, arguments.collect::<Option<Vec<_>>>()?).ok()
        }
    }
}

impl Solution<'_> {
    /// A number that grows whenever something is settled or put off.
    fn decisions(&self) -> usize {
        self.sorts.bound().len() + self.terms.iter().flatten().count() + self.waiting.len()
    }
}
