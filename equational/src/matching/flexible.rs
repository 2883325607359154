//! Solving for a metavariable whose arguments are not distinct variables, as in Huet and Lang's algorithm.
//!
//! At each position its solution is either one of its parameters (*projection*) or has the
//! target's own head (*imitation*). All its occurrences are walked in step, so that they rule out
//! most choices at once: `c[inl(x)]`, `c[inr(y)]` and `c[s]` together leave just one.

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

/// The positions still to visit, each with the subterm there of every target; and the choices so far.
#[derive(Clone, Default)]
struct Progress {
    agenda: im::Vector<Vec<Term>>,
    projections: im::Vector<Option<usize>>,
}

impl<'a> Matcher<'a> {
    /// Solves the waiting occurrences, best known first.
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
        let own = |tree: &Tree| matches!(tree.symbol(), Some(Symbol::Metavariable(m)) if passes(m));
        trees
            .iter()
            .map(|tree| usize::from(own(tree)) + deep(|| self.count(tree.arguments(), test)))
            .sum()
    }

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
                    (solution, progress) = (next, further);
                    continue 'positions;
                }
                if let Some(found) = deep(|| self.walk(problem, next, further)) {
                    return Some(found);
                }
            }
            self.imitate(problem, &mut solution, &targets)?;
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
            self.assign(&mut solution, problem.metavariable, body).then_some(())?;
        }
        deep(|| self.search(solution))
    }

    fn project(
        &self,
        problem: &Occurrences<'a>,
        solution: &Solution<'a>,
        parameter: usize,
        targets: &[Term],
    ) -> Option<Solution<'a>> {
        if let Some((known, here)) = problem.known.as_ref().zip(targets.last()) {
            (here.tree().level(here.context().len())
                == Some(Level(known.context().len() - 1 - parameter)))
            .then_some(())?;
        }
        let mut next = solution.clone();
        let mut occurrences = problem.occurrences.iter().zip(targets);
        let sort = self.metavariables()[problem.metavariable].parameters().get(Index(parameter))?.1;
        let fits = next.sorts.unify(sort, targets[0].sort())
            && occurrences.all(|(o, target)| {
                self.rigid(&mut next, &o.arguments[parameter], &mut o.binders.clone(), target)
            });
        fits.then_some(next)
    }

    /// Checks that the targets have one head, and that the solution may mention it.
    fn imitate(
        &self,
        problem: &Occurrences,
        solution: &mut Solution,
        targets: &[Term],
    ) -> Option<()> {
        let Head::Variable(first) = targets[0].head() else {
            return targets[1..]
                .iter()
                .all(|target| same_head(&targets[0], target, &mut solution.sorts))
                .then_some(());
        };
        let level = |target: &Term| target.tree().level(target.context().len());
        let is_free = first.level().0 < self.delta.len();
        let is_own = first.level().0 >= problem.occurrences[0].target.context().len();
        let agrees = |target: &Term| {
            if is_free {
                level(target) == level(&targets[0])
            } else {
                is_own && same_head(&targets[0], target, &mut solution.sorts)
            }
        };
        targets.iter().all(agrees).then_some(())
    }

    /// The first target, with parameters at the positions that were projected.
    fn body(
        &self,
        problem: &Occurrences,
        solution: &Solution,
        progress: &Progress,
    ) -> Option<Term> {
        let (sorts, target) = (&solution.sorts, &problem.occurrences[0].target);
        let resolved = |context: &Context| context.map_sorts(|sort| sorts.resolve(sort));
        let parameters = resolved(self.metavariables()[problem.metavariable].parameters());
        let (target, delta) = match self.loose {
            true => (target.instantiate(&mut sorts.on(sorts.bound())), resolved(self.delta)),
            false => (target.clone(), self.delta.clone()),
        };
        let context = &parameters + &delta;
        rebuild(
            &target,
            &context,
            (delta.len(), context.len()),
            &mut progress.projections.iter().copied(),
        )
    }
}

/// `outer` and `start` are the lengths of Δ and of Π + Δ.
fn rebuild(
    target: &Term,
    context: &Context,
    (outer, start): (usize, usize),
    projections: &mut dyn Iterator<Item = Option<usize>>,
) -> Option<Term> {
    let variable = |index| context.var(Index(index)).ok().map(|v| Term::variable(&v));
    if let Some(parameter) = projections.next()? {
        return variable(context.len() - start + parameter);
    }
    let mut inside = |binders: &Context, argument| {
        deep(|| rebuild(&argument, &(binders + context), (outer, start), projections))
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
