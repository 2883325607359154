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
//! A rule with lists stands for one such row at each choice of lengths. This shares nothing with the
//! machine: it has no patterns, modes, index or heap. It gives up on long lists and long searches.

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
    let instances = solver.conclusions(&[premise.clone(), premise.clone()], &[], 0)?;
    Ok(instances.iter().map(|instance| Part::of(instance).body).collect())
}

impl Solver<'_> {
    /// The conclusion of `row`, for each way in which its premises hold.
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
            let rest = row[1..].iter().map(|term| found.put_into(term));
            conclusions.extend(self.conclusions(&rest.collect::<Result<Row>>()?, known, depth)?);
        }
        Ok(conclusions)
    }

    /// The ways in which `premise` holds, under the `known` hypotheses and its own.
    fn solutions(&mut self, premise: &Term, known: &[Term], depth: usize) -> Result<Vec<Match>> {
        let outside = premise.context();
        let Part { mut hypotheses, body, .. } = Part::of(premise);
        let fresh = body.context().iter().take(body.context().len() - outside.len());
        let fresh: Context = fresh.map(|(name, sort)| (name.clone(), sort.clone())).collect();
        hypotheses.extend(known.iter().map(|hypothesis| hypothesis.weaken(&fresh)));

        let holds_if = |holds: bool| if holds { vec![Match::new(outside)] } else { vec![] };
        let arguments: Vec<Term> = body.arguments().collect();
        match (Connective::at_root(&body), &arguments[..]) {
            (Some(Connective::Differ), [a, b]) => Ok(holds_if(a != b)),
            (Some(Connective::Equal), [a, b]) => {
                let (pattern, target) = if a.tree().has_metavariable() { (a, b) } else { (b, a) };
                let found = self.matching(&[(pattern.clone(), target.clone())], outside)?;
                Ok(Vec::from_iter(found))
            }
            (Some(Connective::Not), [goal]) => {
                Ok(holds_if(self.fitting(goal, &hypotheses, outside, depth)?.is_empty()))
            }
            _ => self.fitting(&body, &hypotheses, outside, depth),
        }
    }

    /// The ways in which `goal` matches a judgement that a hypothesis or a rule gives.
    fn fitting(
        &mut self,
        goal: &Term,
        known: &[Term],
        outside: &Context,
        depth: usize,
    ) -> Result<Vec<Match>> {
        let mut judgements = known.to_vec();
        for row in self.rules {
            let Some(inputs) = self.inputs(&row[row.len() - 1], goal) else { continue };
            let Some(found) = self.matching(&inputs, goal.context())? else { continue };
            let row = row.iter().map(|term| found.put_into(&term.weaken(goal.context())));
            let row = row.collect::<Result<Row>>()?;
            for judgement in self.conclusions(&row, known, depth + 1)? {
                if !judgements.contains(&judgement) {
                    judgements.push(judgement);
                }
            }
        }
        let mut ways = vec![];
        for judgement in judgements {
            ways.extend(self.matching(&[(goal.clone(), judgement)], outside)?);
        }
        Ok(ways)
    }

    /// Each input of `conclusion` with that of `goal`, if they are of one judgement and have as many.
    fn inputs(&self, conclusion: &Term, goal: &Term) -> Option<Vec<(Term, Term)>> {
        let (these, those) = (conclusion.operation()?, goal.operation()?);
        if these.name() != those.name() {
            return None;
        }
        let relation = self.system.relations.get(these.name())?;
        let arity = relation.operator.arity();
        let spans = &arity.spans(these.lengths())[..relation.inputs];
        if *spans != arity.spans(those.lengths())[..relation.inputs] {
            return None;
        }
        let count = spans.last().map_or(0, |span| span.end);
        Some(
            conclusion
                .weaken(goal.context())
                .arguments()
                .zip(goal.arguments())
                .take(count)
                .collect(),
        )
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
            if self.value(&found.put_into(pattern)?)?.as_ref() != Some(target) {
                return Ok(None);
            }
        }
        Ok(Some(found))
    }

    /// `term` with its computations worked out, unless one has no result.
    fn value(&mut self, term: &Term) -> Result<Option<Term>> {
        let is_long = |own: &Operation| {
            Connective::of(own).is_none() && own.lengths().iter().any(|&n| n > LONGEST_LIST)
        };
        if term.size() > LARGEST_TERM || term.operations().iter().any(is_long) {
            return Err(GaveUp);
        }
        match self.evaluator.undefined_in(term) {
            Some(_) => Ok(None),
            None => self.evaluator.evaluate(term).map(Some).ok_or(GaveUp),
        }
    }
}

