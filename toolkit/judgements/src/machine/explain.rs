//! Why there is no derivation: the deepest premise that failed.
//!
//! The search is run twice more. The first run notes which premises ever held, and the second stops
//! at the one that is to be shown, where the slots of every rule around it can be read.

use std::fmt;

use soas_families::{Context, Name};
use soas_initial::Term;

use super::solve::{Activation, Pause, Position, State};
use super::{Id, Machine, Task};
use crate::clause::Clause;
use crate::clause::pattern::Test;
use crate::derivation::indented;
use crate::formula::Part;

/// Why a judgement has no derivation: the goals from it down to the deepest premise that failed.
///
/// `Display` writes one a line, and the alternate flag uses the declared notation.
#[derive(Clone, Debug)]
pub struct DeadEnd {
    /// Each goal, with the rule that has it as a premise.
    path: Vec<(Option<Name>, Part)>,
    /// If the last one has other outputs, those that bind nothing.
    instead: Option<Vec<Term>>,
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
}

/// How many goals are written at each end of a path.
const ENDS: usize = 12;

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
        let term = |term| if f.alternate() { format!("{term:#}") } else { format!("{term}") };

        let reason = match self.instead.as_deref() {
            _ if !is_judgement => "which is false".into(),
            None => "but no rule concludes that".into(),
            Some([]) => "but the rules give other outputs".into(),
            Some(terms) => {
                format!("but the rules give {}", Vec::from_iter(terms.iter().map(term)).join(", "))
            }
        };
        write!(f, "{}{reason}", indented(depth))
    }
}

/// One try at a premise.
struct Attempt {
    /// The attempt that its rule was tried for.
    parent: Option<u32>,
    /// How far the search had come: its depth, and its position in its rule.
    progress: (u32, u32),
    was_derived: bool,
    held: bool,
}

#[derive(Default)]
pub struct Watch {
    attempts: Vec<Attempt>,
    /// The attempt to stop at, and whether to wait for its outputs.
    target: Option<(u32, bool)>,
}

/// These return whether the search is to stop.
impl Watch {
    pub fn begins(&mut self, at: &mut Position, activation: &Activation) -> bool {
        at.attempt = self.attempts.len() as u32;
        let parent = activation.caller.map(|caller| caller.attempt);
        let progress = (activation.depth, at.premise);
        self.attempts.push(Attempt { parent, progress, was_derived: false, held: false });
        self.target == Some((at.attempt, false))
    }

    pub fn receives(&mut self, at: Position) -> bool {
        self.attempts[at.attempt as usize].was_derived = true;
        self.target == Some((at.attempt, true))
    }

    pub fn holds(&mut self, at: Position) {
        self.attempts[at.attempt as usize].held = true;
    }

    /// A failure inside a goal that was derived in another way explains nothing.
    fn deepest(&self) -> Option<(u32, bool)> {
        let mut matters = Vec::<bool>::new();
        for attempt in &self.attempts {
            let is_open =
                |parent| matters[parent as usize] && !self.attempts[parent as usize].was_derived;
            matters.push(!attempt.held && attempt.parent.is_none_or(is_open));
        }
        let failures = self.attempts.iter().enumerate().filter(|(number, _)| matters[*number]);
        let (number, attempt) = failures.rev().max_by_key(|(_, attempt)| attempt.progress)?;
        Some((number as u32, attempt.was_derived))
    }
}

impl<'p> Machine<'p> {
    /// Why `task`, which is this `group` of `clause`, has no solution; `None` if a limit is reached first.
    pub fn explain(
        &mut self,
        task: Task<'p>,
        (clause, group): (&Clause, usize),
        context: &Context,
    ) -> Option<DeadEnd> {
        let (mark, outer) = (self.mark(), std::mem::take(&mut self.odometer));
        self.watch = Some(Watch::default());
        let is_exhausted = matches!(self.run_plainly(task), Ok(Pause::Exhausted));
        let target = self.watch.take().and_then(|watch| watch.deepest()).filter(|_| is_exhausted);
        self.undo(mark);
        self.watch = Some(Watch { target, ..Watch::default() });
        let dead_end = match target.map(|_| self.run_plainly(task)) {
            Some(Ok(Pause::Watched(State::Begin(at)))) => {
                self.dead_end(at, None, (clause, group), context)
            }
            Some(Ok(Pause::Watched(State::Receive(at, given)))) => {
                self.dead_end(at, Some(given), (clause, group), context)
            }
            _ => None,
        };
        (self.watch, self.odometer) = (None, outer);
        self.undo(mark);
        dead_end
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
            let hints = goal.as_ref().map(crate::derivation::binder_names).unwrap_or_default();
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
        Some(DeadEnd { path, instead })
    }
}
