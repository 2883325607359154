//! The member of an equation with lists at given lengths. It is built with the checked constructors.
//!
//! At length 2, `map(f, list(a...)) = list(call(f, a)...)` becomes
//! `map(f, list(a1, a2)) = list(call(f, a1), call(f, a2))`. A term with `...` is built once for each
//! *element*, here 0 and 1, and each list in it gives its element of that number.

use rustc_hash::FxHashMap;
use soas_families::{Context, Index, Metavariable, Mismatch, Name, deep};
use soas_initial::Term;
use soas_notation::Names;
use soas_signatures::{LONGEST_LIST, Operation};

use super::template::{Item, Length, Lists, Sum, Template};
use crate::Equation;

impl Lists {
    /// How many times an item with these dots stands, at these `lengths`.
    pub(super) fn count(&self, dots: Option<Length>, lengths: &[usize]) -> usize {
        dots.map_or(1, |length| lengths[self.classes[length]])
    }

    /// About how many nodes, binders and parameters the member at these `lengths` has.
    pub fn size(&self, lengths: &[usize]) -> usize {
        let mut size: usize = 0;
        for declared in &self.declared {
            size = size.saturating_add(self.count(declared.whole, lengths));
            for &dots in &declared.parameters {
                size = size.saturating_add(self.count(dots, lengths));
            }
        }
        for side in &self.sides {
            size = size.saturating_add(self.size_of(side, lengths));
        }
        size
    }

    fn size_of(&self, template: &Template, lengths: &[usize]) -> usize {
        let (Template::Metavariable(_, items) | Template::Operation(_, _, items)) = template else {
            return 1;
        };
        let mut size: usize = 1;
        for item in items {
            let mut one_copy = deep(|| self.size_of(&item.body, lengths));
            for (_, dots) in &item.binders {
                one_copy = one_copy.saturating_add(self.count(*dots, lengths));
            }
            let copies = self.count(item.repeats, lengths);
            size = size.saturating_add(one_copy.saturating_mul(copies));
        }
        size
    }

    /// The member at these `lengths`. The list `a...` becomes `a1`, `a2` and so on.
    pub fn at(&self, lengths: &[usize]) -> Result<Equation, Mismatch> {
        Mismatch::counts(self.lengths(), lengths.len())?;
        if self.size(lengths) > LONGEST_LIST {
            return Err(Mismatch::TooLong { limit: LONGEST_LIST });
        }
        let context = self.equation.context();
        let mut expansion = Expansion {
            lists: self,
            lengths,
            metavariables: self.metavariables(lengths),
            scope: (0..context.len()).map(|leftmost| Bound { leftmost, is_list: false }).collect(),
            operations: FxHashMap::default(),
        };
        let [left, right] = self.sides.each_ref().map(|side| expansion.term(side, context, 0));
        Equation::new(expansion.metavariables.concat(), left?, right?)
    }

    /// What each declared metavariable becomes.
    fn metavariables(&self, lengths: &[usize]) -> Vec<Vec<Metavariable>> {
        let mut names = Names::default();
        for m in self.equation.metavariables() {
            names.reserve(m.name());
        }
        let mut all = vec![];
        for (m, declared) in self.equation.metavariables().iter().zip(&self.declared) {
            let written = m.parameters().iter().zip(&declared.parameters);
            let parameters: Context = written
                .flat_map(|((name, sort), &dots)| {
                    std::iter::repeat_n((name.clone(), sort.clone()), self.count(dots, lengths))
                })
                .collect();
            let count = self.count(declared.whole, lengths);
            let mut elements = Vec::with_capacity(count);
            for _ in 0..count {
                let name = match declared.whole {
                    Some(_) => names.take(m.name()).name,
                    None => m.name().clone(),
                };
                elements.push(Metavariable::new(name, parameters.clone(), m.sort().clone()));
            }
            all.push(elements);
        }
        all
    }
}

struct Expansion<'a> {
    lists: &'a Lists,
    lengths: &'a [usize],
    metavariables: Vec<Vec<Metavariable>>,
    /// The variables of the template that are in scope, by level.
    scope: Vec<Bound>,
    /// By the template's address. The repetitions of a node share its operation.
    operations: FxHashMap<*const Template, Operation>,
}

/// What a variable of the template becomes in the member.
#[derive(Clone, Copy)]
struct Bound {
    /// The level of its leftmost element.
    leftmost: usize,
    is_list: bool,
}

impl Expansion<'_> {
    /// `template` in `context`, for this `element` of the nearest `...` around it.
    fn term(
        &mut self,
        template: &Template,
        context: &Context,
        element: usize,
    ) -> Result<Term, Mismatch> {
        match template {
            Template::Variable(level) => {
                let Bound { leftmost, is_list } = self.scope[*level];
                let index = context.len() - 1 - leftmost + if is_list { element } else { 0 };
                Ok(Term::variable(&context.var(Index(index))?))
            }
            Template::Metavariable(position, items) => {
                let is_list = self.lists.declared[*position].whole.is_some();
                let m = self.metavariables[*position][if is_list { element } else { 0 }].clone();
                Term::metavariable(&m, context, self.arguments(items, None, context, element)?)
            }
            Template::Operation(operation, sums, items) => {
                let operation = match self.operations.get(&std::ptr::from_ref(template)) {
                    Some(known) => known.clone(),
                    None => self.operation(operation, sums, items)?,
                };
                self.operations.insert(template, operation.clone());
                let arguments = self.arguments(items, Some(&operation), context, element)?;
                Term::apply(&operation, context, arguments)
            }
        }
    }

    /// The operation that was `written`, at the lengths of the member and with a name for each binder.
    fn operation(
        &self,
        written: &Operation,
        sums: &[Sum],
        items: &[Item],
    ) -> Result<Operation, Mismatch> {
        if sums.is_empty() {
            return Ok(written.clone());
        }
        let count = |dots| self.lists.count(dots, self.lengths);
        let total =
            |sum: &Sum| sum.singles + sum.lists.iter().map(|&l| count(Some(l))).sum::<usize>();
        let binders = |item: &Item| -> Vec<Name> {
            let each = |(name, dots): &(Name, _)| std::iter::repeat_n(name.clone(), count(*dots));
            item.binders.iter().flat_map(each).collect()
        };
        let names =
            items.iter().flat_map(|item| std::iter::repeat_n(binders(item), count(item.repeats)));
        let lengths = Vec::from_iter(sums.iter().map(total));
        Ok(written.at_lengths(&lengths)?.with_names(names.flatten()))
    }

    fn arguments(
        &mut self,
        items: &[Item],
        operation: Option<&Operation>,
        context: &Context,
        element: usize,
    ) -> Result<Vec<Term>, Mismatch> {
        let mut arguments = vec![];
        for item in items {
            let outer = self.scope.len();
            let mut end = context.len();
            for (_, dots) in item.binders.iter().rev() {
                end += self.lists.count(*dots, self.lengths);
                self.scope.push(Bound { leftmost: end.saturating_sub(1), is_list: dots.is_some() });
            }
            for copy in 0..self.lists.count(item.repeats, self.lengths) {
                let place =
                    operation.and_then(|operation| operation.arguments().get(arguments.len()));
                let inside = match place {
                    Some(place) => &place.binders + context,
                    None => context.clone(),
                };
                let element = if item.repeats.is_some() { copy } else { element };
                arguments.push(deep(|| self.term(&item.body, &inside, element))?);
            }
            self.scope.truncate(outer);
        }
        Ok(arguments)
    }
}
