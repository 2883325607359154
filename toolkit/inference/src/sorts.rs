//! Equations between sorts, solved by union-find.
//!
//! Cycles are looked for once, at the end, which keeps a deep term near-linear. That is why this is
//! not `soas_families::Unifier`: a matcher must refuse a cycle at once, and take a choice back.

use rustc_hash::FxHashMap;
use soas_families::{Name, Sort, SortConstructor, deep};

/// A sort that may be only partly known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct OpenSort(usize);

enum SortShape {
    Open,
    /// A base sort, or a sort variable that the user wrote and so stands only for itself.
    Atom(Sort),
    Applied(SortConstructor, Vec<OpenSort>),
}

struct SortEntry {
    shape: SortShape,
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
pub struct Constraints {
    entries: Vec<SortEntry>,
    atoms: FxHashMap<Sort, OpenSort>,
    /// The atom that was last asked for, which is most often the next.
    latest: Option<OpenSort>,
}

impl Constraints {
    fn add(&mut self, shape: SortShape) -> OpenSort {
        self.entries.push(SortEntry { shape, parent: self.entries.len(), rank: 0 });
        OpenSort(self.entries.len() - 1)
    }

    pub fn open(&mut self) -> OpenSort {
        self.add(SortShape::Open)
    }

    /// `sort`, with `sorts` for its `parameters`.
    pub fn instance(&mut self, sort: &Sort, parameters: &[Sort], sorts: &[OpenSort]) -> OpenSort {
        if let Some(constructor) = sort.constructor()
            && constructor.arity() > 0
        {
            let arguments = deep(|| {
                sort.arguments().iter().map(|a| self.instance(a, parameters, sorts)).collect()
            });
            return self.add(SortShape::Applied(constructor.clone(), arguments));
        }
        if let Some(position) = parameters.iter().position(|parameter| parameter == sort) {
            return sorts[position];
        }
        self.atom(sort)
    }

    /// The one entry for `sort`, which has no arguments.
    #[inline]
    fn atom(&mut self, sort: &Sort) -> OpenSort {
        if let Some(latest) = self.latest
            && let SortShape::Atom(known) = &self.entries[latest.0].shape
            && known == sort
        {
            return latest;
        }
        let atom = match self.atoms.get(sort) {
            Some(&atom) => atom,
            None => {
                let atom = self.add(SortShape::Atom(sort.clone()));
                self.atoms.insert(sort.clone(), atom);
                atom
            }
        };
        self.latest = Some(atom);
        atom
    }

    fn root(&self, OpenSort(mut at): OpenSort) -> usize {
        while self.entries[at].parent != at {
            at = self.entries[at].parent;
        }
        at
    }

    pub fn head(&self, sort: OpenSort) -> Option<&Name> {
        match &self.entries[self.root(sort)].shape {
            SortShape::Open => None,
            SortShape::Atom(atom) => Some(atom.name()),
            SortShape::Applied(constructor, _) => Some(constructor.name()),
        }
    }

    /// Makes the two equal if it can. If it cannot, they still show how they differ.
    pub fn unify(&mut self, a: OpenSort, b: OpenSort) -> bool {
        let a = self.root(a);
        let b = self.root(b);
        if a == b {
            return true;
        }
        let pairs: Vec<_> = match (&self.entries[a].shape, &self.entries[b].shape) {
            (SortShape::Open, _) | (_, SortShape::Open) => vec![],
            (SortShape::Applied(f, xs), SortShape::Applied(g, ys)) if f == g => {
                xs.iter().copied().zip(ys.iter().copied()).collect()
            }
            _ => return false,
        };
        // A known shape must stay the root. Otherwise the one of higher rank does.
        let weight =
            |at: usize| (!matches!(self.entries[at].shape, SortShape::Open), self.entries[at].rank);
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

    /// Turns open sorts into sorts. What is still open becomes a sort variable that is not `taken`.
    pub fn resolver<'a>(&'a self, taken: &'a dyn Fn(&str) -> bool) -> Resolver<'a> {
        Resolver {
            constraints: self,
            taken,
            named: 0,
            resolutions: vec![Resolution::Waiting; self.entries.len()],
        }
    }
}

pub struct Resolver<'a> {
    constraints: &'a Constraints,
    taken: &'a dyn Fn(&str) -> bool,
    named: usize,
    resolutions: Vec<Resolution>,
}

impl Resolver<'_> {
    /// `None` if the sort would be infinite.
    pub fn sort(&mut self, open: OpenSort) -> Option<Sort> {
        let root = self.constraints.root(open);
        match &self.resolutions[root] {
            Resolution::Done(sort) => return Some(sort.clone()),
            Resolution::Started => return None,
            Resolution::Waiting => self.resolutions[root] = Resolution::Started,
        }
        let sort = match &self.constraints.entries[root].shape {
            SortShape::Open => self.fresh(),
            SortShape::Atom(sort) => sort.clone(),
            SortShape::Applied(constructor, arguments) => {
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
            let letter = LETTERS[self.named % LETTERS.len()];
            let round = self.named / LETTERS.len();
            let sort = Sort::variable(if round == 0 {
                letter.to_string()
            } else {
                format!("{letter}{round}")
            });
            self.named += 1;
            if !self.constraints.atoms.contains_key(&sort) && !(self.taken)(sort.name()) {
                return sort;
            }
        }
    }
}
