//! The other binder libraries.

pub use with_lambda_calculus::LambdaCalculus;
pub use with_moniker::Moniker;
pub use with_unbound::Unbound;

mod with_unbound {
    use unbound::prelude::*;

    use crate::lambda::Lambda;
    use crate::peers::{Engine, Steps};

    /// With `Shared` nodes and `instantiate`, its fastest form.
    pub struct Unbound;

    #[derive(Clone, Debug, Alpha, Subst)]
    pub enum Expr {
        Var(Name<Expr>),
        Lam(Bind<Name<Expr>, Shared<Expr>>),
        App(Shared<Expr>, Shared<Expr>),
    }

    fn import(term: &Lambda, scope: &mut Vec<Name<Expr>>) -> Shared<Expr> {
        Shared::new(match term {
            Lambda::Var(index) => Expr::Var(scope[scope.len() - 1 - index].clone()),
            Lambda::App(f, a) => Expr::App(import(f, scope), import(a, scope)),
            Lambda::Lam(body) => {
                scope.push(s2n("x"));
                let body = import(body, scope);
                Expr::Lam(Bind::new(scope.remove(scope.len() - 1), body))
            }
        })
    }

    fn export(term: &Expr, scope: &[Name<Expr>]) -> Lambda {
        match term {
            Expr::Var(name) => Lambda::Var(
                scope.iter().rev().position(|bound| bound == name).expect("the term is closed"),
            ),
            Expr::App(f, a) => Lambda::app(export(f, scope), export(a, scope)),
            Expr::Lam(bind) => {
                let (name, body) = bind.unbind_ref();
                Lambda::lam(export(&body, &[scope, &[name]].concat()))
            }
        }
    }

    impl Steps for Unbound {
        type Term = Shared<Expr>;

        fn as_application(&self, term: &Self::Term) -> Option<(Self::Term, Self::Term)> {
            if let Expr::App(f, a) = &**term { Some((f.clone(), a.clone())) } else { None }
        }

        fn application(&self, _: &Self::Term, f: Self::Term, a: Self::Term) -> Self::Term {
            Shared::new(Expr::App(f, a))
        }

        fn beta(&self, f: &Self::Term, a: &Self::Term) -> Option<Self::Term> {
            if let Expr::Lam(bind) = &**f { Some(bind.instantiate(&**a)) } else { None }
        }

        fn under(
            &self,
            term: &Self::Term,
            change: impl FnOnce(&Self::Term) -> Self::Term,
        ) -> Option<Self::Term> {
            let Expr::Lam(bind) = &**term else { return None };
            let (name, body) = bind.unbind_ref();
            Some(Shared::new(Expr::Lam(Bind::new(name, change(&body)))))
        }
    }

    impl Engine for Unbound {
        type Term = Shared<Expr>;

        fn import(&self, term: &Lambda) -> Shared<Expr> {
            import(term, &mut vec![])
        }

        fn normalize(&self, term: &Shared<Expr>) -> Shared<Expr> {
            self.normal(term)
        }

        fn export(&self, term: &Shared<Expr>) -> Lambda {
            export(term, &[])
        }
    }
}

#[allow(non_local_definitions, reason = "moniker's derive makes them")]
mod with_moniker {
    use std::rc::Rc;

    use moniker::{Binder, BoundTerm, FreeVar, Scope, Var};

    use crate::lambda::Lambda;
    use crate::peers::{Engine, Steps};

    pub struct Moniker;

    #[derive(Clone, Debug, BoundTerm)]
    pub enum Expr {
        Var(Var<String>),
        Lam(Scope<Binder<String>, Rc<Expr>>),
        App(Rc<Expr>, Rc<Expr>),
    }

    fn import(term: &Lambda, scope: &mut Vec<FreeVar<String>>) -> Rc<Expr> {
        Rc::new(match term {
            Lambda::Var(index) => Expr::Var(Var::Free(scope[scope.len() - 1 - index].clone())),
            Lambda::App(f, a) => Expr::App(import(f, scope), import(a, scope)),
            Lambda::Lam(body) => {
                scope.push(FreeVar::fresh_unnamed());
                let body = import(body, scope);
                Expr::Lam(Scope::new(Binder(scope.remove(scope.len() - 1)), body))
            }
        })
    }

