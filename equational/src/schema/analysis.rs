//! Reading the dots of an equation. One walk over its sides numbers each `...`, and unites those that
//! must have one length. `template` has an example.

use rustc_hash::FxHashMap;
use soas_families::{Dots, Name, deep};
use soas_initial::tree::{Symbol, Tree};
use soas_signatures::ListArity;

use super::template::{
    DeclaredLengths, Item, LARGEST_SIDE, Length, Lists, Misuse, MisusedList, Sum, Template,
};
use crate::Equation;

impl Lists {
    /// What the dots of `equation` mean.
    pub fn of(equation: &Equation) -> Result<Lists, MisusedList> {
        if equation.left().size().max(equation.right().size()) > LARGEST_SIDE {
            return Err(MisusedList { node: 0, misuse: Misuse::TooLarge });
        }
        let mut analysis = Analysis {
            equation,
            parents: vec![],
            declared: vec![],
            scope: vec![None; equation.context().len()],
            repetition: None,
            nodes: 0,
            sums: vec![],
        };
        analysis.declare();
        let left = analysis.template(equation.left().tree())?;
        let left_sums = std::mem::take(&mut analysis.sums);
        let right = analysis.template(equation.right().tree())?;
        let classes = analysis.classes();
        Ok(Lists {
            equation: equation.clone(),
            sides: [left, right],
            declared: analysis.declared,
            classes,
            left_sums,
        })
    }
}

struct Analysis<'a> {
    equation: &'a Equation,
    /// A union-find forest of the lengths.
    parents: Vec<Length>,
    declared: Vec<DeclaredLengths>,
    /// The length of each variable in scope that is a list, by level.
    scope: Vec<Option<Length>>,
    /// The nearest `...` around here.
    repetition: Option<Repetition>,
    /// How many nodes have been read, which is how an error says where it is.
    nodes: usize,
    /// The lengths of the operators that have been read.
    sums: Vec<Sum>,
}

/// A `...` whose term is being read.
struct Repetition {
    length: Length,
    /// Whether a list has been met in that term.
    has_list: bool,
}

/// Neighbouring arguments, or neighbouring binders, that fill one place in an operator's declaration.
struct Stretch {
    /// Which of the operator's lengths that place has, if it is a list.
    slot: Option<usize>,
    /// The `...` after each of them.
    dots: Vec<Option<Length>>,
}

