//! The search for derivations, as simply as it can be written. The machine is tested against it.
//!
//! A rule is a row of terms with metavariables: its premises, and then its conclusion. To use it, match
//! the inputs of the conclusion, and put what that finds into the whole row. Then do the same with each
//! answer to each premise. With `(t-app) of(f, arrow(a, b)), of(e, a) => of(app(f, e), b)`:
//!
//! ```text
//! the goal of(app(not, true), t)  leaves  of(not, arrow(a, b)), of(true, a), of(app(not, true), b)
//! of(not, arrow(bool, bool))      leaves  of(true, bool), of(app(not, true), bool)
//! of(true, bool)                  leaves  of(app(not, true), bool), which is an answer
//! ```
//!
//! Three functions call each other: `conclusions` goes along a row, `solutions` solves one premise, and
//! `derive` tries every hypothesis and rule on one judgement. The rest is matching.
//!
//! A rule with lists stands for one such row at each choice of lengths. This shares nothing with the
//! machine: it has no patterns, modes, index or heap. It gives up on long lists and long searches.

use std::collections::BTreeMap;

use soas_families::{Context, Index, Map, Metavariable, Sort};
use soas_initial::{Head, Term};
use soas_signatures::{Instantiation, Operation};

use crate::clause::Clause;
use crate::derivation::Evaluator;
use crate::formula::{Connective, Part};
use crate::set::RuleSet;

const LONGEST_LIST: usize = 3;
const LARGEST_TERM: usize = 200;
const DEEPEST: usize = 12;
const MOST_STEPS: usize = 3_000;

/// One of those limits was reached, so nothing is known.
pub struct GaveUp;

type Result<T> = std::result::Result<T, GaveUp>;

/// What is left of a rule: the premises that are still to hold, and then its conclusion.
type Row = Vec<Term>;

struct Solver<'a> {
    system: &'a RuleSet,
    rules: &'a [Row],
    evaluator: Evaluator<'a>,
    steps: usize,
}

/// Every instance of `premise` that has a derivation, without its fresh variables and hypotheses.
pub fn answers(system: &RuleSet, premise: &Term) -> Result<Vec<Term>> {
    let mut rules = vec![];
    for clause in &system.clauses {
        rules.extend(rows(clause)?);
    }
    let mut solver =
        Solver { system, rules: &rules, evaluator: Evaluator::new(system, None), steps: 0 };
    // The conclusions of `premise => premise` are the instances of it that hold.
    let row = [premise.clone(), premise.clone()];
    let instances = solver.conclusions(&row, &[], 0)?;
    Ok(instances.iter().map(|instance| Part::of(instance).body).collect())
}

