//! From polymorphic terms to expressions and back.
//!
//! With `app` and `lam` polymorphic in α and β, the sorts become the first arguments, and the first variables:
//!
//! ```text
//! app(lam(x. m[x]), n)    is    app(v0, v1, lam(v0, v1, Bind(v2[Bound(0)])), v3)
//! ```

use rustc_hash::FxHashMap;
use soas_equational::Equation;
use soas_families::{Context, Index, Metavariable, Name, Sort, SortConstructor};
use soas_initial::{Head, Term};
use soas_signatures::{HeadKey, Operator};

use super::Rule;
use crate::{Expr, ExprHead, SORTS, SortId};

/// The sort of every node that is no sort. The sort arguments of the operators tell the true one.
pub const TERMS: SortId = 0;

/// An operator, with variable n for its nth sort parameter.
pub struct Letter {
    /// As the signature declares it.
    pub operator: Operator,
    /// For each argument, the sorts that it binds, and its known.
    pub places: Vec<(Vec<Expr>, Expr)>,
    /// The sort of its result.
    pub sort: Expr,
}

impl Letter {
    /// How many of a node's arguments are sorts.
    pub fn sorts(&self) -> usize {
        self.operator.parameters().len()
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Operator(HeadKey),
    Sort(Name),
}

enum Meaning {
    Operator(Letter),
    Sort(SortConstructor),
}

/// The operators and sort constructors met so far, each numbered as a symbol.
#[derive(Default)]
pub struct Alphabet {
    meanings: Vec<Meaning>,
    numbers: FxHashMap<Key, usize>,
}

impl Alphabet {
    /// The operator that `head` is, if it is one.
    pub fn letter(&self, head: ExprHead) -> Option<&Letter> {
        let ExprHead::Symbol(symbol) = head else { return None };
        match self.meanings.get(symbol)? {
            Meaning::Operator(letter) => Some(letter),
            Meaning::Sort(_) => None,
        }
    }

    fn symbol(&mut self, key: Key, meaning: impl FnOnce(&mut Self) -> Meaning) -> ExprHead {
        if let Some(&known) = self.numbers.get(&key) {
            return ExprHead::Symbol(known);
        }
        let meaning = meaning(self);
        self.numbers.insert(key, self.meanings.len());
        self.meanings.push(meaning);
        ExprHead::Symbol(self.meanings.len() - 1)
    }

    /// The rule of an equation with no variables. Its sort variables are numbered first.
    pub(super) fn rule(&mut self, equation: &Equation) -> Option<Rule> {
        let sorts = equation.sort_variables();
        let left = self.term(equation.left(), &sorts, equation.metavariables());
        let right = self.term(equation.right(), &sorts, equation.metavariables());
        let left = left?;
        let root = self.sort(equation.left().sort(), &sorts)?;
        // For a sort that only the right side has, the rewriter takes that of the redex.
        let is_free = |variable| variable < sorts.len() && !left.has(variable);
        Rule::new(&left, &right?.substitute(0, &|v, _| is_free(v).then(|| root.clone())))
    }

    fn sort(&mut self, sort: &Sort, variables: &[Sort]) -> Option<Expr> {
        let Some(constructor) = sort.constructor() else {
            return Some(Expr::variable(variables.iter().position(|known| known == sort)?, SORTS));
        };
        if sort.size() > crate::LARGEST_TERM {
            return None;
        }
        let head =
            self.symbol(Key::Sort(sort.name().clone()), |_| Meaning::Sort(constructor.clone()));
        let arguments = sort.arguments().iter().map(|part| self.sort(part, variables));
        Some(Expr::new(head, SORTS, arguments.collect::<Option<_>>()?))
    }

    fn operator(&mut self, operator: &Operator, key: &HeadKey) -> Option<ExprHead> {
        let mut import = |sort: &Sort| self.sort(sort, operator.parameters());
        let mut places = vec![];
        for place in operator.arguments() {
            let binders = place.binders.sorts().map(&mut import).collect::<Option<_>>()?;
            places.push((binders, import(&place.sort)?));
        }
        let letter = Letter { operator: operator.clone(), places, sort: import(operator.sort())? };
        Some(self.symbol(Key::Operator(key.clone()), |_| Meaning::Operator(letter)))
    }

