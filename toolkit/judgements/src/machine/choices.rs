//! Where a step's choices come from: which rule, where a list is split, how long a new one is.

use fastrand::Rng;
use smallvec::SmallVec;

use super::Machine;

/// What the machine is doing. A list whose length nothing settles gets at most `longest` elements.
pub enum Mode {
    /// Searching for derivations. No term has a hole.
    Solving,
    /// Going through every case. What is no pattern is left open, so no case is lost.
    Enumerating { longest: u32 },
    /// Making one case.
    Guessing { longest: u32, latest: u32, random: Rng },
}

/// The choices of one step, each with its number of alternatives. A step is run again and again from
/// its start, so the code that makes the choices need not know how to resume.
#[derive(Clone, Default)]
pub struct Odometer {
    digits: SmallVec<[(u32, u32); 2]>,
    used: u32,
}

impl Odometer {
    #[inline]
    fn choose(&mut self, count: u32) -> u32 {
        if self.used as usize == self.digits.len() {
            self.digits.push((0, count));
        }
        self.used += 1;
        self.digits[self.used as usize - 1].0
    }

    /// Moves on to the next way of choosing. If there is none, it is as new.
    #[inline]
    pub fn advance(&mut self) -> bool {
        self.used = 0;
        while let Some((chosen, count)) = self.digits.pop() {
            if chosen + 1 < count {
                self.digits.push((chosen + 1, count));
                return true;
            }
        }
        false
    }
}

impl Machine<'_> {
    /// A number below `count`.
    #[inline]
    pub fn choose(&mut self, count: u32) -> u32 {
        match &mut self.mode {
            _ if count <= 1 => 0,
            Mode::Guessing { random, .. } => {
                self.guesses += 1;
                random.u32(..count)
            }
            _ => self.odometer.choose(count),
        }
    }

    /// A length that nothing settles.
    pub fn choose_length(&mut self) -> u32 {
        match &mut self.mode {
            Mode::Solving => 0,
            &mut Mode::Enumerating { longest } => self.choose(longest + 1),
            // Lists of one rule must often agree in a way that only its premises show.
            Mode::Guessing { longest, latest, random } => {
                self.guesses += 1;
                if random.bool() {
                    *latest = random.u32(..=*longest);
                }
                *latest
            }
        }
    }
}
