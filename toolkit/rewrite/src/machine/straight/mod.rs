//! First-order rules as straight-line code.
//!
//! An operator is compiled if its rules fit a match tree, have no sort variables, and bind nothing on
//! their right sides. Such a right side needs no environment: it is built at once from the registers
//! that matching has filled. The code is made once, and serves every run.
//!
//! | file | holds |
//! |---|---|
//! | `needs` | which arguments an operator is sure to reduce, so that they need never be built |
//! | `compile` | from a tree and its right sides to instructions |
//! | `execute` | running those, with a call stack of its own |

mod compile;
mod execute;
mod needs;

use rustc_hash::FxHashMap;
use soas_initial::tree::Symbol;

use super::code::Facts;
use super::heap::{Heap, Ref};

/// The position of an instruction.
pub(super) type Address = u32;

/// A place in the frame of one call.
type Register = u8;

/// Where the caller goes on; and once the call has returned, its result.
const RESUME: Register = 0;
/// Where the caller's frame starts.
const CALLER: Register = 1;
/// The pending node that the call reduces, if it was ever built.
const NODE: Register = 2;
const SYMBOL: Register = 3;
/// The arguments come next, then those of each node that was matched, and then what has been built.
const ARGUMENTS: Register = 4;

enum Instruction {
    /// Reduces what is in `register`, and goes on by its head, with its arguments from `free` on.
    Switch { register: Register, free: Register, branches: Box<[Branch]> },
    /// Counts a step of this rule.
    Step(u32),
    /// A term that has no variable and nothing to reduce is in every heap from the start.
    Constant { to: Register, object: Ref },
    /// Makes a node, and does no work on it.
    Build { to: Register, header: u32, symbol: u32, arguments: Box<[Register]> },
    /// Reduces a node without making it, in a frame that starts at `to`.
    Call { to: Register, entry: Address, symbol: u32, arguments: Box<[Register]> },
    /// The same as the last thing, in this frame. Each move is from one register to another.
    Jump { entry: Address, symbol: u32, moves: Box<[[Register; 2]]> },
    /// Returns a new node that has no rules.
    Give { header: u32, symbol: u32, arguments: Box<[Register]> },
    /// Reduces what is in `register`, and returns it.
    Return { register: Register, free: Register },
}

struct Branch {
    head: u32,
    target: Address,
}

/// The compiled rules, and what every run starts with for their sake.
#[derive(Default)]
pub(crate) struct Straight {
    code: Vec<Instruction>,
    /// Where the code of each operator starts, by its number.
    entries: Vec<Option<Address>>,
    /// The first symbols of every run.
    pub(super) symbols: Vec<Symbol>,
    pub(super) facts: Vec<Facts>,
    pub(super) classes: FxHashMap<Symbol, u32>,
    pub(super) constants: Heap,
}

impl Straight {
    pub(super) fn entry(&self, head: u32) -> Option<Address> {
        self.entries.get(head as usize).copied().flatten()
    }
}
