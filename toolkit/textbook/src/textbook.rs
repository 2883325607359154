//! Renaming, substitution and metasubstitution as one writes them by hand, in steps that can each be got wrong.
//!
//! To put 5 for the free variable 0 of `lam(app(0, 1))`, where a number is a de Bruijn index:
//!
//! ```text
//! substitute(lam(app(0, 1)), [5])  goes under one binder, so it calls
//! lift([5])                        which keeps the bound 0, shifts the image, and gives [0, 6]
//! substitute(app(0, 1), [0, 6])    gives app(0, 6), so the answer is lam(app(0, 6))
//! ```
//!
//! A fault that overrides `lift` to leave out the shift gives `lam(app(0, 5))`.

use soas_families::{Context, Metavariable};
use soas_initial::tree::Symbol;

use crate::unchecked::{Scoped, Unchecked, UncheckedNode};

/// The operations on [`Unchecked`] trees. Every method is right as it stands; a fault overrides one.
///
/// A map is the list of its images, innermost variable first. `gamma` is the context of the tree.
pub trait Textbook: Send + Sync + 'static {
    /// What the argument of `node` at `position` binds.
    fn binders(&self, node: &UncheckedNode, position: usize) -> Context {
        node.binders(position)
    }

    /// What `node` is taken apart into.
    fn arguments(&self, node: &UncheckedNode) -> Vec<Unchecked> {
        node.arguments.clone()
    }

    /// `node` with new arguments.
    fn rebuild(&self, node: &UncheckedNode, arguments: Vec<Unchecked>) -> Unchecked {
        Unchecked::node(node.symbol.clone(), arguments)
    }

    /// `node` with `change(argument, its binders)` for each argument.
    fn each(
        &self,
        node: &UncheckedNode,
        change: &dyn Fn(&Unchecked, &Context) -> Unchecked,
    ) -> Unchecked {
        let mut arguments = Vec::with_capacity(node.arguments.len());
        for (position, argument) in node.arguments.iter().enumerate() {
            arguments.push(change(argument, &self.binders(node, position)));
        }
        let rebuilt = self.rebuild(node, arguments);
        // Some faults make terms grow doubly exponentially. Smaller cases catch them just as well.
        if rebuilt.size() > 5_000 {
            soas_laws::abandon("the results are too large");
        }
        rebuilt
    }

    /// Whether `t` has no free index from `cutoff` up, so that a walk can skip it.
    fn is_below(&self, t: &Unchecked, cutoff: usize) -> bool {
        t.bound() <= cutoff
    }

    /// Makes room for `theta` under the first `cutoff` variables of `gamma`.
    fn shift(&self, t: &Unchecked, gamma: &Context, cutoff: usize, theta: &Context) -> Unchecked {
        shift(self, t, gamma, cutoff, theta)
    }

    /// Takes the renaming ρ under `count` binders.
    fn lift_renaming(&self, rho: &[usize], count: usize) -> Vec<usize> {
        (0..count).chain(rho.iter().map(|index| index + count)).collect()
    }

    /// Renames each free variable of `t` (r t ρ).
    fn rename(&self, t: &Unchecked, rho: &[usize]) -> Unchecked {
        rename(self, t, rho)
    }

    /// Takes σ, whose images are in `delta`, under the binders `theta`.
    fn lift(&self, sigma: &[Unchecked], delta: &Context, theta: &Context) -> Vec<Unchecked> {
        let shifted = sigma.iter().map(|image| self.shift(image, delta, 0, theta));
        (0..theta.len()).map(Unchecked::Var).chain(shifted).collect()
    }

    /// Substitutes for each free variable of `t` (μ t σ), where the images are in `delta`.
    fn substitute(&self, t: &Unchecked, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        substitute(self, t, sigma, delta)
    }

    /// [`substitute`](Self::substitute) as it is called from outside.
    fn substitute_all(&self, t: &Scoped, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        self.substitute(&t.tree, sigma, delta)
    }

    /// Puts `images`, which are in `gamma`, for the innermost variables of `t`.
    fn substitute_innermost(&self, t: &Scoped, images: &[Unchecked], gamma: &Context) -> Unchecked {
        self.substitute_all(t, &with_rest(images, 0..gamma.len()), gamma)
    }

    /// The image of `m` (ζ m).
    fn look_up<'z>(
        &self,
        zeta: &'z [(Metavariable, Unchecked)],
        m: &Metavariable,
    ) -> Option<&'z Unchecked> {
        zeta.iter().find(|(known, _)| known == m).map(|(_, image)| image)
    }

    /// Takes ζ m, which is in Π + Γ, under the binders `theta`.
    fn weaken_image(
        &self,
        m: &Metavariable,
        image: &Unchecked,
        gamma: &Context,
        theta: &Context,
    ) -> Unchecked {
        self.shift(image, &(m.parameters() + gamma), m.parameters().len(), theta)
    }

    /// Puts `arguments` for the parameters of an image.
    fn fill(&self, image: &Unchecked, arguments: &[Unchecked], gamma: &Context) -> Unchecked {
        self.substitute(image, &with_rest(arguments, 0..gamma.len()), gamma)
    }

    /// Substitutes for the metavariables of `t` (msub t ζ).
    fn metasubstitute(
        &self,
        t: &Unchecked,
        zeta: &[(Metavariable, Unchecked)],
        gamma: &Context,
    ) -> Unchecked {
        metasubstitute(self, t, zeta, gamma)
    }
}

