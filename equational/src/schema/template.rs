//! Reading an equation with lists: what each `...` repeats, and which lists must have one length.

use rustc_hash::FxHashMap;
use soas_families::{Dots, Name, deep};
use soas_initial::tree::{Symbol, Tree};
use soas_signatures::{ListArity, Operation};

use crate::Equation;

/// One `...`, by its number. Those that must agree are then put in one class.
pub type Length = usize;

/// An equation with lists.
#[derive(Debug)]
pub struct Lists {
    pub(super) equation: Equation,
    pub(super) sides: [Template; 2],
    /// Those of each metavariable.
    pub(super) declared: Vec<DeclaredLengths>,
    /// For each `...`, the position of its length among those of a member.
    pub(super) classes: Vec<usize>,
    /// The lengths that each operator of the left side has.
    left_sums: Vec<Sum>,
}

/// Where a metavariable has lists.
#[derive(Clone, Debug)]
pub struct DeclaredLengths {
    /// Its length, if it is a list itself.
    pub whole: Option<Length>,
    /// The same for each of its parameters.
    pub parameters: Vec<Option<Length>>,
}

/// A term with lists. A list in it means its element for the nearest `...` around it.
#[derive(Debug)]
pub enum Template {
    /// By its level when every length is 1.
    Variable(usize),
    /// By its position among those declared.
    Metavariable(usize, Vec<Item>),
    /// With each of its own lengths.
    Operation(Operation, Vec<Sum>, Vec<Item>),
}

/// An argument as it was written.
#[derive(Debug)]
pub struct Item {
    /// The `...` after it.
    pub repeats: Option<Length>,
    /// Its binders from the left, each with its `...`.
    pub binders: Vec<(Name, Option<Length>)>,
    /// What stands under them.
    pub body: Template,
}

/// The length of `a, b..., c, d...`.
#[derive(Clone, Debug)]
pub struct Sum {
    /// How many items have no `...`.
    pub singles: usize,
    /// The others.
    pub lists: Vec<Length>,
}

/// A `...` that makes no sense, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MisusedList {
    /// How many nodes come before the place, through the left side and then the right.
    pub node: usize,
    /// What is wrong there.
    pub misuse: Misuse,
}

/// What can be wrong with a `...`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant means")]
pub enum Misuse {
    #[error("this is a list, so it needs `...` after it, or after a term around it")]
    Undotted,
    #[error("`...` repeats a term for each element of the lists in it, and this has none")]
    NothingToRepeat,
    #[error(
        "lists of lists are not supported: repeat one metavariable for each inner term, as in `outer(r...)`, \
         and take that apart in a rule or an equation of its own"
    )]
    Nested,
    #[error("`{0}` takes no list in this place")]
    NoListHere(Name),
    #[error("the lists of `{0}` must have one length, and these can differ")]
    Disagreement(Name),
    #[error("`{0}` needs `...` after each argument that it declares as a list, and after no other")]
    Parameters(Name),
    #[error("a side of a rule, or of an equation with lists, has at most {LARGEST_SIDE} nodes")]
    TooLarge,
}

/// Templates are dropped by plain recursion; none written by hand comes near this size.
const LARGEST_SIDE: usize = 1_000;

type Result<T> = std::result::Result<T, MisusedList>;

impl Lists {
    /// What the dots of `equation` mean.
    pub fn of(equation: &Equation) -> Result<Lists> {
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
        let sides = [left, analysis.template(equation.right().tree())?];
        let mut numbers = FxHashMap::default();
        let class = |length| {
            let next = numbers.len();
            *numbers.entry(analysis.root(length)).or_insert(next)
        };
        let classes = (0..analysis.parents.len()).map(class).collect();
        Ok(Lists {
            equation: equation.clone(),
            sides,
            declared: analysis.declared,
            classes,
            left_sums,
        })
    }

    /// The equation as it was written.
    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    /// Its left and right sides.
    pub fn sides(&self) -> &[Template; 2] {
        &self.sides
    }

    /// The lists of each of its metavariables.
    pub fn declared(&self) -> &[DeclaredLengths] {
        &self.declared
    }

    /// The position of this `...` among the lengths of a member.
    pub fn class(&self, length: Length) -> usize {
        self.classes[length]
    }

    /// How many lengths a member has.
    pub fn lengths(&self) -> usize {
        self.classes.iter().max().map_or(0, |last| last + 1)
    }

    /// Whether a term that matches the left side shows every length.
    pub fn is_settled_by_left(&self) -> bool {
        let shown = |class| {
            self.left_sums.iter().flat_map(|sum| &sum.lists).any(|&l| self.classes[l] == class)
        };
        (0..self.lengths()).all(shown)
    }

    /// Whether the left side has two lists side by side, and so may match one term in several ways.
    pub fn has_splits(&self) -> bool {
        let differ = |pair: &[Length]| self.classes[pair[0]] != self.classes[pair[1]];
        self.left_sums.iter().any(|sum| sum.lists.windows(2).any(differ))
    }
}

struct Analysis<'a> {
    equation: &'a Equation,
    /// A union-find forest of the lengths.
    parents: Vec<Length>,
    declared: Vec<DeclaredLengths>,
    /// The length of each variable in scope that is a list, by level.
    scope: Vec<Option<Length>>,
    /// The nearest `...` around here, and whether a list has been met under it.
    repetition: Option<(Length, bool)>,
    nodes: usize,
    sums: Vec<Sum>,
}

