//! From a formula to patterns.
//!
//! `of(f, arrow(a, b)), of(e, a) => of(app(f, e), b)` gets a slot for each of `f`, `a`, `b` and `e`, and two
//! groups: the premises and the conclusion. If `of` has one input, the conclusion becomes an atom with the
//! input `app(f, e)` and the output `b`.

use rustc_hash::FxHashSet;
use soas_equational::Equation;
use soas_equational::schema::{self, Lists, Template};
use soas_families::{Name, Sort, deep};
use soas_signatures::Operation;

use super::{Clause, Declared};
use crate::fault::Fault;
use crate::formula::Connective;
use crate::pattern::{
    Atom, Binder, Item, Pattern, Premise, Slot, SlotUse, SortHints, Sum, Test, bit,
};
use crate::relation::Relations;
use crate::tables::Tables;

type Result<T> = std::result::Result<T, Fault>;

struct Compiler<'a> {
    lists: &'a Lists,
    sort_variables: &'a [Sort],
    relations: &'a Relations,
    tables: &'a mut Tables,
    /// The length of each variable in scope that is a list, outermost first.
    scope: Vec<Option<Slot>>,
}

impl Clause {
    /// `equation` as patterns, whose modes are yet to be checked. Its names and literals join the `tables`.
    pub fn new(
        name: Name,
        equation: &Equation,
        relations: &Relations,
        tables: &mut Tables,
    ) -> Result<Clause> {
        let lists = Lists::of(equation).map_err(|error| Fault::List(error.misuse))?;
        let sort_variables = equation.sort_variables();
        let mut compiler = Compiler {
            lists: &lists,
            sort_variables: &sort_variables,
            relations,
            tables,
            scope: vec![],
        };
        let metavariables = (0..lists.declared().len()).map(|m| compiler.declared(m)).collect();
        let [left, right] = lists.sides();
        let alternatives = parts(right, Connective::Any)?;
        let mut groups = vec![compiler.group(left)?];
        for alternative in alternatives {
            groups.push(compiler.group(&alternative.body)?);
        }
        Ok(Clause { name, lists, sort_variables, metavariables, groups })
    }
}

/// What `connective` joins in `template`, which must start with it.
fn parts(template: &Template, connective: Connective) -> Result<&[schema::Item]> {
    match template {
        Template::Operation(operation, _, items)
            if Connective::of(operation) == Some(connective) =>
        {
            Ok(items)
        }
        _ => Err(Fault::NoJudgement),
    }
}

impl Declared {
    /// The metavariable in `slot`, which has a `length` if it is a list.
    pub fn new(slot: Slot, length: Option<Slot>, parameters: Vec<Binder>, sort: Pattern) -> Self {
        let hint = |sort: &Pattern| match sort {
            Pattern::Node { symbol, .. } => bit(*symbol),
            _ => !0,
        };
        let sorts = SortHints {
            own: hint(&sort),
            parameters: parameters.iter().fold(0, |bits, binder| bits | hint(&binder.sort)),
        };
        let scope = Vec::from_iter(parameters.iter().map(|binder| binder.length));
        let argument = |level| Item { repeats: scope[level], ..variable(&scope, level).into() };
        let arguments = (0..scope.len()).rev().map(argument).collect();
        let applied = SlotUse { slot, length, arguments, is_pattern: true, sorts };
        Declared { applied, parameters, sort }
    }
}

fn variable(scope: &[Option<Slot>], level: usize) -> Pattern {
    let index = scope[level + 1..].iter().copied().collect();
    Pattern::Variable { index, is_list: scope[level].is_some() }
}

impl Tables {
    /// `sort`, with slots from `first` on for its `variables`.
    pub fn sort_pattern(&mut self, sort: &Sort, variables: &[Sort], first: Slot) -> Pattern {
        if let Some(position) = variables.iter().position(|variable| variable == sort) {
            return Pattern::Slot(SlotUse {
                slot: first + position as Slot,
                length: None,
                arguments: vec![],
                is_pattern: true,
                sorts: SortHints::ANY,
            });
        }
        let argument = |a| deep(|| self.sort_pattern(a, variables, first)).into();
        let items = sort.arguments().iter().map(argument).collect();
        Pattern::Node { symbol: self.sort(sort), items, computes: false }
    }
}