/// The textbook with nothing overridden.
#[derive(Clone, Copy, Debug)]
pub struct Faultless;

impl Textbook for Faultless {}

/// The map that is `first` on the innermost variables, and sends the others to `rest`.
pub fn with_rest(first: &[Unchecked], rest: impl Iterator<Item = usize>) -> Vec<Unchecked> {
    first.iter().cloned().chain(rest.map(Unchecked::Var)).collect()
}

// The recursions stand outside the trait, so that a fault can change one case and keep the others.
// An index that a map lacks stays as it is: only a fault makes one.

/// The right [`Textbook::shift`] at the root of `t`, with the steps of `book` below it.
pub fn shift(
    book: &(impl Textbook + ?Sized),
    t: &Unchecked,
    gamma: &Context,
    cutoff: usize,
    theta: &Context,
) -> Unchecked {
    match t {
        _ if book.is_below(t, cutoff) => t.clone(),
        Unchecked::Var(index) => Unchecked::Var(index + theta.len()),
        Unchecked::Node(node) => book.each(node, &|argument, bound| {
            book.shift(argument, &(bound + gamma), cutoff + bound.len(), theta)
        }),
    }
}

/// The right [`Textbook::rename`] at the root of `t`, with the steps of `book` below it.
pub fn rename(book: &(impl Textbook + ?Sized), t: &Unchecked, rho: &[usize]) -> Unchecked {
    match t {
        _ if book.is_below(t, 0) => t.clone(),
        Unchecked::Var(index) => Unchecked::Var(*rho.get(*index).unwrap_or(index)),
        Unchecked::Node(node) => book.each(node, &|argument, bound| {
            book.rename(argument, &book.lift_renaming(rho, bound.len()))
        }),
    }
}

/// The right [`Textbook::substitute`] at the root of `t`, with the steps of `book` below it.
pub fn substitute(
    book: &(impl Textbook + ?Sized),
    t: &Unchecked,
    sigma: &[Unchecked],
    delta: &Context,
) -> Unchecked {
    match t {
        _ if book.is_below(t, 0) => t.clone(),
        Unchecked::Var(index) => sigma.get(*index).unwrap_or(t).clone(),
        Unchecked::Node(node) => book.each(node, &|argument, bound| {
            if bound.is_empty() {
                return book.substitute(argument, sigma, delta);
            }
            let lifted = book.lift(sigma, delta, bound);
            book.substitute(argument, &lifted, &(bound + delta))
        }),
    }
}

/// The right [`Textbook::metasubstitute`] at the root of `t`, with the steps of `book` below it.
pub fn metasubstitute(
    book: &(impl Textbook + ?Sized),
    t: &Unchecked,
    zeta: &[(Metavariable, Unchecked)],
    gamma: &Context,
) -> Unchecked {
    let Unchecked::Node(node) = t else { return t.clone() };
    if let Symbol::Metavariable(m) = &node.symbol
        && let Some(image) = book.look_up(zeta, m)
    {
        let arguments = node.arguments.iter().map(|a| book.metasubstitute(a, zeta, gamma));
        return book.fill(image, &Vec::from_iter(arguments), gamma);
    }
    book.each(node, &|argument, bound| {
        if bound.is_empty() {
            return book.metasubstitute(argument, zeta, gamma);
        }
        let weakened =
            zeta.iter().map(|(m, image)| (m.clone(), book.weaken_image(m, image, gamma, bound)));
        book.metasubstitute(argument, &Vec::from_iter(weakened), &(bound + gamma))
    })
}