    /// moniker opens and closes binders, and leaves substitution to its user.
    fn substitute(term: &Rc<Expr>, name: &FreeVar<String>, image: &Rc<Expr>) -> Rc<Expr> {
        match &**term {
            Expr::Var(Var::Free(own)) if own == name => image.clone(),
            Expr::Var(_) => term.clone(),
            Expr::App(f, a) => {
                Rc::new(Expr::App(substitute(f, name, image), substitute(a, name, image)))
            }
            Expr::Lam(scope) => Rc::new(Expr::Lam(Scope {
                unsafe_pattern: scope.unsafe_pattern.clone(),
                unsafe_body: substitute(&scope.unsafe_body, name, image),
            })),
        }
    }

    impl Steps for Moniker {
        type Term = Rc<Expr>;

        fn as_application(&self, term: &Rc<Expr>) -> Option<(Rc<Expr>, Rc<Expr>)> {
            if let Expr::App(f, a) = &**term { Some((f.clone(), a.clone())) } else { None }
        }

        fn application(&self, _: &Rc<Expr>, f: Rc<Expr>, a: Rc<Expr>) -> Rc<Expr> {
            Rc::new(Expr::App(f, a))
        }

        fn beta(&self, f: &Rc<Expr>, a: &Rc<Expr>) -> Option<Rc<Expr>> {
            let Expr::Lam(scope) = &**f else { return None };
            let (Binder(name), body) = scope.clone().unbind();
            Some(substitute(&body, &name, a))
        }

        fn under(
            &self,
            term: &Rc<Expr>,
            change: impl FnOnce(&Rc<Expr>) -> Rc<Expr>,
        ) -> Option<Rc<Expr>> {
            let Expr::Lam(scope) = &**term else { return None };
            let (binder, body) = scope.clone().unbind();
            Some(Rc::new(Expr::Lam(Scope::new(binder, change(&body)))))
        }
    }

    impl Engine for Moniker {
        type Term = Rc<Expr>;

        fn import(&self, term: &Lambda) -> Rc<Expr> {
            import(term, &mut vec![])
        }

        fn normalize(&self, term: &Rc<Expr>) -> Rc<Expr> {
            self.normal(term)
        }

        fn export(&self, term: &Rc<Expr>) -> Lambda {
            match &**term {
                Expr::Var(Var::Bound(bound)) => Lambda::Var(bound.scope.0 as usize),
                Expr::Var(Var::Free(_)) => unreachable!("the term is closed"),
                Expr::Lam(scope) => Lambda::lam(self.export(&scope.unsafe_body)),
                Expr::App(f, a) => Lambda::app(self.export(f), self.export(a)),
            }
        }
    }
}

mod with_lambda_calculus {
    use lambda_calculus::{NOR, Term, abs, app, beta};

    use crate::lambda::Lambda;
    use crate::peers::Engine;

    /// With its own normal-order reduction.
    pub struct LambdaCalculus;

    impl Engine for LambdaCalculus {
        type Term = Term;

        fn import(&self, term: &Lambda) -> Term {
            match term {
                Lambda::Var(index) => Term::Var(index + 1),
                Lambda::Lam(body) => abs(self.import(body)),
                Lambda::App(f, a) => app(self.import(f), self.import(a)),
            }
        }

        fn normalize(&self, term: &Term) -> Term {
            beta(term.clone(), NOR, 0)
        }

        fn export(&self, term: &Term) -> Lambda {
            match term {
                Term::Var(index) => Lambda::Var(index - 1),
                Term::Abs(body) => Lambda::lam(self.export(body)),
                Term::App(parts) => Lambda::app(self.export(&parts.0), self.export(&parts.1)),
            }
        }
    }
}
