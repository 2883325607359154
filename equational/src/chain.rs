//! Proofs as people write them: a chain of terms, and for each step the equations that it uses.
//! The direction, the places and the instances are found. A step that cites commutativity may swap
//! any number of arguments, and with associativity too it may rearrange sums in any way.

use rustc_hash::FxHashMap;
use soas_families::{Name, Sort, Unifier, deep};
use soas_initial::Term;
use soas_initial::tree::Symbol;
use soas_signatures::Instantiation;

use crate::derived::{Path, subterm};
use crate::kernel::Refusal;
use crate::matching::{Direction, Hint, Matcher, same_head};
use crate::rearrange::Rearranging;
use crate::{Equation, Lemma, Step, Theorem, Theory};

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
        let ((from, _), (to, by)) = (&pair[0], &pair[1]);
        let mut stepper = Stepper::new(goal, by, false);
        if !stepper.step(from, to) {
            return Err(stepper.flaw(line + 1, from, to));
        }
        let places = stepper.places.iter().map(|(path, _)| path.clone()).collect();
        let link = Theorem::congruence(theory, goal.metavariables(), from, stepper.places)?;
        let (link, term) = if backward { (link.sy(), from) } else { (link, to) };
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
    let first = lemmas.map(|lemma| lemma.sort_variables().len()).max().unwrap_or(0);
    let mut flexible = FxHashMap::default();
    for (term, by) in &mut script {
        let hinted =
            by.iter_mut().flat_map(|citation| &mut citation.hints).map(|hint| &mut hint.term);
        for term in hinted.chain([term]) {
            let loosened = |variable: Sort| {
                let next = first + flexible.len();
                (
                    variable.clone(),
                    flexible.entry(variable).or_insert_with(|| Sort::flexible(next)).clone(),
                )
            };
            *term = term.instantiate(&mut open_in(term).into_iter().map(loosened).collect());
        }
    }
    if script.iter().all(|(term, _)| open_in(term).is_empty()) {
        return script;
    }
    let mut stepper = Stepper::new(goal, &[], true);
    stepper.unused = first + flexible.len();
    let (first, last) = (&script[0].0, &script[script.len() - 1].0);
    for (start, end) in [(goal.left(), goal.right()), (goal.right(), goal.left())] {
        if stepper.differ(first, start) {
            stepper.differ(last, end);
            break;
        }
    }
    for pair in script.windows(2) {
        stepper.by = &pair[1].1;
        stepper.step(&pair[0].0, &pair[1].0);
    }
    let (sorts, any) = (stepper.sorts, goal.left().sort());
    let settled = |variable: Sort| (variable.clone(), sorts.settle(&variable, any));
    for (term, _) in &mut script {
        *term = term
            .instantiate(&mut open_in(term).into_iter().map(settled).collect::<Instantiation>());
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
        if self.differ(from, to) {
            return true;
        }
        let open = self.by.iter().filter(|citation| citation.hints.is_empty());
        self.rearranging = Rearranging::of(open.map(|citation| &citation.lemma));
        let follows = !self.rearranging.is_empty() && self.differ(from, to);
        self.rearranging = Rearranging::default();
        follows
    }

    fn rearranges(&mut self, from: &Term, to: &Term) -> Option<()> {
        from.operation().and_then(|f| self.rearranging.about(f).next())?;
        if self.loose {
            let mut sorts = self.sorts.clone();
            return self.rearranging.could_equate(from, to, &mut sorts).then(|| self.sorts = sorts);
        }
        let found = self.rearranging.prove(self.goal.metavariables(), from, to)?;
        let inside = |(path, theorem): (Path, _)| ([&self.path[..], &path].concat(), theorem);
        self.places.extend(found.into_iter().map(inside));
        Some(())
    }

    /// Whether every difference is an instance of a cited equation. Deeper places are tried first.
    fn differ(&mut self, from: &Term, to: &Term) -> bool {
        if from.is_shared_with(to) || self.rearranges(from, to).is_some() {
            return true;
        }
        let (found, sorts, stuck) = (self.places.len(), self.sorts.clone(), self.stuck.clone());
        let inside = |this: &mut Self| {
            from.arguments().zip(to.arguments()).enumerate().all(|(position, (from, to))| {
                this.path.push(position);
                let explained = deep(|| this.differ(&from, &to));
                this.path.pop();
                explained
            })
        };
        if same_head(from, to, &mut self.sorts) && inside(self) {
            return true;
        }
        self.places.truncate(found);
        self.sorts = sorts;
        let by = self.by;
        if by.iter().any(|citation| {
            Direction::BOTH.into_iter().any(|direction| {
                let mut members = citation.lemma.members_for(direction.sides(from, Some(to)));
                members.any(|lemma| {
                    self.rewrites(&lemma, &citation.hints, direction, from, to).is_some()
                })
            })
        }) {
            self.stuck = stuck;
            return true;
        }
        self.stuck.get_or_insert_with(|| self.path.clone());
        false
    }

    fn rewrites(
        &mut self,
        lemma: &Lemma,
        hints: &[Hint],
        direction: Direction,
        from: &Term,
        to: &Term,
    ) -> Option<()> {
        let matcher = Matcher::new(lemma, from.context(), self.loose);
        let solution = matcher.solve(direction, from, Some(to), hints, &self.sorts)?;
        if !self.loose {
            let theorem =
                matcher.theorem(&solution, direction, self.goal.metavariables(), from.sort())?;
            (theorem.equation().left() == from && theorem.equation().right() == to).then_some(())?;
            self.places.push((self.path.clone(), theorem));
            return Some(());
        }
        // The lemma's own variables must be free for its next use, so only what they did to the others is kept.
        let (own, mut sorts) = (lemma.sort_variables(), solution.sorts);
        for variable in own {
            if sorts.resolve(variable) == *variable {
                sorts.unify(variable, &Sort::flexible(self.unused));
                self.unused += 1;
            }
        }
        self.sorts = sorts.without(own, &self.sorts);
        Some(())
    }

    fn flaw(&self, line: usize, from: &Term, to: &Term) -> Flaw {
        const SHOWN: usize = 3;
        let path = self.stuck.clone().unwrap_or_default();
        let at = |t: &Term| subterm(t, &path).unwrap_or_else(|| t.clone());
        // The place itself and those above it, nearest first, then some inside it.
        let mut above =
            Vec::from_iter(path.iter().scan(from.clone(), |t, &position| {
                Some(std::mem::replace(t, t.argument(position)?))
            }));
        above.push(at(from));
        let mut pending = Vec::from_iter(at(from).arguments().rev());
        let inside =
            std::iter::from_fn(|| pending.pop().inspect(|t| pending.extend(t.arguments().rev())));
        let near: Vec<_> = above.into_iter().rev().take(50).chain(inside.take(200)).collect();
        let mut instead = vec![];
        for (place, Citation { lemma, hints }) in
            near.iter().flat_map(|place| self.by.iter().map(move |citation| (place, citation)))
        {
            for (direction, side) in
                Direction::BOTH.into_iter().zip([lemma.pattern().left(), lemma.pattern().right()])
            {
                let theorem = lemma.members_for(direction.sides(place, None)).find_map(|member| {
                    let matcher = Matcher::new(&member, place.context(), false);
                    let found =
                        matcher.solve(direction, place, None, hints, &Unifier::default())?;
                    matcher.theorem(&found, direction, self.goal.metavariables(), place.sort())
                });
                let result = theorem.map(|theorem| {
                    (lemma.name().clone(), place.clone(), theorem.equation().right().clone())
                });
                // A bare metavariable matches everywhere, so it says least.
                let is_bare = !matches!(side.tree().symbol(), Some(Symbol::Operation(_)));
                instead.extend(
                    result
                        .filter(|result| instead.iter().all(|(_, known)| known != result))
                        .map(|result| (is_bare, result)),
                );
            }
        }
        let any_specific = instead.iter().any(|(is_bare, _)| !is_bare);
        let instead = instead
            .into_iter()
            .filter(|(is_bare, _)| *is_bare != any_specific)
            .take(if any_specific { SHOWN } else { 1 });
        Flaw::Step {
            line,
            difference: (at(from), at(to)),
            instead: instead.map(|(_, result)| result).collect(),
        }
    }
}
