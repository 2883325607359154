//! From terms to the search's expressions and back.
//!
//! An expression has numbers where a term has names. In an axiom `add(a, zero) = a`, the metavariable
//! `a` becomes a variable, which matching may fill. In a goal with the same text it becomes a symbol,
//! just as `add` and `zero` do, since the goal must be proved for an `a` of which nothing is known.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use soas_equational::derived::inhabitant;
use soas_families::{Context, Index, Metavariable, Sort};
use soas_initial::{Head, Term};
use soas_meter::Effort;
use soas_patterns::LARGEST_TERM;
use soas_patterns::members;
use soas_patterns::{Expr, ExprHead, SortId};
use soas_signatures::Operation;

use crate::ending::Ending;
use crate::instantiations::instantiations;
use crate::problem::ProofProblem;

/// What a symbol stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Meaning {
    /// A variable of the goal, by its level.
    Variable(usize),
    /// A metavariable of the goal.
    Metavariable(Metavariable),
    Operation(Operation),
    /// A constant that stands for a part of the goal.
    Name(Expr),
}

/// An equation that the search starts with.
#[derive(Clone)]
pub struct Given {
    /// The position of the lemma that it is an instance of, or `None` if it names a part of the goal.
    pub lemma: Option<usize>,
    pub sides: [Expr; 2],
}

pub struct Symbols<'a> {
    problem: &'a ProofProblem<'a>,
    sorts: Vec<Sort>,
    meanings: Vec<Meaning>,
    numbers: FxHashMap<Meaning, usize>,
}

/// The most instances of one polymorphic lemma that are tried.
const MOST_TRIED: usize = 5_000;
/// The most that are kept.
const MOST_KEPT: usize = 50;

impl<'a> Symbols<'a> {
    /// What the goal declares comes first, and so is least in the order; then the operators as declared.
    pub fn new(problem: &'a ProofProblem) -> Self {
        let mut symbols =
            Symbols { problem, sorts: vec![], meanings: vec![], numbers: FxHashMap::default() };
        for v in problem.goal.context().vars() {
            symbols.symbol(Meaning::Variable(v.level().0));
        }
        for m in problem.goal.metavariables() {
            symbols.symbol(Meaning::Metavariable(m.clone()));
        }
        for operator in problem.theory.signature().operators() {
            if operator.parameters().is_empty() {
                symbols.symbol(Meaning::Operation(operator.generic()));
            }
        }
        symbols
    }

    fn symbol(&mut self, meaning: Meaning) -> ExprHead {
        let number = self.numbers.entry(meaning.clone()).or_insert_with(|| {
            self.meanings.push(meaning);
            self.meanings.len() - 1
        });
        ExprHead::Symbol(*number)
    }

    fn sort(&mut self, sort: &Sort) -> SortId {
        if let Some(number) = self.sorts.iter().position(|known| known == sort) {
            return number as SortId;
        }
        self.sorts.push(sort.clone());
        (self.sorts.len() - 1) as SortId
    }

    /// A term in the goal's contexts, or a closed one whose `variables` are to be filled.
    pub fn import(&mut self, term: &Term, variables: Option<&[Metavariable]>) -> Expr {
        let outer = if variables.is_some() { 0 } else { self.problem.goal.context().len() };
        let head = match term.head() {
            Head::Variable(v) if v.level().0 < outer => self.symbol(Meaning::Variable(v.level().0)),
            Head::Variable(v) => ExprHead::Bound(v.index().0),
            Head::Operation(operation) => self.symbol(Meaning::Operation(operation.clone())),
            Head::Metavariable(m) => {
                match variables.unwrap_or(&[]).iter().position(|known| known == m) {
                    Some(variable) => ExprHead::Variable(variable),
                    None => self.symbol(Meaning::Metavariable(m.clone())),
                }
            }
        };
        let mut arguments = SmallVec::new();
        for argument in term.arguments() {
            let mut body = self.import(&argument, variables);
            let binders = argument.context().len() - term.context().len();
            for sort in argument.context().sorts().take(binders) {
                body = Expr::new(ExprHead::Bind, self.sort(sort), smallvec![body]);
            }
            arguments.push(body);
        }
        Expr::new(head, self.sort(term.sort()), arguments)
    }

    fn inhabitant(&self, sort: &Sort) -> Option<Term> {
        inhabitant(
            self.problem.theory,
            self.problem.goal.metavariables(),
            self.problem.goal.context(),
            sort,
        )
    }

    /// A term of each sort that has one, by the sort's number.
    pub fn inhabitants(&mut self) -> Vec<Option<Expr>> {
        (0..self.sorts.len())
            .map(|sort| self.inhabitant(&self.sorts[sort]).map(|term| self.import(&term, None)))
            .collect()
    }

