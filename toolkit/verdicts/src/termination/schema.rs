//! The General Schema (Blanqui), which is Tait's argument for any rules.
//!
//! Call a term *computable* if it terminates and, whenever it reduces to an operator, that has
//! computable [accessible](super::ranks) arguments: a body must be so for all computable values of
//! its variables. Every term is computable, if each right side is whenever the arguments of its left
//! side are. That holds if its metavariables are computable, and its calls end by size-change.

use rustc_hash::FxHashSet;
use soas_meter::Effort;
use soas_patterns::rules::{Alphabet, Reducts, Rule, Rules, TERMS};
use soas_patterns::{Assignment, Expr, ExprHead, SORTS};

use super::ranks::{Place, accessible};
use super::size_change::{Call, Change, ends};

pub fn applies(alphabet: &Alphabet, rules: &Rules, effort: &Effort) -> bool {
    let places = accessible(alphabet, &wanted(rules), effort);
    let schema = Schema { alphabet, rules, places, effort };
    let mut calls = vec![];
    rules.all.iter().all(|rule| schema.is_computable(rule, &rule.right, &mut calls))
        && ends(calls, effort)
}

/// The places on the way to a metavariable that a right side uses, those near the root first.
fn wanted(rules: &Rules) -> Vec<Place> {
    let mut all = vec![];
    for Rule { left, right } in &rules.all {
        left.each(|part, path| {
            if matches!(part.head, ExprHead::Variable(v) if part.sort != SORTS && right.has(v)) {
                all.extend(
                    (1..path.len())
                        .map(|depth| (depth, (left.at(&path[..depth]).head, path[depth]))),
                );
            }
        });
    }
    all.sort();
    let mut seen = FxHashSet::default();
    all.into_iter().map(|(_, place)| place).filter(|place| seen.insert(*place)).collect()
}

/// The body of an argument, and how many variables it binds.
fn opened(argument: &Expr) -> (&Expr, usize) {
    let bodies = std::iter::successors(Some(argument), |expr| {
        (expr.binds() > 0).then(|| &expr.arguments[0])
    });
    bodies.zip(0..).last().unwrap_or((argument, 0))
}

struct Schema<'a> {
    alphabet: &'a Alphabet,
    rules: &'a Rules,
    places: FxHashSet<Place>,
    effort: &'a Effort<'a>,
}

