//! How to get from a term of one sort down to a subterm of another.
//!
//! With `block : stmt -> program` and `print : expr -> stmt`, the way from `program` to `expr` starts
//! with `block`, and goes on from `stmt`.

use std::collections::VecDeque;

use soas_families::Sort;
use soas_signatures::{Operator, Signature};

/// The first steps of the shortest ways between the base sorts of a signature.
pub struct Routes(Vec<Step>);

struct Step {
    from: Sort,
    to: Sort,
    /// Operators of the sort `from` that have an argument of the sort `next`, which is nearer.
    operators: Vec<Operator>,
    next: Sort,
}

impl Routes {
    pub fn of(signature: &Signature) -> Routes {
        let mut steps = vec![];
        for to in signature.base_sorts() {
            // Breadth first, from `to` outwards.
            let mut reached = vec![to.clone()];
            let mut pending = VecDeque::from([to.clone()]);
            while let Some(next) = pending.pop_front() {
                for from in signature.base_sorts() {
                    let leads = |o: &&Operator| {
                        *o.sort() == from && o.arguments().iter().any(|place| place.sort == next)
                    };
                    let operators =
                        Vec::from_iter(signature.operators().iter().filter(leads).cloned());
                    if !operators.is_empty() && !reached.contains(&from) {
                        reached.push(from.clone());
                        pending.push_back(from.clone());
                        steps.push(Step { from, to: to.clone(), operators, next: next.clone() });
                    }
                }
            }
        }
        Routes(steps)
    }

    /// The operators to start with, and the sort of their arguments to go on in; nothing if the two sorts are one.
    pub fn first_steps(&self, from: &Sort, to: &Sort) -> Option<(&[Operator], &Sort)> {
        let step = self.0.iter().find(|step| step.from == *from && step.to == *to)?;
        Some((&step.operators, &step.next))
    }

    /// Whether a term of the sort `from` can be or hold one of the sort `to`.
    pub fn reaches(&self, from: &Sort, to: &Sort) -> bool {
        from == to || self.first_steps(from, to).is_some()
    }
}
