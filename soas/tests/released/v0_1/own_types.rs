//! The traits that a caller implements: trees, models and laws.

use std::rc::Rc;

use soas::ast::{Ast, Bridge, Parts, Reference, Variable, View, typed};
use soas::examples::{Functions, Polynomials, Truth};
use soas::model::{Algebra, Closure, Denotation, Element, Environments, Family, Monoid, Node, Semantics, SigmaMonoid, evaluate, interpret};
use soas::testing::{self, Broken, Case, Drawn, Failure, Generate, HandWritten, Law, Named, Observe, Outcome, Sampled, Settings, Status, Stop, Trial, Verdict, check, model_laws};
use soas::{Context, Map, Metavariable, Operation, Sort, Var};

use super::{Done, joined, stored};

#[derive(Clone, Debug, PartialEq)]
struct Identifier(String);

impl Variable for Identifier {
    fn new(_: usize, name: &str) -> Self {
        Identifier(name.into())
    }

    fn reference(&self) -> Reference<'_> {
        Reference::Name(&self.0)
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Expr {
    Var(Identifier),
    Lam(String, Box<Expr>),
    App(Rc<Expr>, Rc<Expr>),
    Number(i64),
}

impl Ast for Expr {
    type Variable = Identifier;

    fn variable(name: Identifier) -> Expr {
        Expr::Var(name)
    }

    fn operation(operation: &Operation, parts: &mut Parts<Expr>) -> Expr {
        match operation.name() {
            "lam" => Expr::Lam(parts.binder(), parts.argument()),
            _ => Expr::App(parts.argument(), parts.argument()),
        }
    }

    fn view(&self) -> View<'_, Expr> {
        match self {
            Expr::Var(x) => View::variable(x),
            Expr::Lam(x, body) => View::operator("lam").binder(x).argument(body),
            Expr::App(f, a) => View::operator("app").argument(f).argument(a),
            Expr::Number(_) => View::literal(Sort::base("*")),
        }
    }
}

fn capturing(t: &Expr, x: &Identifier, s: &Expr) -> Expr {
    match t {
        Expr::Var(y) if y == x => s.clone(),
        Expr::Lam(y, body) if *y != x.0 => Expr::Lam(y.clone(), capturing(body, x, s).into()),
        Expr::App(f, a) => Expr::App(capturing(f, x, s).into(), capturing(a, x, s).into()),
        _ => t.clone(),
    }
}

#[test]
fn a_tree_with_names() -> Done {
    let (utlc, name) = (stored("utlc"), |name: &str| Identifier(name.into()));
    let mut bridge = Bridge::<Expr>::new(&utlc);
    let constant = bridge.read("x |- lam(y. x)")?;
    let result = bridge.substitute(&constant, &[(name("x"), Expr::Var(name("y")))])?;
    assert_eq!(result, Expr::Lam("y1".into(), Expr::Var(name("y")).into()));
    assert_eq!(bridge.substitute(&constant, &[(name("x"), Expr::Number(7))])?, Expr::Lam("y".into(), Expr::Number(7).into()));
    let (renamed, term) = (bridge.rename(&constant, |_| name("y"))?, bridge.term(&constant)?);
    assert!(bridge.equivalent(&renamed, &result)? && !bridge.equivalent(&constant, &result)?);
    assert_eq!((bridge.free_variables(&constant)?, bridge.ast(&term)?), (vec![name("x")], constant.clone()));
    assert!(bridge.print(&constant)?.ends_with("lam(y. x)"));

    let Broken { id, statement, failure, .. } = check(HandWritten::one(utlc.signature(), capturing).laws()).unwrap_err();
    assert!(!id.is_empty() && !statement.is_empty() && failure.size <= 3);
    Ok(())
}

#[derive(Clone, Debug, PartialEq)]
enum Nameless {
    Index(usize),
    Node(String, Vec<Nameless>),
    Hole(Metavariable, Vec<Nameless>),
}

impl Ast for Nameless {
    type Variable = usize;

    fn variable(index: usize) -> Self {
        Nameless::Index(index)
    }

    fn operation(operation: &Operation, parts: &mut Parts<Self>) -> Self {
        Nameless::Node(operation.name().into(), operation.arguments().iter().map(|_| parts.argument()).collect())
    }

    fn metavariable(m: &Metavariable, arguments: Vec<Self>) -> Option<Self> {
        Some(Nameless::Hole(m.clone(), arguments))
    }

    fn view(&self) -> View<'_, Self> {
        match self {
            Nameless::Index(index) => View::variable(index),
            Nameless::Node(name, arguments) => View::operator(name).arguments(arguments),
            Nameless::Hole(m, arguments) => View::metavariable(m).arguments(arguments),
        }
    }
}

#[test]
fn a_tree_with_indices() -> Done {
    let utlc = stored("utlc");
    let mut bridge = Bridge::<Nameless>::new(&utlc);
    let (body, free) = (bridge.read("x |- lam(y. x)")?, Nameless::Index(0));
    assert_eq!(bridge.substitute_one(&body, &Nameless::Index(1))?, bridge.weaken(&body)?);
    let hole = bridge.read("m |> m")?;
    assert_eq!(bridge.metasubstitute(&hole, &[(utlc.term("m |> m")?.metavariables()[0].clone(), free.clone())])?, free);
    let index = match Variable::reference(&3usize) {
        Reference::Index(index) => index,
        Reference::Name(name) => name.len(),
    };
    let older: typed::Var<u8, (i8, (u8, ()))> = typed::old(typed::new());
    assert_eq!((index, older.index()), (3, 1));

    let language = utlc.clone();
    let all = move |t: &Nameless, sigma: &[(usize, Nameless)]| Bridge::new(&language).substitute(t, sigma).unwrap();
    check(HandWritten::simultaneous(utlc.signature(), all).laws())?;
    assert!(check(HandWritten::innermost(utlc.signature(), |t: &Nameless, _: &Nameless| t.clone()).laws()).is_err());
    Ok(())
}

