//! Derivations, and the checker that alone makes them.
//!
//! The search says which rule it used where, and with what for each metavariable. The checker trusts
//! none of that. It makes each instance by the paper's metasubstitution, and compares ordinary terms.
//!
//! With `(e-zero) even(z)` and `(e-succ) even(n) => even(s(s(n)))`, it takes one step for each judgement:
//!
//! ```text
//! goal            step                 instance                   goals left
//! even(s(s(z)))   e-succ with n := z   even(z) => even(s(s(z)))   even(z)
//! even(z)         e-zero               even(z)                    none
//! ```
//!
//! Each instance must conclude exactly its goal, and no step may be left over.

use std::fmt;

use rustc_hash::FxHashMap;
use soas_equational::Equation;
use soas_families::{Context, Metavariable, Name, Sort, deep};
use soas_initial::Term;
use soas_meter::Deadline;
use soas_signatures::Instantiation;

use crate::clause::Clause;
use crate::formula::{self, Connective, Part};
use crate::roles::Role;
use crate::set::RuleSet;

/// What a rule leaves open, as far as it is known.
#[derive(Clone, Debug, Default)]
pub struct Assignment {
    /// The length of each of its lists.
    pub lengths: Vec<Option<usize>>,
    /// A sort for each of its sort variables.
    pub sorts: Vec<Option<Sort>>,
    /// For each metavariable, a term for each element, under its parameters.
    pub values: Vec<Vec<Option<Term>>>,
}

/// What the search says of one judgement.
#[derive(Clone, Debug)]
pub enum Step {
    /// It is assumed.
    Hypothesis,
    /// It is the conclusion of this instance of the rule with this number.
    Rule(usize, Assignment),
}

/// A derivation that the checker has accepted.
///
/// `Display` writes it as a tree, each judgement above its premises. The alternate flag uses the declared notation.
#[derive(Clone, Debug)]
pub struct DerivationTree {
    part: Part,
    reason: Reason,
    pub(crate) role: Role,
    premises: Vec<DerivationTree>,
}

/// Why a line of a derivation holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// By the rule of this name.
    Rule(Name),
    /// A premise around it assumes it.
    Hypothesis,
    /// It is `a = b` or `a /= b`.
    Comparison,
    /// It is `not J`, and a search for J tried every rule in vain. The checker takes that on trust.
    Exhaustion,
}

impl DerivationTree {
    /// What it derives, as it would be written in a rule: in prefix form, or with `notation`.
    pub fn conclusion(&self, notation: bool) -> String {
        self.part.text(notation)
    }

    /// The inputs and then the outputs of what it derives.
    pub fn arguments(&self) -> Vec<Term> {
        self.part.body.arguments().collect()
    }

    /// Why that holds.
    pub fn reason(&self) -> &Reason {
        &self.reason
    }

    /// A derivation for each premise of its rule.
    pub fn premises(&self) -> &[DerivationTree] {
        &self.premises
    }

    /// Every line, each before its premises, with its depth.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &DerivationTree)> {
        let mut pending = vec![(0, self)];
        std::iter::from_fn(move || {
            let (depth, tree) = pending.pop()?;
            for premise in tree.premises.iter().rev() {
                pending.push((depth + 1, premise));
            }
            Some((depth, tree))
        })
    }

    /// What it derives, without any binders and hypotheses.
    #[doc(hidden)]
    pub fn formula(&self) -> &Term {
        &self.part.body
    }
}

impl Drop for DerivationTree {
    fn drop(&mut self) {
        deep(|| self.premises.clear());
    }
}

/// Two spaces for each level, and a number once they would fill a screen.
pub fn indented(depth: usize) -> String {
    const DEEPEST: usize = 40;
    let spaces = "  ".repeat(depth.min(DEEPEST));
    if depth > DEEPEST { format!("{spaces}[{depth}] ") } else { spaces }
}

impl fmt::Display for DerivationTree {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (depth, tree) in self.lines() {
            if depth > 0 {
                f.write_str("\n")?;
            }
            write!(f, "{}{}", indented(depth), tree.conclusion(f.alternate()))?;
            match &tree.reason {
                Reason::Rule(name) => write!(f, "  by {name}")?,
                Reason::Hypothesis => f.write_str("  assumed")?,
                Reason::Comparison | Reason::Exhaustion => {}
            }
        }
        Ok(())
    }
}

impl Part {
    /// Whether its body is neither a negation nor a comparison.
    pub fn is_judgement(&self) -> bool {
        Connective::at_root(&self.body).is_none()
    }
}

