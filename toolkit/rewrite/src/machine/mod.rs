//! The lazy machine. In reading order:
//!
//! | file | holds |
//! |---|---|
//! | `code`, `heap` | terms as code with an environment, so that substitution is put off; and as a graph, so that work is shared |
//! | `evaluate` | reducing a term until its head is stable, with match trees |
//! | `straight` | first-order rules, compiled ahead of any run |
//! | `right_sides` | the code of each rule's right side, at the sorts where it is used |
//! | `left_sides` | the rules that fit no tree: does one match the term as it stands, and if not, what is in the way? |
//! | `lists`, `literals` | the rules that stand for many: which member to try, and computing |
//! | `support` | which bound variables an object could ever mention |
//! | `variables`, `compare` | what a rule may ask besides heads: that a variable does not occur, and that two terms are equal |
//! | `modulo` | matching and comparing modulo commutativity and associativity |
//! | `obstacles` | reducing what is in the way: greedily, or in fair rounds |
//! | `run` | from head to head until the term is normal; collecting garbage |
//! | `cycles` | seeing that a term comes back to itself |
//! | `read_back` | from the graph to a [`Term`](soas_initial::Term) |
//!
//! Three things make it right.
//!
//! 1. **A rule fires only on a term that matches it as it stands.** Matching takes no step, and
//!    decides scope by walking the term. Once a rule relies on what it saw under a closure, the closure
//!    keeps that body for good.
//! 2. **Nothing is collected while the machine runs.** It *pauses*: each call leaves its work in the
//!    heap and returns. Only then does `run`, which holds every address still in use, collect.
//! 3. **No choice is final.** After a pause the machine starts again from the top, so it sees any rule
//!    that has come to match. Where rules do not overlap, all that is in a rule's way gets its turn.

mod code;
mod compare;
mod cycles;
mod evaluate;
mod heap;
mod left_sides;
mod lists;
mod literals;
mod modulo;
mod obstacles;
mod read_back;
mod right_sides;
mod run;
mod straight;
mod support;
mod variables;

use soas_families::deep;

use code::{Facts, Program};
use heap::{Heap, Ref, Tag};
use lists::Members;
use modulo::Digests;
pub(super) use modulo::rearranged;
use right_sides::RightSides;
pub(super) use run::normalize;
pub(super) use straight::Straight;
use support::Supports;

use super::limits::{AMPLE_MEMORY, Meter, NODE_BYTES};
use super::{Limits, Rewriter, Stopped};

type Result<T> = std::result::Result<T, Stopped>;

/// The nursery if memory is ample. This many words fit in a processor's second cache.
const NURSERY: usize = 1 << 17;
/// About what one level of recursion takes on the call stack.
const LEVEL_BYTES: usize = 512;
/// The call stack is minded once in this many levels.
const LEVELS: usize = 16;
/// The limits are looked at once in this much work.
const WORK_BETWEEN_CHECKS: u64 = 1 << 12;

struct Machine<'r> {
    rewriter: &'r Rewriter,
    program: Program<'r>,
    right_sides: RightSides,
    members: Members,
    heap: Heap,
    /// The arguments of the nodes that are being matched.
    stack: Vec<Ref>,
    /// The call stack of straight-line code, and how much of it a new call must leave alone.
    frames: Vec<u32>,
    frames_in_use: usize,
    supports: Supports,
    digests: Digests,
    /// Whether a step gives the instance of its left side, to show how a term matches modulo C and AC.
    shows_matches: bool,
    /// The rule of the latest step.
    last_rule: usize,

    /// The machine pauses after the step with this number, or one that leaves this many words in the heap.
    pause_at: u64,
    collect_at: usize,
    is_paused: bool,
    /// The room for new objects after a collection, beyond as much as survived it.
    nursery: usize,

    meter: Meter,
    /// The nodes that have been visited other than by taking a step.
    work: u64,
    check_at: u64,
    depth: usize,
    deepest: usize,
    /// The memory that the result and the current comparison take, each in nodes of a term.
    result_nodes: usize,
    compared_nodes: usize,
}

impl<'r> Machine<'r> {
    fn new(rewriter: &'r Rewriter, limits: &Limits) -> Self {
        let nursery = if limits.memory < AMPLE_MEMORY { limits.memory >> 12 } else { NURSERY };
        Machine {
            rewriter,
            program: Program::new(&rewriter.straight),
            right_sides: RightSides::new(rewriter),
            members: Members::default(),
            heap: Heap::after(&rewriter.straight.constants),
            stack: Vec::with_capacity(256),
            frames: vec![],
            frames_in_use: 0,
            supports: Supports::default(),
            digests: Digests::default(),
            shows_matches: false,
            last_rule: 0,
            pause_at: 0,
            collect_at: rewriter.straight.constants.len() + nursery,
            nursery,
            is_paused: false,
            meter: Meter::new(limits),
            work: 0,
            check_at: WORK_BETWEEN_CHECKS,
            depth: 0,
            deepest: 0,
            result_nodes: 0,
            compared_nodes: 0,
        }
    }

    #[inline]
    fn facts(&self, symbol: u32) -> Facts {
        self.program.facts[symbol as usize]
    }

    /// The operator's number in the rewriter, if `object` is a node.
    #[inline]
    fn head(&self, object: Ref) -> Option<u32> {
        self.heap.symbol(object).map(|symbol| self.facts(symbol).head)
    }

    /// The class of its symbol, if `object` is a node.
    #[inline]
    fn class(&self, object: Ref) -> Option<u32> {
        self.heap.symbol(object).map(|symbol| self.facts(symbol).class)
    }

    /// The binder that an argument opens to, if it binds; and otherwise the argument itself.
    #[inline]
    fn opened(&mut self, argument: Ref) -> Ref {
        let object = self.heap.resolve(argument);
        if self.heap.tag(object) != Tag::Closure {
            return object;
        }
        let inside = self.program.scope(self.heap.word(object));
        self.heap.open(object, inside - self.heap.word(self.heap.field(object, 0)))
    }

    /// One level of recursion, which minds the call stack now and then.
    #[inline]
    fn descend<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        let result =
            if self.depth.is_multiple_of(LEVELS) { self.descend_far(work) } else { work(self) };
        self.depth -= 1;
        result
    }

    #[inline(never)]
    fn descend_far<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.deepest = self.deepest.max(self.depth);
        self.spend(LEVELS)?;
        deep(|| work(self))
    }

    /// Counts work that is not a step. Every walk calls this, so the limits bound them all.
    #[inline]
    fn spend(&mut self, nodes: usize) -> Result<()> {
        self.work += nodes as u64;
        if self.work < self.check_at { Ok(()) } else { self.check() }
    }

    #[cold]
    fn check(&mut self) -> Result<()> {
        self.check_at = self.work + WORK_BETWEEN_CHECKS;
        let words = self.heap.len().max(self.collect_at) + self.stack.len() + self.frames.len();
        let tables = self.program.bytes()
            + self.right_sides.bytes()
            + self.supports.bytes()
            + self.digests.bytes();
        let tables = tables.saturating_add(self.members.bytes().min(usize::MAX / 2));
        let nodes = self.result_nodes + self.compared_nodes;
        let bytes = 4 * words + tables + self.deepest * LEVEL_BYTES + nodes * NODE_BYTES;
        Ok(self.meter.check(bytes)?)
    }
}
