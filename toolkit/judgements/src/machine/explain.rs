//! Why there is no derivation: the deepest premise that failed.
//!
//! The search is run twice more. The first run notes which premises ever held, and the second stops
//! at the one that is to be shown, where the slots of every rule around it can be read. If that premise
//! got several answers, further runs stop at the last few.

use std::fmt;

use soas_families::{Context, Name};
use soas_initial::Term;
use soas_rules::clause::Clause;
use soas_rules::derivation::indented;
use soas_rules::formula::Part;
use soas_rules::pattern::Test;

use super::solve::{Activation, Pause, Position, State};
use super::{Id, Machine, Task};

/// Why a judgement has no derivation: the goals from it down to the deepest premise that failed.
///
/// `Display` writes one a line, and the alternate flag uses the declared notation.
#[derive(Clone, Debug)]
pub struct DeadEnd {
    /// Each goal, with the rule that has it as a premise.
    path: Vec<(Option<Name>, Part)>,
    /// If the last one has other outputs, those that bind nothing.
    instead: Option<Vec<Term>>,
    /// The last few of its later answers. Of a judgement such as "reduces in any number of steps", those say most.
    last_answers: Vec<Vec<Term>>,
    /// A computation in the last one that has no result.
    undefined: Option<Term>,
}

impl DeadEnd {
    /// The rules that were tried, from the outside in.
    pub fn rules(&self) -> impl Iterator<Item = &Name> {
        self.path.iter().filter_map(|(rule, _)| rule.as_ref())
    }

    /// The premise that failed.
    pub fn premise(&self) -> String {
        self.path.last().map(|(_, part)| part.to_string()).unwrap_or_default()
    }

    /// The goals and the answers that it shows.
    #[doc(hidden)]
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let answers = self.instead.iter().chain(&self.last_answers).flatten();
        self.path.iter().map(|(_, part)| &part.body).chain(answers)
    }
}

/// How many goals are written at each end of a path.
const ENDS: usize = 12;
/// How many of the last answers are shown.
const LAST_ANSWERS: u32 = 3;

impl fmt::Display for DeadEnd {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // Each line repeats most of the one before, so a long path would make a quadratic text.
        let (skipped, mut depth) = (ENDS..self.path.len().saturating_sub(ENDS), 0);
        for (position, (rule, part)) in self.path.iter().enumerate() {
            if skipped.contains(&position) {
                if position == skipped.start {
                    writeln!(f, "{}… and {} more", indented(depth), skipped.len())?;
                }
                continue;
            }
            let rule = rule.as_ref().map(|rule| format!("({rule}) needs ")).unwrap_or_default();
            writeln!(f, "{}{rule}{}", indented(depth), part.text(f.alternate()))?;
            depth += 1;
        }
        let is_judgement = self.path.last().is_some_and(|(_, part)| part.is_judgement());
        let notation = f.alternate();
        let term = |term: &Term| if notation { format!("{term:#}") } else { format!("{term}") };
        let answer = |terms: &[Term]| Vec::from_iter(terms.iter().map(term)).join(", ");
        let reason = match (&self.undefined, self.instead.as_deref()) {
            (Some(computation), _) => format!("but {} has no result", term(computation)),
            _ if !is_judgement => "which is false".into(),
            (_, None) => "but no rule concludes that".into(),
            (_, Some([])) => "but the rules give other outputs".into(),
            (_, Some(terms)) => format!("but the rules give {}", answer(terms)),
        };
        write!(f, "{}{reason}", indented(depth))?;
        for (position, terms) in self.last_answers.iter().enumerate() {
            let when = if position + 1 == self.last_answers.len() { "last" } else { "later" };
            write!(f, "\n{}and {when} {}", indented(depth), answer(terms))?;
        }
        Ok(())
    }
}

/// One try at a premise.
struct Attempt {
    /// The attempt that its rule was tried for.
    parent: Option<u32>,
    /// How far the search had come: its depth, and its position in its rule.
    progress: (u32, u32),
    /// How many derivations it got.
    answers: u32,
    held: bool,
}

pub struct Watch {
    attempts: Vec<Attempt>,
    target: Option<Target>,
}

/// Where a search is to stop.
#[derive(Clone, Copy, PartialEq)]
struct Target {
    attempt: u32,
    /// When that gets its answer with this number, from 1. With 0, when it begins.
    answer: u32,
}

/// These return whether the search is to stop.
impl Watch {
    pub fn begins(&mut self, at: &mut Position, activation: &Activation) -> bool {
        at.attempt = self.attempts.len() as u32;
        let parent = activation.caller.map(|caller| caller.attempt);
        let progress = (activation.depth, at.premise);
        self.attempts.push(Attempt { parent, progress, answers: 0, held: false });
        self.target == Some(Target { attempt: at.attempt, answer: 0 })
    }

    pub fn receives(&mut self, at: Position) -> bool {
        let attempt = &mut self.attempts[at.attempt as usize];
        attempt.answers += 1;
        self.target == Some(Target { attempt: at.attempt, answer: attempt.answers })
    }

