//! Random rewrite systems with lists and literals, and terms that come near their left sides.

use soas_laws::Trial;

const FIXED: &str = "
type
  * : 0-ary
  I : integers
term
  a    : *
  loop : *
  s    : * -> *
  id   : * -> *
  n    : I -> *
  plus : I  I -> I
  t    : *... -> *
  f    : *... -> *
  g    : *... -> *
  fun  : (*...).* -> *
  let  : *...k  (*...k).* -> *
theory
  'plus' computes addition
  (id) m |> id(m) = m
  (loop) |> loop = id(loop)
  (let) m : (*...).*  v... |> let(v..., x... . m[x...]) = m[v...]";

/// An argument in a left side. A metavariable is named by its number.
enum Pattern {
    Single(usize),
    /// `m...`, or `op(m)...`.
    List(usize, Option<&'static str>),
    Integer(Option<usize>),
    Node(&'static str, Vec<Pattern>),
    /// `fun(x... . m[x...])`, or with `m` alone.
    Function(usize, bool),
}

/// What a metavariable stands for.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Term,
    List,
    Integer,
    Body,
}

pub struct System {
    pub file: String,
    lefts: Vec<Pattern>,
}

impl System {
    pub fn new(trial: &mut Trial) -> System {
        let (mut file, mut lefts) = (FIXED.to_owned(), vec![]);
        for number in 0..1 + trial.pick(3) {
            trial.begin("rule");
            let mut maker = Maker { trial, kinds: vec![] };
            let left = Pattern::Node(["f", "g"][maker.trial.pick(2)], maker.patterns(2));
            let right = maker.right(2);
            let arity = |kind| ["", "...", " : I", " : (*...).*"][kind as usize];
            let declared: String = maker
                .kinds
                .iter()
                .enumerate()
                .map(|(m, &kind)| format!("m{m}{}, ", arity(kind)))
                .collect();
            file += &format!("\n  (r{number}) {declared}|> {} = {right}", left.text());
            lefts.push(left);
            trial.end();
        }
        System { file, lefts }
    }

    /// A term with one free variable.
    pub fn term(&self, trial: &mut Trial) -> String {
        let left = &self.lefts[trial.pick(self.lefts.len())];
        format!("x |- {}", self.near(trial, left, 2).join(", "))
    }

    fn any(&self, trial: &mut Trial, depth: usize) -> String {
        match trial.pick(if depth == 0 { 8 } else { 11 }) {
            0..=2 => "a".into(),
            3 | 4 => "x".into(),
            5 => "loop".into(),
            6 | 7 => format!("n(plus({}, 0))", trial.pick(2)),
            8 => format!(
                "t({})",
                Vec::from_iter((0..trial.pick(3)).map(|_| self.any(trial, depth - 1))).join(", ")
            ),
            _ => {
                let left = &self.lefts[trial.pick(self.lefts.len())];
                self.near(trial, left, depth - 1).concat()
            }
        }
    }

    /// Arguments that are like an instance of `pattern`, though each may take a step to show.
    fn near(&self, trial: &mut Trial, pattern: &Pattern, depth: usize) -> Vec<String> {
        let count = if let Pattern::List(..) = pattern { trial.pick(3) } else { 1 };
        let one = |_| {
            trial.begin("term");
            let text = match pattern {
                Pattern::Single(_) | Pattern::List(_, None) => self.any(trial, depth),
                Pattern::List(_, Some(head)) => format!("{head}({})", self.any(trial, depth)),
                Pattern::Integer(_) => ["n(1)", "n(0)", "n(plus(0, 1))"][trial.pick(3)].into(),
                Pattern::Node(head, parts) => {
                    format!(
                        "{head}({})",
                        Vec::from_iter(parts.iter().flat_map(|part| self.near(trial, part, depth)))
                            .join(", ")
                    )
                }
                Pattern::Function(..) => format!(
                    "fun({}{})",
                    ["", "y. ", "x. ", "y x. "][trial.pick(4)],
                    self.any(trial, depth)
                ),
            };
            let delayed = match trial.pick(10) {
                8 => format!("id({text})"),
                9 => format!("let(a, x, y x. {text})"),
                _ => text,
            };
            trial.end();
            delayed
        };
        (0..count).map(one).collect()
    }
}

struct Maker<'a, 't> {
    trial: &'a mut Trial<'t>,
    kinds: Vec<Kind>,
}

impl Maker<'_, '_> {
    fn known(&mut self, kind: Kind) -> Option<usize> {
        let all = Vec::from_iter((0..self.kinds.len()).filter(|&m| self.kinds[m] == kind));
        self.trial.pick_from(&all).copied()
    }

    /// A new metavariable, or now and then an earlier one.
    fn metavariable(&mut self, kind: Kind) -> usize {
        self.trial.odds(1, 7).then(|| self.known(kind)).flatten().unwrap_or_else(|| {
            self.kinds.push(kind);
            self.kinds.len() - 1
        })
    }

    fn patterns(&mut self, depth: usize) -> Vec<Pattern> {
        let count = self.trial.pick(4);
        let pattern = |_| match self.trial.pick(if depth == 0 { 7 } else { 11 }) {
            0 | 1 => Pattern::List(self.metavariable(Kind::List), None),
            2 | 3 => Pattern::Single(self.metavariable(Kind::Term)),
            4 => Pattern::List(
                self.metavariable(Kind::List),
                Some(["s", "t", "g"][self.trial.pick(3)]),
            ),
            5 => Pattern::Integer(self.trial.odds(1, 1).then(|| self.metavariable(Kind::Integer))),
            6 if self.trial.odds(1, 2) => Pattern::Function(self.metavariable(Kind::Term), false),
            6 => Pattern::Function(self.metavariable(Kind::Body), true),
            _ => Pattern::Node(["t", "t", "g"][self.trial.pick(3)], self.patterns(depth - 1)),
        };
        (0..count).map(pattern).collect()
    }

    fn right(&mut self, depth: usize) -> String {
        let made = match self.trial.pick(if depth == 0 { 3 } else { 7 }) {
            0 | 1 => self.known(Kind::Term).map(|m| format!("m{m}")),
            2 => self.known(Kind::Integer).map(|m| format!("n(plus(m{m}, 1))")),
            3 => self
                .known(Kind::Body)
                .zip(self.known(Kind::List))
                .map(|(m, list)| format!("m{m}[m{list}...]")),
            _ => {
                let (head, count) = (["t", "t", "f", "g"][self.trial.pick(4)], self.trial.pick(4));
                let item = |_| match (self.trial.pick(3), self.known(Kind::List)) {
                    (0, Some(list)) => format!("m{list}..."),
                    (1, Some(list)) => format!("t(m{list}, {})...", self.right(0)),
                    _ => self.right(depth - 1),
                };
                Some(format!("{head}({})", Vec::from_iter((0..count).map(item)).join(", ")))
            }
        };
        made.unwrap_or("a".into())
    }
}

impl Pattern {
    fn text(&self) -> String {
        match self {
            Pattern::Single(m) => format!("m{m}"),
            Pattern::List(m, None) => format!("m{m}..."),
            Pattern::List(m, Some(head)) => format!("{head}(m{m})..."),
            Pattern::Integer(m) => m.map_or("n(1)".into(), |m| format!("n(m{m})")),
            Pattern::Node(head, parts) => {
                format!("{head}({})", Vec::from_iter(parts.iter().map(Pattern::text)).join(", "))
            }
            Pattern::Function(m, uses) => {
                format!("fun(x... . m{m}{})", if *uses { "[x...]" } else { "" })
            }
        }
    }
}
