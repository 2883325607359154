//! Running straight-line code.
//!
//! The inner loop sees only slices, so that all it needs stays in the processor's registers. For
//! anything else it exits, and is started again where it was. Once the machine has paused, each call
//! returns its node unreduced.
//!
//! Each call has a *frame* of registers in `frames`. With the rule `add(succ(m), n) = succ(add(m, n))`, a call
//! on `add(succ(x), y)` fills its frame like this, and then gives a new node `succ` of register 7:
//!
//! ```text
//! 0       1       2     3       4        5    6          7
//! RESUME  CALLER  NODE  SYMBOL  succ(x)  y    x          add(x, y)
//! the link, set by the caller   arguments     by Switch  by Build
//! ```
//!
//! A callee's frame starts at its caller's first free register. So the callee's register 0 is also a register
//! of the caller, and writing the result there is all that it takes to hand it back.

use super::{ARGUMENTS, Address, CALLER, Instruction, NODE, RESUME, Register, SYMBOL};
use crate::machine::code::Facts;
use crate::machine::evaluate::Until;
use crate::machine::heap::{EMPTY, Ref, Tag, header, unpack};
use crate::machine::{Machine, Result};

/// A frame is seen as an array that every [`Register`] is within, so that using one needs no check.
const WINDOW: usize = 1 << Register::BITS;
/// The clock is looked at once in this many steps.
const STEPS_BETWEEN_CHECKS: u64 = 1 << 18;

/// Why the inner loop has stopped.
enum Exit {
    /// The first call has returned. What it gives may be a node that is still to be reduced.
    Done(Ref),
    /// This has no straight-line code, and must be reduced. The registers from the given one on are free.
    Force(Ref, Register),
    /// The next step may have to pause the machine or stop it.
    Step(u32),
    HeapIsFull,
    StackIsFull,
}

/// Where the inner loop is.
struct Position {
    next: Address,
    frame: usize,
    /// The frame of the first call.
    bottom: usize,
    /// The steps that it may take without asking.
    allowed: u64,
    /// The nodes that it has put back because of a pause.
    unwound: usize,
}

impl Machine<'_> {
    /// Runs the code at `entry` on `symbol` and the arguments at `base`, which it takes off the stack.
    #[inline(never)]
    pub fn execute(&mut self, entry: Address, symbol: u32, base: usize) -> Result<Ref> {
        let bottom = self.frames_in_use;
        if self.frames.len() < bottom + 2 * WINDOW {
            self.grow_frames()?;
        }
        let first = bottom + ARGUMENTS as usize;
        let count = self.stack.len() - base;
        self.frames[first..first + count].copy_from_slice(&self.stack[base..]);
        self.frames[bottom + NODE as usize] = EMPTY;
        self.frames[bottom + SYMBOL as usize] = symbol;
        self.stack.truncate(base);
        let mut at = Position { next: entry, frame: bottom, bottom, allowed: 0, unwound: 0 };
        loop {
            // The step that pauses the machine or exhausts its fuel is left to `Exit::Step`.
            let limit = self.pause_at.saturating_sub(1).min(self.meter.fuel);
            let allowed = limit.saturating_sub(self.meter.steps).min(STEPS_BETWEEN_CHECKS);
            at.allowed = allowed;
            let code = &self.rewriter.straight.code;
            let facts = &self.program.facts;
            let (words, top) = self.heap.raw();
            let exit = run(
                code,
                facts,
                words,
                top,
                &mut self.frames,
                &mut at,
                self.collect_at,
                self.is_paused,
            );
            self.meter.steps += allowed - at.allowed;
            // Steps here are cheap, so 64 count as one node of work towards the next look at the limits.
            self.spend((allowed - at.allowed) as usize / 64 + std::mem::take(&mut at.unwound))?;
            match exit {
                Exit::Done(result) => return Ok(result),
                Exit::Force(object, free) => {
                    // Reducing it may run straight-line code too, which must leave our frames alone.
                    self.frames_in_use = at.frame + free as usize;
                    self.force(object, Until::Stable)?;
                    self.frames_in_use = bottom;
                }
                Exit::Step(rule) => {
                    self.count_step(rule as usize)?;
                    // This sets `is_paused`, for the inner loop to see when it starts again.
                    self.pauses();
                    at.next += 1;
                }
                Exit::HeapIsFull => self.heap.grow(WINDOW),
                Exit::StackIsFull => self.grow_frames()?,
            }
        }
    }

    #[cold]
    fn grow_frames(&mut self) -> Result<()> {
        self.frames.resize(self.frames.len() + self.frames.len() / 4 + 4 * WINDOW, EMPTY);
        self.check()
    }
}

