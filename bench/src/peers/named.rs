//! λ-terms with names, and by hand the algorithm that `#[derive(Binding)]` uses for them.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use super::{Engine, Steps};
use crate::lambda::Lambda;

type Name = Rc<str>;
type Names<'a> = HashSet<&'a str, FxBuildHasher>;

#[derive(soas::Binding)]
pub enum Expr {
    #[soas(variable)]
    Var(Name),
    Lam(#[soas(binder)] Name, #[soas(scope)] Rc<Expr>),
    App(Rc<Expr>, Rc<Expr>),
}

/// Names, with a function for t[x := s].
pub struct Named<F>(pub F);

/// Finds the binders that would capture, gives those names that occur nowhere, and keeps what does not change.
pub fn substitute(t: &Rc<Expr>, x: &str, s: &Rc<Expr>) -> Rc<Expr> {
    let mut search = Search { x, s, around: vec![], checked: 0, free: None, capturing: vec![] };
    search.visit(t);
    let mut walk =
        Walk { x, s, capturing: HashSet::default(), fresh: HashMap::default(), around: vec![] };
    if !search.capturing.is_empty() {
        let (mut used, mut number) = (search.free.unwrap_or_default(), 0);
        all_names(t, &mut used);
        for binder in search.capturing {
            walk.capturing.insert(std::ptr::from_ref(binder));
            walk.fresh.entry(binder).or_insert_with(|| {
                let stem = binder.trim_end_matches(|c: char| c.is_ascii_digit());
                loop {
                    number += 1;
                    let name = format!("{stem}{number}");
                    if !used.contains(&*name) {
                        return name.into();
                    }
                }
            });
        }
    }
    walk.map(t).unwrap_or_else(|| t.clone())
}

struct Search<'a> {
    x: &'a str,
    s: &'a Expr,
    around: Vec<&'a Name>,
    /// How many of those have been looked for in `s`.
    checked: usize,
    free: Option<Names<'a>>,
    capturing: Vec<&'a Name>,
}

impl<'a> Search<'a> {
    fn visit(&mut self, t: &'a Expr) {
        match t {
            Expr::Var(y) if **y == *self.x && self.checked < self.around.len() => {
                let free = self.free.get_or_insert_with(|| {
                    let mut free = Names::default();
                    free_names(self.s, &mut HashMap::default(), &mut free);
                    free
                });
                self.capturing
                    .extend(self.around[self.checked..].iter().filter(|y| free.contains(&****y)));
                self.checked = self.around.len();
            }
            Expr::Lam(y, body) if **y != *self.x => {
                self.around.push(y);
                self.visit(body);
                self.around.pop();
                self.checked = self.checked.min(self.around.len());
            }
            Expr::App(f, a) => [f, a].into_iter().for_each(|t| self.visit(t)),
            _ => {}
        }
    }
}

fn free_names<'a>(
    t: &'a Expr,
    bound: &mut HashMap<&'a str, usize, FxBuildHasher>,
    free: &mut Names<'a>,
) {
    match t {
        Expr::Var(y) if bound.get(&**y).is_none_or(|&count| count == 0) => drop(free.insert(y)),
        Expr::Var(_) => {}
        Expr::Lam(y, body) => {
            *bound.entry(y).or_default() += 1;
            free_names(body, bound, free);
            *bound.entry(y).or_default() -= 1;
        }
        Expr::App(f, a) => [f, a].into_iter().for_each(|t| free_names(t, bound, free)),
    }
}

fn all_names<'a>(t: &'a Expr, names: &mut Names<'a>) {
    match t {
        Expr::Var(y) => drop(names.insert(y)),
        Expr::Lam(y, body) => {
            names.insert(y);
            all_names(body, names);
        }
        Expr::App(f, a) => [f, a].into_iter().for_each(|t| all_names(t, names)),
    }
}

struct Walk<'a> {
    x: &'a str,
    s: &'a Rc<Expr>,
    capturing: HashSet<*const Name, FxBuildHasher>,
    fresh: HashMap<&'a str, Name, FxBuildHasher>,
    /// The binders of `x` and of the names in `fresh`, each with its new name.
    around: Vec<(&'a str, Option<Name>)>,
}

