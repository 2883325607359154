//! Proofs as the search keeps them: a term, and steps by numbered equations.

use soas_patterns::{Expr, ExprPath};

/// An equation by its number, and the side of it that is rewritten.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Use {
    pub equation: usize,
    pub from: usize,
}

impl Use {
    /// The same equation, from its other side.
    pub fn reversed(self) -> Use {
        Use { equation: self.equation, from: 1 - self.from }
    }
}

/// One step, and the whole term after it.
#[derive(Clone)]
pub struct Link {
    pub by: Use,
    pub path: ExprPath,
    pub to: Expr,
}

/// A term and the steps from it.
#[derive(Clone)]
pub struct Chain {
    pub start: Expr,
    pub links: Vec<Link>,
}

impl Chain {
    pub fn at(start: &Expr) -> Chain {
        Chain { start: start.clone(), links: vec![] }
    }

    pub fn end(&self) -> &Expr {
        self.links.last().map_or(&self.start, |link| &link.to)
    }

    pub fn terms(&self) -> impl DoubleEndedIterator<Item = &Expr> {
        [&self.start].into_iter().chain(self.links.iter().map(|link| &link.to))
    }

    pub fn reversed(&self) -> Chain {
        let back = |(link, to): (&Link, &Expr)| Link {
            by: link.by.reversed(),
            path: link.path.clone(),
            to: to.clone(),
        };
        let terms_before = self.terms().rev().skip(1);
        let links = self.links.iter().rev().zip(terms_before).map(back).collect();
        Chain { start: self.end().clone(), links }
    }

    pub fn then(mut self, rest: Chain) -> Chain {
        self.links.extend(rest.links);
        self
    }

    pub fn map(&self, change: impl Fn(&Expr) -> Expr) -> Chain {
        Chain {
            start: change(&self.start),
            links: self
                .links
                .iter()
                .map(|link| Link { to: change(&link.to), ..link.clone() })
                .collect(),
        }
    }
}
