//! A second opinion: terms with named variables, which share no code with ours.
//!
//! Substitution renames every binder that it passes, so nothing can be captured.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use soas_families::{Context, Metavariable};
use soas_initial::{Head, Term};
use soas_signatures::Operation;

/// A variable's name.
pub type Name = usize;

/// A term with names.
#[derive(Clone, Debug)]
pub enum Named {
    Variable(Name),
    Operation(Operation, Vec<(Vec<Name>, Named)>),
    Metavariable(Metavariable, Vec<Named>),
}

/// A name that nothing has, for each variable of `context`.
pub fn fresh(context: &Context) -> Vec<Name> {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    context.iter().map(|_| NEXT.fetch_add(1, Ordering::Relaxed)).collect()
}

impl Named {
    /// `term`, whose variables are called `scope`, innermost first.
    pub fn new(term: &Term, scope: &[Name]) -> Named {
        match term.head() {
            Head::Variable(v) => Named::Variable(scope[v.index().0]),
            Head::Metavariable(m) => Named::Metavariable(
                m.clone(),
                term.arguments().map(|a| Named::new(&a, scope)).collect(),
            ),
            Head::Operation(operation) => {
                let arguments =
                    operation.arguments().iter().zip(term.arguments()).map(|(place, argument)| {
                        let binders = fresh(&place.binders);
                        let body = Named::new(&argument, &[&binders, scope].concat());
                        (binders, body)
                    });
                Named::Operation(operation.clone(), arguments.collect())
            }
        }
    }

    /// Substitutes for variables by `sigma`, and for metavariables by `zeta`: (parameters, body).
    pub fn substitute(
        &self,
        sigma: &HashMap<Name, Named>,
        zeta: &HashMap<Metavariable, (Vec<Name>, Named)>,
    ) -> Named {
        match self {
            Named::Variable(name) => sigma.get(name).unwrap_or(self).clone(),
            Named::Metavariable(m, arguments) => {
                let arguments = arguments.iter().map(|argument| argument.substitute(sigma, zeta));
                match zeta.get(m) {
                    Some((parameters, body)) => body.substitute(
                        &parameters.iter().copied().zip(arguments).collect(),
                        &HashMap::new(),
                    ),
                    None => Named::Metavariable(m.clone(), arguments.collect()),
                }
            }
            Named::Operation(operation, arguments) => {
                let arguments =
                    operation.arguments().iter().zip(arguments).map(|(place, (old, body))| {
                        let (new, mut sigma) = (fresh(&place.binders), sigma.clone());
                        sigma.extend(
                            old.iter().copied().zip(new.iter().copied().map(Named::Variable)),
                        );
                        (new, body.substitute(&sigma, zeta))
                    });
                Named::Operation(operation.clone(), arguments.collect())
            }
        }
    }

    /// α-equivalence, where `bound` pairs the binders passed so far.
    pub fn equivalent(&self, other: &Named, bound: &[(Name, Name)]) -> bool {
        match (self, other) {
            (Named::Variable(x), Named::Variable(y)) => bound
                .iter()
                .rfind(|(a, b)| a == x || b == y)
                .map_or(x == y, |pair| *pair == (*x, *y)),
            (Named::Metavariable(m, xs), Named::Metavariable(n, ys)) => {
                m == n && xs.iter().zip(ys).all(|(x, y)| x.equivalent(y, bound))
            }
            (Named::Operation(f, xs), Named::Operation(g, ys)) => {
                f == g
                    && xs.iter().zip(ys).all(|((us, x), (vs, y))| {
                        x.equivalent(
                            y,
                            &Vec::from_iter(
                                bound
                                    .iter()
                                    .copied()
                                    .chain(us.iter().copied().zip(vs.iter().copied())),
                            ),
                        )
                    })
            }
            _ => false,
        }
    }
}
