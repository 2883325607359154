//! Making terms equal by filling holes: Miller's pattern unification, and a guess where a hole is
//! applied to more than distinct variables. On terms with no hole, this only compares.

use soas_rules::pattern::SortHints;

use super::heap::{Node, descend};
use super::patterns::Ids;
use super::{Cut, Head, Id, Machine, Symbol, UNSET, Undo};

/// Holes share their fillings, so a term can be exponentially larger than it looks. One step gets this many looks.
const UNFOLDINGS: u32 = 4_000;

#[derive(Clone, Copy)]
pub struct Hole {
    /// A term whose loose indices are its parameters.
    pub value: Id,
    /// It may mention the free variables below this, and others only through its parameters.
    level: u32,
    sorts: SortHints,
}

/// What a term is to be expressed in.
pub struct Abstraction<'a> {
    /// These become the indices 0, 1, and so on.
    arguments: &'a [Id],
    /// The free variables below this may stay.
    level: u32,
    /// No hole in the term has a level above this.
    highest: u32,
    /// The hole that it is for, and so cannot mention.
    hole: Option<u32>,
    /// If the arguments are no pattern, the sorts that they may have.
    guesses: Option<u64>,
}

impl<'a> Abstraction<'a> {
    pub fn for_slot(arguments: &'a [Id], level: u32, highest: u32) -> Self {
        Abstraction { arguments, level, highest, hole: None, guesses: None }
    }
}