    fn term(
        &mut self,
        term: &Term,
        sorts: &[Sort],
        metavariables: &[Metavariable],
    ) -> Option<Expr> {
        let mut arguments = smallvec::SmallVec::new();
        let head = match term.head() {
            Head::Variable(v) => ExprHead::Bound(v.index().0),
            Head::Metavariable(m) => {
                ExprHead::Variable(sorts.len() + metavariables.iter().position(|known| known == m)?)
            }
            Head::Operation(operation) => {
                for sort in operation.sorts() {
                    arguments.push(self.sort(sort, sorts)?);
                }
                self.operator(operation.operator(), operation.key())?
            }
        };
        for argument in term.arguments() {
            let binders = argument.context().len() - term.context().len();
            if argument.context().len() > crate::LARGEST_TERM {
                return None;
            }
            let mut body = self.term(&argument, sorts, metavariables)?;
            for _ in 0..binders {
                body = Expr::new(ExprHead::Bind, TERMS, smallvec::smallvec![body]);
            }
            arguments.push(body);
        }
        Some(Expr::new(head, TERMS, arguments))
    }

    /// The term that a closed `expr` stands for, if it is well sorted. Its variables become
    /// metavariables, of the sorts that their places ask for.
    pub(super) fn export(&self, expr: &Expr) -> Option<Term> {
        let mut export = Export { alphabet: self, sorts: vec![], metavariables: vec![] };
        export.term(expr, &Context::EMPTY, None)
    }

    /// The path in the term of the node that is at `path` in `expr`.
    pub(super) fn export_path(&self, expr: &Expr, path: &[usize]) -> Vec<usize> {
        let mut exported = vec![];
        let mut above = expr;
        for &position in path {
            if above.head != ExprHead::Bind {
                exported.push(position - self.letter(above.head).map_or(0, Letter::sorts));
            }
            above = &above.arguments[position];
        }
        exported
    }
}

struct Export<'a> {
    alphabet: &'a Alphabet,
    /// The variables met so far, of each kind.
    sorts: Vec<ExprHead>,
    metavariables: Vec<(ExprHead, Metavariable)>,
}

/// The nth name of the series that goes through `letters`, and then through them with numbers.
fn name(letters: &str, n: usize) -> String {
    let letters = Vec::from_iter(letters.chars());
    let letter = letters[n % letters.len()];
    let round = n / letters.len();
    if round == 0 { letter.to_string() } else { format!("{letter}{round}") }
}

impl Export<'_> {
    fn sort(&mut self, expr: &Expr) -> Option<Sort> {
        let ExprHead::Symbol(symbol) = expr.head else {
            let known = self.sorts.iter().position(|head| *head == expr.head);
            if known.is_none() {
                self.sorts.push(expr.head);
            }
            return Some(Sort::variable(name("αβγδ", known.unwrap_or(self.sorts.len() - 1))));
        };
        let Meaning::Sort(constructor) = &self.alphabet.meanings[symbol] else { return None };
        let arguments = expr.arguments.iter().map(|part| self.sort(part));
        constructor.apply(arguments.collect::<Option<_>>()?).ok()
    }

    fn term(&mut self, expr: &Expr, context: &Context, sort: Option<&Sort>) -> Option<Term> {
        match expr.head {
            ExprHead::Bound(index) => Some(Term::variable(&context.var(Index(index)).ok()?)),
            ExprHead::Bind => self.term(&expr.arguments[0], context, sort),
            ExprHead::Variable(_) => self.metavariable(expr, context, sort),
            head => {
                let letter = self.alphabet.letter(head)?;
                let (sorts, terms) = expr.arguments.split_at(letter.sorts());
                let sorts = sorts.iter().map(|sort| self.sort(sort)).collect::<Option<_>>()?;
                let operation = letter.operator.at(sorts).ok()?;
                let places = operation.arguments().iter().zip(terms);
                let arguments = places.map(|(place, term)| {
                    self.term(term, &(&place.binders + context), Some(&place.sort))
                });
                Term::apply(&operation, context, arguments.collect::<Option<Vec<_>>>()?).ok()
            }
        }
    }

    fn metavariable(
        &mut self,
        expr: &Expr,
        context: &Context,
        sort: Option<&Sort>,
    ) -> Option<Term> {
        let find = |all: &[(ExprHead, Metavariable)]| {
            all.iter().find(|(head, _)| *head == expr.head).map(|(_, m)| m.clone())
        };
        let known = find(&self.metavariables);
        let mut arguments = vec![];
        for (position, argument) in expr.arguments.iter().enumerate() {
            let parameter = known.as_ref().and_then(|m| m.parameters().get(Index(position)));
            arguments.push(self.term(argument, context, parameter.map(|(_, sort)| sort))?);
        }
        let m = match find(&self.metavariables) {
            Some(known) => known,
            None => {
                let parameters = arguments.iter().map(|argument| ("x", argument.sort().clone()));
                let name = name("mnpqr", self.metavariables.len());
                let new = Metavariable::new(name, parameters.collect(), sort?.clone());
                self.metavariables.push((expr.head, new.clone()));
                new
            }
        };
        Term::metavariable(&m, context, arguments).ok()
    }
}