impl Clause {
    /// The sorts that `assignment` has for its sort variables.
    pub fn instantiation(&self, assignment: &Assignment) -> Instantiation {
        let pairs = self.sort_variables.iter().zip(&assignment.sorts);
        pairs.filter_map(|(variable, sort)| Some((variable.clone(), sort.clone()?))).collect()
    }

    /// The clause at the lengths and sorts of `assignment`, and what that puts for the metavariables.
    pub fn member(&self, assignment: &Assignment) -> Option<(Equation, Vec<(Metavariable, Term)>)> {
        let lengths = Vec::from_iter(assignment.lengths.iter().map(|length| length.unwrap_or(1)));
        let has_lists = self.lists.lengths() > 0;
        let member =
            if has_lists { self.lists.at(&lengths).ok()? } else { self.equation().clone() };
        let member = member.instantiate(&mut self.instantiation(assignment));
        let mut values = vec![];
        for (m, value) in member.metavariables().iter().zip(assignment.values.iter().flatten()) {
            if let Some(value) = value {
                values.push((m.clone(), value.clone()));
            }
        }
        Some((member, values))
    }

    /// Its premises and alternatives under `assignment`, in `context`. What is not assigned stays a metavariable.
    pub fn instance(
        &self,
        assignment: &Assignment,
        context: &Context,
        evaluator: &mut Evaluator,
    ) -> Option<Vec<Vec<Part>>> {
        let (member, values) = self.member(assignment)?;
        if evaluator.is_late() {
            return None;
        }
        let [left, right] = [member.left(), member.right()]
            .map(|side| evaluator.evaluate(&side.weaken(context).metasubstitute(&values).ok()?));
        Some(formula::groups(&left?, &right?))
    }
}

/// Works out the operators that compute, wherever they stand on literals.
pub struct Evaluator<'p> {
    system: &'p RuleSet,
    /// Whether any operator of the language computes.
    computes: bool,
    deadline: Option<&'p Deadline>,
    /// The terms in which there is nothing to work out, by address. Holding each keeps its address from being reused.
    finished: FxHashMap<usize, Term>,
    /// A computation with no result, if one has been met since this was last cleared.
    undefined: Option<Term>,
}

impl<'p> Evaluator<'p> {
    /// One for the operators of `system`. The `deadline` is for [`is_late`](Self::is_late).
    pub fn new(system: &'p RuleSet, deadline: Option<&'p Deadline>) -> Self {
        let computes =
            (0..system.tables.symbols()).any(|s| system.tables.computes(s as u32).is_some());
        Evaluator { system, computes, deadline, finished: FxHashMap::default(), undefined: None }
    }

    /// Whether the deadline has passed. Checking a deep derivation can take longer than finding it.
    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(Deadline::has_passed)
    }

    /// A computation in `term` that has no result, such as a division by 0.
    pub fn undefined_in(&mut self, term: &Term) -> Option<Term> {
        self.undefined = None;
        self.evaluate(term)?;
        self.undefined.take()
    }

    /// `term` with all worked out that has a result; `None` if one is over the limit on literals.
    pub(crate) fn evaluate(&mut self, term: &Term) -> Option<Term> {
        let address = term.tree().shared();
        let is_finished = address.is_some_and(|address| self.finished.contains_key(&address));
        if !self.computes || term.size() == 1 || is_finished {
            return Some(term.clone());
        }
        let arguments =
            deep(|| term.arguments().map(|a| self.evaluate(&a)).collect::<Option<Vec<_>>>())?;
        let tables = &self.system.tables;
        if let ([a, b], Some(operation)) = (&arguments[..], term.operation())
            && let Some((a, b)) = a.literal().zip(b.literal())
            && let Some(computes) =
                tables.operator(operation.operator().name()).and_then(|s| tables.computes(s))
        {
            if let Some(result) = computes.result(a, b).ok()? {
                return Term::apply(&result, term.context(), []).ok();
            }
            self.undefined = Some(term.with_arguments(arguments.clone()).ok()?);
        }
        if term.arguments().zip(&arguments).all(|(old, new)| old.is_shared_with(new)) {
            if let Some(address) = address
                && self.undefined.is_none()
            {
                self.finished.insert(address, term.clone());
            }
            return Some(term.clone());
        }
        term.with_arguments(arguments).ok()
    }
}

