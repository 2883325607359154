//! A user of the Rust that is generated for `shapes.soas`.

use shapes::typed::{self, Typed, new, old, sorts, var};
use shapes::{Closure, Diagnostic, Interpretation, LANGUAGE, Metavariable, Sort, Term};

#[derive(Clone)]
struct Numbers;

impl Interpretation for Numbers {
    type Value = Vec<u64>;

    fn zero(&self) -> Vec<u64> {
        vec![0]
    }

    fn succ(&self, n: Closure<Vec<u64>>) -> Vec<u64> {
        vec![n.value()[0] + 1]
    }

    fn add(&self, m: Closure<Vec<u64>>, n: Closure<Vec<u64>>) -> Vec<u64> {
        vec![m.value()[0] + n.value()[0]]
    }

    fn pair(&self, a: Closure<Vec<u64>>, b: Closure<Vec<u64>>) -> Vec<u64> {
        [a.value(), b.value()].concat()
    }

    fn split(&self, pair: Closure<Vec<u64>>, body: Closure<Vec<u64>>) -> Vec<u64> {
        body.at(&[vec![pair.value()[0]], vec![pair.value()[1]]])
    }
}

fn holes(term: &Term) -> Vec<Metavariable> {
    match term {
        Term::Var(_) | Term::Zero => vec![],
        Term::Meta(m, _) => vec![m.clone()],
        Term::Succ(n) => holes(n),
        Term::Add(a, b) | Term::Pair(a, b) | Term::Split(a, b) => [holes(a), holes(b)].concat(),
    }
}

fn words(sort: &Sort) -> String {
    match sort {
        Sort::Variable(name) => name.clone(),
        Sort::N => "number".into(),
        Sort::Times(a, b) => format!("{} and {}", words(a), words(b)),
    }
}

#[test]
fn terms() -> Result<(), Diagnostic> {
    let term: Term = "n : N |- swap(pair(succ(n), add(n, n)))".parse()?;
    assert_eq!((term.interpret(&Numbers, &[vec![3]])?, words(&term.sort()?)), (vec![6, 4], "number and number".into()));
    assert_eq!(term.rename(|index| index + 2)?.free_variables()?, [2]);
    assert_eq!(term.substitute(&[(0, Term::Zero)])?, term.substitute_one(&Term::Zero)?);
    assert_eq!(term.to_string().parse::<Term>()?, term);
    let open: Term = "m : N |> succ(m)".parse()?;
    assert_eq!(open.metasubstitute(&[(holes(&open)[0].clone(), Term::Zero)])?, Term::Succ(Box::new(Term::Zero)));
    assert_eq!(LANGUAGE.name(), "Shapes");
    Ok(())
}

#[test]
fn typed_terms() {
    let pair: Typed<sorts::Times<sorts::N, sorts::N>, ()> = typed::pair(typed::zero(), typed::succ(typed::zero()));
    let sum: Typed<sorts::N, ()> = typed::split(pair, typed::add(var(new()), var(old(new()))));
    assert_eq!(sum.term().interpret(&Numbers, &[]).unwrap(), [1]);
    assert_eq!(sum.weaken::<sorts::N>().substitute(&typed::zero()).term(), sum.term());
}