impl Machine<'_> {
    /// A new hole, applied to the first `arity` indices.
    pub fn new_hole(&mut self, level: u32, arity: u32, sorts: SortHints) -> Id {
        let start = self.heap.pending.len();
        for index in 0..arity {
            let parameter = self.heap.leaf(Head::Bound(index));
            self.heap.pending.push(parameter);
        }
        self.holes.push(Hole { value: UNSET, level, sorts });
        self.heap.make(Head::Hole(self.holes.len() as u32 - 1), start)
    }

    /// What `hole` has been filled with, if anything.
    #[inline]
    pub fn filling(&self, hole: u32) -> Option<Id> {
        Some(self.holes[hole as usize].value).filter(|&value| value != UNSET)
    }

    /// Returns whether `hole` was still open.
    pub fn fill(&mut self, hole: u32, value: Id) -> bool {
        let is_open = self.holes[hole as usize].value == UNSET;
        if is_open {
            self.holes[hole as usize].value = value;
            self.trail.push(Undo::Hole(hole));
        }
        is_open
    }

    /// `id`, with any filled hole at its root replaced.
    #[inline]
    pub fn resolve(&mut self, mut id: Id) -> Id {
        while let Head::Hole(hole) = self.heap[id].head {
            let value = self.holes[hole as usize].value;
            if value == UNSET {
                break;
            }
            self.unfolded = self.unfolded.saturating_add(1);
            if self.unfolded > UNFOLDINGS {
                self.heap.overflow = Some(Cut::Memory);
            }
            id = match self.heap[value].loose {
                0 => value,
                _ => self.heap.instantiate(value, &Ids::from_slice(self.heap.children(id))),
            };
        }
        id
    }

    /// What `id` starts with once it is resolved, or a hole if that takes work to tell.
    #[inline]
    pub fn head(&self, id: Id) -> Head {
        let mut head = self.heap[id].head;
        while let Head::Hole(hole) = head {
            let value = self.holes[hole as usize].value;
            if value == UNSET {
                break;
            }
            head = match self.heap[value].head {
                Head::Bound(index) if head == self.heap[id].head => {
                    return self.head(self.heap.children(id)[index as usize]);
                }
                Head::Bound(_) => break,
                next => next,
            };
        }
        head
    }

    /// The holes in `id`, which is settled, from left to right.
    pub fn holes_in(&self, id: Id) -> Vec<u32> {
        let mut holes = vec![];
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            if let Head::Hole(hole) = self.heap[id].head {
                holes.push(hole);
            } else if self.heap[id].has_holes {
                pending.extend(self.heap.children(id).iter().rev());
            }
        }
        holes
    }

    /// `id` with every filled hole replaced.
    pub fn settle(&mut self, id: Id) -> Id {
        let id = self.resolve(id);
        let (node, start) = (self.heap[id], self.heap.pending.len());
        if !node.has_holes || matches!(node.head, Head::Hole(_)) || self.heap.overflow.is_some() {
            return id;
        }
        for position in 0..node.arity {
            let child = descend(node, || self.settle(self.heap.child(node, position)));
            self.heap.pending.push(child);
        }
        self.heap.make(node.head, start)
    }

    pub fn unify(&mut self, a: Id, b: Id) -> bool {
        let (a, b) = (self.resolve(a), self.resolve(b));
        let (x, y) = (self.heap[a], self.heap[b]);
        match (x.head, y.head) {
            _ if a == b => true,
            _ if self.heap.overflow.is_some() => false,
            (Head::Hole(g), Head::Hole(h)) if g == h => self.unify_with_itself(g, x, y),
            (Head::Hole(g), Head::Hole(h)) => {
                // Filling a pattern loses nothing, and filling the later hole spares making a third.
                let mut rank = |id, hole: u32| {
                    (self.pattern(id, hole).1, self.holes[hole as usize].level, hole)
                };
                if rank(a, g) > rank(b, h) { self.solve(g, a, b) } else { self.solve(h, b, a) }
            }
            (Head::Hole(hole), _) => self.solve(hole, a, b),
            (_, Head::Hole(hole)) => self.solve(hole, b, a),
            (p, q) => {
                (p == q || x.binds() + y.binds() == 2)
                    && x.arity == y.arity
                    && (x.size == y.size || x.has_holes || y.has_holes)
                    && (0..x.arity).all(|i| {
                        let (a, b) = (self.heap.child(x, i), self.heap.child(y, i));
                        a == b || descend(if y.has_holes { y } else { x }, || self.unify(a, b))
                    })
            }
        }
    }

    /// Whether `a` and `b` can be unified. If not, no hole has been filled.
    fn try_to_unify(&mut self, a: Id, b: Id) -> bool {
        let mark = self.mark();
        let succeeded = self.unify(a, b);
        if !succeeded {
            self.undo(mark);
        }
        succeeded
    }

    /// The arguments of `applied`, and whether they are distinct variables that its `hole` has no other way to mention.
    fn pattern(&mut self, applied: Id, hole: u32) -> (Ids, bool) {
        let mut arguments = Ids::from_slice(self.heap.children(applied));
        arguments.iter_mut().for_each(|argument| *argument = self.resolve(*argument));
        let is_new_variable = |(position, &id): (usize, &Id)| {
            let head = self.heap[id].head;
            let is_own = |level| level >= self.holes[hole as usize].level;
            (matches!(head, Head::Bound(_)) || matches!(head, Head::Free(level) if is_own(level)))
                && arguments[..position].iter().all(|&other| self.heap[other].head != head)
        };
        let is_pattern = arguments.iter().enumerate().all(is_new_variable);
        (arguments, is_pattern)
    }

    /// Fills `hole` so that `applied` is `term`.
    fn solve(&mut self, hole: u32, applied: Id, term: Id) -> bool {
        let (arguments, is_pattern) = self.pattern(applied, hole);
        let Hole { level, sorts, .. } = self.holes[hole as usize];
        let guesses = (!is_pattern).then_some(sorts.parameters);
        let target =
            Abstraction { arguments: &arguments, level, highest: !0, hole: Some(hole), guesses };
        let Some(mut value) = self.abstracted(term, &target) else { return false };
        if !is_pattern {
            // A guess may have put this hole into one that the value has, so it is looked for again.
            let own =
                Ids::from_iter((0..arguments.len()).map(|i| self.heap.leaf(Head::Bound(i as u32))));
            let again = Abstraction { arguments: &own, guesses: None, ..target };
            let Some(checked) = self.abstracted(value, &again) else { return false };
            value = checked;
        }
        self.fill(hole, value)
    }

    /// Makes `hole` ignore the arguments in which two uses of it differ.
    fn unify_with_itself(&mut self, hole: u32, a: Node, b: Node) -> bool {
        let agrees = |&i: &u32| self.try_to_unify(self.heap.child(a, i), self.heap.child(b, i));
        let kept = Ids::from_iter((0..a.arity).filter(agrees));
        let level = self.holes[hole as usize].level;
        kept.len() == a.arity as usize
            || self.narrow(hole, level, kept.into_iter().map(Head::Bound).collect()).is_some()
    }

    /// Fills `hole` with a new one of this `level`, applied to these variables, and returns that.
    fn narrow(&mut self, hole: u32, level: u32, variables: Vec<Head>) -> Option<u32> {
        let (new, start) = (self.holes.len() as u32, self.heap.pending.len());
        self.holes.push(Hole { value: UNSET, level, ..self.holes[hole as usize] });
        for variable in variables {
            let variable = self.heap.leaf(variable);
            self.heap.pending.push(variable);
        }
        let value = self.heap.make(Head::Hole(new), start);
        self.fill(hole, value).then_some(new)
    }

    /// The body that gives `term` when it is applied to the arguments of `target`, if there is one.
    #[inline]
    pub fn abstracted(&mut self, term: Id, target: &Abstraction) -> Option<Id> {
        let node = self.heap[term];
        let is_own = |(i, &id): (usize, &Id)| self.heap[id].head == Head::Bound(i as u32);
        let own = target.arguments.iter().enumerate().take_while(|&pair| is_own(pair)).count();
        let stays = target.guesses.is_none()
            && node.loose as usize <= own
            && node.levels <= target.level
            && (!node.has_holes || target.highest <= target.level);
        if stays {
            return Some(term);
        }
        let start = self.heap.pending.len();
        let body = self.abstracted_under(term, target, 0);
        self.heap.pending.truncate(start);
        body
    }

    fn abstracted_under(&mut self, term: Id, target: &Abstraction, depth: u32) -> Option<Id> {
        let term = self.resolve(term);
        let node = self.heap[term];
        let is_clear = !node.has_holes && node.loose <= depth && node.levels <= target.level;
        if let Some(sorts) = target.guesses
            && (depth == 0 || node.loose == 0)
            && let Some(position) = self.guess_argument(term, target, sorts, is_clear)
        {
            return Some(self.heap.leaf(Head::Bound(position + depth)));
        }
        let variable = match node.head {
            _ if is_clear && (target.guesses.is_none() || node.arity == 0) => return Some(term),
            _ if self.heap.overflow.is_some() => return None,
            Head::Bound(index) => Head::Bound(index - depth),
            Head::Free(_) => node.head,
            Head::Hole(hole) => return descend(node, || self.pruned(hole, node, target, depth)),
            _ => {
                let start = self.heap.pending.len();
                for position in 0..node.arity {
                    let (child, inside) = (self.heap.child(node, position), depth + node.binds());
                    let child = descend(node, || self.abstracted_under(child, target, inside))?;
                    self.heap.pending.push(child);
                }
                return Some(self.heap.make(node.head, start));
            }
        };
        let position = target.arguments.iter().position(|&id| self.heap[id].head == variable)?;
        Some(self.heap.leaf(Head::Bound(position as u32 + depth)))
    }

    /// Perhaps an argument of `target` that has been made equal to `term`.
    fn guess_argument(
        &mut self,
        term: Id,
        target: &Abstraction,
        sorts: u64,
        may_stay: bool,
    ) -> Option<u32> {
        let (own, is_needed) = match self.heap[term].head {
            Head::Symbol(symbol) => match self.heap.tables.symbol(symbol) {
                Symbol::Operator { sort_hint, .. } => (*sort_hint, false),
                _ => return None,
            },
            Head::Hole(hole) => (self.holes[hole as usize].sorts.own, false),
            Head::Bound(_) | Head::Free(_) => (!0, !may_stay),
            _ => return None,
        };
        let position = self.choose(target.arguments.len() as u32);
        let is_tried = own & sorts != 0 && (is_needed || self.choose(5) < 2);
        (is_tried && self.try_to_unify(target.arguments[position as usize], term))
            .then_some(position)
    }

    /// [`abstracted`](Self::abstracted) for an open `hole`. It loses the arguments that cannot be
    /// expressed, and gains as arguments the variables that it could mention and `target` cannot.
    fn pruned(&mut self, hole: u32, node: Node, target: &Abstraction, depth: u32) -> Option<Id> {
        if target.hole == Some(hole) {
            return None;
        }
        let (start, level) = (self.heap.pending.len(), self.holes[hole as usize].level);
        let (mut variables, mut arguments) = (vec![], Ids::new());
        for position in 0..node.arity {
            let argument = self.abstracted_under(self.heap.child(node, position), target, depth);
            self.heap.pending.truncate(start);
            variables.extend(argument.map(|_| Head::Bound(position)));
            arguments.extend(argument);
        }
        let mut new = hole;
        if arguments.len() < node.arity as usize || level > target.level {
            for (position, &argument) in target.arguments.iter().enumerate() {
                let head = self.heap[argument].head;
                if matches!(head, Head::Free(own) if (target.level..level).contains(&own)) {
                    variables.push(head);
                    arguments.push(self.heap.leaf(Head::Bound(position as u32 + depth)));
                }
            }
            new = self.narrow(hole, level.min(target.level), variables)?;
        }
        self.heap.pending.extend(arguments);
        Some(self.heap.make(Head::Hole(new), start))
    }
}
