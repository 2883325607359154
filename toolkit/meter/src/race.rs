//! Two searches side by side, either of which may stop the other.
//!
//! With one thread they take turns. A search cannot be paused, so each turn starts it afresh, with four
//! times the time. In 10 s, each gets 20 ms, 80 ms, 320 ms and 1.3 s, and then half of what is left.

use std::time::Duration;

use crate::{Budget, Deadline, Effort};

const FIRST_TURN: Duration = Duration::from_millis(20);

struct Turn<T> {
    result: T,
    /// Whether more time would not change it.
    is_final: bool,
}

impl Budget {
    /// Runs two searches, each with the whole budget if there are two threads.
    #[doc(hidden)]
    pub fn race<A, B: Send>(
        &self,
        first: impl Fn(&Effort) -> A,
        second: impl Fn(&Effort) -> B + Sync,
    ) -> (A, B) {
        let deadline = self.deadline();
        std::thread::scope(|scope| {
            let Some(other) = deadline.host().spawn(scope, || self.until(&deadline, &second))
            else {
                return self.take_turns(&deadline, &first, &second);
            };
            let first = self.until(&deadline, &first);
            (first, other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    fn take_turns<A, B>(
        &self,
        deadline: &Deadline,
        first: impl Fn(&Effort) -> A,
        second: impl Fn(&Effort) -> B,
    ) -> (A, B) {
        if let Budget::Work(_) = self {
            // Work is not shared, so the first takes nothing from the second.
            return (self.until(deadline, first), self.until(deadline, second));
        }
        let left = || deadline.time_left().unwrap_or(Duration::MAX);
        let mut length = FIRST_TURN.min(left() / 2);
        let mut a = self.turn(length, deadline, &first);
        let mut b = self.turn(length, deadline, &second);
        let mut was_last = false;
        while !was_last && !deadline.has_passed() {
            length = length.saturating_mul(4);
            if a.is_final || b.is_final {
                length = left();
                was_last = true;
            } else if length > left() / 4 {
                length = left() / 2;
                was_last = true;
            }
            if !a.is_final {
                a = self.turn(length, deadline, &first);
            }
            if !b.is_final {
                b = self.turn(length, deadline, &second);
            }
        }
        (a.result, b.result)
    }

    /// Runs `search` for at most this `length` of time. It may bring the `deadline` of all the turns forward.
    fn turn<T>(
        &self,
        length: Duration,
        deadline: &Deadline,
        search: impl Fn(&Effort) -> T,
    ) -> Turn<T> {
        let length = deadline.time_left().map_or(length, |left| left.min(length));
        let of_turn = Deadline::after(Some(length));
        let planned = of_turn.end();
        let result = self.until(&of_turn, search);
        let unused = of_turn.time_left().unwrap_or(length);
        if of_turn.end() != planned {
            deadline.end_in(unused);
            return Turn { result, is_final: true };
        }
        // Its parts take shares of the time, so only one that has left most of it would not gain by more.
        Turn { result, is_final: unused > length - length / 4 }
    }
}