impl Compiler<'_> {
    fn slot(&self, length: usize) -> Slot {
        (self.lists.declared().len() + self.lists.class(length)) as Slot
    }

    fn length(&self, dots: Option<usize>) -> Option<Slot> {
        dots.map(|length| self.slot(length))
    }

    fn sort(&mut self, sort: &Sort) -> Pattern {
        let first = self.lists.declared().len() + self.lists.lengths();
        self.tables.sort_pattern(sort, self.sort_variables, first as Slot)
    }

    fn binder(&mut self, name: &Name, dots: Option<usize>, sort: &Sort) -> Binder {
        Binder { name: self.tables.name(name), length: self.length(dots), sort: self.sort(sort) }
    }

    fn declared(&mut self, position: usize) -> Declared {
        let lists = self.lists;
        let m = &lists.equation().metavariables()[position];
        let lengths = &lists.declared()[position];
        let parameters = m.parameters().iter().zip(&lengths.parameters);
        let mut parameters =
            Vec::from_iter(parameters.map(|((name, sort), &dots)| self.binder(name, dots, sort)));
        parameters.reverse();
        Declared::new(position as Slot, self.length(lengths.whole), parameters, self.sort(m.sort()))
    }

    fn group(&mut self, all: &Template) -> Result<Vec<Premise>> {
        parts(all, Connective::All)?.iter().map(|part| self.premise(part)).collect()
    }

    fn premise(&mut self, item: &schema::Item) -> Result<Premise> {
        let mut body = &item.body;
        let mut fresh = vec![];
        let mut hypotheses = vec![];
        while let Ok([inside]) = parts(body, Connective::Fresh)
            && let Template::Operation(operation, ..) = body
        {
            for (name, dots) in inside.binders.iter().rev() {
                fresh.push(self.binder(name, *dots, &operation.sorts()[0]));
            }
            body = &inside.body;
        }
        self.scope = fresh.iter().map(|binder| binder.length).collect();
        if let Ok([assumed @ .., last]) = parts(body, Connective::Assume) {
            for hypothesis in assumed {
                hypotheses.push((self.length(hypothesis.repeats), self.atom(&hypothesis.body)?));
            }
            body = &last.body;
        }
        Ok(Premise {
            repeats: self.length(item.repeats),
            fresh,
            hypotheses,
            test: self.test(body)?,
        })
    }

    fn test(&mut self, template: &Template) -> Result<Test> {
        let Template::Operation(operation, _, items) = template else {
            return Err(Fault::NoJudgement);
        };
        let not = |test: Test| Test::Not(Box::new(test.into()));
        Ok(match (Connective::of(operation), &items[..]) {
            (Some(Connective::Not), [only]) => not(Test::Holds(self.atom(&only.body)?)),
            (Some(connective @ (Connective::Equal | Connective::Differ)), [a, b]) => {
                let equal = Test::Equal([self.pattern(&a.body)?, self.pattern(&b.body)?]);
                if connective == Connective::Equal { equal } else { not(equal) }
            }
            _ => Test::Holds(self.atom(template)?),
        })
    }

    /// The lengths and sorts of a judgement are inputs as far as its inputs have them.
    fn atom(&mut self, template: &Template) -> Result<Atom> {
        let Template::Operation(operation, sums, items) = template else {
            return Err(Fault::NoJudgement);
        };
        let (relation, _, form) =
            self.relations.get_full(operation.name()).ok_or(Fault::NoJudgement)?;
        let mut inputs = vec![];
        let mut outputs = vec![];
        let is_input = form.modes(operation);
        for (item, is_input) in self.children(operation, sums, items)?.into_iter().zip(is_input) {
            if is_input {
                inputs.push(item);
            } else {
                outputs.push(item);
            }
        }
        Ok(Atom { relation, inputs, outputs })
    }

    fn children(
        &mut self,
        operation: &Operation,
        sums: &[schema::Sum],
        items: &[schema::Item],
    ) -> Result<Vec<Item>> {
        let count = |sum: &schema::Sum| {
            let lists = sum.lists.iter().map(|&length| self.slot(length)).collect();
            Pattern::Count(Sum { singles: sum.singles as u32, lists }).into()
        };
        let mut children = Vec::from_iter(sums.iter().map(count));
        children.extend(operation.sorts().iter().map(|sort| Item::from(self.sort(sort))));
        children.extend(self.items(items)?);
        Ok(children)
    }

    fn items(&mut self, items: &[schema::Item]) -> Result<Vec<Item>> {
        items.iter().map(|item| self.item(item)).collect()
    }

    fn item(&mut self, item: &schema::Item) -> Result<Item> {
        let mut binders = vec![];
        for (name, dots) in item.binders.iter().rev() {
            binders.push((self.tables.name(name), self.length(*dots)));
        }
        let outer = self.scope.len();
        self.scope.extend(binders.iter().map(|(_, length)| *length));
        let body = deep(|| self.pattern(&item.body))?;
        self.scope.truncate(outer);
        Ok(Item { repeats: self.length(item.repeats), binders, body })
    }

    fn pattern(&mut self, template: &Template) -> Result<Pattern> {
        match template {
            Template::Variable(level) => Ok(variable(&self.scope, *level)),
            Template::Metavariable(position, items) => {
                let mut seen = FxHashSet::default();
                let is_new_variable = |item: &schema::Item| match item.body {
                    Template::Variable(level) => seen.insert(level),
                    _ => false,
                };
                let is_pattern = items.iter().all(is_new_variable);
                let arguments = self.items(items)?;
                Ok(Pattern::Slot(SlotUse {
                    arguments,
                    is_pattern,
                    ..self.declared(*position).applied
                }))
            }
            Template::Operation(operation, ..) if operation.literal().is_some() => {
                Ok(Pattern::Literal(self.tables.literal(operation)))
            }
            Template::Operation(operation, sums, items) => {
                let name = operation.operator().name();
                let Some(symbol) = self.tables.operator(name) else {
                    if *operation.sort() == crate::formula::sort() {
                        return Err(Fault::NestedJudgement);
                    }
                    return Err(Fault::Undefined(name.clone()));
                };
                let computes = self.tables.computes(symbol).is_some();
                Ok(Pattern::Node {
                    symbol,
                    items: self.children(operation, sums, items)?,
                    computes,
                })
            }
        }
    }
}
