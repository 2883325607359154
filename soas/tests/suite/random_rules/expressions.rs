//! The operators of the random systems, and terms over them before they are written out.

use soas_laws::Trial;

/// Each operator, with the number of variables that each of its arguments binds.
pub const OPERATORS: [(&str, &[usize]); 21] = [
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
    ("drop", &[1]),
    ("loop", &[]),
    ("add", &[0, 0]),
    ("mul", &[0, 0]),
    ("duo", &[0, 0]),
];
/// The random rules start with one of these. The operators before them make data, and those after have fixed rules or laws.
pub const DEFINED: std::ops::Range<usize> = 5..13;
pub const LAM: usize = 4;
pub const APP: usize = 13;
pub const ID: usize = 14;
pub const FIRST: usize = 15;
pub const DROP: usize = 16;
pub const LOOP: usize = 17;
/// The operators among [`DEFINED`] that bind nothing.
pub const FIRST_ORDER: std::ops::Range<usize> = 5..9;
/// The operators that a system may make commutative. All but the last are then associative too.
pub const COMMUTATIVE: std::ops::Range<usize> = 18..21;

#[derive(Clone)]
pub enum Expr {
    /// By its level.
    Variable(usize),
    Metavariable(usize, Vec<Expr>),
    Operator(usize, Vec<Expr>),
}

/// `head` applied to arguments, each made for the number of variables that are in scope there.
pub fn operator(head: usize, scope: usize, mut argument: impl FnMut(usize) -> Expr) -> Expr {
    Expr::Operator(head, OPERATORS[head].1.iter().map(|binds| argument(scope + binds)).collect())
}

impl Expr {
    /// Whether two patterns might have a common instance.
    pub fn meets(&self, other: &Expr) -> bool {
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
    pub fn holds(&self, other: &Expr) -> bool {
        let Expr::Operator(_, arguments) = self else { return false };
        let nodes = arguments.iter().filter(|argument| matches!(argument, Expr::Operator(..)));
        { nodes }.any(|node| node.meets(other) || node.holds(other))
    }

    /// The same modulo the laws of the [`COMMUTATIVE`] operators.
    pub fn shuffled(self, trial: &mut Trial) -> Expr {
        let Expr::Operator(head, arguments) = self else { return self };
        let mut parts = Vec::from_iter(arguments.into_iter().map(|part| part.shuffled(trial)));
        if COMMUTATIVE.contains(&head) && trial.odds(1, 1) {
            parts.reverse();
        }
        if let [Expr::Operator(inner, pair), last] = &mut parts[..]
            && *inner == head
            && COMMUTATIVE.contains(&(head + 1))
            && COMMUTATIVE.contains(&head)
            && trial.odds(1, 1)
        {
            std::mem::swap(&mut pair[1], last);
        }
        Expr::Operator(head, parts)
    }

    pub fn text(&self, scope: usize) -> String {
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