    /// The lemmas at the goal's sorts. One is left out if it has a metavariable that no match would
    /// fill, and that is of a sort with no term.
    pub fn instances(&mut self, effort: &Effort) -> Result<Vec<Given>, Ending> {
        let goal_sorts = self.problem.goal.sorts();
        let mut sorts = goal_sorts.clone();
        for constructor in self.problem.theory.signature().sorts() {
            if let Ok(base) = constructor.apply(vec![])
                && !goal_sorts.contains(&base)
            {
                sorts.push(base);
            }
        }
        let mut given = vec![];
        let mut inhabited = FxHashMap::default();
        let wanted = self.problem.goal.operations().collect();
        for (number, lemma) in members(self.problem.lemmas, wanted, 1) {
            let pattern = lemma.pattern();
            let size = pattern.left().size().max(pattern.right().size());
            if size > LARGEST_TERM {
                continue;
            }
            let has_variables = |sort: &Sort| !Sort::variables([sort]).is_empty();
            let open_sorts: Vec<_> = pattern.sorts().into_iter().filter(has_variables).collect();
            let first = given.len();
            for mut instantiation in instantiations(lemma.sort_variables(), &sorts).take(MOST_TRIED)
            {
                effort.spend(size)?;
                if given.len() - first >= MOST_KEPT {
                    continue;
                }
                if !open_sorts.iter().all(|sort| sorts.contains(&instantiation.apply(sort))) {
                    continue;
                }
                let equation = pattern.instantiate(&mut instantiation);
                let declared = equation.metavariables();
                let sides = [equation.left(), equation.right()]
                    .map(|side| self.import(side, Some(declared)));
                if !self.can_be_filled(&sides, declared, &mut inhabited) {
                    continue;
                }
                for projection in self.projections(&sides, declared) {
                    given.push(Given { lemma: Some(number), sides: projection });
                }
                given.push(Given { lemma: Some(number), sides });
            }
        }
        Ok(given)
    }

    /// Whether each `declared` metavariable is in a side that is a pattern, or in both sides, or of a
    /// sort with a term. `inhabited` remembers which sorts have one.
    fn can_be_filled(
        &self,
        sides: &[Expr; 2],
        declared: &[Metavariable],
        inhabited: &mut FxHashMap<Sort, bool>,
    ) -> bool {
        declared.iter().enumerate().all(|(number, m)| {
            let is_matched = sides.iter().any(|side| side.is_pattern() && side.has(number));
            if is_matched || sides.iter().all(|side| side.has(number)) {
                return true;
            }
            *inhabited
                .entry(m.sort().clone())
                .or_insert_with(|| self.inhabitant(m.sort()).is_some())
        })
    }

    /// `part` of the goal, with a constant for each compound subterm. What they stand for is added to `given`.
    pub fn named(&mut self, part: &Expr, given: &mut Vec<Given>) -> Expr {
        let flat = part.map(|argument| self.named(argument, given));
        if flat.arguments.is_empty() || flat.loose > 0 || flat.head == ExprHead::Bind {
            return flat;
        }
        let name =
            Expr::new(self.symbol(Meaning::Name(flat.clone())), flat.sort, Default::default());
        given.push(Given { lemma: None, sides: [flat, name.clone()] });
        name
    }

    /// If neither side is a pattern, the instances in which a metavariable returns one of its arguments.
    /// They turn `m[t]` into `t`, and so may have a side that is a pattern.
    fn projections(&mut self, sides: &[Expr; 2], metavariables: &[Metavariable]) -> Vec<[Expr; 2]> {
        if sides.iter().any(Expr::is_pattern) {
            return vec![];
        }
        let mut instances = vec![];
        for (variable, m) in metavariables.iter().enumerate() {
            for (parameter, sort) in m.parameters().sorts().enumerate() {
                if sort != m.sort() {
                    continue;
                }
                let image = Expr::bound(parameter, self.sort(sort));
                instances.push(sides.each_ref().map(|side| {
                    side.substitute(0, &|other, _| (other == variable).then(|| image.clone()))
                }));
            }
        }
        instances
    }

    /// A metavariable for the variable at the head of `occurrence`.
    pub fn metavariable(&self, name: &str, occurrence: &Expr) -> Metavariable {
        let parameters = occurrence
            .arguments
            .iter()
            .map(|argument| ("x", self.sorts[argument.sort as usize].clone()));
        Metavariable::new(name, parameters.collect(), self.sorts[occurrence.sort as usize].clone())
    }

    /// `expr` as a term in `context`, with these metavariables for its `variables`.
    pub fn export(
        &self,
        expr: &Expr,
        context: &Context,
        variables: &[Metavariable],
    ) -> Option<Term> {
        let variable = |index| context.var(Index(index)).ok().map(|v| Term::variable(&v));
        let applied = |m| {
            let arguments = expr.arguments.iter().map(|a| self.export(a, context, variables));
            Term::metavariable(m, context, arguments.collect::<Option<Vec<_>>>()?).ok()
        };
        match expr.head {
            ExprHead::Bound(index) => variable(index),
            ExprHead::Bind => self.export(&expr.arguments[0], context, variables),
            ExprHead::Variable(number) => applied(variables.get(number)?),
            ExprHead::Symbol(symbol) => match &self.meanings[symbol] {
                Meaning::Variable(level) => variable(context.len().checked_sub(1 + level)?),
                Meaning::Metavariable(m) => applied(m),
                Meaning::Name(part) => self.export(part, context, variables),
                Meaning::Operation(operation) => {
                    let mut arguments = vec![];
                    for (place, argument) in operation.arguments().iter().zip(&expr.arguments) {
                        let inside = &place.binders + context;
                        arguments.push(self.export(argument, &inside, variables)?);
                    }
                    Term::apply(operation, context, arguments).ok()
                }
            },
        }
    }
}
