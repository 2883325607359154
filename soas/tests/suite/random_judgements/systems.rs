//! Random rules with binders, hypotheses, lists, negation and computing, whose modes always work.

use soas_laws::Trial;

const FIXED: &str = "
type
  T : 0-ary
  I : integers
term
  z    : T
  s    : T -> T
  pair : T  T -> T
  lam  : T.T -> T
  list : T... -> T
  fun  : (T...).T -> T
  num  : I -> T
  box  : α -> T
  sub  : I  I -> I
  div  : I  I -> I
theory
  'sub' computes subtraction
  'div' computes division
judgement
  p : T
  f : T -> T
  g : T  T -> T
  h : T -> T.T
rules";

/// Each judgement, with its number of inputs. One may use those before it, itself too unless under `not`.
const JUDGEMENTS: [(&str, usize); 4] = [("p", 1), ("f", 1), ("g", 2), ("h", 1)];

/// Half of these come after the random rules, so that premises often hold.
const FACTS: [&str; 8] = [
    "p(z)",
    "p(s(m))",
    "f(m, m)",
    "f(z, s(z))",
    "f(s(m), list(m, z))",
    "g(m, n, n)",
    "g(m, m, lam(x. m[]))",
    "h(m, x. pair(x, m))",
];

/// What a metavariable stands for.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// A term with so many parameters.
    Term(usize),
    Integer,
    /// An element of a list of terms.
    Element,
    /// A term with a list of parameters.
    Body,
}

/// Makes one rule from the inputs of its conclusion onwards, so that it builds only what is known.
struct Maker<'a, 't> {
    trial: &'a mut Trial<'t>,
    known: Vec<(String, Kind)>,
    /// How many names have been given out.
    names: usize,
    /// The bound variables, outermost first.
    scope: Vec<String>,
    /// Whether this is under `...`.
    is_repeated: bool,
}

pub fn file(trial: &mut Trial) -> String {
    let mut file = FIXED.to_owned();
    for number in 0..3 + trial.pick(10) {
        trial.begin("rule");
        file += &format!("\n  (r{number}) {}", Maker::new(trial).rule());
        trial.end();
    }
    for (number, fact) in FACTS.iter().enumerate() {
        if trial.odds(1, 1) {
            file += &format!("\n  (fact{number}) {fact}");
        }
    }
    file
}

/// A query with one free variable, and perhaps a hypothesis about that.
pub fn query(trial: &mut Trial) -> String {
    trial.begin("query");
    let mut maker = Maker::new(trial);
    maker.scope.push("v".into());
    let (name, inputs) = JUDGEMENTS[maker.trial.pick(JUDGEMENTS.len())];
    let mut arguments = Vec::from_iter((0..inputs).map(|_| maker.term(2)));
    match name {
        "p" => {}
        "h" => arguments.push("y. r[y]".into()),
        _ => arguments.push("r".into()),
    }
    let hypothesis = ["", "", "p(v) => ", "f(v, z) => "][trial.pick(4)];
    trial.end();
    format!("v : T |- {hypothesis}{name}({})", arguments.join(", "))
}

impl<'a, 't> Maker<'a, 't> {
    fn new(trial: &'a mut Trial<'t>) -> Self {
        Maker { trial, known: vec![], names: 0, scope: vec![], is_repeated: false }
    }

    fn rule(&mut self) -> String {
        let own = self.trial.pick(JUDGEMENTS.len());
        let (name, inputs) = JUDGEMENTS[own];
        let depth = if self.trial.odds(1, 3) { 2 } else { 1 };
        let mut arguments = Vec::from_iter((0..inputs).map(|place| self.pattern(depth - place)));
        let premises =
            Vec::from_iter((0..[0, 1, 1, 2][self.trial.pick(4)]).map(|_| self.premise(own)));
        arguments.extend(self.output(name, |maker| maker.term(1)));
        let arrow = if premises.is_empty() { "" } else { " => " };
        format!("{}{arrow}{name}({})", premises.join(", "), arguments.join(", "))
    }

