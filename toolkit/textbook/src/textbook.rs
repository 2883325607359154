//! Renaming, substitution and metasubstitution as one writes them by hand, in steps that can each be got wrong.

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
        let arguments = node
            .arguments
            .iter()
            .enumerate()
            .map(|(i, argument)| change(argument, &self.binders(node, i)));
        let rebuilt = self.rebuild(node, arguments.collect());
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
        (0..theta.len())
            .map(Unchecked::Var)
            .chain(sigma.iter().map(|s| self.shift(s, delta, 0, theta)))
            .collect()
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
        Unchecked::Node(node) => book
            .each(node, &|a, bound| book.shift(a, &(bound + gamma), cutoff + bound.len(), theta)),
    }
}

pub fn rename(book: &(impl Textbook + ?Sized), t: &Unchecked, rho: &[usize]) -> Unchecked {
    match t {
        _ if book.is_below(t, 0) => t.clone(),
        Unchecked::Var(index) => Unchecked::Var(*rho.get(*index).unwrap_or(index)),
        Unchecked::Node(node) => {
            book.each(node, &|a, bound| book.rename(a, &book.lift_renaming(rho, bound.len())))
        }
    }
}

pub fn substitute(
    book: &(impl Textbook + ?Sized),
    t: &Unchecked,
    sigma: &[Unchecked],
    delta: &Context,
) -> Unchecked {
    match t {
        _ if book.is_below(t, 0) => t.clone(),
        Unchecked::Var(index) => sigma.get(*index).unwrap_or(t).clone(),
        Unchecked::Node(node) => book.each(node, &|a, bound| match bound.is_empty() {
            true => book.substitute(a, sigma, delta),
            false => book.substitute(a, &book.lift(sigma, delta, bound), &(bound + delta)),
        }),
    }
}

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
        return book.fill(
            image,
            &Vec::from_iter(node.arguments.iter().map(|a| book.metasubstitute(a, zeta, gamma))),
            gamma,
        );
    }
    book.each(node, &|a, bound| match bound.is_empty() {
        true => book.metasubstitute(a, zeta, gamma),
        false => {
            let weakened = zeta
                .iter()
                .map(|(m, image)| (m.clone(), book.weaken_image(m, image, gamma, bound)));
            book.metasubstitute(a, &weakened.collect::<Vec<_>>(), &(bound + gamma))
        }
    })
}
