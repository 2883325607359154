//! From ordinary terms to the heap, and back through the checked constructors.

use rustc_hash::FxHashMap;
use soas_families::{Context, Index, Sort, deep};
use soas_initial::Term;
use soas_initial::tree::Tree;
use soas_rules::clause::Clause;
use soas_rules::derivation::{Assignment, Evaluator, Step};
use soas_signatures::{Instantiation, Operation};

use super::{Assumption, Head, Id, Machine, Scope, Symbol};

impl<'p> Machine<'p> {
    pub fn import_sort(&mut self, sort: &Sort) -> Id {
        let start = self.heap.pending.len();
        for argument in sort.arguments() {
            let argument = deep(|| self.import_sort(argument));
            self.heap.pending.push(argument);
        }
        let symbol = self.heap.tables.sort(sort);
        self.heap.make(Head::Symbol(symbol), start)
    }

    pub fn import_context(&mut self, context: &Context) -> Scope {
        context.vars().rev().fold(0, |scope, v| {
            let (name, sort) = (self.heap.tables.name(v.name()), self.import_sort(v.sort()));
            self.assume(scope, Assumption::Variable { name, sort })
        })
    }

    /// `term`, in which the outermost `free` variables become levels. `None` if it has a
    /// metavariable, or an operator of another language.
    pub fn import(&mut self, term: &Term, free: usize) -> Option<Id> {
        let start = self.heap.pending.len();
        let id =
            self.import_tree(term.tree(), term.context().len(), free, &mut FxHashMap::default());
        self.heap.pending.truncate(start);
        id
    }

    fn import_tree(
        &mut self,
        tree: &Tree,
        scope: usize,
        free: usize,
        shared: &mut FxHashMap<(usize, usize), Id>,
    ) -> Option<Id> {
        if let Some(level) = tree.level(scope) {
            let (index, is_free) = (scope - 1 - level.0, level.0 < free);
            let head = if is_free { Head::Free(level.0 as u32) } else { Head::Bound(index as u32) };
            return Some(self.heap.leaf(head));
        }
        let (operation, start) = (tree.operation()?, self.heap.pending.len());
        if operation.literal().is_some() {
            let number = self.heap.tables.literal(operation);
            return Some(self.heap.leaf(Head::Literal(number)));
        }
        let key = tree.shared().map(|address| (address, scope));
        if let Some(&known) = key.and_then(|key| shared.get(&key)) {
            return Some(known);
        }
        self.system.signature.has(operation.operator()).then_some(())?;
        let symbol = self.heap.tables.operator(operation.operator().name())?;
        for &length in operation.lengths() {
            let count = self.heap.leaf(Head::Count(length as u32));
            self.heap.pending.push(count);
        }
        for sort in operation.sorts() {
            let sort = self.import_sort(sort);
            self.heap.pending.push(sort);
        }
        for (argument, place) in tree.arguments().iter().zip(operation.arguments()) {
            let inside = scope + place.binders.len();
            let mut id = tree.descend(|| self.import_tree(argument, inside, free, shared))?;
            for (name, _) in place.binders.iter() {
                let name = self.heap.tables.name(name);
                id = self.heap.bind(name, id);
            }
            self.heap.pending.push(id);
        }
        let id = self.heap.make(Head::Symbol(symbol), start);
        shared.extend(key.map(|key| (key, id)));
        Some(id)
    }

    /// New slots for `clause` that hold `assignment`, whose terms have so many `free` variables.
    pub fn import_assignment(
        &mut self,
        clause: &Clause,
        assignment: &Assignment,
        free: usize,
    ) -> Option<u32> {
        let slots = self.allocate(clause.slots());
        for (slot, length) in clause.length_slots().zip(&assignment.lengths) {
            length.inspect(|&length| self.set(slots + slot, length as u32));
        }
        for (slot, sort) in clause.sort_slots().zip(&assignment.sorts) {
            if let Some(sort) = sort {
                let sort = self.import_sort(sort);
                self.set(slots + slot, sort);
            }
        }
        for (declared, values) in clause.metavariables.iter().zip(&assignment.values) {
            let mut first = slots + declared.applied.slot;
            if declared.applied.length.is_some() && values.iter().any(Option::is_some) {
                let elements = self.allocate(values.len());
                self.set(std::mem::replace(&mut first, elements), elements);
            }
            for (position, value) in (first..).zip(values) {
                if let Some(value) = value {
                    let value = self.import(value, free)?;
                    self.set(position, value);
                }
            }
        }
        Some(slots)
    }

    pub fn exporter(&self) -> Exporter<'_, 'p> {
        let (closed, operations) = Default::default();
        Exporter {
            machine: self,
            closed,
            operations,
            evaluator: Evaluator::new(self.system, Some(&self.meter.deadline)),
        }
    }
}

/// Reads terms off the heap, keeping what they share.
pub struct Exporter<'m, 'p> {
    machine: &'m Machine<'p>,
    closed: FxHashMap<Id, Term>,
    /// Those that have no lengths, sorts or binders.
    operations: FxHashMap<u32, Operation>,
    pub evaluator: Evaluator<'m>,
}

impl Exporter<'_, '_> {
    pub fn sort(&self, id: Id) -> Option<Sort> {
        let heap = &self.machine.heap;
        let Head::Symbol(symbol) = heap[id].head else { return None };
        match heap.tables.symbol(symbol) {
            Symbol::SortVariable(variable) => Some(variable.clone()),
            Symbol::Constructor(constructor) => {
                let arguments = heap.children(id).iter().map(|&child| deep(|| self.sort(child)));
                constructor.apply(arguments.collect::<Option<_>>()?).ok()
            }
            _ => None,
        }
    }

