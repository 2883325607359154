//! What one writes without a library.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Engine, Steps};
use crate::lambda::Lambda;

/// Indices, with a function that puts an argument for index 0 of a body.
pub struct DeBruijn<F>(pub F);

/// `term` with `leaf(index, depth)` for each free variable; `None` if it has none.
fn map(
    term: &Rc<Lambda>,
    depth: usize,
    leaf: &impl Fn(usize, usize) -> Rc<Lambda>,
) -> Option<Rc<Lambda>> {
    match &**term {
        Lambda::Var(index) => (*index >= depth).then(|| leaf(*index, depth)),
        Lambda::Lam(body) => Some(Lambda::Lam(map(body, depth + 1, leaf)?).into()),
        Lambda::App(f, a) => match (map(f, depth, leaf), map(a, depth, leaf)) {
            (None, None) => None,
            (g, b) => Some(
                Lambda::App(g.unwrap_or_else(|| f.clone()), b.unwrap_or_else(|| a.clone())).into(),
            ),
        },
    }
}

/// With shifting. A subterm that does not change is kept.
pub fn instantiate(body: &Rc<Lambda>, a: &Rc<Lambda>) -> Rc<Lambda> {
    let shifted = |by: usize| {
        (by > 0)
            .then(|| map(a, 0, &|index, _| Lambda::Var(index + by).into()))
            .flatten()
            .unwrap_or_else(|| a.clone())
    };
    let leaf =
        |index, depth| if index == depth { shifted(depth) } else { Lambda::Var(index - 1).into() };
    map(body, 0, &leaf).unwrap_or_else(|| body.clone())
}

impl<F: Fn(&Rc<Lambda>, &Rc<Lambda>) -> Rc<Lambda>> Steps for DeBruijn<F> {
    type Term = Rc<Lambda>;

    fn as_application(&self, term: &Rc<Lambda>) -> Option<(Rc<Lambda>, Rc<Lambda>)> {
        if let Lambda::App(f, a) = &**term { Some((f.clone(), a.clone())) } else { None }
    }

    fn application(&self, _: &Rc<Lambda>, f: Rc<Lambda>, a: Rc<Lambda>) -> Rc<Lambda> {
        Lambda::App(f, a).into()
    }

    fn beta(&self, f: &Rc<Lambda>, a: &Rc<Lambda>) -> Option<Rc<Lambda>> {
        if let Lambda::Lam(body) = &**f { Some(self.0(body, a)) } else { None }
    }

    fn under(
        &self,
        term: &Rc<Lambda>,
        change: impl FnOnce(&Rc<Lambda>) -> Rc<Lambda>,
    ) -> Option<Rc<Lambda>> {
        if let Lambda::Lam(body) = &**term { Some(Lambda::Lam(change(body)).into()) } else { None }
    }
}

impl<F: Fn(&Rc<Lambda>, &Rc<Lambda>) -> Rc<Lambda>> Engine for DeBruijn<F> {
    type Term = Rc<Lambda>;

    fn import(&self, term: &Lambda) -> Rc<Lambda> {
        term.clone().into()
    }

    fn normalize(&self, term: &Rc<Lambda>) -> Rc<Lambda> {
        self.normal(term)
    }

    fn export(&self, term: &Rc<Lambda>) -> Lambda {
        (**term).clone()
    }
}

/// Call-by-need evaluation to closures, and reading back: about as fast as λ-terms go without compiling.
pub struct Closures;

type Environment<'a> = Option<Rc<Binding<'a>>>;
struct Binding<'a>(Thunk<'a>, Environment<'a>);
type Thunk<'a> = Rc<RefCell<Result<Value<'a>, (&'a Lambda, Environment<'a>)>>>;

#[derive(Clone)]
enum Value<'a> {
    Closure(&'a Lambda, Environment<'a>),
    Level(usize),
    Stuck(Rc<Value<'a>>, Thunk<'a>),
}

fn look_up<'a, 'e>(mut environment: &'e Environment<'a>, mut index: usize) -> &'e Thunk<'a> {
    loop {
        let Binding(thunk, rest) = &**environment.as_ref().expect("the term is closed");
        let Some(lower) = index.checked_sub(1) else { return thunk };
        (environment, index) = (rest, lower);
    }
}

fn force<'a>(thunk: &Thunk<'a>) -> Value<'a> {
    let state = thunk.borrow().clone();
    state.unwrap_or_else(|(term, environment)| {
        let value = evaluate(term, environment);
        *thunk.borrow_mut() = Ok(value.clone());
        value
    })
}

fn evaluate<'a>(mut term: &'a Lambda, mut environment: Environment<'a>) -> Value<'a> {
    loop {
        match term {
            Lambda::Var(index) => return force(look_up(&environment, *index)),
            Lambda::Lam(body) => return Value::Closure(body, environment),
            Lambda::App(f, a) => {
                let argument = match &**a {
                    Lambda::Var(index) => look_up(&environment, *index).clone(),
                    _ => Rc::new(RefCell::new(Err((&**a, environment.clone())))),
                };
                match evaluate(f, environment) {
                    Value::Closure(body, outer) => {
                        (term, environment) = (body, Some(Binding(argument, outer).into()))
                    }
                    stuck => return Value::Stuck(stuck.into(), argument),
                }
            }
        }
    }
}

fn read_back(value: &Value, depth: usize) -> Lambda {
    match value {
        Value::Level(level) => Lambda::Var(depth - 1 - level),
        Value::Stuck(f, a) => Lambda::app(read_back(f, depth), read_back(&force(a), depth)),
        Value::Closure(body, outer) => {
            let variable = Rc::new(RefCell::new(Ok(Value::Level(depth))));
            Lambda::lam(read_back(
                &evaluate(body, Some(Binding(variable, outer.clone()).into())),
                depth + 1,
            ))
        }
    }
}

impl Engine for Closures {
    type Term = Lambda;

    fn import(&self, term: &Lambda) -> Lambda {
        term.clone()
    }

    fn normalize(&self, term: &Lambda) -> Lambda {
        read_back(&evaluate(term, None), 0)
    }

    fn export(&self, term: &Lambda) -> Lambda {
        term.clone()
    }
}
