//! Random rewrite systems with binders, and terms that keep them busy.

use std::fmt::Write;

use soas_laws::Trial;

use super::expressions::*;

/// Rules that substitute, delay and erase. They come after the random rules.
const FIXED: &str = "
  (beta) m : *.*  n |> app(lam(x. m[x]), n) = m[n]
  (id) m |> id(m) = m
  (first) m n |> first(m, n) = m
  (drop) m |> drop(x. m) = m";
/// Ways not to end: on the spot, round a cycle, and growing.
const LOOPS: [&str; 4] = ["loop", "id(loop)", "first(loop, a)", "s(loop)"];

/// The laws of the [`COMMUTATIVE`] operators, each in the ways that it may be written.
const LAWS: [&[&str]; 5] = [
    &["(addC) m n |> add(m, n) = add(n, m)", "(addC) m n |> add(n, m) = add(m, n)"],
    &[
        "(addA) l m n |> add(add(l, m), n) = add(l, add(m, n))",
        "(addA) l m n |> add(n, add(m, l)) = add(add(n, m), l)",
        "(addA) l m n |> add(l, add(m, n)) = add(m, add(l, n))",
    ],
    &["(mulC) m n |> mul(m, n) = mul(n, m)"],
    &["(mulA) l m n |> mul(mul(l, m), n) = mul(l, mul(m, n))"],
    &["(duoC) m n |> duo(m, n) = duo(n, m)"],
];

/// What sort of rules a system has.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    WithBinders,
    /// Recursive first-order functions on data, which become straight-line code.
    Program,
    /// With binders, and with [`LAWS`].
    Modulo,
}

struct Rule {
    left: Expr,
    right: Expr,
    /// The number of parameters of each metavariable.
    arities: Vec<usize>,
}

pub struct System {
    kind: Kind,
    laws: Vec<&'static str>,
    rules: Vec<Rule>,
    endless: &'static str,
    /// Whether its terms have `drop`, which otherwise gets in the way of all else.
    has_drops: bool,
    /// Whether no left side repeats a metavariable or overlaps another.
    pub is_orthogonal: bool,
}

impl System {
    pub fn new(trial: &mut Trial, kind: Kind) -> System {
        let is_orthogonal = match kind {
            Kind::WithBinders => trial.odds(1, 1),
            Kind::Program => trial.odds(3, 1),
            Kind::Modulo => false,
        };
        let mut rules = Vec::<Rule>::new();
        let head = |trial: &mut Trial| match kind {
            Kind::Program => among(trial, FIRST_ORDER),
            Kind::Modulo if trial.odds(4, 1) => among(trial, COMMUTATIVE),
            _ => among(trial, DEFINED),
        };
        // With few heads, rules meet one another often.
        let heads: Vec<_> = (0..1 + trial.pick(3)).map(|_| head(trial)).collect();
        let mut plan: Vec<_> = (0..1 + trial.pick(if kind == Kind::Program { 12 } else { 6 }))
            .map(|_| (heads[trial.pick(heads.len())], trial.pick(6).saturating_sub(2)))
            .collect();
        // Special cases of the fixed rules make the order of steps matter.
        if kind == Kind::WithBinders && !is_orthogonal && trial.odds(2, 1) {
            plan.truncate(trial.pick(4));
            plan.extend([(FIRST, 0), (DROP, 1)]);
        }
        for (head, depth) in plan {
            trial.begin("rule");
            let mut maker =
                RuleMaker { trial, kind, heads: &heads, is_orthogonal, arities: vec![] };
            let left = operator(head, 0, |scope| maker.pattern(scope, depth));
            let depth = maker.trial.pick(4);
            let rule = Rule { right: maker.right(0, depth), left, arities: maker.arities };
            let clashes = |other: &Rule| {
                rule.left.meets(&other.left)
                    || rule.left.holds(&other.left)
                    || other.left.holds(&rule.left)
            };
            if !is_orthogonal || !rule.left.holds(&rule.left) && !rules.iter().any(clashes) {
                rules.push(rule);
            }
            trial.end();
        }
        let (endless, has_drops) = (LOOPS[trial.pick(LOOPS.len())], trial.odds(2, 1));
        let laws = LAWS.iter().filter(|_| kind == Kind::Modulo);
        let laws = laws.map(|ways| ways[trial.pick(ways.len())]).collect();
        System { kind, laws, rules, endless, has_drops, is_orthogonal }
    }