    /// The term in `context`, which has the levels at its outer end and the indices at its inner one.
    pub fn term(&mut self, id: Id, context: &Context) -> Option<Term> {
        let node = self.machine.heap[id];
        let variable = |index| Some(Term::variable(&context.var(Index(index)).ok()?));
        match node.head {
            Head::Bound(index) => variable(index as usize),
            Head::Free(level) => variable(context.len().checked_sub(1 + level as usize)?),
            Head::Literal(number) => {
                Term::apply(&self.machine.heap.tables.literals[number as usize], context, []).ok()
            }
            Head::Symbol(symbol) if node.loose == 0 && node.levels == 0 => {
                if !self.closed.contains_key(&id) {
                    let closed = deep(|| self.applied(symbol, id, &Context::EMPTY))?;
                    self.closed.insert(id, closed);
                }
                self.closed[&id].stored_alike_in(context)
            }
            Head::Symbol(symbol) => deep(|| self.applied(symbol, id, context)),
            _ => None,
        }
    }

    fn applied(&mut self, symbol: u32, id: Id, context: &Context) -> Option<Term> {
        let heap = &self.machine.heap;
        let Symbol::Operator { operator, .. } = heap.tables.symbol(symbol) else { return None };
        let (lengths, rest) = heap.children(id).split_at(operator.lengths().len());
        let (sorts, arguments) = rest.split_at(operator.parameters().len());
        let (mut bodies, mut names) = (vec![], vec![]);
        for mut body in arguments.iter().copied() {
            let first = names.len();
            while let Head::Binder(name) = heap[body].head {
                names.push(heap.tables.names[name as usize].clone());
                body = heap.children(body)[0];
            }
            names[first..].reverse();
            bodies.push(body);
        }
        let operation = if lengths.is_empty() && sorts.is_empty() && names.is_empty() {
            self.operations.entry(symbol).or_insert_with(|| operator.generic()).clone()
        } else {
            let count = |&id: &Id| if let Head::Count(n) = heap[id].head { n as usize } else { 0 };
            let sorts = sorts.iter().map(|&sort| self.sort(sort)).collect::<Option<_>>()?;
            let member = operator.at_lengths(&Vec::from_iter(lengths.iter().map(count))).ok()?;
            member.at(sorts).ok()?.with_names(names)
        };
        let places = bodies.into_iter().zip(operation.arguments());
        let arguments = places.map(|(body, place)| self.term(body, &(&place.binders + context)));
        Term::apply(&operation, context, arguments.collect::<Option<Vec<_>>>()?).ok()
    }

    /// What the `slots` of `clause` hold, where it is used in `context`.
    pub fn assignment(
        &mut self,
        clause: &Clause,
        slots: u32,
        context: &Context,
    ) -> Option<Assignment> {
        let machine = self.machine;
        let lengths =
            clause.length_slots().map(|slot| machine.get(slots, slot).map(|n| n as usize));
        let sorts = clause.sort_slots().map(|slot| self.sort(machine.get(slots, slot)?));
        let mut assignment =
            Assignment { lengths: lengths.collect(), sorts: sorts.collect(), values: vec![] };
        let mut sorts: Instantiation = clause.instantiation(&assignment);
        let count = |dots: Option<u32>| dots.and_then(|slot| machine.get(slots, slot)).unwrap_or(1);
        for (m, declared) in clause.equation().metavariables().iter().zip(&clause.metavariables) {
            let mut inside = context.clone();
            for (v, binder) in m.parameters().vars().rev().zip(&declared.parameters) {
                for _ in 0..count(binder.length) {
                    inside = inside.with(v.name().clone(), sorts.apply(v.sort()));
                }
            }
            let own = &declared.applied;
            let first = if own.length.is_some() {
                machine.get(slots, own.slot)
            } else {
                Some(slots + own.slot)
            };
            let value = |element| match first.and_then(|first| machine.get(first, element)) {
                Some(value) => self.term(value, &inside).map(Some),
                None => Some(None),
            };
            assignment.values.push((0..count(own.length)).map(value).collect::<Option<_>>()?);
        }
        Some(assignment)
    }

    fn context(&mut self, scope: Scope, known: &mut FxHashMap<Scope, Context>) -> Option<Context> {
        if let Some(context) = known.get(&scope) {
            return Some(context.clone());
        }
        let entry = self.machine.scopes[scope as usize];
        let context = match entry.assumption {
            Assumption::Nothing => Context::EMPTY,
            Assumption::Hypothesis { .. } => deep(|| self.context(entry.outer, known))?,
            Assumption::Variable { name, sort } => {
                let name = self.machine.heap.tables.names[name as usize].clone();
                deep(|| self.context(entry.outer, known))?.with(name, self.sort(sort)?)
            }
        };
        Some(known.entry(scope).or_insert(context).clone())
    }

    /// The steps of the solution whose activation is at `root`, each before those of its premises.
    pub fn steps(&mut self, root: u32) -> Option<Vec<Step>> {
        let (machine, mut contexts) = (self.machine, FxHashMap::default());
        let step = |activation: &super::solve::Activation| {
            let Some(number) = activation.rule.and_then(|rule| rule.number) else {
                return Some(Step::Hypothesis);
            };
            let context = self
                .context(activation.task.scope, &mut contexts)
                .filter(|_| !self.evaluator.is_late())?;
            let clause = &machine.system.clauses[number];
            Some(Step::Rule(number, self.assignment(clause, activation.task.slots, &context)?))
        };
        machine.activations[root as usize + 1..].iter().map(step).collect()
    }
}