    /// What `make` gives, as the output of the judgement `name`, if it has one.
    fn output(&mut self, name: &str, make: impl FnOnce(&mut Self) -> String) -> Option<String> {
        match name {
            "p" => None,
            "h" => Some(self.binding(make)),
            _ => Some(make(self)),
        }
    }

    /// A premise for a rule of the judgement with this number.
    fn premise(&mut self, own: usize) -> String {
        let used = self.trial.pick(own + 1);
        match self.trial.pick(10) {
            0 => format!("{} = {}", self.term(1), self.pattern(1)),
            1 => format!("{} /= {}", self.term(1), self.term(1)),
            2 | 3 if used < own => {
                // What only a negation matches is known nowhere else.
                let count = self.known.len();
                let goal = self.goal(used);
                self.known.truncate(count);
                format!("not {goal}")
            }
            4 | 5 => format!("({})", self.binding(|maker| maker.hypothetical(used))),
            6 | 7 => match self.any_known(Kind::Element) {
                Some(element) => self.repeated(|maker| {
                    let (name, inputs) = JUDGEMENTS[used.min(2)];
                    let mut arguments = vec![element; inputs];
                    arguments.extend(maker.output(name, |maker| maker.pattern(0)));
                    format!("{name}({})", arguments.join(", "))
                }),
                None => self.goal(used),
            },
            _ => self.goal(used),
        }
    }

    /// `H => J` or `J`, where `H` is most often about the innermost variable.
    fn hypothetical(&mut self, used: usize) -> String {
        let subject = match self.scope.last().cloned() {
            Some(variable) if self.trial.odds(3, 1) => variable,
            _ => self.term(1),
        };
        let hypothesis = match self.trial.pick(3) {
            0 => String::new(),
            1 => format!("p({subject}) => "),
            _ => format!("f({subject}, {}) => ", self.term(1)),
        };
        hypothesis + &self.goal(used)
    }

