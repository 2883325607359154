//! soas, through its public interface: the rewriting engine, or one substitution at a time.

use soas::rewrite::{Limits, Rewriter};
use soas::{Language, Term};

use super::{Engine, Steps};
use crate::Result;
use crate::lambda::Lambda;

pub struct Ours {
    language: Language,
    rewriter: Option<Rewriter>,
}

impl Ours {
    pub fn new(rewriting: bool) -> Result<Ours> {
        let language = soas::examples::load("utlc")?;
        Ok(Ours {
            rewriter: rewriting.then(|| Rewriter::new(language.proofs().lemma("beta").cloned())),
            language,
        })
    }
}

impl Engine for Ours {
    type Term = Term;

    fn import(&self, term: &Lambda) -> Term {
        self.language.term(&term.to_string()).expect("it is a λ-term")
    }

    fn normalize(&self, term: &Term) -> Term {
        match &self.rewriter {
            Some(rewriter) => {
                rewriter.normalize(term, &Limits::default()).expect("it has a normal form")
            }
            None => self.normal(term),
        }
    }

    fn export(&self, term: &Term) -> Lambda {
        Lambda::read(&term.to_string()).expect("it is closed")
    }
}

fn is(term: &Term, name: &str) -> bool {
    term.operation().is_some_and(|operation| operation.name() == name)
}

impl Steps for Ours {
    type Term = Term;

    fn as_application(&self, term: &Term) -> Option<(Term, Term)> {
        is(term, "app").then(|| term.argument(0).zip(term.argument(1)))?
    }

    fn application(&self, old: &Term, f: Term, a: Term) -> Term {
        old.with_arguments([f, a]).expect("reduction keeps sorts")
    }

    fn beta(&self, f: &Term, a: &Term) -> Option<Term> {
        is(f, "lam").then(|| f.argument(0)?.substitute_one(a).ok())?
    }

    fn under(&self, term: &Term, change: impl FnOnce(&Term) -> Term) -> Option<Term> {
        is(term, "lam").then(|| term.with_arguments([change(&term.argument(0)?)]).ok())?
    }
}