impl Schema<'_> {
    /// `body` and its accessible parts, each with the number of variables that are bound between the two.
    fn parts<'e>(&self, body: &'e Expr) -> Vec<(&'e Expr, usize)> {
        let (mut all, mut done) = (vec![(body, 0)], 0);
        while let Some(&(part, depth)) = all.get(done) {
            let inside = part
                .arguments
                .iter()
                .enumerate()
                .filter(|(i, _)| self.places.contains(&(part.head, *i)));
            all.extend(
                inside
                    .map(|(_, argument)| opened(argument))
                    .map(|(body, binds)| (body, depth + binds)),
            );
            done += 1;
        }
        _ = self.effort.spend(all.len());
        all
    }

    /// What is computable by assumption.
    fn given<'e>(&self, rule: &'e Rule) -> impl Iterator<Item = &'e Expr> {
        let arguments = rule.left.arguments.iter().filter(|argument| argument.sort != SORTS);
        arguments.flat_map(|argument| self.parts(opened(argument).0)).map(|(part, _)| part)
    }

    /// Whether this part of the right side is computable, provided that the `calls` that it adds end.
    fn is_computable(&self, rule: &Rule, term: &Expr, calls: &mut Vec<Call>) -> bool {
        if self.effort.is_spent() {
            return false;
        }
        if term.sort == SORTS || term.loose == 0 && self.given(rule).any(|part| part == term) {
            return true;
        }
        match term.head {
            ExprHead::Variable(_) => {
                let shows = |part: &Expr| part.head == term.head || self.observes(rule, part, term);
                if !self.given(rule).any(shows) {
                    return false;
                }
            }
            head if self.rules.all.iter().any(|other| other.left.head == head) => {
                calls.push(Call::new(&rule.left, term, |old, new| self.change(old, new)));
            }
            _ => {}
        }
        term.arguments.iter().all(|argument| self.is_computable(rule, argument, calls))
    }

    /// Whether the argument `new` of a call is the argument `old` of the left side, or an accessible part of it.
    fn change(&self, old: &Expr, new: &Expr) -> Option<Change> {
        let ((old, _), (new, binds)) = (opened(old), opened(new));
        let is_it = |&(part, depth): &(&Expr, usize)| {
            if part.is_variable() && part.head == new.head {
                // What `old` itself binds may only be renamed. What is bound further in may be any computable term.
                let own = part
                    .arguments
                    .iter()
                    .zip(&new.arguments)
                    .filter(|(bound, _)| bound.loose > depth);
                let renamed = Vec::from_iter(own.map(|(_, value)| value.head));
                let is_new = |(i, head): (usize, &ExprHead)| {
                    matches!(head, ExprHead::Bound(index) if *index < binds)
                        && !renamed[..i].contains(head)
                };
                return renamed.iter().enumerate().all(is_new);
            }
            part == new && (new.loose == 0 || depth == 0 && new.loose <= binds)
        };
        let parts = if old.sort == SORTS { vec![] } else { self.parts(old) };
        parts
            .iter()
            .rposition(is_it)
            .map(|position| if position == 0 { Change::Same } else { Change::Smaller })
    }

    /// Whether the computable `context` shows that `metavariable` is so too, as `app(f, x)` does for the `f` of η.
    /// It must contain it, and reduce to each accessible argument of any operator that is put in its place.
    fn observes(&self, rule: &Rule, context: &Expr, metavariable: &Expr) -> bool {
        let Some(position) = context.arguments.iter().position(|argument| argument == metavariable)
        else {
            return false;
        };
        let Some(letter) = self.alphabet.letter(context.head) else { return false };
        let sort = letter.places[position - letter.sorts()]
            .1
            .substitute(0, &|v, _| Some(context.arguments[v].clone()));
        // Another part may show what this one does not, as for the two halves of a pair.
        let is_shown = |&place: &Place| {
            self.given(rule).any(|context| {
                self.reveals(context, metavariable, &sort, place, rule.left.variables)
            })
        };
        metavariable.arguments.is_empty() && self.places.iter().all(is_shown)
    }

    /// Whether the operator of `place` cannot be of this `sort`, or in place of `metavariable` makes
    /// `context` reduce to that argument. Variables from `fresh` on are not in use.
    fn reveals(
        &self,
        context: &Expr,
        metavariable: &Expr,
        sort: &Expr,
        (head, position): Place,
        fresh: usize,
    ) -> bool {
        let Some(letter) = self.alphabet.letter(head) else { return false };
        let sorts = (0..letter.sorts()).map(|parameter| Expr::variable(fresh + parameter, SORTS));
        let arguments =
            letter.places.iter().zip(fresh + letter.sorts()..).map(|((binders, _), number)| {
                let bound = (0..binders.len()).map(|index| Expr::bound(index, TERMS));
                let body = Expr::new(ExprHead::Variable(number), TERMS, bound.collect());
                binders.iter().fold(body, |body, _| {
                    Expr::new(ExprHead::Bind, TERMS, smallvec::smallvec![body])
                })
            });
        let value = Expr::new(head, TERMS, sorts.chain(arguments).collect());
        let mut unifier = Assignment::new(value.variables.max(fresh));
        match unifier.unifies(sort, &letter.sort.renumbered(0, &|parameter| fresh + parameter, &[]))
        {
            Ok(true) => {}
            other => return other.is_ok(),
        }
        let filled = context.substitute(0, &|v, _| {
            (ExprHead::Variable(v) == metavariable.head).then(|| value.clone())
        });
        let is_argument =
            |term: &Expr| term.head == ExprHead::Variable(fresh + position) && term.is_pattern();
        let Ok(start) = unifier.apply_small(&filled) else { return false };
        Reducts::of(self.rules, &start, 16, self.effort)
            .nodes
            .iter()
            .any(|node| is_argument(&node.term))
    }
}
