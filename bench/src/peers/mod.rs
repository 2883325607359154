//! The engines that normalise λ-terms.

mod by_hand;
mod libraries;
mod named;
mod ours;

use std::io::Write;
use std::path::Path;
use std::rc::Rc;

use soas::Binding;

use crate::Result;
use crate::lambda::Lambda;
use crate::measure::best;
use by_hand::DeBruijn;
use named::{Expr, Named};

pub const ENGINES: [&str; 10] = [
    "moniker",
    "lambda_calculus",
    "hand-written de Bruijn",
    "derived de Bruijn",
    "hand-written names",
    "derived names",
    "unbound",
    "soas, step by step",
    "soas",
    "closure evaluator",
];

trait Engine {
    type Term;
    fn import(&self, term: &Lambda) -> Self::Term;
    fn normalize(&self, term: &Self::Term) -> Self::Term;
    fn export(&self, term: &Self::Term) -> Lambda;
}

/// What normal-order reduction needs of a representation. The algorithm is the same for all.
trait Steps {
    type Term: Clone;
    fn as_application(&self, term: &Self::Term) -> Option<(Self::Term, Self::Term)>;
    /// The application `old`, with new parts.
    fn application(&self, old: &Self::Term, f: Self::Term, a: Self::Term) -> Self::Term;
    /// If `f` is an abstraction, its body with `a` substituted.
    fn beta(&self, f: &Self::Term, a: &Self::Term) -> Option<Self::Term>;
    /// If `term` is an abstraction, it with `change` applied to its body.
    fn under(
        &self,
        term: &Self::Term,
        change: impl FnOnce(&Self::Term) -> Self::Term,
    ) -> Option<Self::Term>;

    fn weak_head(&self, term: &Self::Term) -> Self::Term {
        let Some((f, a)) = self.as_application(term) else { return term.clone() };
        let f = self.weak_head(&f);
        match self.beta(&f, &a) {
            Some(body) => self.weak_head(&body),
            None => self.application(term, f, a),
        }
    }

    fn normal(&self, term: &Self::Term) -> Self::Term {
        let Some((f, a)) = self.as_application(term) else {
            return self.under(term, |body| self.normal(body)).unwrap_or_else(|| term.clone());
        };
        let f = self.weak_head(&f);
        match self.beta(&f, &a) {
            Some(body) => self.normal(&body),
            None => self.application(term, self.normal(&f), self.normal(&a)),
        }
    }
}

/// Prints the best time in nanoseconds, and then the normal forms.
pub fn run(engine: &str, file: &Path, repeat: bool) -> Result<()> {
    let work = || match engine {
        "moniker" => time(libraries::Moniker, file, repeat),
        "lambda_calculus" => time(libraries::LambdaCalculus, file, repeat),
        "hand-written de Bruijn" => time(DeBruijn(by_hand::instantiate), file, repeat),
        "derived de Bruijn" => {
            time(DeBruijn(|t: &Rc<Lambda>, s: &Rc<Lambda>| t.instantiate(s).into()), file, repeat)
        }
        "hand-written names" => time(Named(named::substitute), file, repeat),
        "derived names" => time(
            Named(|t: &Rc<Expr>, x: &str, s: &Rc<Expr>| t.substitute(x, s).into()),
            file,
            repeat,
        ),
        "unbound" => time(libraries::Unbound, file, repeat),
        "soas, step by step" => time(ours::Ours::new(false)?, file, repeat),
        "soas" => time(ours::Ours::new(true)?, file, repeat),
        "closure evaluator" => time(by_hand::Closures, file, repeat),
        _ => Err(format!("unknown engine {engine}").into()),
    };
    // The peers recurse without a guard.
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(1 << 30)
            .spawn_scoped(scope, work)?
            .join()
            .map_err(|_| "the engine panicked")?
    })
}

fn time(engine: impl Engine, file: &Path, repeat: bool) -> Result<()> {
    let text = std::fs::read_to_string(file)?;
    let terms: Vec<_> = text
        .lines()
        .map(|line| Some(engine.import(&Lambda::read(line)?)))
        .collect::<Option<_>>()
        .ok_or("a term is not closed")?;
    let (time, normal) =
        best(repeat, || Vec::from_iter(terms.iter().map(|term| engine.normalize(term))));
    let mut out = std::io::BufWriter::new(std::io::stdout());
    writeln!(out, "{}", time.as_nanos())?;
    Ok(normal.iter().try_for_each(|term| writeln!(out, "{}", engine.export(term)))?)
}
