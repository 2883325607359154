//! Random rewrite systems with binders, and terms that keep them busy.

use std::fmt::Write;

use soas_laws::Trial;

/// Each operator, with the number of variables that each of its arguments binds.
const OPERATORS: [(&str, &[usize]); 17] = [
    ("a", &[]),
    ("b", &[]),
    ("s", &[0]),
    ("p", &[0, 0]),
    ("lam", &[1]),
    ("f", &[0, 0]),
    ("g", &[0]),
    ("h", &[0]),
    ("t", &[0, 0, 0]),
    ("under", &[1]),
    ("both", &[1, 1]),
    ("two", &[2]),
    ("let", &[0, 1]),
    ("app", &[0, 0]),
    ("id", &[0]),
    ("first", &[0, 0]),
    ("loop", &[]),
];
/// The random rules start with one of these. The operators before them make data, and those after have [`FIXED`] rules.
const DEFINED: std::ops::Range<usize> = 5..13;
const LAM: usize = 4;
const APP: usize = 13;
const ID: usize = 14;
const FIRST: usize = 15;
const LOOP: usize = 16;

/// Rules that substitute, delay and erase. They overlap no random rule, unless that has an `app`.
const FIXED: &str = "
  (beta) m : *.*  n |> app(lam(x. m[x]), n) = m[n]
  (id) m |> id(m) = m
  (first) m n |> first(m, n) = m";
/// Ways not to end: on the spot, round a cycle, and growing.
const LOOPS: [&str; 4] = ["loop", "id(loop)", "first(loop, a)", "s(loop)"];

#[derive(Clone)]
enum Expr {
    /// By its level.
    Variable(usize),
    Metavariable(usize, Vec<Expr>),
    Operator(usize, Vec<Expr>),
}

struct Rule {
    left: Expr,
    right: Expr,
    /// The number of parameters of each metavariable.
    arities: Vec<usize>,
}

pub struct System {
    rules: Vec<Rule>,
    endless: &'static str,
    /// Whether no left side repeats a metavariable or overlaps another.
    pub is_orthogonal: bool,
}

impl System {
    pub fn new(trial: &mut Trial) -> System {
        let (is_orthogonal, mut rules) = (trial.odds(1, 1), Vec::<Rule>::new());
        // With few heads, rules meet one another often.
        let heads: Vec<_> =
            (0..2 + trial.pick(3)).map(|_| DEFINED.start + trial.pick(DEFINED.len())).collect();
        for _ in 0..1 + trial.pick(8) {
            trial.begin("rule");
            let mut maker = RuleMaker { trial, heads: &heads, is_orthogonal, arities: vec![] };
            let (head, depth) = (heads[maker.trial.pick(heads.len())], maker.trial.pick(4));
            let left = operator(head, 0, |scope| maker.pattern(scope, depth));
            let rule = Rule { right: maker.right(0, 3), left, arities: maker.arities };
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
        System { rules, endless: LOOPS[trial.pick(LOOPS.len())], is_orthogonal }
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
        write!(text, "\ntheory{FIXED}\n  (loop) |> loop = {}", self.endless).unwrap();
        for (number, Rule { left, right, arities }) in self.rules.iter().enumerate() {
            let declared: String = arities
                .iter()
                .enumerate()
                .map(|(m, &n)| format!("m{m} : {}  ", arity(n)))
                .collect();
            write!(text, "\n  (r{number}) {declared}|> {} = {}", left.text(0), right.text(0))
                .unwrap();
        }
        text
    }

    /// A term with one free variable.
    pub fn term(&self, trial: &mut Trial) -> String {
        let depth = 1 + trial.pick(4);
        format!("x0 |- {}", self.any(trial, 1, depth).text(1))
    }

    fn any(&self, trial: &mut Trial, scope: usize, depth: usize) -> Expr {
        trial.begin("term");
        let inner = |trial: &mut Trial, scope| self.any(trial, scope, depth - 1);
        let term = match trial.pick(if depth == 0 { 4 } else { 14 }) {
            0 => Expr::Operator(trial.pick(2), vec![]),
            1 => Expr::Operator(LOOP, vec![]),
            2 | 3 => Expr::Variable(scope - 1 - trial.pick(scope.min(3))),
            4..=6 => operator(trial.pick(LOOP), scope, |scope| inner(trial, scope)),
            7 => operator(LAM, scope, |scope| inner(trial, scope)),
            8 | 9 => {
                Expr::Operator(APP, vec![self.redex(trial, scope, depth), inner(trial, scope)])
            }
            _ => self.redex(trial, scope, depth),
        };
        trial.end();
        term
    }

    fn redex(&self, trial: &mut Trial, scope: usize, depth: usize) -> Expr {
        match trial.pick_from(&self.rules) {
            Some(rule) => self.near(trial, &rule.left, (scope, scope), depth - 1, &mut vec![]),
            None => Expr::Variable(0),
        }
    }

    /// A term that is like an instance of `pattern`, which starts where `outer` variables are in scope.
    /// Parts of it take a step to show, and a hole may have any variable.
    fn near(
        &self,
        trial: &mut Trial,
        pattern: &Expr,
        (outer, scope): (usize, usize),
        depth: usize,
        filled: &mut Vec<((usize, usize), Expr)>,
    ) -> Expr {
        let term = match pattern {
            Expr::Variable(level) => Expr::Variable(outer + level),
            Expr::Metavariable(m, _) => match filled.iter().find(|(key, _)| *key == (*m, scope)) {
                Some((_, earlier)) if trial.odds(3, 1) => earlier.clone(),
                _ => {
                    let term = self.any(trial, scope, depth);
                    filled.push(((*m, scope), term.clone()));
                    term
                }
            },
            Expr::Operator(head, arguments) => {
                let mut arguments = arguments.iter();
                operator(*head, scope, |scope| {
                    self.near(trial, arguments.next().unwrap(), (outer, scope), depth, filled)
                })
            }
        };
        match trial.pick(8) {
            6 => Expr::Operator(ID, vec![term]),
            7 => Expr::Operator(FIRST, vec![term, self.any(trial, scope, 0)]),
            _ => term,
        }
    }
}

/// Makes the two sides of one rule.
struct RuleMaker<'a, 't> {
    trial: &'a mut Trial<'t>,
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
            4 => self.trial.pick(DEFINED.start),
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
        match self.trial.pick(if depth == 0 { 2 } else { 7 }) {
            1 if scope > 0 => Expr::Variable(self.trial.pick(scope)),
            2..=4 if !self.arities.is_empty() => {
                let m = self.trial.pick(self.arities.len());
                Expr::Metavariable(
                    m,
                    (0..self.arities[m]).map(|_| self.right(scope, below)).collect(),
                )
            }
            5 | 6 => {
                operator(self.trial.pick(OPERATORS.len()), scope, |scope| self.right(scope, below))
            }
            _ => Expr::Operator(self.trial.pick(2), vec![]),
        }
    }
}