    /// The system as a syntax file.
    pub fn file(&self) -> String {
        let arity = |binds: usize| match binds {
            0 => "*".to_owned(),
            _ => format!("({}).*", vec!["*"; binds].join(", ")),
        };
        let mut text = String::from("term");
        for (name, places) in OPERATORS {
            let places: String = places.iter().map(|&binds| arity(binds) + "  ").collect();
            let arrow = if places.is_empty() { "" } else { "-> " };
            write!(text, "\n  {name} : {places}{arrow}*").unwrap();
        }
        write!(text, "\ntheory\n  (loop) |> loop = {}", self.endless).unwrap();
        for (number, Rule { left, right, arities }) in self.rules.iter().enumerate() {
            let declared: String = arities
                .iter()
                .enumerate()
                .map(|(m, &n)| format!("m{m} : {}  ", arity(n)))
                .collect();
            write!(text, "\n  (r{number}) {declared}|> {} = {}", left.text(0), right.text(0))
                .unwrap();
        }
        self.laws.iter().for_each(|law| write!(text, "\n  {law}").unwrap());
        text + FIXED
    }

    /// A term with one free variable.
    pub fn term(&self, trial: &mut Trial) -> String {
        let depth = 1 + trial.pick(6).saturating_sub(3);
        let mut term = self.any(trial, 1, depth);
        if self.kind == Kind::Modulo {
            term = term.shuffled(trial);
        }
        format!("x0 |- {}", term.text(1))
    }

    fn any(&self, trial: &mut Trial, scope: usize, depth: usize) -> Expr {
        trial.begin("term");
        let inner = |trial: &mut Trial, scope| self.any(trial, scope, depth - 1);
        let term = match trial.pick(if depth == 0 { 4 } else { 14 }) {
            0 => Expr::Operator(trial.pick(2), vec![]),
            1 if trial.odds(1, 1) => Expr::Operator(LOOP, vec![]),
            1..=3 => Expr::Variable(scope - 1 - trial.pick(scope.min(3))),
            4 | 5 if self.kind == Kind::Modulo => {
                operator(among(trial, COMMUTATIVE), scope, |scope| inner(trial, scope))
            }
            7..=9 if self.kind == Kind::Program => self.redex(trial, scope, depth),
            4..=6 => operator(trial.pick(DROP), scope, |scope| inner(trial, scope)),
            7 => operator(LAM, scope, |scope| inner(trial, scope)),
            8 | 9 => {
                let function = self.delayed(trial, scope, &mut |trial, scope| {
                    operator(LAM, scope, |scope| self.redex(trial, scope, depth))
                });
                let argument = match trial.pick(3) {
                    constant @ (0 | 1) => Expr::Operator(constant, vec![]),
                    _ => inner(trial, scope),
                };
                Expr::Operator(APP, vec![function, argument])
            }
            _ => self.redex(trial, scope, depth),
        };
        trial.end();
        term
    }

    fn redex(&self, trial: &mut Trial, scope: usize, depth: usize) -> Expr {
        let Some(rule) = trial.pick_from(&self.rules) else { return Expr::Variable(0) };
        let mut instance = Instance { depth: depth - 1, bound: vec![], filled: vec![] };
        self.near(trial, &rule.left, scope, &mut instance)
    }

    /// A term that is like an instance of `pattern`. Parts of it take a step to show, a constant may
    /// wait for a substitution, and a hole may have any variable or no end.
    fn near(&self, trial: &mut Trial, pattern: &Expr, scope: usize, made: &mut Instance) -> Expr {
        self.delayed(trial, scope, &mut |trial, scope| match pattern {
            Expr::Variable(number) => Expr::Variable(made.bound[*number]),
            Expr::Metavariable(m, _) => {
                match made.filled.iter().find(|(key, _)| *key == (*m, scope)) {
                    Some((_, earlier)) if trial.odds(3, 1) => earlier.clone(),
                    _ if trial.odds(1, 6) => Expr::Operator(LOOP, vec![]),
                    _ if trial.odds(1, 3) => Expr::Variable(scope - 1 - trial.pick(scope.min(2))),
                    _ => {
                        made.filled.push(((*m, scope), self.any(trial, scope, made.depth)));
                        made.filled[made.filled.len() - 1].1.clone()
                    }
                }
            }
            Expr::Operator(_, arguments)
                if arguments.is_empty() && scope > 1 && trial.odds(1, 3) =>
            {
                Expr::Variable(scope - 1)
            }
            Expr::Operator(head, arguments) => {
                let (mut arguments, outer) = (arguments.iter(), made.bound.len());
                let node = operator(*head, scope, |inner| {
                    made.bound.extend(scope..inner);
                    let argument = self.near(trial, arguments.next().unwrap(), inner, made);
                    made.bound.truncate(outer);
                    argument
                });
                match COMMUTATIVE.contains(head) && trial.odds(1, 2) {
                    true => Expr::Operator(*head, vec![node, self.any(trial, scope, 0)]),
                    false => node,
                }
            }
        })
    }

