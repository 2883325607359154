//! Rules and claims as terms, so that sorts, imports, definitions and lists treat them as any other.
//!
//! A judgement is an operator whose result has a sort of its own, and the [`Connective`]s are more such
//! operators. `P, Q => A, B or C` is stored as the equation `all(P, Q) = any(all(A, B), all(C))`.
//! A rule is one whose right side is a single judgement.

use std::fmt;
use std::sync::LazyLock;

use soas_equational::Equation;
use soas_families::{Context, Dots, Metavariable, Name, Sort};
use soas_initial::{Printer, Term};
use soas_notation::Names;
use soas_signatures::{Argument, ListArity, Operation, Operator};

/// The sort of formulas. No file can declare a name with brackets.
pub fn sort() -> Sort {
    static SORT: LazyLock<Sort> = LazyLock::new(|| Sort::base("(judgement)"));
    SORT.clone()
}

/// What joins judgements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    /// `P, Q`.
    All,
    /// `A or B`.
    Any,
    /// `x. P`, for one binder or one list of them.
    Fresh,
    /// `H, H => P`.
    Assume,
    /// `not J`.
    Not,
    /// `a = b`.
    Equal,
    /// `a /= b`.
    Differ,
}

impl Connective {
    /// Each of them, in order.
    pub const ALL: [Connective; 7] =
        [Self::All, Self::Any, Self::Fresh, Self::Assume, Self::Not, Self::Equal, Self::Differ];

    /// Its operator.
    pub fn operator(self) -> &'static Operator {
        static OPERATORS: LazyLock<[Operator; 7]> =
            LazyLock::new(|| Connective::ALL.map(Connective::declaration));
        &OPERATORS[self as usize]
    }

    fn declaration(self) -> Operator {
        let alpha = Sort::variable("α");
        let list = Some(Name::default());
        let place = |sort: &Sort, whole| {
            (Argument { binders: Context::EMPTY, sort: sort.clone() }, Dots::new(whole, []))
        };
        let places = match self {
            Self::All | Self::Any => vec![place(&sort(), list)],
            Self::Assume => vec![place(&sort(), list), place(&sort(), None)],
            Self::Not => vec![place(&sort(), None)],
            Self::Equal | Self::Differ => vec![place(&alpha, None); 2],
            Self::Fresh => {
                let binders = Context::EMPTY.with("x", alpha);
                vec![(Argument { binders, sort: sort() }, Dots::new(None, [list]))]
            }
        };
        Operator::with_lists(format!("({self:?})").into(), ListArity::new(places), sort(), None)
    }

    /// The one that `operation` is, if any.
    pub fn of(operation: &Operation) -> Option<Connective> {
        let name = operation.name();
        if !name.starts_with('(') {
            return None;
        }
        Self::ALL.into_iter().find(|connective| **connective.operator().name() == *name)
    }

    /// The one that `term` starts with, if any.
    pub fn at_root(term: &Term) -> Option<Connective> {
        Connective::of(term.operation()?)
    }
}

/// One premise or conclusion, `x y. H, H => body`. `Display` writes it so, without contexts.
#[derive(Clone, Debug)]
pub struct Part {
    /// Whether each variable that it binds is a list, innermost first.
    fresh: Vec<bool>,
    /// What it assumes, under the fresh variables.
    pub(crate) hypotheses: Vec<Term>,
    /// A judgement, a negation or a comparison, under the fresh variables.
    pub body: Term,
    /// Whether `...` follows it.
    repeats: bool,
}

/// How a part is written.
#[derive(Clone, Copy, Default)]
struct Manner {
    mixfix: bool,
    /// Whether the part stands among others on a line.
    enclosed: bool,
    /// Whether binders have their sorts.
    sorted: bool,
}

/// `term` without the wrapper that records its dots, and the dots.
fn undotted(term: &Term) -> (Term, Dots) {
    match term.tree().dotted().zip(term.argument(0)) {
        Some(((dots, _), inside)) => (inside, dots.clone()),
        None => (term.clone(), Dots::NONE),
    }
}

/// The premises on the `left` of a formula, and then each alternative on its `right`.
pub(crate) fn groups(left: &Term, right: &Term) -> Vec<Vec<Part>> {
    let parts = |all: Term| all.arguments().map(|part| Part::of(&part)).collect();
    [left.clone()].into_iter().chain(right.arguments()).map(parts).collect()
}