/// `head` applied to arguments, each made for the number of variables that are in scope there.
fn operator(head: usize, scope: usize, mut argument: impl FnMut(usize) -> Expr) -> Expr {
    Expr::Operator(head, OPERATORS[head].1.iter().map(|binds| argument(scope + binds)).collect())
}

impl Expr {
    /// Whether two patterns might have a common instance.
    fn meets(&self, other: &Expr) -> bool {
        match (self, other) {
            (Expr::Operator(f, these), Expr::Operator(g, those)) => {
                f == g && these.iter().zip(those).all(|(a, b)| a.meets(b))
            }
            (Expr::Operator(..), Expr::Variable(_)) | (Expr::Variable(_), Expr::Operator(..)) => {
                false
            }
            _ => true,
        }
    }

    /// Whether a node below the root meets `other`.
    fn holds(&self, other: &Expr) -> bool {
        let Expr::Operator(_, arguments) = self else { return false };
        let nodes = arguments.iter().filter(|argument| matches!(argument, Expr::Operator(..)));
        { nodes }.any(|node| node.meets(other) || node.holds(other))
    }

    fn text(&self, scope: usize) -> String {
        let (name, brackets, arguments): (_, _, Vec<_>) = match self {
            Expr::Variable(level) => return format!("x{level}"),
            Expr::Metavariable(m, arguments) => {
                (format!("m{m}"), ['[', ']'], arguments.iter().map(|a| a.text(scope)).collect())
            }
            Expr::Operator(head, arguments) => {
                let argument = |(body, &binds): (&Expr, &usize)| {
                    let names = Vec::from_iter((scope..scope + binds).map(|n| format!("x{n}")));
                    let dot = if binds > 0 { ". " } else { "" };
                    format!("{}{dot}{}", names.join(" "), body.text(scope + binds))
                };
                let (name, places) = OPERATORS[*head];
                (name.into(), ['(', ')'], arguments.iter().zip(places).map(argument).collect())
            }
        };
        match &arguments[..] {
            [] => name,
            _ => format!("{name}{}{}{}", brackets[0], arguments.join(", "), brackets[1]),
        }
    }
}
