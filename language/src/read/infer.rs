//! Sort inference, by union-find. Cycles are looked for once, at the end, which keeps it near-linear.

use rustc_hash::FxHashMap;
use soas_families::{Sort, SortConstructor, deep};

/// A sort that may be only partly known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Unknown(usize);

enum Shape {
    Open,
    /// A base sort, or a sort variable that the user wrote and so stands only for itself.
    Atom(Sort),
    Applied(SortConstructor, Vec<Unknown>),
}

struct Entry {
    shape: Shape,
    parent: usize,
    rank: u8,
}

#[derive(Clone, Default)]
enum Resolution {
    #[default]
    Waiting,
    Started,
    Done(Sort),
}

#[derive(Default)]
pub struct Inference {
    entries: Vec<Entry>,
    atoms: FxHashMap<Sort, Unknown>,
}

impl Inference {
    fn add(&mut self, shape: Shape) -> Unknown {
        self.entries.push(Entry { shape, parent: self.entries.len(), rank: 0 });
        Unknown(self.entries.len() - 1)
    }

    pub fn open(&mut self) -> Unknown {
        self.add(Shape::Open)
    }

    pub fn known(&mut self, sort: &Sort) -> Unknown {
        self.instance(sort, &[], &[])
    }

    /// `sort`, with `unknowns` for its `parameters`.
    pub fn instance(&mut self, sort: &Sort, parameters: &[Sort], unknowns: &[Unknown]) -> Unknown {
        if let Some(constructor) = sort.constructor().filter(|constructor| constructor.arity() > 0)
        {
            let arguments = deep(|| {
                sort.arguments().iter().map(|a| self.instance(a, parameters, unknowns)).collect()
            });
            return self.add(Shape::Applied(constructor.clone(), arguments));
        }
        if let Some(position) = parameters.iter().position(|parameter| parameter == sort) {
            return unknowns[position];
        }
        self.atoms.get(sort).copied().unwrap_or_else(|| {
            let atom = self.add(Shape::Atom(sort.clone()));
            self.atoms.insert(sort.clone(), atom);
            atom
        })
    }

    fn root(&self, Unknown(mut at): Unknown) -> usize {
        while self.entries[at].parent != at {
            at = self.entries[at].parent;
        }
        at
    }

    /// Makes the two equal if it can. If it cannot, they still show how they differ.
    pub fn unify(&mut self, a: Unknown, b: Unknown) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        let pairs: Vec<_> = match (&self.entries[a].shape, &self.entries[b].shape) {
            _ if a == b => return true,
            (Shape::Open, _) | (_, Shape::Open) => vec![],
            (Shape::Applied(f, xs), Shape::Applied(g, ys)) if f == g => {
                xs.iter().copied().zip(ys.iter().copied()).collect()
            }
            _ => return false,
        };
        let weight =
            |at: usize| (!matches!(self.entries[at].shape, Shape::Open), self.entries[at].rank);
        let (child, parent) = if weight(a) <= weight(b) { (a, b) } else { (b, a) };
        // Linked before the arguments are unified, so that this ends on a cycle.
        self.entries[child].parent = parent;
        if self.entries[child].rank == self.entries[parent].rank {
            self.entries[parent].rank += 1;
        }
        let unified = pairs.is_empty() || deep(|| pairs.into_iter().all(|(x, y)| self.unify(x, y)));
        if !unified {
            self.entries[child].parent = child;
        }
        unified
    }

    /// Turns unknowns into sorts. What is still open becomes a sort variable that is not `taken`.
    pub fn resolver<'a>(&'a self, taken: &'a dyn Fn(&str) -> bool) -> Resolver<'a> {
        Resolver {
            inference: self,
            taken,
            named: 0,
            resolutions: vec![Resolution::Waiting; self.entries.len()],
        }
    }
}

pub struct Resolver<'a> {
    inference: &'a Inference,
    taken: &'a dyn Fn(&str) -> bool,
    named: usize,
    resolutions: Vec<Resolution>,
}

impl Resolver<'_> {
    /// `None` if the sort would be infinite.
    pub fn sort(&mut self, unknown: Unknown) -> Option<Sort> {
        let root = self.inference.root(unknown);
        match &self.resolutions[root] {
            Resolution::Done(sort) => return Some(sort.clone()),
            Resolution::Started => return None,
            Resolution::Waiting => self.resolutions[root] = Resolution::Started,
        }
        let sort = match &self.inference.entries[root].shape {
            Shape::Open => self.fresh(),
            Shape::Atom(sort) => sort.clone(),
            Shape::Applied(constructor, arguments) => {
                let arguments =
                    deep(|| arguments.iter().map(|&a| self.sort(a)).collect::<Option<_>>())?;
                constructor.apply(arguments).ok()?
            }
        };
        self.resolutions[root] = Resolution::Done(sort.clone());
        Some(sort)
    }

    fn fresh(&mut self) -> Sort {
        const LETTERS: [char; 8] = ['α', 'β', 'γ', 'δ', 'ε', 'ζ', 'η', 'θ'];
        loop {
            let (letter, round) = (LETTERS[self.named % LETTERS.len()], self.named / LETTERS.len());
            let sort = Sort::variable(if round == 0 {
                letter.to_string()
            } else {
                format!("{letter}{round}")
            });
            self.named += 1;
            if !self.inference.atoms.contains_key(&sort) && !(self.taken)(sort.name()) {
                return sort;
            }
        }
    }
}