impl Part {
    /// `term`, taken apart.
    pub(crate) fn of(term: &Term) -> Part {
        let (mut body, dots) = undotted(term);
        let mut fresh = vec![];
        while Connective::at_root(&body) == Some(Connective::Fresh)
            && let Some(inside) = body.argument(0)
        {
            let count = inside.context().len() - body.context().len();
            let (inside, inner_dots) = undotted(&inside);
            fresh.splice(0..0, (0..count).map(|position| inner_dots.binder(position).is_some()));
            body = inside;
        }
        let mut hypotheses = vec![];
        if Connective::at_root(&body) == Some(Connective::Assume) {
            hypotheses.extend(body.arguments());
            body = hypotheses.pop().unwrap_or(body);
        }
        Part { fresh, hypotheses, body, repeats: dots.whole().is_some() }
    }

    /// The same with its fresh variables named as `hints` suggest, apart from each other and from those `outside`.
    pub fn named(&self, hints: &[Name], outside: &Context) -> Part {
        let mut names = Names::default();
        if !self.fresh.is_empty() {
            for (name, _) in outside.iter() {
                names.reserve(name);
            }
        }
        let hints_fit = hints.len() == self.fresh.len();
        let fresh = Vec::from_iter(self.body.context().iter().take(self.fresh.len()));
        let mut context = outside.clone();
        for (position, (name, sort)) in fresh.into_iter().enumerate().rev() {
            let wanted = if hints_fit { &hints[position] } else { name };
            context = context.with(names.take(wanted).name, sort.clone());
        }
        let moved = |term: &Term| term.stored_alike_in(&context).unwrap_or_else(|| term.clone());
        let hypotheses = self.hypotheses.iter().map(moved).collect();
        Part { hypotheses, body: moved(&self.body), ..self.clone() }
    }

    /// Whether it binds and assumes nothing.
    fn is_plain(&self) -> bool {
        self.fresh.is_empty() && self.hypotheses.is_empty()
    }

    /// As it is written in a file.
    pub fn text(&self, mixfix: bool) -> String {
        self.written(&[], Manner { mixfix, ..Manner::default() })
    }

    fn written(
        &self,
        declared: &[Metavariable],
        Manner { mixfix, enclosed, sorted }: Manner,
    ) -> String {
        let context = self.body.context();
        let terms = self.hypotheses.iter().chain([&self.body]);
        let printer =
            &mut Printer::new(declared, context, terms).mixfix(mixfix).binder_sorts(sorted);
        let dots = |is_list: bool| if is_list { "..." } else { "" };
        let binders = context.vars().zip(&self.fresh);
        let binders = binders.map(|(v, &is_list)| {
            let sort = if sorted { format!(" : {}", v.sort()) } else { String::new() };
            printer.print(&Term::variable(&v)) + dots(is_list) + &sort
        });
        let mut text = Vec::from_iter(binders).join(if sorted { ", " } else { " " });
        if let Some(&last) = self.fresh.last() {
            text += if last && !sorted { " . " } else { ". " };
        }
        for (position, hypothesis) in self.hypotheses.iter().enumerate() {
            let (hypothesis, its_dots) = undotted(hypothesis);
            text += &printer.print(&hypothesis);
            text += dots(its_dots.whole().is_some());
            text += if position + 1 < self.hypotheses.len() { ", " } else { " => " };
        }
        let mut argument = |i| self.body.argument(i).map(|t| printer.print(&t)).unwrap_or_default();
        text += &match Connective::at_root(&self.body) {
            Some(Connective::Not) => format!("not {}", argument(0)),
            Some(Connective::Equal) => format!("{} = {}", argument(0), argument(1)),
            Some(Connective::Differ) => format!("{} /= {}", argument(0), argument(1)),
            _ => printer.print(&self.body),
        };
        if !self.is_plain() && (enclosed || self.repeats) {
            text = format!("({text})");
        }
        text + dots(self.repeats)
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text(f.alternate()))
    }
}

/// A rule or a claim on one line, without its name.
pub fn text(equation: &Equation) -> String {
    written(equation, false)
}

/// [`text`], perhaps with the sort of each binder.
pub fn written(equation: &Equation, sorted: bool) -> String {
    let manner = Manner { enclosed: true, sorted, ..Manner::default() };
    let all = |parts: &Vec<Part>| {
        let texts = parts.iter().map(|part| part.written(equation.metavariables(), manner));
        Vec::from_iter(texts).join(", ")
    };
    let groups = Vec::from_iter(groups(equation.left(), equation.right()).iter().map(all));
    let sides = [groups[0].clone(), groups[1..].join(" or ")];
    Vec::from_iter(sides.into_iter().filter(|side| !side.is_empty())).join(" => ")
}

/// The name of the judgement that a `rule` concludes.
pub fn concluded(rule: &Equation) -> Option<Name> {
    let conclusion = rule.right().argument(0)?.argument(0)?;
    Some(conclusion.operation()?.operator().name().clone())
}