#[derive(Clone)]
struct Products;

impl Semantics for Products {
    type Value = u64;

    fn operate(&self, _: &Operation, arguments: &[Closure<u64>]) -> u64 {
        arguments.iter().fold(1, |product, argument| product.wrapping_mul(argument.at(&[]).min(argument.value())))
    }
}

impl Named for Products {
    fn name(&self) -> String {
        "products".into()
    }
}

impl Sampled for Products {
    fn sample(&self, _: &Sort, seed: u64) -> u64 {
        seed
    }

    fn digest(&self, _: &Sort, value: &u64) -> u64 {
        *value
    }
}

/// A monoid's term as the word of its variables.
#[derive(Clone)]
struct Words;

#[derive(Clone, Debug, PartialEq)]
struct Word(Context, Vec<Var>);

impl Element for Word {
    fn context(&self) -> &Context {
        &self.0
    }
}

impl Family for Words {
    type Element = Word;
}

impl Monoid for Words {
    fn unit(&self, v: &Var) -> Word {
        Word(v.context().clone(), vec![v.clone()])
    }

    fn substitute(&self, word: &Word, sigma: &Map<Word>) -> Word {
        Word(sigma.codomain().clone(), word.1.iter().flat_map(|v| sigma.at(v).1).collect())
    }
}

impl Algebra for Words {
    fn alg(&self, node: &Node<Word>) -> Word {
        Word(node.context().clone(), node.bodies().flat_map(|word| word.1.clone()).collect())
    }
}

impl SigmaMonoid for Words {}

impl Named for Words {
    fn name(&self) -> String {
        "words".into()
    }
}

impl Observe for Words {
    fn compare(&self, case: &mut Case, left: &Word, right: &Word) -> Verdict {
        case.check(left == right, || (format!("{left:?}"), format!("{right:?}")))
    }
}

impl Generate for Words {
    fn generate(&self, case: &mut Case, _: &Sort, context: &Context) -> Result<Drawn<Word>, Stop> {
        let length = if context.is_empty() { 0 } else { case.fuel.min(2) };
        let letters = (0..length).map(|_| case.variable_of("letter", context)).collect::<Result<Vec<_>, _>>()?;
        let reach = letters.iter().map(|v| v.index().0 + 1).max().unwrap_or(0);
        let text = case.text(|| joined(letters.iter().map(Var::name)));
        Ok(Drawn::new(letters, text, reach).map(|letters| Word(context.clone(), letters)))
    }
}

#[test]
fn models() -> Done {
    let monoid = stored("monoid");
    assert_eq!(evaluate(&Products, &monoid.term("x y |- mult(x, mult(one, y))")?, &[6, 7])?, 42);
    let term = monoid.term("m |> x |- mult(m, x)")?;
    let three = Denotation::new(term.sort(), &Context::EMPTY, |_| 3);
    let meaning = interpret(&Environments(Products), &term, &[(term.metavariables()[0].clone(), three)])?;
    assert_eq!((meaning.at(&[5]), meaning.sort()), (15, term.sort()));
    assert_eq!(joined(interpret(&Words, &monoid.term("x y |- mult(y, mult(one, x))")?, &[])?.1.iter().map(Var::name)), "y x");
    check(model_laws(&monoid, &Environments(Products)))?;
    check(model_laws(&monoid, &Words))?;

    let ring = soas::examples::load("commutative-ring")?;
    let polynomial = |text| interpret(&Polynomials, &ring.term(text)?, &[]);
    assert_eq!(polynomial("x |- add(x, x)")?, polynomial("x |- mult(add(one, one), x)")?);
    assert!(Functions.name() != Truth.name());
    Ok(())
}

#[test]
fn laws() {
    let law = Law::new("small", "§0", "n < 5").on("numbers", |trial: &mut Trial| {
        let n = trial.pick(10);
        trial.note("n", || n.to_string());
        if n < 5 { Ok(()) } else { Err(trial.fail("it is not")) }
    });
    assert_eq!((&*law.id, law.section, &*law.statement, law.group, joined(law.instances())), ("small", "§0", "n < 5", "", "numbers".into()));
    let Status::Fail(Failure { instance, notes, .. }) = law.run(&Settings::default()).status else { panic!() };
    assert_eq!((&*instance, &notes[0]), ("numbers", &("n".into(), "5".into())));
    assert_eq!(law.exhaust(1).cases, 6);
    let idle = Law::new("idle", "", "").on("nothing", |_| Err(Stop::Discard("no case")));
    assert_eq!(idle.run(&Settings::new(1, 5)).status, Status::Vacuous("no case"));

    let mut settings = Settings::new(7, 30);
    settings.shrink = false;
    let assoc = testing::laws(&stored("stlc")).into_iter().find(|law| law.id == "monoid.assoc").unwrap();
    let Outcome { status, cases, nontrivial, covered, .. } = assoc.run(&settings);
    assert_eq!((status, cases, nontrivial > 0, joined(covered)), (Status::Pass, settings.cases, true, "app lam".into()));
}