    /// What `make` makes, perhaps inside a redex that gives it back.
    fn delayed(
        &self,
        trial: &mut Trial,
        scope: usize,
        make: &mut dyn FnMut(&mut Trial, usize) -> Expr,
    ) -> Expr {
        match trial.pick(if self.has_drops { 11 } else { 9 }) {
            7 => Expr::Operator(ID, vec![make(trial, scope)]),
            8 => Expr::Operator(FIRST, vec![make(trial, scope), self.any(trial, scope, 0)]),
            9 | 10 => operator(DROP, scope, |scope| make(trial, scope)),
            _ => make(trial, scope),
        }
    }
}

/// A near instance of a left side, while it is being made.
struct Instance {
    /// That of the terms in its holes.
    depth: usize,
    /// The level in the term of each variable that the left side has bound.
    bound: Vec<usize>,
    /// What a metavariable was given, where so many variables were in scope.
    filled: Vec<((usize, usize), Expr)>,
}

/// Makes the two sides of one rule.
struct RuleMaker<'a, 't> {
    trial: &'a mut Trial<'t>,
    kind: Kind,
    heads: &'a [usize],
    is_orthogonal: bool,
    arities: Vec<usize>,
}

impl RuleMaker<'_, '_> {
    fn pattern(&mut self, scope: usize, depth: usize) -> Expr {
        let head = match self.trial.pick(if depth == 0 { 4 } else { 9 }) {
            2 if scope > 0 => return Expr::Variable(self.trial.pick(scope)),
            0 | 1 => return self.hole(scope),
            2 | 3 => self.trial.pick(2),
            _ if self.kind == Kind::Program => self.trial.pick(LAM),
            4 => self.trial.pick(DEFINED.start),
            5 | 7 if self.kind == Kind::Modulo => among(self.trial, COMMUTATIVE),
            6 if scope > 0 => LAM,
            5 if !self.is_orthogonal => APP,
            _ => self.heads[self.trial.pick(self.heads.len())],
        };
        operator(head, scope, |scope| self.pattern(scope, depth - 1))
    }

    /// A metavariable applied to some of the variables in scope, in any order. It may be an earlier one.
    fn hole(&mut self, scope: usize) -> Expr {
        let mut levels = Vec::from_iter(0..scope);
        let count = self.trial.pick(scope + 1);
        let mut take = || Expr::Variable(levels.remove(self.trial.pick(levels.len())));
        let parameters = (0..count).map(|_| take()).collect();
        let earlier = self.arities.iter().position(|&arity| arity == count);
        let m = earlier.filter(|_| !self.is_orthogonal && self.trial.odds(1, 2));
        self.arities.extend(m.is_none().then_some(count));
        Expr::Metavariable(m.unwrap_or(self.arities.len() - 1), parameters)
    }

    fn right(&mut self, scope: usize, depth: usize) -> Expr {
        let below = depth.saturating_sub(1);
        let m = self.trial.pick(self.arities.len());
        let fits = self.arities.get(m).is_some_and(|&arity| depth > 0 || arity == 0);
        if self.kind == Kind::Program && depth > 0 && self.trial.odds(3, 1) {
            let head = match self.trial.pick(8) {
                0 => among(self.trial, 2..LAM),
                1 => among(self.trial, ID..DROP),
                _ => self.heads[self.trial.pick(self.heads.len())],
            };
            return operator(head, scope, |scope| self.right(scope, below));
        }
        match self.trial.pick(if depth == 0 { 4 } else { 7 }) {
            1 if scope > 0 => Expr::Variable(self.trial.pick(scope)),
            2..=4 if fits => Expr::Metavariable(
                m,
                (0..self.arities[m]).map(|_| self.right(scope, below)).collect(),
            ),
            5 | 6 => {
                let last =
                    if self.kind == Kind::Modulo { COMMUTATIVE.end } else { COMMUTATIVE.start };
                operator(self.trial.pick(last), scope, |scope| self.right(scope, below))
            }
            1 if self.kind == Kind::Program && self.trial.odds(1, 1) => {
                Expr::Operator(LOOP, vec![])
            }
            _ => Expr::Operator(self.trial.pick(2), vec![]),
        }
    }
}

fn among(trial: &mut Trial, range: std::ops::Range<usize>) -> usize {
    range.start + trial.pick(range.len())
}