impl Solver<'_> {
    /// The conclusion of `row`, for each way in which its premises hold under the `known` hypotheses.
    fn conclusions(&mut self, row: &[Term], known: &[Term], depth: usize) -> Result<Vec<Term>> {
        self.steps += 1;
        if self.steps > MOST_STEPS || depth > DEEPEST {
            return Err(GaveUp);
        }
        let Some(first) = self.value(&row[0])? else { return Ok(vec![]) };
        if row.len() == 1 {
            return Ok(vec![first]);
        }
        let mut conclusions = vec![];
        for found in self.solutions(&first, known, depth)? {
            let mut rest = vec![];
            for term in &row[1..] {
                rest.push(found.put_into(term)?);
            }
            conclusions.extend(self.conclusions(&rest, known, depth)?);
        }
        Ok(conclusions)
    }

    /// The ways in which `premise` holds, under the `known` hypotheses and its own.
    fn solutions(&mut self, premise: &Term, known: &[Term], depth: usize) -> Result<Vec<Match>> {
        let outside = premise.context();
        let Part { mut hypotheses, body, .. } = Part::of(premise);
        let fresh_count = body.context().len() - outside.len();
        let fresh = body.context().iter().take(fresh_count);
        let fresh: Context = fresh.map(|(name, sort)| (name.clone(), sort.clone())).collect();
        for hypothesis in known {
            hypotheses.push(hypothesis.weaken(&fresh));
        }

        let holds_if = |holds: bool| if holds { vec![Match::new(outside)] } else { vec![] };
        let arguments: Vec<Term> = body.arguments().collect();
        match (Connective::at_root(&body), &arguments[..]) {
            (Some(Connective::Differ), [a, b]) => Ok(holds_if(a != b)),
            (Some(Connective::Equal), [a, b]) => {
                let (pattern, target) = if a.tree().has_metavariable() { (a, b) } else { (b, a) };
                match self.matching(&[(pattern.clone(), target.clone())], outside)? {
                    Some(found) => Ok(vec![found]),
                    None => Ok(vec![]),
                }
            }
            (Some(Connective::Not), [goal]) => {
                let ways = self.derive(goal, &hypotheses, outside, depth)?;
                Ok(holds_if(ways.is_empty()))
            }
            _ => self.derive(&body, &hypotheses, outside, depth),
        }
    }

    /// The ways in which `goal` matches a judgement that a hypothesis or a rule gives.
    fn derive(
        &mut self,
        goal: &Term,
        known: &[Term],
        outside: &Context,
        depth: usize,
    ) -> Result<Vec<Match>> {
        let mut judgements = known.to_vec();
        for rule in self.rules {
            let conclusion = &rule[rule.len() - 1];
            let Some(inputs) = self.paired_inputs(conclusion, goal) else { continue };
            let Some(found) = self.matching(&inputs, goal.context())? else { continue };
            let mut row = vec![];
            for term in rule {
                row.push(found.put_into(&term.weaken(goal.context()))?);
            }
            for judgement in self.conclusions(&row, known, depth + 1)? {
                if !judgements.contains(&judgement) {
                    judgements.push(judgement);
                }
            }
        }
        // Rules were chosen by the inputs alone. The goal may ask something of the outputs too.
        let mut ways = vec![];
        for judgement in judgements {
            if let Some(found) = self.matching(&[(goal.clone(), judgement)], outside)? {
                ways.push(found);
            }
        }
        Ok(ways)
    }

    /// Each input of `conclusion` with that of `goal`, if they are of one judgement and have as many.
    fn paired_inputs(&self, conclusion: &Term, goal: &Term) -> Option<Vec<(Term, Term)>> {
        let concluded = conclusion.operation()?;
        let wanted = goal.operation()?;
        if concluded.name() != wanted.name() {
            return None;
        }
        let relation = self.system.relations.get(concluded.name())?;
        let arity = relation.operator.arity();
        // An input that is a list spans several arguments.
        let spans = &arity.spans(concluded.lengths())[..relation.inputs];
        if *spans != arity.spans(wanted.lengths())[..relation.inputs] {
            return None;
        }
        let count = spans.last().map_or(0, |span| span.end);
        let conclusion = conclusion.weaken(goal.context());
        Some(conclusion.arguments().zip(goal.arguments()).take(count).collect())
    }

    /// What makes each pattern its target. A metavariable may mention its parameters and what is `outside`.
    fn matching(&mut self, pairs: &[(Term, Term)], outside: &Context) -> Result<Option<Match>> {
        let mut found = Match::new(outside);
        for (pattern, target) in pairs {
            if !found.read_off(pattern, target, self.system) {
                return Ok(None);
            }
        }
        // That has only read off what each metavariable must be. This is the test.
        for (pattern, target) in pairs {
            let instance = self.value(&found.put_into(pattern)?)?;
            if instance.as_ref() != Some(target) {
                return Ok(None);
            }
        }
        Ok(Some(found))
    }

    /// `term` with its computations worked out, unless one has no result.
    fn value(&mut self, term: &Term) -> Result<Option<Term>> {
        if term.size() > LARGEST_TERM || term.operations().iter().any(has_long_list) {
            return Err(GaveUp);
        }
        if self.evaluator.undefined_in(term).is_some() {
            return Ok(None);
        }
        let value = self.evaluator.evaluate(term).ok_or(GaveUp)?;
        Ok(Some(value))
    }
}

/// The lists of a connective do not count: they hold premises, not data.
fn has_long_list(operation: &Operation) -> bool {
    Connective::of(operation).is_none() && operation.lengths().iter().any(|&n| n > LONGEST_LIST)
}

/// What some sort variables and metavariables stand for.
///
/// Matching `lam(x. b[x])` against `lam(y. app(y, y))` finds that `b[x]` is `app(x, x)`.
struct Match {
    /// The context in which their rule is used.
    outside: Context,
    sorts: Vec<(Sort, Sort)>,
    /// Each term is under the parameters of its metavariable.
    terms: Vec<(Metavariable, Term)>,
}

impl Match {
    fn new(outside: &Context) -> Match {
        Match { outside: outside.clone(), sorts: vec![], terms: vec![] }
    }

    /// Notes what `target` has where `pattern` has a metavariable on distinct bound variables.
    /// It returns false if the two surely differ.
    fn read_off(&mut self, pattern: &Term, target: &Term, system: &RuleSet) -> bool {
        if pattern.context().len() != target.context().len()
            || !pattern.sort().matches(target.sort(), &mut self.sorts)
            || !self.read_off_sorts(pattern.context().sorts(), target.context().sorts())
        {
            return false;
        }
        match pattern.head() {
            // What is passed over here is left to the test in `matching`.
            Head::Variable(_) => true,
            Head::Operation(operation) if system.tables.is_computing(operation) => true,
            Head::Metavariable(m) => {
                let Some(variables) = self.bound_variables(pattern) else { return true };
                let Some(body) = self.abstracted(target, &variables) else { return false };
                if self.terms.iter().all(|(known, _)| known != m) {
                    self.terms.push((m.clone(), body));
                }
                true
            }
            Head::Operation(operation) => {
                let Some(other) = target.operation() else { return false };
                if operation.name() != other.name()
                    || operation.lengths() != other.lengths()
                    || !self.read_off_sorts(operation.sorts(), other.sorts())
                {
                    return false;
                }
                let mut pairs = pattern.arguments().zip(target.arguments());
                pairs.all(|(pattern, target)| self.read_off(&pattern, &target, system))
            }
        }
    }