impl Analysis<'_> {
    fn fresh(&mut self) -> Length {
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    /// A new length, if there are `dots`.
    fn fresh_for(&mut self, dots: Option<&Name>) -> Option<Length> {
        if dots.is_some() { Some(self.fresh()) } else { None }
    }

    fn root(&self, mut length: Length) -> Length {
        while self.parents[length] != length {
            length = self.parents[length];
        }
        length
    }

    fn unite(&mut self, a: Length, b: Length) {
        let a = self.root(a);
        let b = self.root(b);
        self.parents[a.max(b)] = a.min(b);
    }

    /// The class of each `...`. Classes are numbered in order of first appearance.
    fn classes(&self) -> Vec<usize> {
        let mut numbers = FxHashMap::default();
        let mut classes = Vec::with_capacity(self.parents.len());
        for length in 0..self.parents.len() {
            let next = numbers.len();
            classes.push(*numbers.entry(self.root(length)).or_insert(next));
        }
        classes
    }

    /// Numbers the dots in the declarations of the metavariables. Those with one name get one number.
    fn declare(&mut self) {
        let mut named = FxHashMap::default();
        for m in self.equation.metavariables() {
            let mut length = |name: &Name| {
                if name.is_empty() {
                    self.fresh()
                } else {
                    *named.entry(name.clone()).or_insert_with(|| self.fresh())
                }
            };
            let whole = m.dots().whole().map(&mut length);
            let parameters =
                (0..m.parameters().len()).map(|i| m.dots().binder(i).map(&mut length)).collect();
            self.declared.push(DeclaredLengths { whole, parameters });
        }
    }

    fn template(&mut self, tree: &Tree) -> Result<Template, MisusedList> {
        let node = self.nodes;
        let here = |misuse| MisusedList { node, misuse };
        self.nodes += 1;
        match tree.symbol() {
            None => {
                let level = tree.level(self.scope.len()).map_or(0, |level| level.0);
                self.element(self.scope[level]).map_err(here)?;
                Ok(Template::Variable(level))
            }
            Some(symbol @ Symbol::Metavariable(m)) => {
                let position =
                    self.equation.metavariables().iter().position(|other| other == m).unwrap_or(0);
                let DeclaredLengths { whole, parameters } = self.declared[position].clone();
                self.element(whole).map_err(here)?;
                let items = self.items(symbol, tree)?;
                for (item, parameter) in items.iter().zip(parameters) {
                    match (item.repeats, parameter) {
                        (Some(a), Some(b)) => self.unite(a, b),
                        (None, None) => {}
                        _ => return Err(here(Misuse::Parameters(m.name().clone()))),
                    }
                }
                Ok(Template::Metavariable(position, items))
            }
            Some(symbol @ Symbol::Operation(operation)) => {
                let items = self.items(symbol, tree)?;
                let operator = operation.operator();
                let sums =
                    self.sums(operator.name(), &operator.arity(), operator.lengths(), &items);
                let sums = sums.map_err(here)?;
                self.sums.extend(sums.iter().cloned());
                Ok(Template::Operation(operation.clone(), sums, items))
            }
        }
    }

    /// Notes a use of a variable or metavariable. If it is a list, of this `length`, then the nearest
    /// `...` around it has that length too.
    fn element(&mut self, length: Option<Length>) -> Result<(), Misuse> {
        let Some(length) = length else { return Ok(()) };
        let Some(around) = &mut self.repetition else { return Err(Misuse::Undotted) };
        around.has_list = true;
        let repeats = around.length;
        self.unite(length, repeats);
        Ok(())
    }

    fn items(&mut self, symbol: &Symbol, tree: &Tree) -> Result<Vec<Item>, MisusedList> {
        let mut items = vec![];
        for (position, argument) in tree.arguments().iter().enumerate() {
            let node = self.nodes;
            let no_dots = Dots::NONE;
            let (dots, body) = match argument.dotted() {
                Some(unwrapped) => {
                    // The wrapper that holds the dots is a node too.
                    self.nodes += 1;
                    unwrapped
                }
                None => (&no_dots, argument),
            };
            let mut binders = vec![];
            for (i, (name, _)) in symbol.binders(position).iter().enumerate() {
                binders.push((name.clone(), self.fresh_for(dots.binder(i))));
            }
            let repeats = self.fresh_for(dots.whole());
            self.scope.extend(binders.iter().rev().map(|(_, length)| *length));
            let body = match repeats {
                Some(length) => self.repeated(body, length, node)?,
                None => deep(|| self.template(body))?,
            };
            self.scope.truncate(self.scope.len() - binders.len());
            items.push(Item { repeats, binders, body });
        }
        Ok(items)
    }

    /// Reads the `body` that the `...` at `node` repeats. It must have a list for that `length`.
    fn repeated(
        &mut self,
        body: &Tree,
        length: Length,
        node: usize,
    ) -> Result<Template, MisusedList> {
        let outer = self.repetition.replace(Repetition { length, has_list: false });
        let body = deep(|| self.template(body))?;
        let inner = std::mem::replace(&mut self.repetition, outer);
        if inner.is_some_and(|inner| inner.has_list) {
            return Ok(body);
        }
        let misuse = if has_repetition(&body) { Misuse::Nested } else { Misuse::NothingToRepeat };
        Err(MisusedList { node, misuse })
    }

    /// A sum for each length of the operator `name`. In `list(a, b...)` that is 1 and the length of `b`.
    /// `lengths` are what the operator has when each of its `items` counts once.
    fn sums(
        &mut self,
        name: &Name,
        arity: &ListArity,
        lengths: &[usize],
        items: &[Item],
    ) -> Result<Vec<Sum>, Misuse> {
        let mut sums: Vec<Option<Sum>> = vec![None; lengths.len()];
        for Stretch { slot, dots } in stretches(arity, lengths, items) {
            let lists = Vec::from_iter(dots.iter().flatten().copied());
            let sum = Sum { singles: dots.len() - lists.len(), lists };
            let Some(slot) = slot else {
                if !sum.lists.is_empty() {
                    return Err(Misuse::NoListHere(name.clone()));
                }
                continue;
            };
            match &sums[slot] {
                None => sums[slot] = Some(sum),
                Some(first) if first.singles == sum.singles => self.pair(&first.lists, sum.lists),
                Some(_) => return Err(Misuse::Disagreement(name.clone())),
            }
        }
        let or_fixed =
            |(sum, &singles): (Option<Sum>, _)| sum.unwrap_or(Sum { singles, lists: vec![] });
        Ok(sums.into_iter().zip(lengths).map(or_fixed).collect())
    }

    /// Makes the two sums equal, by pairing in order the lists that they do not share.
    fn pair(&mut self, these: &[Length], mut those: Vec<Length>) {
        let mut unshared = vec![];
        for &length in these {
            match those.iter().position(|&other| self.root(other) == self.root(length)) {
                Some(shared) => {
                    those.remove(shared);
                }
                None => unshared.push(length),
            }
        }
        for (a, b) in unshared.into_iter().zip(those) {
            self.unite(a, b);
        }
    }
}

/// Divides `items`, and the binders of each, among the places of `arity`.
fn stretches(arity: &ListArity, lengths: &[usize], items: &[Item]) -> Vec<Stretch> {
    let mut stretches = vec![];
    for (place, span) in arity.places().iter().zip(arity.spans(lengths)) {
        let dots = items[span.clone()].iter().map(|item| item.repeats).collect();
        stretches.push(Stretch { slot: place.repeats, dots });
        for item in &items[span] {
            let mut written = item.binders.iter().map(|(_, length)| *length);
            for &slot in &place.binders {
                let count = slot.map_or(1, |number| lengths[number]);
                stretches.push(Stretch { slot, dots: written.by_ref().take(count).collect() });
            }
        }
    }
    stretches
}

fn has_repetition(template: &Template) -> bool {
    match template {
        Template::Variable(_) => false,
        Template::Metavariable(_, items) | Template::Operation(_, _, items) => {
            items.iter().any(|item| item.repeats.is_some() || deep(|| has_repetition(&item.body)))
        }
    }
}
