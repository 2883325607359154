//! The member of an equation with lists at given lengths. It is built with the checked constructors.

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
        let declared = self.declared.iter().map(|own| {
            let parameters = own.parameters.iter().map(|&dots| self.count(dots, lengths));
            parameters.fold(self.count(own.whole, lengths), usize::saturating_add)
        });
        let sides = self.sides.iter().map(|side| self.size_of(side, lengths));
        declared.chain(sides).fold(0, usize::saturating_add)
    }

    fn size_of(&self, template: &Template, lengths: &[usize]) -> usize {
        let (Template::Metavariable(_, items) | Template::Operation(_, _, items)) = template else {
            return 1;
        };
        let size = |item: &Item| {
            let binders = item.binders.iter().map(|(_, dots)| self.count(*dots, lengths));
            let one =
                binders.fold(deep(|| self.size_of(&item.body, lengths)), usize::saturating_add);
            one.saturating_mul(self.count(item.repeats, lengths))
        };
        items.iter().map(size).fold(1, usize::saturating_add)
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
            leftmost: (0..context.len()).map(|level| (level, false)).collect(),
            operations: FxHashMap::default(),
        };
        let [left, right] = self.sides.each_ref().map(|side| expansion.term(side, context, 0));
        Equation::new(expansion.metavariables.concat(), left?, right?)
    }

    /// What each declared metavariable becomes.
    fn metavariables(&self, lengths: &[usize]) -> Vec<Vec<Metavariable>> {
        let mut names = Names::default();
        self.equation.metavariables().iter().for_each(|m| names.reserve(m.name()));
        let mut all = vec![];
        for (m, own) in self.equation.metavariables().iter().zip(&self.declared) {
            let parameters =
                m.parameters().iter().zip(&own.parameters).flat_map(|((name, sort), &dots)| {
                    std::iter::repeat_n((name.clone(), sort.clone()), self.count(dots, lengths))
                });
            let parameters: Context = parameters.collect();
            let element = |_| {
                let name =
                    if own.whole.is_some() { names.take(m.name()).name } else { m.name().clone() };
                Metavariable::new(name, parameters.clone(), m.sort().clone())
            };
            all.push((0..self.count(own.whole, lengths)).map(element).collect());
        }
        all
    }
}

struct Expansion<'a> {
    lists: &'a Lists,
    lengths: &'a [usize],
    metavariables: Vec<Vec<Metavariable>>,
    /// For each variable of the template that is in scope, the level of its leftmost element, and whether it is a list.
    leftmost: Vec<(usize, bool)>,
    /// By the template's address. The repetitions of a node share its operation.
    operations: FxHashMap<*const Template, Operation>,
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
                let (leftmost, is_list) = self.leftmost[*level];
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
                Term::apply(
                    &operation,
                    context,
                    self.arguments(items, Some(&operation), context, element)?,
                )
            }
        }
    }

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
        Ok(written.at_lengths(&Vec::from_iter(sums.iter().map(total)))?.with_names(names.flatten()))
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
            let (outer, mut end) = (self.leftmost.len(), context.len());
            for (_, dots) in item.binders.iter().rev() {
                end += self.lists.count(*dots, self.lengths);
                self.leftmost.push((end.saturating_sub(1), dots.is_some()));
            }
            for own in 0..self.lists.count(item.repeats, self.lengths) {
                let place =
                    operation.and_then(|operation| operation.arguments().get(arguments.len()));
                let inside =
                    place.map_or_else(|| context.clone(), |place| &place.binders + context);
                let element = if item.repeats.is_some() { own } else { element };
                arguments.push(deep(|| self.term(&item.body, &inside, element))?);
            }
            self.leftmost.truncate(outer);
        }
        Ok(arguments)
    }
}