    fn goal(&mut self, used: usize) -> String {
        let (name, inputs) = JUDGEMENTS[used];
        let depth = usize::from(self.trial.odds(1, 3));
        let mut arguments = Vec::from_iter((0..inputs).map(|_| self.term(depth)));
        let depth = usize::from(self.trial.odds(1, 2));
        arguments.extend(self.output(name, |maker| maker.pattern(depth)));
        format!("{name}({})", arguments.join(", "))
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn new_metavariable(&mut self, kind: Kind) -> String {
        let name = self.name("m");
        self.known.push((name.clone(), kind));
        name
    }

    fn any_known(&mut self, kind: Kind) -> Option<String> {
        let fitting = Vec::from_iter(self.known.iter().filter(|(_, own)| *own == kind));
        Some(self.trial.pick_from(&fitting)?.0.clone())
    }

    /// `x. …`, with what `make` gives under that binder.
    fn binding(&mut self, make: impl FnOnce(&mut Self) -> String) -> String {
        let variable = self.name("x");
        self.scope.push(variable.clone());
        let body = make(self);
        self.scope.pop();
        format!("{variable} : T. {body}")
    }

    fn repeated(&mut self, make: impl FnOnce(&mut Self) -> String) -> String {
        self.is_repeated = true;
        let element = make(self);
        self.is_repeated = false;
        element + "..."
    }

    /// What is matched: it may have new metavariables.
    fn pattern(&mut self, depth: usize) -> String {
        if self.is_repeated {
            let element = self.new_metavariable(Kind::Element);
            return if self.trial.odds(1, 4) { format!("s({element})") } else { element };
        }
        match self.trial.pick(if depth == 0 { 4 } else { 14 }) {
            0..=2 | 4 => {
                // It may mention some of the variables in scope, in any order.
                let mut variables = self.scope.clone();
                variables.retain(|_| self.trial.odds(3, 1));
                if variables.len() > 1 && self.trial.odds(1, 1) {
                    variables.reverse();
                }
                format!(
                    "{}[{}]",
                    self.new_metavariable(Kind::Term(variables.len())),
                    variables.join(", ")
                )
            }
            3 => self.term(depth.min(1)),
            5 => format!("s({})", self.pattern(depth - 1)),
            6 => format!("pair({}, {})", self.pattern(depth - 1), self.pattern(0)),
            7 | 8 => format!("lam({})", self.binding(|maker| maker.pattern(depth - 1))),
            9 => format!("num({})", self.new_metavariable(Kind::Integer)),
            10 if self.trial.odds(1, 1) => format!("box({})", self.name("_m")),
            10 => format!("fun(ys... . {}[ys...])", self.new_metavariable(Kind::Body)),
            _ => {
                let mut items = vec![];
                for _ in 0..1 + self.trial.pick(3) {
                    // Each list multiplies the work of the plain solver.
                    let lists =
                        self.known.iter().filter(|(_, kind)| *kind == Kind::Element).count();
                    items.push(match lists < 2 && self.trial.odds(2, 1) {
                        true => self.repeated(|maker| maker.pattern(0)),
                        false => self.pattern(0),
                    });
                }
                format!("list({})", items.join(", "))
            }
        }
    }

    /// What is built: all its metavariables are known.
    fn term(&mut self, depth: usize) -> String {
        let below = depth.saturating_sub(1);
        let is_closed = self.known.is_empty();
        let made = match self.trial.pick(if depth == 0 { 5 } else { 14 }) {
            0 => self.trial.pick_from(&self.scope).cloned(),
            1..=4 if !is_closed => self.known_term(below),
            1..=4 if depth == 0 => self.scope.last().cloned().filter(|_| self.trial.odds(1, 1)),
            1 => Some(format!("box({})", ["z", "0"][self.trial.pick(2)])),
            2 => {
                let variables = ["", "y1. ", "y1 y2. "][self.trial.pick(3)];
                Some(format!("fun({variables}{})", if variables.is_empty() { "z" } else { "y1" }))
            }
            5 | 6 => Some(format!("s({})", self.term(below))),
            7 => Some(format!("pair({}, {})", self.term(below), self.term(0))),
            8 | 9 => Some(format!("lam({})", self.binding(|maker| maker.term(below)))),
            10 | 11 => Some(format!("num({})", self.integer(depth))),
            _ => {
                let mut items = vec![];
                for _ in 0..self.trial.pick(4) {
                    items.push(match self.any_known(Kind::Element) {
                        Some(element) if self.trial.odds(2, 1) => format!("{element}..."),
                        _ => self.term(below),
                    });
                }
                Some(format!("list({})", items.join(", ")))
            }
        };
        made.unwrap_or("z".into())
    }

    /// A use of some metavariable that is known.
    fn known_term(&mut self, depth: usize) -> Option<String> {
        let (name, kind) = self.trial.pick_from(&self.known)?.clone();
        Some(match kind {
            Kind::Term(parameters) => {
                let mut arguments = vec![];
                for _ in 0..parameters {
                    arguments.push(match self.trial.pick_from(&self.scope).cloned() {
                        Some(variable) if self.trial.odds(3, 1) => variable,
                        _ if depth > 0 => self.term(depth),
                        _ => "z".into(),
                    });
                }
                format!("{name}[{}]", arguments.join(", "))
            }
            Kind::Integer => format!("num({})", self.integer(1)),
            Kind::Element => format!("list({name}...)"),
            Kind::Body => match self.any_known(Kind::Element) {
                Some(element) => format!("{name}[{element}...]"),
                None => format!("fun(ys... . s({name}[ys...]))"),
            },
        })
    }

    fn integer(&mut self, depth: usize) -> String {
        match self.trial.pick(if depth == 0 || self.known.is_empty() { 2 } else { 4 }) {
            0 => self.any_known(Kind::Integer).unwrap_or("0".into()),
            1 => self.trial.pick(3).to_string(),
            2 => format!("sub({}, {})", self.integer(0), self.integer(0)),
            _ => format!("div({}, {})", self.integer(0), self.integer(0)),
        }
    }
}
