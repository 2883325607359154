//! Finding the lengths at which a side with lists could match a term, from its operators alone.
//!
//! Against `list(1, 2, 3)`, the side `list(a..., b, c...)` asks that |a| + 1 + |c| = 3. The lengths that
//! fit are [0, 2], [1, 1] and [2, 0], and they are found in that order.
//!
//! Whether the member at those lengths does match is for an ordinary matcher to say. So a mistake here
//! can lose a step, but not make a wrong one.

use std::rc::Rc;

use soas_signatures::Operation;

use super::template::{Item, Lists, Sum, Template};

/// What is found at a node of a term, where a certain operation is wanted.
pub enum Sight<N> {
    /// That operator, with these lengths and arguments.
    Found(Vec<usize>, Rc<[N]>),
    /// It may yet become anything.
    Unknown,
    /// Something else.
    Other,
}

impl<N> Sight<N> {
    /// Whether `found` is `wanted`, but perhaps for its sorts and lengths.
    pub fn is_alike(wanted: &Operation, found: &Operation) -> bool {
        match wanted.operator().lists() {
            Some(_) => wanted.operator().is_sibling_of(found.operator()),
            None => wanted.key() == found.key(),
        }
    }
}

/// A search through the lengths that fit some terms, whose nodes are of type `N`.
pub struct Fitting<'a, N> {
    lists: &'a Lists,
    /// The attempts to go on with, the next one last.
    attempts: Vec<Attempt<'a, N>>,
}

#[derive(Clone)]
struct Attempt<'a, N> {
    lengths: Vec<Option<usize>>,
    /// What is still to be done, the next thing last.
    agenda: Vec<Task<'a, N>>,
}

#[derive(Clone)]
enum Task<'a, N> {
    /// The template must fit the node.
    Node(&'a Template, N),
    /// The sum must come to `total`, and the first length in it that is unknown is at least `least`.
    Sum { sum: &'a Sum, total: usize, least: usize },
    /// The lengths of these items are known, and so which arguments each is.
    Items(&'a [Item], Rc<[N]>),
}

impl Lists {
    /// Starts a search for the lengths that fit the terms given for its left and right sides.
    pub fn fitting<N>(&self, terms: [Option<N>; 2]) -> Fitting<'_, N> {
        let given =
            self.sides.iter().zip(terms).filter_map(|(side, term)| Some(Task::Node(side, term?)));
        let attempt =
            Attempt { lengths: vec![None; self.lengths()], agenda: given.rev().collect() };
        Fitting { lists: self, attempts: vec![attempt] }
    }
}

impl<'a, N: Clone> Fitting<'a, N> {
    /// Whether every split has been tried. Lists side by side have very many, so the caller sets the limit.
    pub fn is_done(&self) -> bool {
        self.attempts.is_empty()
    }

    /// Tries the next split, where `look` says what each node is, and gives its lengths if it fits.
    /// A length that the terms do not show is 0.
    pub fn try_next(
        &mut self,
        look: &mut dyn FnMut(&N, &Operation) -> Sight<N>,
    ) -> Option<Vec<usize>> {
        let mut attempt = self.attempts.pop()?;
        self.finish(&mut attempt, look)?;
        Some(attempt.lengths.into_iter().map(Option::unwrap_or_default).collect())
    }

    /// Works through the agenda of `attempt`. `None` if something does not fit.
    fn finish(
        &mut self,
        attempt: &mut Attempt<'a, N>,
        look: &mut dyn FnMut(&N, &Operation) -> Sight<N>,
    ) -> Option<()> {
        while let Some(task) = attempt.agenda.pop() {
            match task {
                Task::Node(Template::Operation(wanted, sums, items), node) => {
                    match look(&node, wanted) {
                        Sight::Found(lengths, arguments) => {
                            attempt.agenda.push(Task::Items(items, arguments));
                            for (sum, total) in sums.iter().zip(lengths).rev() {
                                attempt.agenda.push(Task::Sum { sum, total, least: 0 });
                            }
                        }
                        Sight::Unknown => {}
                        Sight::Other => return None,
                    }
                }
                Task::Node(..) => {}
                Task::Sum { sum, total, least } => self.solve(attempt, sum, total, least)?,
                Task::Items(items, arguments) => self.share_out(attempt, items, &arguments)?,
            }
        }
        Some(())
    }

    /// Gives each item its arguments, from the last, so that the first is looked at first.
    fn share_out(
        &self,
        attempt: &mut Attempt<'a, N>,
        items: &'a [Item],
        mut arguments: &[N],
    ) -> Option<()> {
        for item in items.iter().rev() {
            let count = match item.repeats {
                Some(length) => attempt.lengths[self.lists.classes[length]]?,
                None => 1,
            };
            let start = arguments.len().checked_sub(count)?;
            let (earlier, taken) = arguments.split_at(start);
            arguments = earlier;
            if let Template::Operation(..) = item.body {
                let tasks = taken.iter().rev().map(|node| Task::Node(&item.body, node.clone()));
                attempt.agenda.extend(tasks);
            }
        }
        Some(())
    }

    /// Chooses the first unknown length in `sum`. If there is a choice, it takes `least`, and leaves an
    /// attempt with a longer one for later.
    fn solve(
        &mut self,
        attempt: &mut Attempt<'a, N>,
        sum: &'a Sum,
        total: usize,
        least: usize,
    ) -> Option<()> {
        let classes = sum.lists.iter().map(|&length| self.lists.classes[length]);
        let known: usize = classes.clone().filter_map(|class| attempt.lengths[class]).sum();
        let room = total.checked_sub(sum.singles + known)?;
        let unknown = Vec::from_iter(classes.filter(|&class| attempt.lengths[class].is_none()));
        let Some(&first) = unknown.first() else { return if room == 0 { Some(()) } else { None } };
        let length = if unknown.iter().all(|&class| class == first) {
            // If this leaves a remainder, the task that is pushed below fails.
            room / unknown.len()
        } else {
            if least > room {
                return None;
            }
            let mut longer = attempt.clone();
            longer.agenda.push(Task::Sum { sum, total, least: least + 1 });
            self.attempts.push(longer);
            least
        };
        attempt.lengths[first] = Some(length);
        attempt.agenda.push(Task::Sum { sum, total, least: 0 });
        Some(())
    }
}