    pub fn holds(&mut self, at: Position) {
        self.attempts[at.attempt as usize].held = true;
    }

    /// The last answer of the attempt to show. A failure inside a goal that was derived in another way explains nothing.
    fn deepest(&self) -> Option<Target> {
        let mut matters = Vec::<bool>::new();
        for attempt in &self.attempts {
            let is_open =
                |parent| matters[parent as usize] && self.attempts[parent as usize].answers == 0;
            matters.push(!attempt.held && attempt.parent.is_none_or(is_open));
        }
        let failures = self.attempts.iter().enumerate().filter(|(number, _)| matters[*number]);
        let (number, attempt) = failures.rev().max_by_key(|(_, attempt)| attempt.progress)?;
        Some(Target { attempt: number as u32, answer: attempt.answers })
    }
}

impl<'p> Machine<'p> {
    /// Why `task`, which is this `group` of `clause`, has no solution; `None` if a limit is reached first.
    pub fn explain(
        &mut self,
        task: Task<'p>,
        root: (&Clause, usize),
        context: &Context,
    ) -> Option<DeadEnd> {
        let last = self.watching(task, None, |machine, pause| match pause {
            Pause::Exhausted => machine.watch.as_ref()?.deepest(),
            _ => None,
        })?;
        let mut stop_at = |answer| {
            self.watching(task, Some(Target { answer, ..last }), |machine, pause| match pause {
                Pause::Watched(State::Begin(at)) => machine.dead_end(at, None, root, context),
                Pause::Watched(State::Receive(at, given)) => {
                    machine.dead_end(at, Some(given), root, context)
                }
                _ => None,
            })
        };
        let mut dead_end = stop_at(last.answer.min(1))?;
        for answer in last.answer.saturating_sub(LAST_ANSWERS - 1).max(2)..=last.answer {
            let Some(terms) = stop_at(answer).and_then(|later| later.instead) else {
                dead_end.last_answers.clear();
                break;
            };
            if dead_end.instead.as_ref() != Some(&terms) {
                dead_end.last_answers.retain(|earlier| *earlier != terms);
                dead_end.last_answers.push(terms);
            }
        }
        Some(dead_end)
    }

    /// Searches up to `target`, lets `look` see the machine there, and then leaves it as it was.
    fn watching<T>(
        &mut self,
        task: Task<'p>,
        target: Option<Target>,
        look: impl FnOnce(&mut Self, Pause) -> Option<T>,
    ) -> Option<T> {
        let mark = self.mark();
        let outer = std::mem::take(&mut self.odometer);
        self.watch = Some(Watch { target, attempts: vec![] });
        let seen = self.run_plainly(task).ok().and_then(|pause| look(self, pause));
        self.watch = None;
        self.odometer = outer;
        self.undo(mark);
        seen
    }

    fn dead_end(
        &mut self,
        last: Position,
        given: Option<Id>,
        root: (&Clause, usize),
        context: &Context,
    ) -> Option<DeadEnd> {
        let caller = |at: &Position| self.activations[at.activation as usize].caller;
        let positions = Vec::from_iter(std::iter::successors(Some(last), caller));
        let (mut path, mut export) = (Vec::<(_, Part)>::new(), self.exporter());
        for at in positions.into_iter().rev() {
            let Activation { rule, task, .. } = self.activations[at.activation as usize];
            let own = rule.and_then(|rule| rule.number).map(|n| &self.system.clauses[n]);
            let (clause, group) = own.map_or(root, |clause| (clause, 0));
            let goal = path.last().map(|(_, part)| part.body.clone());
            let context = goal.as_ref().map_or(context, Term::context);
            let assignment = export.assignment(clause, task.slots, context)?;
            let before = task.premises[..at.premise as usize].iter();
            let count = |repeats| self.get(task.slots, repeats).unwrap_or(1);
            let position = at.element + before.map(|p| p.repeats.map_or(1, count)).sum::<u32>();
            let mut groups = clause.instance(&assignment, context, &mut export.evaluator)?;
            let part = groups.swap_remove(group).into_iter().nth(position as usize)?;
            let hints = goal.as_ref().map(soas_rules::derivation::binder_names).unwrap_or_default();
            path.push((own.map(|clause| clause.name.clone()), part.named(&hints, context)));
        }
        let (goal, mut instead) = (&path.last()?.1.body, None);
        if let (Some(given), Test::Holds(atom)) = (given, &self.premise(last).test) {
            let (operation, relation) = (goal.operation()?, &self.system.relations[atom.relation]);
            let leading = operation.lengths().len() + operation.sorts().len();
            let hidden =
                relation.modes(operation)[..leading].iter().filter(|&&input| !input).count();
            let outputs = self.heap.children(given)[hidden..].iter();
            // An output that binds is left out, as its binders have no sorts here.
            instead =
                Some(outputs.filter_map(|&output| export.term(output, goal.context())).collect());
        }
        let undefined = export.evaluator.undefined_in(goal);
        Some(DeadEnd { path, instead, last_answers: vec![], undefined })
    }
}
