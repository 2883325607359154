//! Running the rules backwards: from a judgement that is wanted to the premises that would give it.

use smallvec::SmallVec;
use soas_families::{LiteralKind, Sort};
use soas_rules::pattern::{Premise, SortHints, Test};
use soas_signatures::Literal;

use super::ClaimData;
use super::judge::{Effort, Tester};
use super::samples::{Pool, SORT_DEPTH, any_integer, any_string, random_sort};
use crate::machine::{Assumption, Candidate, Frame, Head, Id, Machine, Mode, Scope};

/// In nodes, with those of its sorts.
const LARGEST_CASE: u32 = 2_000;

/// A judgement, perhaps with holes, that a case is to satisfy.
#[derive(Clone, Copy)]
pub struct Wanted {
    relation: u32,
    /// Its inputs and its outputs.
    pub tuples: [Id; 2],
    scope: Scope,
    /// About how many rules its derivation is to have.
    pub size: i32,
    /// Which choice asked for it, counting from 1.
    pub parent: u32,
}

pub type Goals = SmallVec<[Wanted; 4]>;

/// What could give a wanted judgement. All but the first are for being a term of a sort.
#[derive(Clone, Copy)]
pub enum Way<'p> {
    Derive(Candidate<'p>),
    Variable {
        level: u32,
        sort: Id,
    },
    Literal(&'p Pool),
    /// It is a literal already, or a computation that a rule has written, as in `x. x + 1`.
    Nothing,
}

pub struct Generator<'p> {
    pub tester: &'p Tester<'p>,
    pub machine: Machine<'p>,
    /// Where the slots of the claim start.
    pub slots: u32,
    pub agenda: Vec<Wanted>,
    /// Whether the case that is being made may have literals from outside the pools.
    pub takes_wide_literals: bool,
    /// The first of those, if it is an integer and is not to be random.
    pub next_integer: Option<i64>,
    pub sampled: Sampled,
}

/// What has been chosen from among too many to try them all, in this attempt or this enumeration.
#[derive(Clone, Copy, Default)]
pub struct Sampled {
    pub literals: bool,
    pub sorts: bool,
}

impl<'p> Generator<'p> {
    pub fn new(tester: &'p Tester<'p>) -> Self {
        let mut machine = tester.machine(Effort::USUAL);
        let slots = machine.allocate(tester.claim.clause.slots());
        let sampled = Sampled::default();
        Generator {
            tester,
            machine,
            slots,
            agenda: vec![],
            takes_wide_literals: false,
            next_integer: None,
            sampled,
        }
    }

    /// What `premises` ask for, once their equations are solved. A negation is left to the judge.
    pub fn goals(&mut self, premises: &'p [Premise], slots: u32, scope: Scope) -> Option<Goals> {
        let (machine, mut goals) = (&mut self.machine, Goals::new());
        let at = machine.frame(slots, scope);
        for premise in premises {
            for element in 0..machine.count(premise.repeats, at) {
                let (scope, at) = machine.open(premise, scope, Frame { element, ..at });
                match &premise.test {
                    Test::Holds(atom) => {
                        let tuples =
                            [&atom.inputs, &atom.outputs].map(|own| machine.build_tuple(own, at));
                        goals.push(Wanted {
                            relation: atom.relation as u32,
                            tuples,
                            scope,
                            size: 0,
                            parent: 0,
                        });
                    }
                    Test::Equal([known, other]) => {
                        let known = machine.build(known, at);
                        machine.match_term(other, known, at).then_some(())?;
                    }
                    Test::Not(_) => {}
                }
            }
        }
        machine.heap.overflow.is_none().then_some(goals)
    }

    /// The sort and the term, if `goal` is that the one has the other.
    pub fn as_sorted(&self, goal: Wanted) -> Option<[Id; 2]> {
        let is_sorted = goal.relation as usize == self.machine.system.relations.len();
        self.machine.heap.children(goal.tuples[0]).try_into().ok().filter(|_| is_sorted)
    }

    pub fn count_ways(&self, goal: Wanted) -> usize {
        let mut count = 0;
        self.ways(goal, |_| count += 1);
        count
    }