#[inline(always)]
fn window(frames: &mut [u32], start: usize) -> &mut [u32; WINDOW] {
    frames[start..].first_chunk_mut().expect("there is room for a frame after each")
}

/// Copies the `count` arguments of `node` to the registers from `first` on.
#[inline(always)]
fn spread(words: &[u32], node: Ref, count: usize, registers: &mut [u32; WINDOW], first: Register) {
    // The header and the symbol come first.
    let at = node as usize + 2;
    // Most nodes have few, and to copy what follows them too is quicker than to count.
    let few: &[u32; 2] = words[at..].first_chunk().expect("the heap ends with spare words");
    registers[first as usize] = few[0];
    registers[first.wrapping_add(1) as usize] = few[1];
    for position in 2..count {
        registers[first.wrapping_add(position as Register) as usize] = words[at + position];
    }
}

/// The inner loop. Each turn runs one instruction, which ends in one of five ways:
///
/// | way out | meaning |
/// |---|---|
/// | `continue 'run` | go on at `next` |
/// | `break 'run` | the machine must help |
/// | `break 'result` | the call returns this object |
/// | `break 'unreduced` | the call returns its own node: stable if no rule matches, pending after a pause |
/// | the value `(object, free)` | reduce `object` in a frame from `free` on, and run the instruction again |
#[inline(never)]
#[allow(clippy::too_many_arguments, reason = "as arguments, the slices are known not to overlap")]
fn run(
    code: &[Instruction],
    facts: &[Facts],
    words: &mut [u32],
    heap_top: &mut usize,
    frames: &mut [u32],
    at: &mut Position,
    collect_at: usize,
    is_paused: bool,
) -> Exit {
    let mut next = at.next;
    let mut frame = at.frame;
    let mut allowed = at.allowed;
    let mut top = *heap_top;
    let last_frame = frames.len() - 2 * WINDOW;
    let mut registers = window(frames, frame);

    let exit = 'run: loop {
        /// A new node, with each argument from a register.
        macro_rules! node {
            ($header:expr, $symbol:expr, $arguments:expr) => {{
                let arguments = $arguments;
                let size = 2 + arguments.len();
                // Asking for two more words keeps the spare ones that `spread` may read.
                let Some([first, second, fields @ .., _, _]) = words.get_mut(top..top + size + 2)
                else {
                    break 'run Exit::HeapIsFull;
                };
                *first = $header;
                *second = $symbol;
                for (field, from) in fields.iter_mut().zip(arguments) {
                    *field = registers[from as usize];
                }
                top += size;
                (top - size) as Ref
            }};
        }

        // The instructions that end a call leave this block with its result.
        let result = 'result: {
            // If the result is the call's node itself, they leave this block with the tag for it.
            let tag = 'unreduced: {
                // An instruction that must wait for an object to be reduced gives that object, and runs again.
                let (object, free) = match code[next as usize] {
                    Instruction::Switch { register, free, ref branches } => {
                        let (object, tag, count, symbol) =
                            unpack(words, registers[register as usize]);
                        registers[register as usize] = object;
                        if tag.is_unreduced() {
                            (object, free)
                        } else {
                            // A variable or a binder gets head 0, which no branch has.
                            let head =
                                if tag.is_stable() { facts[symbol as usize].head } else { 0 };
                            let found = match branches.len() {
                                ..=8 => branches.iter().find(|branch| branch.head == head),
                                _ => branches
                                    .binary_search_by_key(&head, |branch| branch.head)
                                    .ok()
                                    .map(|found| &branches[found]),
                            };
                            let Some(branch) = found else { break 'unreduced Tag::Stable };
                            spread(words, object, count, registers, free);
                            next = branch.target;
                            continue 'run;
                        }
                    }
                    Instruction::Step(rule) => {
                        if is_paused {
                            break 'unreduced Tag::Pending;
                        }
                        if allowed == 0 || top > collect_at {
                            break 'run Exit::Step(rule);
                        }
                        allowed -= 1;
                        next += 1;
                        continue 'run;
                    }
                    Instruction::Constant { to, object } => {
                        registers[to as usize] = object;
                        next += 1;
                        continue 'run;
                    }
                    Instruction::Build { to, header, symbol, ref arguments } => {
                        registers[to as usize] = node!(header, symbol, arguments.iter().copied());
                        next += 1;
                        continue 'run;
                    }
                    Instruction::Call { to, entry, symbol, ref arguments } => {
                        if frame + to as usize > last_frame {
                            break 'run Exit::StackIsFull;
                        }
                        for (position, &from) in (ARGUMENTS..).zip(arguments) {
                            registers[to.wrapping_add(position) as usize] =
                                registers[from as usize];
                        }
                        // In the order RESUME, CALLER, NODE, SYMBOL. No node was built for this call.
                        let link = [next + 1, frame as u32, EMPTY, symbol];
                        frame += to as usize;
                        next = entry;
                        registers = window(frames, frame);
                        registers[..ARGUMENTS as usize].copy_from_slice(&link);
                        continue 'run;
                    }
                    Instruction::Jump { entry, symbol, ref moves } => {
                        for &[from, to] in moves {
                            registers[to as usize] = registers[from as usize];
                        }
                        registers[SYMBOL as usize] = symbol;
                        next = entry;
                        continue 'run;
                    }
                    Instruction::Give { header, symbol, ref arguments } => {
                        break 'result node!(header, symbol, arguments.iter().copied());
                    }
                    Instruction::Return { register, free } => {
                        let (object, tag, ..) = unpack(words, registers[register as usize]);
                        // How far to reduce what the first call gives is for its caller to say.
                        if !tag.is_unreduced() || is_paused || frame == at.bottom {
                            break 'result object;
                        }
                        (object, free)
                    }
                };
                if is_paused {
                    break 'unreduced Tag::Pending;
                }
                let (_, tag, count, symbol) = unpack(words, object);
                let entry = if tag == Tag::Pending { facts[symbol as usize].entry } else { None };
                let Some(entry) = entry else { break 'run Exit::Force(object, free) };
                if frame + free as usize > last_frame {
                    break 'run Exit::StackIsFull;
                }
                // It resumes at `next` itself, so that the instruction sees the reduced object.
                let link = [next, frame as u32, object, symbol];
                frame += free as usize;
                next = entry;
                registers = window(frames, frame);
                registers[..ARGUMENTS as usize].copy_from_slice(&link);
                spread(words, object, count, registers, ARGUMENTS);
                continue 'run;
            };
            // NODE may be empty, or out of date after a `Jump`, so the node is made from the registers.
            let symbol = registers[SYMBOL as usize];
            let arity = facts[symbol as usize].arity as usize;
            at.unwound += usize::from(is_paused);
            node!(header(tag, arity), symbol, ARGUMENTS as usize..ARGUMENTS as usize + arity)
        };

        if frame == at.bottom {
            break Exit::Done(result);
        }
        let node = registers[NODE as usize] as usize;
        if node != EMPTY as usize {
            // Whatever shares the node now finds the result, and need not reduce it again.
            words[node..node + 2].copy_from_slice(&[header(Tag::Moved, 0), result]);
        }
        next = registers[RESUME as usize];
        frame = registers[CALLER as usize] as usize;
        // Seen from the caller, this is the register `to` of its `Call`.
        registers[RESUME as usize] = result;
        registers = window(frames, frame);
    };
    at.next = next;
    at.frame = frame;
    at.allowed = allowed;
    *heap_top = top;
    exit
}