/// What some sort variables and metavariables stand for.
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
        {
            return false;
        }
        for (own, other) in pattern.context().sorts().zip(target.context().sorts()) {
            if !own.matches(other, &mut self.sorts) {
                return false;
            }
        }
        match (pattern.head(), target.operation()) {
            (Head::Metavariable(m), _) => {
                let Some(variables) = self.bound_variables(pattern) else { return true };
                let Some(body) = self.abstracted(target, &variables) else { return false };
                if self.terms.iter().all(|(known, _)| known != m) {
                    self.terms.push((m.clone(), body));
                }
                true
            }
            (Head::Operation(own), _) if system.tables.is_computing(own) => true,
            (Head::Operation(own), Some(other)) => {
                own.name() == other.name()
                    && own.lengths() == other.lengths()
                    && own
                        .sorts()
                        .iter()
                        .zip(other.sorts())
                        .all(|(a, b)| a.matches(b, &mut self.sorts))
                    && pattern
                        .arguments()
                        .zip(target.arguments())
                        .all(|(a, b)| self.read_off(&a, &b, system))
            }
            (Head::Operation(_), None) => false,
            _ => true,
        }
    }

    /// The indices of the arguments of `applied`, if they are distinct variables that the rule binds.
    fn bound_variables(&self, applied: &Term) -> Option<Vec<Index>> {
        let scope = applied.context().len();
        let mut indices = vec![];
        for argument in applied.arguments() {
            let index = argument.tree().index(scope)?;
            if index.0 >= scope - self.outside.len() || indices.contains(&index) {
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
            images.push(match position {
                Some(position) => Term::variable(&to.var(Index(position)).ok()?),
                None => {
                    Term::hole(&Metavariable::new("lost", Context::EMPTY, v.sort().clone()), &to)
                }
            });
        }
        let body = target.substitute(&Map::from_images(from, &to, images).ok()?).ok()?;
        if body.tree().has_metavariable() { None } else { Some(body) }
    }

    /// `term` with all that has been found, by the paper's metasubstitution. It may be under binders of its rule.
    fn put_into(&self, term: &Term) -> Result<Term> {
        let mut sorts: Instantiation = self.sorts.iter().cloned().collect();
        let term = term.instantiate(&mut sorts);
        let mut zeta = vec![];
        for (m, body) in &self.terms {
            let m = m.map_sorts(|sort| sorts.apply(sort));
            let inside = m.parameters() + term.context();
            let skipped = term.context().len() - self.outside.len();
            let mut images = vec![];
            for position in 0..body.context().len() {
                let is_parameter = position < m.parameters().len();
                let index = Index(if is_parameter { position } else { position + skipped });
                images.push(Term::variable(&inside.var(index).map_err(|_| GaveUp)?));
            }
            let moved = Map::from_images(body.context(), &inside, images).map_err(|_| GaveUp)?;
            zeta.push((m, body.substitute(&moved).map_err(|_| GaveUp)?));
        }
        term.metasubstitute(&zeta).map_err(|_| GaveUp)
    }
}

/// The rule `clause` at each choice of lengths. `not j(a, list(b...))` must hold at every length of `b...`,
/// so where a length is only under `not`, one row has that premise at all of them.
fn rows(clause: &Clause) -> Result<Vec<Row>> {
    let shared = clause.shared();
    let is_shared: Vec<bool> = clause.length_slots().map(|slot| shared.contains(&slot)).collect();
    let choices = (LONGEST_LIST + 1).saturating_pow(is_shared.len() as u32);
    if choices > MOST_STEPS {
        return Err(GaveUp);
    }
    let mut rows = std::collections::BTreeMap::<Vec<usize>, Row>::new();
    for choice in 0..choices {
        let digit =
            |position: usize| choice / (LONGEST_LIST + 1).pow(position as u32) % (LONGEST_LIST + 1);
        let lengths: Vec<usize> = (0..is_shared.len()).map(digit).collect();
        let rule = clause.lists.at(&lengths).map_err(|_| GaveUp)?;
        let conclusion = rule.right().argument(0).and_then(|all| all.argument(0)).ok_or(GaveUp)?;
        let key = (0..lengths.len()).filter(|&own| is_shared[own]).map(digit).collect();
        let row = rows.entry(key).or_insert_with(|| vec![conclusion]);
        for premise in rule.left().arguments() {
            if !row[..row.len() - 1].contains(&premise) {
                row.insert(row.len() - 1, premise);
            }
        }
    }
    Ok(rows.into_values().collect())
}
