//! The General Schema (Blanqui), which is Tait's argument for any rules.
//!
//! Call a term *computable* if it terminates and, whenever it reduces to an operator, that has
//! computable [accessible](super::ranks) arguments: a body must be so for all computable values of
//! its variables. Every term is computable, if each right side is whenever the arguments of its left
//! side are. That holds if its metavariables are computable, and its calls end by size-change.
//!
//! In typed β, `app(lam(x. m[x]), n) → m[n]`, the arguments `lam(x. m[x])` and `n` are computable by
//! assumption. The body of `lam` is accessible, so `m[n]` is computable too, and it makes no call.

use rustc_hash::FxHashSet;
use soas_meter::Effort;
use soas_patterns::rules::{Alphabet, Letter, Reducts, Rule, Rules, TERMS};
use soas_patterns::{Assignment, Expr, ExprHead, SORTS, TooLarge};

use super::ranks::{Place, accessible};
use super::size_change::{Call, Change, ends};

/// Whether the schema shows that the `rules` terminate.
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
                for depth in 1..path.len() {
                    let place = (left.at(&path[..depth]).head, path[depth]);
                    all.push((depth, place));
                }
            }
        });
    }
    all.sort();
    let mut seen = FxHashSet::default();
    all.into_iter().map(|(_, place)| place).filter(|place| seen.insert(*place)).collect()
}

/// The body of an argument, and how many variables it binds.
fn opened(argument: &Expr) -> (&Expr, usize) {
    let mut body = argument;
    let mut binds = 0;
    while body.head == ExprHead::Bind {
        body = &body.arguments[0];
        binds += 1;
    }
    (body, binds)
}

/// The operator `head` with a new variable for each argument, numbered from `fresh` by position.
fn most_general(head: ExprHead, letter: &Letter, fresh: usize) -> Expr {
    let sorts = (0..letter.sorts()).map(|parameter| Expr::variable(fresh + parameter, SORTS));
    let mut arguments = smallvec::SmallVec::from_iter(sorts);
    for (binders, _) in &letter.places {
        let bound = (0..binders.len()).map(|index| Expr::bound(index, TERMS));
        let variable = ExprHead::Variable(fresh + arguments.len());
        let mut argument = Expr::new(variable, TERMS, bound.collect());
        for _ in binders {
            argument = Expr::new(ExprHead::Bind, TERMS, smallvec::smallvec![argument]);
        }
        arguments.push(argument);
    }
    Expr::new(head, TERMS, arguments)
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
        let mut all = vec![(body, 0)];
        let mut done = 0;
        while let Some(&(part, depth)) = all.get(done) {
            for (position, argument) in part.arguments.iter().enumerate() {
                if self.places.contains(&(part.head, position)) {
                    let (inner, binds) = opened(argument);
                    all.push((inner, depth + binds));
                }
            }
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
        let (old, _) = opened(old);
        let (new, binds) = opened(new);
        if old.sort == SORTS {
            return None;
        }
        let is_it = |&(part, depth): &(&Expr, usize)| {
            if part.is_variable() && part.head == new.head {
                // What `old` itself binds may only be renamed. What is bound further in may be any computable term.
                let mut renamed = vec![];
                for (bound, value) in part.arguments.iter().zip(&new.arguments) {
                    if bound.loose > depth {
                        renamed.push(value.head);
                    }
                }
                let is_new = |(i, head): (usize, &ExprHead)| {
                    matches!(head, ExprHead::Bound(index) if *index < binds)
                        && !renamed[..i].contains(head)
                };
                return renamed.iter().enumerate().all(is_new);
            }
            part == new && (new.loose == 0 || depth == 0 && new.loose <= binds)
        };
        // The first part is `old` itself.
        match self.parts(old).iter().rposition(is_it)? {
            0 => Some(Change::Same),
            _ => Some(Change::Smaller),
        }
    }

    /// Whether the computable `context` shows that `metavariable` is so too, as `app(f, x)` does for the `f` of η.
    /// It must contain it, and reduce to each accessible argument of any operator that is put in its place.
    fn observes(&self, rule: &Rule, context: &Expr, metavariable: &Expr) -> bool {
        let Some(position) = context.arguments.iter().position(|argument| argument == metavariable)
        else {
            return false;
        };
        let Some(letter) = self.alphabet.letter(context.head) else { return false };
        let (_, declared) = &letter.places[position - letter.sorts()];
        let sort = declared.substitute(0, &|v, _| Some(context.arguments[v].clone()));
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
        let value = most_general(head, letter, fresh);
        let value_sort = letter.sort.renumbered(0, &|parameter| fresh + parameter, &[]);
        let mut unifier = Assignment::new(value.variables.max(fresh));
        match unifier.unifies(sort, &value_sort) {
            Ok(true) => {}
            Ok(false) => return true,
            Err(TooLarge) => return false,
        }
        let filled = context.substitute(0, &|v, _| {
            (ExprHead::Variable(v) == metavariable.head).then(|| value.clone())
        });
        let is_argument =
            |term: &Expr| term.head == ExprHead::Variable(fresh + position) && term.is_pattern();
        let Ok(start) = unifier.apply_small(&filled) else { return false };
        let reducts = Reducts::of(self.rules, &start, 16, self.effort);
        reducts.nodes.iter().any(|node| is_argument(&node.term))
    }
}