    /// The same for sorts and their variables.
    fn read_off_sorts<'s>(
        &mut self,
        patterns: impl IntoIterator<Item = &'s Sort>,
        targets: impl IntoIterator<Item = &'s Sort>,
    ) -> bool {
        let mut pairs = patterns.into_iter().zip(targets);
        pairs.all(|(pattern, target)| pattern.matches(target, &mut self.sorts))
    }

    /// The indices of the arguments of `applied`, if they are distinct variables that the rule binds.
    fn bound_variables(&self, applied: &Term) -> Option<Vec<Index>> {
        let scope = applied.context().len();
        let mut indices = vec![];
        for argument in applied.arguments() {
            let index = argument.tree().index(scope)?;
            let is_outside = index.0 >= scope - self.outside.len();
            if is_outside || indices.contains(&index) {
                return None;
            }
            indices.push(index);
        }
        Some(indices)
    }

    /// `target` with the `variables` as its parameters, unless it mentions another that the rule binds.
    fn abstracted(&self, target: &Term, variables: &[Index]) -> Option<Term> {
        let from = target.context();
        let entries = variables.iter().filter_map(|&index| from.get(index));
        let parameters: Context =
            entries.map(|(name, sort)| (name.clone(), sort.clone())).collect();
        let to = &parameters + &self.outside;
        let bound = from.len() - self.outside.len();
        let mut images = vec![];
        for v in from.vars() {
            let position = match v.index().0.checked_sub(bound) {
                Some(outer) => Some(variables.len() + outer),
                None => variables.iter().position(|&index| index == v.index()),
            };
            // A variable with nowhere to go leaves a hole, which shows below if `target` mentions it.
            let image = match position {
                Some(position) => Term::variable(&to.var(Index(position)).ok()?),
                None => {
                    let lost = Metavariable::new("lost", Context::EMPTY, v.sort().clone());
                    Term::hole(&lost, &to)
                }
            };
            images.push(image);
        }
        let body = target.substitute(&Map::from_images(from, &to, images).ok()?).ok()?;
        if body.tree().has_metavariable() { None } else { Some(body) }
    }

    /// `term` with all that has been found, by the paper's metasubstitution. It may be under binders of its rule.
    fn put_into(&self, term: &Term) -> Result<Term> {
        let mut sorts: Instantiation = self.sorts.iter().cloned().collect();
        let term = term.instantiate(&mut sorts);
        let mut metasubstitution = vec![];
        for (m, body) in &self.terms {
            let m = m.map_sorts(|sort| sorts.apply(sort));
            let body = self.moved(body, m.parameters(), term.context()).ok_or(GaveUp)?;
            metasubstitution.push((m, body));
        }
        term.metasubstitute(&metasubstitution).map_err(|_| GaveUp)
    }

    /// `body`, taken from `parameters + outside` to `parameters + context`, past what the rule binds.
    fn moved(&self, body: &Term, parameters: &Context, context: &Context) -> Option<Term> {
        let to = parameters + context;
        let bound = context.len() - self.outside.len();
        let mut images = vec![];
        for position in 0..body.context().len() {
            let is_parameter = position < parameters.len();
            let index = Index(if is_parameter { position } else { position + bound });
            images.push(Term::variable(&to.var(index).ok()?));
        }
        body.substitute(&Map::from_images(body.context(), &to, images).ok()?).ok()
    }
}

/// The rule `clause` at each choice of lengths. `not j(a, list(b...))` must hold at every length of `b...`,
/// so where a length is only under `not`, one row has that premise at all of them.
fn rows(clause: &Clause) -> Result<Vec<Row>> {
    let shared = clause.shared();
    // By the lengths that are not only under `not`.
    let mut rows = BTreeMap::<Vec<usize>, Row>::new();
    for lengths in choices_of_lengths(clause.lists.lengths())? {
        let rule = clause.lists.at(&lengths).map_err(|_| GaveUp)?;
        let conclusion = rule.right().argument(0).and_then(|all| all.argument(0)).ok_or(GaveUp)?;
        let mut shared_lengths = vec![];
        for (slot, length) in clause.length_slots().zip(lengths) {
            if shared.contains(&slot) {
                shared_lengths.push(length);
            }
        }
        let row = rows.entry(shared_lengths).or_insert_with(|| vec![conclusion]);
        for premise in rule.left().arguments() {
            let premise_count = row.len() - 1;
            if !row[..premise_count].contains(&premise) {
                row.insert(premise_count, premise);
            }
        }
    }
    Ok(rows.into_values().collect())
}

/// Every way to give lengths to so many `lists`: `[0, 0]`, `[1, 0]`, …, `[3, 3]` for two.
fn choices_of_lengths(lists: usize) -> Result<impl Iterator<Item = Vec<usize>>> {
    const BASE: usize = LONGEST_LIST + 1;
    let count = BASE.saturating_pow(lists as u32);
    if count > MOST_STEPS {
        return Err(GaveUp);
    }
    let digits = move |n: usize| (0..lists).map(|i| n / BASE.pow(i as u32) % BASE).collect();
    Ok((0..count).map(digits))
}