impl Analysis<'_> {
    fn fresh(&mut self) -> Length {
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    fn root(&self, mut length: Length) -> Length {
        while self.parents[length] != length {
            length = self.parents[length];
        }
        length
    }

    fn unite(&mut self, a: Length, b: Length) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b)] = a.min(b);
    }

    fn declare(&mut self) {
        let mut named = FxHashMap::default();
        for m in self.equation.metavariables() {
            let mut length = |name: &Name| match name.is_empty() {
                true => self.fresh(),
                false => *named.entry(name.clone()).or_insert_with(|| self.fresh()),
            };
            let whole = m.dots().whole().map(&mut length);
            let parameters =
                (0..m.parameters().len()).map(|i| m.dots().binder(i).map(&mut length)).collect();
            self.declared.push(DeclaredLengths { whole, parameters });
        }
    }

    fn template(&mut self, tree: &Tree) -> Result<Template> {
        let node = self.nodes;
        let here = |misuse| MisusedList { node, misuse };
        self.nodes += 1;
        match tree.symbol() {
            None => {
                let level = tree.level(self.scope.len()).map_or(0, |level| level.0);
                self.element(self.scope[level]).map_err(here).map(|()| Template::Variable(level))
            }
            Some(symbol @ Symbol::Metavariable(m)) => {
                let position =
                    self.equation.metavariables().iter().position(|own| own == m).unwrap_or(0);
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
                let (items, operator) = (self.items(symbol, tree)?, operation.operator());
                let sums =
                    self.sums(operator.name(), &operator.arity(), operator.lengths(), &items);
                let sums = sums.map_err(here)?;
                self.sums.extend(sums.iter().cloned());
                Ok(Template::Operation(operation.clone(), sums, items))
            }
        }
    }

    /// Notes a use of something that has this `length`, if it is a list.
    fn element(&mut self, length: Option<Length>) -> std::result::Result<(), Misuse> {
        if let Some(length) = length {
            let (around, _) = self.repetition.ok_or(Misuse::Undotted)?;
            self.unite(length, around);
            self.repetition = Some((around, true));
        }
        Ok(())
    }

    fn items(&mut self, symbol: &Symbol, tree: &Tree) -> Result<Vec<Item>> {
        let mut items = vec![];
        for (position, argument) in tree.arguments().iter().enumerate() {
            let (node, none) = (self.nodes, Dots::NONE);
            let (dots, body) =
                argument.dotted().inspect(|_| self.nodes += 1).unwrap_or((&none, argument));
            let names = symbol.binders(position).iter().map(|(name, _)| name.clone());
            let binders: Vec<_> = names
                .enumerate()
                .map(|(i, name)| (name, dots.binder(i).map(|_| self.fresh())))
                .collect();
            let repeats = dots.whole().map(|_| self.fresh());
            let outer = repeats.map(|length| self.repetition.replace((length, false)));
            self.scope.extend(binders.iter().rev().map(|(_, length)| *length));
            let body = deep(|| self.template(body))?;
            self.scope.truncate(self.scope.len() - binders.len());
            if let Some(outer) = outer
                && let Some((_, false)) = std::mem::replace(&mut self.repetition, outer)
            {
                let misuse =
                    if has_repetition(&body) { Misuse::Nested } else { Misuse::NothingToRepeat };
                return Err(MisusedList { node, misuse });
            }
            items.push(Item { repeats, binders, body });
        }
        Ok(items)
    }

    /// Each length of the operator `name`, which has these `lengths` when each of its `items` counts once.
    fn sums(
        &mut self,
        name: &Name,
        arity: &ListArity,
        lengths: &[usize],
        items: &[Item],
    ) -> std::result::Result<Vec<Sum>, Misuse> {
        // Each stretch of arguments or binders, with the length of the operator's that it fills.
        let mut stretches = vec![];
        for (place, span) in arity.places().iter().zip(arity.spans(lengths)) {
            stretches.push((
                place.repeats,
                Vec::from_iter(items[span.clone()].iter().map(|item| item.repeats)),
            ));
            for item in &items[span] {
                let mut written = item.binders.iter().map(|(_, length)| *length);
                for &slot in &place.binders {
                    stretches.push((
                        slot,
                        written.by_ref().take(slot.map_or(1, |n| lengths[n])).collect(),
                    ));
                }
            }
        }
        let mut sums: Vec<Option<Sum>> = vec![None; lengths.len()];
        for (slot, stretch) in stretches {
            let lists = Vec::from_iter(stretch.iter().flatten().copied());
            let sum = Sum { singles: stretch.len() - lists.len(), lists };
            match slot.map(|number| &mut sums[number]) {
                None if sum.lists.is_empty() => {}
                None => return Err(Misuse::NoListHere(name.clone())),
                Some(Some(first)) if first.singles == sum.singles => {
                    self.pair(&first.lists, sum.lists)
                }
                Some(Some(_)) => return Err(Misuse::Disagreement(name.clone())),
                Some(unseen) => *unseen = Some(sum),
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
                Some(shared) => _ = those.remove(shared),
                None => unshared.push(length),
            }
        }
        unshared.into_iter().zip(those).for_each(|(a, b)| self.unite(a, b));
    }
}

fn has_repetition(template: &Template) -> bool {
    match template {
        Template::Variable(_) => false,
        Template::Metavariable(_, items) | Template::Operation(_, _, items) => {
            items.iter().any(|item| item.repeats.is_some() || deep(|| has_repetition(&item.body)))
        }
    }
}