impl<'a> Walk<'a> {
    fn map(&mut self, t: &'a Expr) -> Option<Rc<Expr>> {
        match t {
            Expr::Var(y) => match self.around.iter().rfind(|(bound, _)| *bound == &**y) {
                Some((_, new)) => Some(Expr::Var(new.clone()?).into()),
                None => (**y == *self.x).then(|| self.s.clone()),
            },
            Expr::Lam(y, _) if **y == *self.x && self.around.is_empty() => None,
            Expr::Lam(y, body) => {
                let (fresh, outer) = (self.fresh.get(&**y), self.around.len());
                let new =
                    fresh.filter(|_| self.capturing.contains(&std::ptr::from_ref(y))).cloned();
                self.around
                    .extend((fresh.is_some() || **y == *self.x).then(|| (&**y, new.clone())));
                let changed = self.map(body);
                self.around.truncate(outer);
                (new.is_some() || changed.is_some()).then(|| {
                    Expr::Lam(
                        new.unwrap_or_else(|| y.clone()),
                        changed.unwrap_or_else(|| body.clone()),
                    )
                    .into()
                })
            }
            Expr::App(f, a) => match (self.map(f), self.map(a)) {
                (None, None) => None,
                (g, b) => Some(
                    Expr::App(g.unwrap_or_else(|| f.clone()), b.unwrap_or_else(|| a.clone()))
                        .into(),
                ),
            },
        }
    }
}

impl<F: Fn(&Rc<Expr>, &str, &Rc<Expr>) -> Rc<Expr>> Steps for Named<F> {
    type Term = Rc<Expr>;

    fn as_application(&self, term: &Rc<Expr>) -> Option<(Rc<Expr>, Rc<Expr>)> {
        if let Expr::App(f, a) = &**term { Some((f.clone(), a.clone())) } else { None }
    }

    fn application(&self, _: &Rc<Expr>, f: Rc<Expr>, a: Rc<Expr>) -> Rc<Expr> {
        Expr::App(f, a).into()
    }

    fn beta(&self, f: &Rc<Expr>, a: &Rc<Expr>) -> Option<Rc<Expr>> {
        if let Expr::Lam(x, body) = &**f { Some(self.0(body, x, a)) } else { None }
    }

    fn under(
        &self,
        term: &Rc<Expr>,
        change: impl FnOnce(&Rc<Expr>) -> Rc<Expr>,
    ) -> Option<Rc<Expr>> {
        if let Expr::Lam(x, body) = &**term {
            Some(Expr::Lam(x.clone(), change(body)).into())
        } else {
            None
        }
    }
}

impl<F: Fn(&Rc<Expr>, &str, &Rc<Expr>) -> Rc<Expr>> Engine for Named<F> {
    type Term = Rc<Expr>;

    fn import(&self, term: &Lambda) -> Rc<Expr> {
        fn named(term: &Lambda, depth: usize) -> Rc<Expr> {
            Rc::new(match term {
                Lambda::Var(index) => Expr::Var(format!("x{}", depth - 1 - index).into()),
                Lambda::Lam(body) => Expr::Lam(format!("x{depth}").into(), named(body, depth + 1)),
                Lambda::App(f, a) => Expr::App(named(f, depth), named(a, depth)),
            })
        }
        named(term, 0)
    }

    fn normalize(&self, term: &Rc<Expr>) -> Rc<Expr> {
        self.normal(term)
    }

    fn export(&self, term: &Rc<Expr>) -> Lambda {
        fn nameless<'a>(term: &'a Expr, scope: &[&'a str]) -> Lambda {
            match term {
                Expr::Var(x) => Lambda::Var(
                    scope.iter().rev().position(|y| *y == &**x).expect("the term is closed"),
                ),
                Expr::Lam(x, body) => Lambda::lam(nameless(body, &[scope, &[x]].concat())),
                Expr::App(f, a) => Lambda::app(nameless(f, scope), nameless(a, scope)),
            }
        }
        nameless(term, &[])
    }
}
