//! From terms to the search's expressions and back.

use rustc_hash::FxHashMap;
use soas_equational::derived::inhabitant;
use soas_families::{Context, Index, Metavariable, Sort};
use soas_initial::{Head, Term};
use soas_meter::Effort;
use soas_patterns::LARGEST_TERM;
use soas_patterns::members;
use soas_patterns::{Expr, ExprHead, SortId};
use soas_signatures::Operation;

use crate::{Ending, ProofProblem, instantiations};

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

/// An instance of a lemma, by the lemma's position; or with none, a name and what it stands for.
#[derive(Clone)]
pub struct Given {
    pub lemma: Option<usize>,
    pub sides: [Expr; 2],
}

pub struct Symbols<'a> {
    problem: &'a ProofProblem<'a>,
    sorts: Vec<Sort>,
    meanings: Vec<Meaning>,
    numbers: FxHashMap<Meaning, usize>,
}

/// The most instances of one polymorphic lemma that are tried, and that are kept.
const INSTANCES: (usize, usize) = (5_000, 50);

impl<'a> Symbols<'a> {
    /// What the goal declares comes first, and so is least in the order; then the operators as declared.
    pub fn new(problem: &'a ProofProblem) -> Self {
        let mut symbols =
            Symbols { problem, sorts: vec![], meanings: vec![], numbers: FxHashMap::default() };
        let variables = problem.goal.context().vars().map(|v| Meaning::Variable(v.level().0));
        let operators = problem
            .theory
            .signature()
            .operators()
            .iter()
            .filter(|operator| operator.parameters().is_empty());
        let declared = variables
            .chain(problem.goal.metavariables().iter().cloned().map(Meaning::Metavariable));
        declared
            .chain(operators.map(|operator| Meaning::Operation(operator.generic())))
            .for_each(|meaning| _ = symbols.symbol(meaning));
        symbols
    }

    fn symbol(&mut self, meaning: Meaning) -> ExprHead {
        ExprHead::Symbol(*self.numbers.entry(meaning.clone()).or_insert_with(|| {
            self.meanings.push(meaning);
            self.meanings.len() - 1
        }))
    }

    fn sort(&mut self, sort: &Sort) -> SortId {
        let known = self.sorts.iter().position(|known| known == sort);
        self.sorts.extend(known.is_none().then(|| sort.clone()));
        known.unwrap_or(self.sorts.len() - 1) as SortId
    }

    /// A term in the goal's contexts, or a closed one whose `variables` are to be filled.
    pub fn import(&mut self, term: &Term, variables: Option<&[Metavariable]>) -> Expr {
        let outer = if variables.is_some() { 0 } else { self.problem.goal.context().len() };
        let head = match term.head() {
            Head::Variable(v) if v.level().0 < outer => self.symbol(Meaning::Variable(v.level().0)),
            Head::Variable(v) => ExprHead::Bound(v.index().0),
            Head::Operation(operation) => self.symbol(Meaning::Operation(operation.clone())),
            Head::Metavariable(m) => match variables
                .and_then(|variables| variables.iter().position(|known| known == m))
            {
                Some(variable) => ExprHead::Variable(variable),
                None => self.symbol(Meaning::Metavariable(m.clone())),
            },
        };
        let argument = |argument: Term| {
            let body = self.import(&argument, variables);
            let binders =
                argument.context().sorts().take(argument.context().len() - term.context().len());
            binders.fold(body, |body, sort| {
                Expr::new(ExprHead::Bind, self.sort(sort), smallvec::smallvec![body])
            })
        };
        let arguments = term.arguments().map(argument).collect();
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
        let mut sorts = self.problem.goal.sorts();
        let bases = self
            .problem
            .theory
            .signature()
            .sorts()
            .iter()
            .filter_map(|constructor| constructor.apply(vec![]).ok());
        sorts.extend(Vec::from_iter(bases.filter(|base| !sorts.contains(base))));
        let (mut given, mut inhabited) = (vec![], FxHashMap::default());
        for (number, lemma) in
            members(self.problem.lemmas, self.problem.goal.operations().collect(), 1)
        {
            let (pattern, first) = (lemma.pattern(), given.len());
            let open: Vec<_> = pattern
                .sorts()
                .into_iter()
                .filter(|sort| !Sort::variables([sort]).is_empty())
                .collect();
            let size = pattern.left().size().max(pattern.right().size());
            for mut instantiation in instantiations(lemma.sort_variables(), &sorts)
                .take(if size > LARGEST_TERM { 0 } else { INSTANCES.0 })
            {
                effort.spend(size)?;
                if given.len() - first < INSTANCES.1
                    && open.iter().all(|sort| sorts.contains(&instantiation.apply(sort)))
                {
                    let equation = pattern.instantiate(&mut instantiation);
                    let declared = equation.metavariables();
                    let sides = [equation.left(), equation.right()]
                        .map(|side| self.import(side, Some(declared)));
                    let can_be_filled = |(number, m): (usize, &Metavariable)| {
                        sides.iter().any(|side| side.is_pattern() && side.has(number))
                            || sides.iter().all(|side| side.has(number))
                            || *inhabited
                                .entry(m.sort().clone())
                                .or_insert_with(|| self.inhabitant(m.sort()).is_some())
                    };
                    if declared.iter().enumerate().all(can_be_filled) {
                        given.extend(
                            self.projections(&sides, equation.metavariables())
                                .into_iter()
                                .chain([sides])
                                .map(|sides| Given { lemma: Some(number), sides }),
                        );
                    }
                }
            }
        }
        Ok(given)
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

    /// If neither side is a pattern, the instances in which a metavariable returns one of its arguments: those may be.
    fn projections(&mut self, sides: &[Expr; 2], metavariables: &[Metavariable]) -> Vec<[Expr; 2]> {
        let mut instances = vec![];
        for (variable, m) in
            metavariables.iter().enumerate().filter(|_| !sides.iter().any(Expr::is_pattern))
        {
            for (parameter, sort) in
                m.parameters().sorts().enumerate().filter(|(_, sort)| *sort == m.sort())
            {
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

    pub fn export(
        &self,
        expr: &Expr,
        context: &Context,
        variables: &[Metavariable],
    ) -> Option<Term> {
        let variable = |index| context.var(Index(index)).ok().map(|v| Term::variable(&v));
        let applied = |m| {
            Term::metavariable(
                m,
                context,
                expr.arguments
                    .iter()
                    .map(|a| self.export(a, context, variables))
                    .collect::<Option<Vec<_>>>()?,
            )
            .ok()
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
                    let arguments =
                        operation.arguments().iter().zip(&expr.arguments).map(|(place, a)| {
                            self.export(a, &(&place.binders + context), variables)
                        });
                    Term::apply(operation, context, arguments.collect::<Option<Vec<_>>>()?).ok()
                }
            },
        }
    }
}