    /// Tells `found` each way that could fit `goal`.
    #[inline]
    pub fn ways(&self, goal: Wanted, mut found: impl FnMut(Way<'p>)) {
        let machine = &self.machine;
        if let Some([sort, term]) = self.as_sorted(goal) {
            let (sort, term) = (machine.head(sort), machine.head(term));
            let is_computation = matches!(term, Head::Symbol(symbol) if machine.heap.tables.computes(symbol).is_some());
            if is_computation || matches!(term, Head::Literal(_)) {
                return found(Way::Nothing);
            }
            let could_be = |head, other| matches!(head, Head::Hole(_)) || head == other;
            let sorts = machine.assumptions(goal.scope).filter_map(|assumption| match assumption {
                Assumption::Variable { sort, .. } => Some(sort),
                _ => None,
            });
            for (level, own) in (0..machine.level(goal.scope)).rev().zip(sorts) {
                let head = machine.head(own);
                if could_be(term, Head::Free(level))
                    && (could_be(sort, head) || could_be(head, sort))
                {
                    found(Way::Variable { level, sort: own });
                }
            }
            let fits = |pool: &&Pool| {
                matches!(term, Head::Hole(_)) && could_be(sort, Head::Symbol(pool.sort))
            };
            self.tester.pools.iter().filter(fits).map(Way::Literal).for_each(&mut found);
        }
        machine
            .candidates((goal.relation, goal.scope), &goal.tuples, |own| found(Way::Derive(own)));
    }

    /// Makes `goal` fit `way`, and returns what is then wanted instead.
    pub fn take(&mut self, goal: Wanted, way: Way<'p>) -> Option<Goals> {
        self.machine.unfolded = 0;
        let goals = self.fit(goal, way);
        // Unifying large terms must count for more, or one attempt could take very long.
        self.machine.meter.steps += 1 + u64::from(self.machine.unfolded / 16);
        goals.filter(|_| self.machine.heap.overflow.is_none())
    }

    fn fit(&mut self, goal: Wanted, way: Way<'p>) -> Option<Goals> {
        let (machine, [inputs, outputs]) = (&mut self.machine, goal.tuples);
        let (sort, term) = match way {
            Way::Nothing => {
                // Nothing would fill a hole in a computation.
                let term = machine.settle(machine.heap.children(inputs)[1]);
                return if machine.heap[term].has_holes { None } else { Some(Goals::new()) };
            }
            Way::Derive(Candidate::Hypothesis { inputs: a, outputs: b }) => {
                return (machine.unify(a, inputs) && machine.unify(b, outputs)).then(Goals::new);
            }
            Way::Derive(Candidate::Rule(rule)) => {
                let (slots, own) = (machine.allocate(rule.slots), &rule.conclusion);
                let at = machine.frame(slots, goal.scope);
                let fits = machine.match_tuple(&own.inputs, inputs, at)
                    && machine.match_tuple(&own.outputs, outputs, at);
                return if fits { self.goals(&rule.premises, slots, goal.scope) } else { None };
            }
            Way::Variable { level, sort } => (sort, Head::Free(level)),
            Way::Literal(pool) => {
                let sort = machine.heap.leaf(Head::Symbol(pool.sort));
                (sort, Head::Literal(self.any_literal(pool)?))
            }
        };
        let (term, wanted) = (self.machine.heap.leaf(term), self.as_sorted(goal)?);
        (self.machine.unify(wanted[0], sort) && self.machine.unify(wanted[1], term))
            .then(Goals::new)
    }

    /// New slots for the claim, which hold only its roots, with no hole.
    pub fn case(&mut self) -> Option<u32> {
        let ClaimData { clause, roots, .. } = self.tester.claim;
        let case = self.machine.allocate(clause.slots());
        self.machine.unfolded = 0;
        let mut open_sort = None;
        for &root in roots {
            let machine = &mut self.machine;
            let positions = machine.positions(clause, self.slots, root);
            let declared = clause.metavariables.get(root as usize);
            let mut first = case + root;
            if clause.length_slots().contains(&root) {
                let length = machine.count(Some(root), machine.frame(self.slots, 0));
                machine.set(first, length);
            } else if declared.is_some_and(|m| m.applied.length.is_some()) {
                first = machine.allocate(positions.len());
                machine.set(case + root, first);
            }
            for (from, to) in positions.zip(first..) {
                let term = self.closed(self.machine.get(from, 0), &mut open_sort)?;
                self.machine.set(to, term);
            }
        }
        Some(case)
    }

    /// `term` with a sort in each hole, since by now only sorts are open. With no term, a sort.
    /// In a small case they are all the same, which `open_sort` remembers.
    fn closed(&mut self, term: Option<Id>, open_sort: &mut Option<Sort>) -> Option<Id> {
        let mut term = term.unwrap_or_else(|| self.machine.new_hole(0, 0, SortHints::ANY));
        loop {
            term = self.machine.settle(term);
            if self.machine.heap.overflow.is_some() || self.machine.heap[term].size > LARGEST_CASE {
                return None;
            }
            let holes = self.machine.holes_in(term);
            if holes.is_empty() {
                return Some(term);
            }
            for hole in holes {
                if open_sort.is_none() || matches!(self.machine.mode, Mode::Guessing { .. }) {
                    *open_sort = self.any_sort();
                }
                let sort = self.machine.import_sort(open_sort.as_ref()?);
                self.machine.fill(hole, sort);
            }
        }
    }
}

impl Generator<'_> {
    /// The number of a literal of the sort of `pool`. The small cases have its first two.
    fn any_literal(&mut self, pool: &Pool) -> Option<u32> {
        self.sampled.literals = true;
        let machine = &mut self.machine;
        let Mode::Guessing { random, .. } = &mut machine.mode else {
            return Some(pool.literals[machine.choose(2) as usize]);
        };
        if self.takes_wide_literals && (self.next_integer.is_some() || random.u32(..4) > 0) {
            let value = match pool.first.literal()?.kind() {
                LiteralKind::Integers => match self.next_integer.take() {
                    Some(integer) => Literal::from(integer),
                    None => Literal::from(any_integer(random)),
                },
                _ => Literal::from(any_string(random)),
            };
            machine.guesses += 1;
            return Some(machine.heap.tables.literal(&pool.first.with_literal(value)?.generic()));
        }
        let among = if machine.choose(3) < 2 { 3 } else { pool.literals.len() };
        Some(pool.literals[machine.choose(among as u32) as usize])
    }

    /// A sort for one that nothing settles. The small cases have the likely ones.
    fn any_sort(&mut self) -> Option<Sort> {
        self.sampled.sorts = true;
        let signature = &self.machine.system.signature;
        let likely = &self.tester.sorts;
        if let Mode::Guessing { random, .. } = &mut self.machine.mode
            && !likely.is_empty()
            && random.u32(..4) > 0
        {
            return random_sort(signature, &signature.base_sorts(), random, SORT_DEPTH);
        }
        likely.get(self.machine.choose(likely.len() as u32) as usize).cloned()
    }
}
