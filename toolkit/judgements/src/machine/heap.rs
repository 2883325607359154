//! Terms as the search keeps them: in one vector, which backtracking cuts short.
//!
//! A variable that a term binds is an index, and one that a premise has made fresh is a level. So a
//! goal has no loose index, and nothing is shifted when a search goes under a binder.

use soas_families::deep;
use soas_rules::tables::Tables;

use super::Cut;

/// A term on the heap.
pub type Id = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Head {
    Bound(u32),
    Free(u32),
    Literal(u32),
    /// One of an operator's lengths.
    Count(u32),
    /// Its children are its lengths, its sorts and its arguments.
    Symbol(u32),
    /// One binder, with its name.
    Binder(u32),
    /// A part of a case that is still to be made, applied to what it may mention.
    Hole(u32),
}

#[derive(Clone, Copy)]
pub struct Node {
    pub head: Head,
    first: u32,
    pub arity: u32,
    /// One more than the largest index that it does not bind, or 0.
    pub loose: u32,
    /// One more than its largest level, or 0.
    pub levels: u32,
    pub size: u32,
    pub has_holes: bool,
    /// Whether it has a computation with no result, such as a division by 0.
    pub is_undefined: bool,
}

pub struct Heap {
    pub tables: Tables,
    /// How many literals it started with. Those have the same numbers on every heap.
    pub given_literals: usize,
    nodes: Vec<Node>,
    children: Vec<Id>,
    /// The children of the nodes that are being built.
    pub pending: Vec<Id>,
    /// What backtracking must leave.
    floor: [u32; 3],
    /// The most nodes in one term, which bounds the time for one step.
    pub largest: u32,
    /// Set once a term is too large. Nothing that is computed after that counts.
    pub overflow: Option<Cut>,
}

/// A recursion over this many nodes fits in the margin that [`deep`] keeps.
const SHALLOW: u32 = 48;

/// Runs one step of a recursion into `node`, minding the stack only if it could be deep.
#[inline]
pub fn descend<T>(node: Node, step: impl FnOnce() -> T) -> T {
    if node.size > SHALLOW || node.has_holes { deep(step) } else { step() }
}

impl std::ops::Index<Id> for Heap {
    type Output = Node;

    #[inline]
    fn index(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }
}

impl Heap {
    pub fn new(tables: Tables, largest: u32) -> Heap {
        let (nodes, children, pending, floor, overflow) = Default::default();
        let given_literals = tables.literals.len();
        Heap { tables, given_literals, nodes, children, pending, floor, largest, overflow }
    }

    #[inline]
    pub fn mark(&self) -> [u32; 3] {
        [self.nodes.len(), self.children.len(), self.tables.literals.len()].map(|n| n as u32)
    }

    #[inline]
    pub fn undo(&mut self, [nodes, children, literals]: [u32; 3]) {
        self.nodes.truncate(nodes.max(self.floor[0]) as usize);
        self.children.truncate(children.max(self.floor[1]) as usize);
        self.tables.forget_literals_from(literals.max(self.floor[2]) as usize);
    }

    /// Lets the terms so far outlive their search, until they are [released](Self::release).
    pub fn keep(&mut self) {
        self.floor = self.mark();
    }

    pub fn release(&mut self) {
        self.floor = [0; 3];
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.children[..]) + self.tables.literal_bytes
    }

    #[inline]
    pub fn children(&self, id: Id) -> &[Id] {
        let Node { first, arity, .. } = self[id];
        &self.children[first as usize..][..arity as usize]
    }

    #[inline]
    pub fn child(&self, node: Node, position: u32) -> Id {
        self.children[(node.first + position) as usize]
    }

    #[inline]
    pub fn leaf(&mut self, head: Head) -> Id {
        self.make(head, self.pending.len())
    }

    pub fn bind(&mut self, name: u32, body: Id) -> Id {
        self.pending.push(body);
        self.make(Head::Binder(name), self.pending.len() - 1)
    }

    /// The node whose children are those pending from `start` on; or what it computes.
    #[inline]
    pub fn make(&mut self, head: Head, start: usize) -> Id {
        let mut is_undefined = false;
        if let (Head::Symbol(symbol), &[a, b]) = (head, &self.pending[start..])
            && let (Head::Literal(a), Head::Literal(b)) = (self[a].head, self[b].head)
            && self.tables.computes(symbol).is_some()
        {
            if let Some(result) = self.compute(symbol, [a, b]) {
                self.pending.truncate(start);
                return result;
            }
            is_undefined = true;
        }
        let mut node = Node {
            head,
            first: self.children.len() as u32,
            arity: (self.pending.len() - start) as u32,
            loose: if let Head::Bound(index) = head { index + 1 } else { 0 },
            levels: if let Head::Free(level) = head { level + 1 } else { 0 },
            size: 1,
            has_holes: matches!(head, Head::Hole(_)),
            is_undefined,
        };
        for &child in &self.pending[start..] {
            let own = &self.nodes[child as usize];
            node.loose = node.loose.max(own.loose);
            node.levels = node.levels.max(own.levels);
            node.size = node.size.saturating_add(own.size);
            node.has_holes |= own.has_holes;
            node.is_undefined |= own.is_undefined;
            self.children.push(child);
        }
        self.pending.truncate(start);
        if let Head::Binder(_) = head {
            node.loose = node.loose.saturating_sub(1);
        }
        if node.size > self.largest {
            self.overflow = Some(Cut::Memory);
        }
        self.nodes.push(node);
        self.nodes.len() as Id - 1
    }

    #[cold]
    fn compute(&mut self, symbol: u32, operands: [u32; 2]) -> Option<Id> {
        let [a, b] = operands.map(|number| self.tables.literals[number as usize].literal());
        let result = self.tables.computes(symbol)?.result(a?, b?);
        let result = result.inspect_err(|_| self.overflow = Some(Cut::Literal)).ok()??;
        let number = self.tables.literal(&result);
        Some(self.leaf(Head::Literal(number)))
    }

    /// `body`, with `arguments` for its loose indices. It must have no others.
    #[inline]
    pub fn instantiate(&mut self, body: Id, arguments: &[Id]) -> Id {
        let is_own = |(i, &id): (usize, &Id)| self[id].head == Head::Bound(i as u32);
        if arguments.iter().take(self[body].loose as usize).enumerate().all(is_own) {
            return body;
        }
        self.map_loose(body, 0, &|heap, index, depth| heap.shift(arguments[index as usize], depth))
    }

    fn shift(&mut self, id: Id, by: u32) -> Id {
        if by == 0 {
            return id;
        }
        self.map_loose(id, 0, &|heap, index, depth| heap.leaf(Head::Bound(index + by + depth)))
    }

    /// `id`, which is under `depth` binders, with `image(index, depth)` for each index that goes past those.
    fn map_loose(&mut self, id: Id, depth: u32, image: &dyn Fn(&mut Heap, u32, u32) -> Id) -> Id {
        let node = self[id];
        if node.loose <= depth || self.overflow.is_some() {
            return id;
        }
        if let Head::Bound(index) = node.head {
            return image(self, index - depth, depth);
        }
        let (start, inside) = (self.pending.len(), depth + node.binds());
        for position in 0..node.arity {
            let child = self.child(node, position);
            let child = descend(node, || self.map_loose(child, inside, image));
            self.pending.push(child);
        }
        self.make(node.head, start)
    }
}

impl Node {
    #[inline]
    pub fn binds(&self) -> u32 {
        u32::from(matches!(self.head, Head::Binder(_)))
    }
}
