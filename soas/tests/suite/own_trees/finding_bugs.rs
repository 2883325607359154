//! The cases find the bugs that people write, and the reports say what they are.

use std::collections::BTreeSet;

use rayon::prelude::*;
use soas::Binding;
use soas::testing::{Adapter, HandWritten, check};

use super::line;

#[derive(Clone, Debug, PartialEq, Binding)]
enum Expr {
    #[soas(variable)]
    Var(String),
    Int(i64),
    Not(Box<Expr>),
    Field(Box<Expr>, String),
    Call(Box<Expr>, Vec<Expr>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Fun(#[soas(binder)] Vec<String>, #[soas(scope)] Box<Expr>),
    Let(#[soas(binder)] String, Box<Expr>, #[soas(scope)] Box<Expr>),
    Match(Box<Expr>, #[soas(arms)] Vec<(Pattern, Expr)>),
}

#[derive(Clone, Debug, PartialEq, Binding)]
enum Pattern {
    Any,
    Int(i64),
    Name(#[soas(binder)] String),
    Tuple(Vec<Pattern>),
    Tagged(String, Box<Pattern>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Bug {
    None,
    Captures,
    IgnoresShadowing,
    LetHidesItsValue,
    SkipsElse,
    PanicsOnALiteral,
    PanicsOnAnEmptyList,
    StopsAfterSixtyFour,
    FreeSkipsElse,
    RenamingSkipsNot,
    RenamingChangesLabels,
    PatternSkipsTags,
    /// With this suffix.
    FreshMeetsTheBody(&'static str),
    FreshMeetsTheImage,
    FreshMeetsASibling,
    FreshMeetsAnInnerBinder,
    FreshIsTheVariable,
}

impl Bug {
    fn names(self, pattern: &mut Pattern) -> Vec<&mut String> {
        match pattern {
            Pattern::Name(x) => vec![x],
            Pattern::Tuple(all) => all.iter_mut().flat_map(|p| self.names(p)).collect(),
            Pattern::Tagged(_, p) if self != Bug::PatternSkipsTags => self.names(p),
            _ => vec![],
        }
    }

    fn free(self, e: &Expr) -> Vec<String> {
        match e {
            Expr::If(a, b, _) if self == Bug::FreeSkipsElse => {
                [self.free(a), self.free(b)].concat()
            }
            _ => e.free_variables(),
        }
    }

    fn rename(self, e: &Expr, old: &str, new: &str) -> Expr {
        match (self, e) {
            (Bug::RenamingSkipsNot, Expr::Not(_)) => e.clone(),
            (Bug::RenamingChangesLabels, Expr::Field(e, label)) if label == old => {
                Expr::Field(self.rename(e, old, new).into(), new.into())
            }
            (Bug::FreshMeetsAnInnerBinder, _) => {
                Bug::Captures.substitute(e, old, &Expr::Var(new.into()))
            }
            _ => e.substitute(old, &Expr::Var(new.into())),
        }
    }

    /// Substitutes in `body`, which is under `binders`.
    fn under(self, mut binders: Vec<&mut String>, body: &Expr, x: &str, s: &Expr) -> Expr {
        if self != Bug::IgnoresShadowing && binders.iter().any(|y| *y == x) {
            return body.clone();
        }
        let (mut body, free) = (body.clone(), self.free(s));
        for i in 0..binders.len() {
            if self == Bug::Captures || !free.contains(binders[i]) {
                continue;
            }
            let mut avoided = BTreeSet::from([binders[i].clone()]);
            avoided.extend(free.iter().filter(|_| self != Bug::FreshMeetsTheImage).cloned());
            avoided.extend(
                self.free(&body).into_iter().filter(|_| !matches!(self, Bug::FreshMeetsTheBody(_))),
            );
            avoided.extend(
                binders.iter().filter(|_| self != Bug::FreshMeetsASibling).map(|y| y.to_string()),
            );
            avoided.extend((self != Bug::FreshIsTheVariable).then(|| x.into()));
            let mut fresh = binders[i].clone();
            while avoided.contains(&fresh) {
                fresh += if let Bug::FreshMeetsTheBody(suffix) = self { suffix } else { "'" };
            }
            body = self.rename(&body, binders[i], &fresh);
            *binders[i] = fresh;
        }
        self.substitute(&body, x, s)
    }

    fn substitute(self, e: &Expr, x: &str, s: &Expr) -> Expr {
        let go = |e: &Expr| Box::new(self.substitute(e, x, s));
        match (self, e.clone()) {
            (Bug::PanicsOnALiteral, Expr::Int(_)) => unreachable!(),
            (Bug::PanicsOnAnEmptyList, Expr::Call(_, all)) if all.is_empty() => unreachable!(),
            (Bug::SkipsElse, Expr::If(a, b, c)) => Expr::If(go(&a), go(&b), c),
            (Bug::LetHidesItsValue, Expr::Let(y, ..)) if y == x => e.clone(),
            (_, Expr::Var(y)) if y == x => s.clone(),
            (_, Expr::Var(_) | Expr::Int(_)) => e.clone(),
            (_, Expr::Not(e)) => Expr::Not(go(&e)),
            (_, Expr::Field(e, label)) => Expr::Field(go(&e), label),
            (_, Expr::Call(f, mut all)) => {
                let most = if self == Bug::StopsAfterSixtyFour { 64 } else { usize::MAX };
                all.iter_mut().take(most).for_each(|e| *e = *go(e));
                Expr::Call(go(&f), all)
            }
            (_, Expr::If(a, b, c)) => Expr::If(go(&a), go(&b), c.map(|c| go(&c))),
            (_, Expr::Fun(mut ys, body)) => {
                let body = self.under(ys.iter_mut().collect(), &body, x, s);
                Expr::Fun(ys, body.into())
            }
            (_, Expr::Let(mut y, value, body)) => {
                let body = self.under(vec![&mut y], &body, x, s);
                Expr::Let(y, go(&value), body.into())
            }
            (_, Expr::Match(e, mut arms)) => {
                arms.iter_mut().for_each(|(p, body)| *body = self.under(self.names(p), body, x, s));
                Expr::Match(go(&e), arms)
            }
        }
    }

    fn laws(self) -> Vec<soas::testing::Law> {
        HandWritten::derived(move |t, x, s| self.substitute(t, x, s)).laws()
    }
}

#[test]
#[ignore = "slow"]
fn the_substitution_without_a_bug_passes() {
    check(Bug::None.laws()).unwrap();
}

#[test]
#[ignore = "slow"]
fn each_bug_is_found_and_named() {
    let bugs = [
        (Bug::Captures, "was captured"),
        (Bug::IgnoresShadowing, "a bound variable was replaced"),
        (Bug::LetHidesItsValue, "`x` was not replaced"),
        (Bug::SkipsElse, "`x` was not replaced"),
        (Bug::PanicsOnALiteral, "it panics"),
        (Bug::PanicsOnAnEmptyList, "it panics"),
        (Bug::StopsAfterSixtyFour, "was not replaced"),
        (Bug::FreeSkipsElse, "was captured"),
        (Bug::RenamingSkipsNot, "no longer refers to its own binder"),
        (Bug::RenamingChangesLabels, "Expr::Field"),
        (Bug::PatternSkipsTags, ""),
        (Bug::FreshMeetsTheBody("'"), "was captured"),
        (Bug::FreshMeetsTheBody("1"), "was captured"),
        (Bug::FreshMeetsTheBody("_renamed"), "was captured"),
        (Bug::FreshMeetsTheImage, "was captured"),
        (Bug::FreshMeetsASibling, ""),
        (Bug::FreshMeetsAnInnerBinder, "was captured"),
        (Bug::FreshIsTheVariable, ""),
    ];
    let missed = bugs.par_iter().filter_map(|(bug, why)| match check(bug.laws()) {
        Ok(()) => Some(format!("{bug:?} passes")),
        Err(broken) => {
            let text = broken.to_string();
            let is_plain = ["left", "right", "tuned", "#0"].iter().all(|word| !text.contains(word));
            (!text.contains(why) || !is_plain).then(|| format!("{bug:?}: {text}"))
        }
    });
    assert_eq!(missed.collect::<Vec<_>>().join("\n"), "");
}

#[test]
fn a_failure_reads_as_a_bug_report() {
    let report = check(Bug::Captures.laws()).unwrap_err().to_string();
    let expected = r#"a test of your code fails:
  call      substitute(Fun(["y"], Var("x")), "x", Var("y"))
  yours     Fun(["y"], Var("y"))
  expected  Fun(["y1"], Var("y"))
  because   `y` was captured
"#;
    assert_eq!(report, expected);
}

#[test]
fn a_failure_of_one_of_the_papers_laws_shows_the_wrong_call() {
    let mut laws = Bug::Captures.laws();
    laws.retain(|law| law.id == "monoid.assoc");
    assert!(line(laws, "because").contains("was captured"));
}

#[test]
fn wrong_free_variables_and_equivalences_are_found() {
    let adapter = Adapter::<Expr>::derived();
    assert!(
        line(adapter.free_variables(|e| Bug::FreeSkipsElse.free(e)), "because")
            .ends_with("is free, but is missing")
    );
    assert!(
        line(
            adapter.free_variables(|_| ["z".to_owned()]
                .into_iter()
                .chain(["x", "y"].map(String::from))),
            "because"
        )
        .ends_with("is not free")
    );
    assert_eq!(line(adapter.alpha_eq(|a, b| a == b), "yours"), "false");
    let forgets_labels = |a: &Expr, b: &Expr| match (a, b) {
        (Expr::Field(a, _), Expr::Field(b, _)) => a.alpha_eq(b),
        _ => a.alpha_eq(b),
    };
    let zips = |a: &Expr, b: &Expr| match (a, b) {
        (Expr::Call(f, xs), Expr::Call(g, ys)) => {
            f.alpha_eq(g) && xs.iter().zip(ys).all(|(x, y)| x.alpha_eq(y))
        }
        _ => a.alpha_eq(b),
    };
    let renames_one_into_the_other = |a: &Expr, b: &Expr| match (a, b) {
        (Expr::Let(x, u, s), Expr::Let(y, v, t)) => {
            u.alpha_eq(v) && s.substitute(x, &Expr::Var(y.clone())).alpha_eq(t)
        }
        _ => a.alpha_eq(b),
    };
    assert_eq!(line(adapter.alpha_eq(forgets_labels), "yours"), "true");
    assert_eq!(line(adapter.alpha_eq(zips), "yours"), "true");
    assert_eq!(line(adapter.alpha_eq(renames_one_into_the_other), "yours"), "true");
}