/// The names of the first binders near the root of `goal`. A premise's fresh variables most often stand for those.
pub fn binder_names(goal: &Term) -> Vec<Name> {
    let operations = goal.tree().arguments().iter().filter_map(|argument| argument.operation());
    let mut places = operations.flat_map(|operation| operation.arguments());
    match places.find(|place| !place.binders.is_empty()) {
        Some(place) => place.binders.iter().map(|(name, _)| name.clone()).collect(),
        None => vec![],
    }
}

/// Goes through the steps of a search in order, each judgement before its premises.
pub struct Checker<'a, 'p> {
    evaluator: &'a mut Evaluator<'p>,
    steps: std::vec::IntoIter<Step>,
    /// Those of the premises around the goal, each in the context of its premise.
    hypotheses: Vec<Term>,
}

impl<'a, 'p> Checker<'a, 'p> {
    /// A derivation of each of `parts` in `context`, if `steps` are just what that takes.
    pub fn run(
        evaluator: &'a mut Evaluator<'p>,
        parts: &[Part],
        context: &Context,
        steps: Vec<Step>,
    ) -> Option<Vec<DerivationTree>> {
        let mut checker = Checker { evaluator, steps: steps.into_iter(), hypotheses: vec![] };
        let mut trees = vec![];
        for part in parts {
            trees.push(checker.part(part.named(&[], context))?);
        }
        let has_used_every_step = checker.steps.len() == 0;
        if has_used_every_step { Some(trees) } else { None }
    }

    fn part(&mut self, part: Part) -> Option<DerivationTree> {
        let goal = &part.body;
        let role = match self.steps.as_slice().first() {
            Some(Step::Rule(number, _)) if part.is_judgement() => {
                *self.evaluator.system.roles.get(*number)?
            }
            _ => Role::default(),
        };
        let outer_hypotheses = self.hypotheses.len();
        self.hypotheses.extend(part.hypotheses.iter().cloned());
        let (reason, premises) = match Connective::at_root(goal) {
            Some(comparison @ (Connective::Equal | Connective::Differ)) => {
                if !comparison_holds(comparison, goal) {
                    return None;
                }
                (Reason::Comparison, vec![])
            }
            Some(Connective::Not) => (Reason::Exhaustion, vec![]),
            _ => deep(|| self.judgement(goal))?,
        };
        self.hypotheses.truncate(outer_hypotheses);
        Some(DerivationTree { part, reason, role, premises })
    }

    /// Why `goal` holds, and the derivations of its premises, if the next step is right for it.
    fn judgement(&mut self, goal: &Term) -> Option<(Reason, Vec<DerivationTree>)> {
        let (number, assignment) = match self.steps.next()? {
            Step::Rule(number, assignment) => (number, assignment),
            Step::Hypothesis if self.is_assumed(goal) => return Some((Reason::Hypothesis, vec![])),
            Step::Hypothesis => return None,
        };
        let rule = self.evaluator.system.clauses.get(number)?;
        let context = goal.context();
        self.evaluator.undefined = None;
        let groups = rule.instance(&assignment, context, self.evaluator)?;
        let conclusion = &groups[1][0].body;
        if conclusion != goal || goal.tree().has_metavariable() {
            return None;
        }
        // An instance that divides by 0, say, is no instance.
        if self.evaluator.undefined.is_some() {
            return None;
        }
        let hints = binder_names(goal);
        let mut premises = vec![];
        for premise in &groups[0] {
            premises.push(self.part(premise.named(&hints, context))?);
        }
        Some((Reason::Rule(rule.name.clone()), premises))
    }

    /// Whether `goal` is a hypothesis, and so mentions no variable that was bound after that was made.
    fn is_assumed(&self, goal: &Term) -> bool {
        self.hypotheses.iter().rev().any(|hypothesis| {
            let newer = goal.context().len() - hypothesis.context().len();
            hypothesis.size() == goal.size() && goal.strengthen(newer).as_ref() == Some(hypothesis)
        })
    }
}

/// Whether `goal`, which is `a = b` or `a /= b`, is true. With a metavariable in it, neither is.
fn comparison_holds(comparison: Connective, goal: &Term) -> bool {
    if goal.tree().has_metavariable() {
        return false;
    }
    let is_equal = goal.argument(0) == goal.argument(1);
    if comparison == Connective::Equal { is_equal } else { !is_equal }
}

/// The derivation of the one premise of `formula` by `steps`, if they make one.
pub fn check(rules: &RuleSet, formula: &Equation, steps: Vec<Step>) -> Option<DerivationTree> {
    let parts = formula::groups(formula.left(), formula.right()).swap_remove(0);
    Checker::run(&mut Evaluator::new(rules, None), &parts, formula.context(), steps)?.pop()
}
