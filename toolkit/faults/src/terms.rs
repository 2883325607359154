//! Wrong operations on terms, each as a [`Textbook`] with one step overridden.
//!
//! [`all`](crate::all) says what each does wrong.

use std::rc::Rc;

use soas_families::{Context, Index, Metavariable};
use soas_initial::tree::Symbol;
use soas_textbook::textbook::{
    Faultless, Textbook, metasubstitute, rename, shift, substitute, with_rest,
};
use soas_textbook::unchecked::{Scoped, Unchecked, UncheckedNode};

fn is_metavariable(t: &Unchecked) -> bool {
    matches!(t, Unchecked::Node(node) if matches!(node.symbol, Symbol::Metavariable(_)))
}

/// At most one variable of `theta`.
fn at_most_one(theta: &Context) -> &Context {
    theta.skip(theta.len().saturating_sub(1))
}

pub struct NoLift;
impl Textbook for NoLift {
    fn substitute(&self, t: &Unchecked, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        match t {
            Unchecked::Node(node) => {
                self.each(node, &|a, bound| self.substitute(a, sigma, &(bound + delta)))
            }
            _ => substitute(self, t, sigma, delta),
        }
    }
}

pub struct LiftWithoutWeakening;
impl Textbook for LiftWithoutWeakening {
    fn lift(&self, sigma: &[Unchecked], _: &Context, theta: &Context) -> Vec<Unchecked> {
        (0..theta.len()).map(Unchecked::Var).chain(sigma.iter().cloned()).collect()
    }
}

pub struct LiftByOne;
impl Textbook for LiftByOne {
    fn lift(&self, sigma: &[Unchecked], delta: &Context, theta: &Context) -> Vec<Unchecked> {
        let shifted = sigma.iter().map(|image| self.shift(image, delta, 0, at_most_one(theta)));
        (0..theta.len()).map(Unchecked::Var).chain(shifted).collect()
    }
}

pub struct BindersReversed;
impl Textbook for BindersReversed {
    fn lift(&self, sigma: &[Unchecked], delta: &Context, theta: &Context) -> Vec<Unchecked> {
        let mut lifted = Faultless.lift(sigma, delta, theta);
        lifted[..theta.len()].reverse();
        lifted
    }
}

pub struct RenamingNotLifted;
impl Textbook for RenamingNotLifted {
    fn lift_renaming(&self, rho: &[usize], _: usize) -> Vec<usize> {
        rho.to_vec()
    }
}

pub struct BinderCoversAll;
impl Textbook for BinderCoversAll {
    fn binders(&self, node: &UncheckedNode, _: usize) -> Context {
        (0..node.arguments.len())
            .map(|i| node.binders(i))
            .max_by_key(Context::len)
            .unwrap_or_default()
    }
}

pub struct ShiftIgnoresOtherSorts;
impl Textbook for ShiftIgnoresOtherSorts {
    fn shift(&self, t: &Unchecked, gamma: &Context, cutoff: usize, theta: &Context) -> Unchecked {
        match t {
            Unchecked::Var(index) if *index >= cutoff => {
                let its_sort = gamma.get(Index(*index)).map(|(_, sort)| sort);
                let alike = theta.sorts().filter(|&sort| Some(sort) == its_sort).count();
                Unchecked::Var(index + alike)
            }
            _ => shift(self, t, gamma, cutoff, theta),
        }
    }
}

pub struct ShiftMovesBound;
impl Textbook for ShiftMovesBound {
    fn shift(&self, t: &Unchecked, gamma: &Context, cutoff: usize, theta: &Context) -> Unchecked {
        match t {
            Unchecked::Node(node) => {
                self.each(node, &|a, bound| self.shift(a, &(bound + gamma), cutoff, theta))
            }
            _ => shift(self, t, gamma, cutoff, theta),
        }
    }
}

pub struct ShiftOffByOne;
impl Textbook for ShiftOffByOne {
    fn shift(&self, t: &Unchecked, gamma: &Context, cutoff: usize, theta: &Context) -> Unchecked {
        if *t == Unchecked::Var(cutoff) { t.clone() } else { shift(self, t, gamma, cutoff, theta) }
    }
}

pub struct ShiftSkipsMeta;
impl Textbook for ShiftSkipsMeta {
    fn shift(&self, t: &Unchecked, gamma: &Context, cutoff: usize, theta: &Context) -> Unchecked {
        if is_metavariable(t) { t.clone() } else { shift(self, t, gamma, cutoff, theta) }
    }
}

pub struct RenamingSkipsMeta;
impl Textbook for RenamingSkipsMeta {
    fn rename(&self, t: &Unchecked, rho: &[usize]) -> Unchecked {
        if is_metavariable(t) { t.clone() } else { rename(self, t, rho) }
    }
}

pub struct SubstitutionSkipsMeta;
impl Textbook for SubstitutionSkipsMeta {
    fn substitute(&self, t: &Unchecked, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        if is_metavariable(t) { t.clone() } else { substitute(self, t, sigma, delta) }
    }
}

pub struct LastArgumentSkipped;
impl Textbook for LastArgumentSkipped {
    fn substitute(&self, t: &Unchecked, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        match (t, substitute(self, t, sigma, delta)) {
            (Unchecked::Node(old), Unchecked::Node(new))
                if old.arguments.len() > 1 && !is_metavariable(t) =>
            {
                let last = old.arguments.len() - 1;
                self.rebuild(old, [&new.arguments[..last], &old.arguments[last..]].concat())
            }
            (_, right) => right,
        }
    }
}

pub struct Sequential;
impl Textbook for Sequential {
    fn substitute_all(&self, t: &Scoped, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        let mut tree = t.tree.clone();
        for (index, image) in sigma.iter().enumerate() {
            let mut one = with_rest(&[], 0..=index);
            one[index] = image.clone();
            tree = self.substitute(&tree, &with_rest(&one, index + 1..tree.bound()), delta);
        }
        tree
    }
}

pub struct SubstitutesAgain;
impl Textbook for SubstitutesAgain {
    fn substitute(&self, t: &Unchecked, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        match (t, substitute(self, t, sigma, delta)) {
            (Unchecked::Var(_), image @ Unchecked::Node(_)) => {
                Faultless.substitute(&image, sigma, delta)
            }
            (_, right) => right,
        }
    }
}

pub struct RestNotLowered;
impl Textbook for RestNotLowered {
    fn substitute_innermost(&self, t: &Scoped, images: &[Unchecked], gamma: &Context) -> Unchecked {
        self.substitute_all(t, &with_rest(images, images.len()..t.context.len()), gamma)
    }
}

pub struct TwoSwapped;
impl Textbook for TwoSwapped {
    fn substitute_innermost(&self, t: &Scoped, images: &[Unchecked], gamma: &Context) -> Unchecked {
        Faultless.substitute_innermost(t, &Vec::from_iter(images.iter().rev().cloned()), gamma)
    }
}

pub struct StaleBound;
impl Textbook for StaleBound {
    fn rebuild(&self, node: &UncheckedNode, arguments: Vec<Unchecked>) -> Unchecked {
        let size = 1 + arguments.iter().map(Unchecked::size).sum::<usize>();
        Unchecked::Node(Rc::new(UncheckedNode {
            symbol: node.symbol.clone(),
            arguments,
            bound: node.bound,
            size,
        }))
    }
}

pub struct BoundOffByOne;
impl Textbook for BoundOffByOne {
    fn is_below(&self, t: &Unchecked, cutoff: usize) -> bool {
        match t {
            Unchecked::Var(_) => t.bound() <= cutoff,
            Unchecked::Node(_) => t.bound() <= cutoff + 1,
        }
    }
}

pub struct ZetaNotWeakened;
impl Textbook for ZetaNotWeakened {
    fn weaken_image(
        &self,
        _: &Metavariable,
        image: &Unchecked,
        _: &Context,
        _: &Context,
    ) -> Unchecked {
        image.clone()
    }
}

pub struct ZetaParametersWeakened;
impl Textbook for ZetaParametersWeakened {
    fn weaken_image(
        &self,
        m: &Metavariable,
        image: &Unchecked,
        gamma: &Context,
        theta: &Context,
    ) -> Unchecked {
        self.shift(image, &(m.parameters() + gamma), 0, theta)
    }
}

pub struct ZetaWeakenedByOne;
impl Textbook for ZetaWeakenedByOne {
    fn weaken_image(
        &self,
        m: &Metavariable,
        image: &Unchecked,
        gamma: &Context,
        theta: &Context,
    ) -> Unchecked {
        Faultless.weaken_image(m, image, gamma, at_most_one(theta))
    }
}

pub struct ParametersReversed;
impl Textbook for ParametersReversed {
    fn fill(&self, image: &Unchecked, arguments: &[Unchecked], gamma: &Context) -> Unchecked {
        Faultless.fill(image, &Vec::from_iter(arguments.iter().rev().cloned()), gamma)
    }
}

pub struct ImageNotLowered;
impl Textbook for ImageNotLowered {
    fn fill(&self, image: &Unchecked, arguments: &[Unchecked], gamma: &Context) -> Unchecked {
        self.substitute(image, &with_rest(arguments, (arguments.len()..).take(gamma.len())), gamma)
    }
}

pub struct MetaArgumentsSkipped;
impl Textbook for MetaArgumentsSkipped {
    fn metasubstitute(
        &self,
        t: &Unchecked,
        zeta: &[(Metavariable, Unchecked)],
        gamma: &Context,
    ) -> Unchecked {
        if let Unchecked::Node(node) = t
            && let Symbol::Metavariable(m) = &node.symbol
            && let Some(image) = self.look_up(zeta, m)
        {
            return self.fill(image, &node.arguments, gamma);
        }
        metasubstitute(self, t, zeta, gamma)
    }
}

pub struct SequentialMeta;
impl Textbook for SequentialMeta {
    fn metasubstitute(
        &self,
        t: &Unchecked,
        zeta: &[(Metavariable, Unchecked)],
        gamma: &Context,
    ) -> Unchecked {
        let mut tree = t.clone();
        for one in zeta.chunks(1) {
            tree = Faultless.metasubstitute(&tree, one, gamma);
        }
        tree
    }
}

pub struct MetavariablesConfused;
impl Textbook for MetavariablesConfused {
    fn look_up<'z>(
        &self,
        zeta: &'z [(Metavariable, Unchecked)],
        m: &Metavariable,
    ) -> Option<&'z Unchecked> {
        zeta.iter()
            .find(|(n, _)| n.parameters() == m.parameters() && n.sort() == m.sort())
            .map(|(_, image)| image)
    }
}

pub struct RenamingImagesNotShifted;
impl Textbook for RenamingImagesNotShifted {
    fn lift_renaming(&self, rho: &[usize], count: usize) -> Vec<usize> {
        (0..count).chain(rho.iter().copied()).collect()
    }
}

pub struct ImagesByLevel;
impl Textbook for ImagesByLevel {
    fn substitute_all(&self, t: &Scoped, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        self.substitute(&t.tree, &Vec::from_iter(sigma.iter().rev().cloned()), delta)
    }
}

pub struct UnfoldReverses;
impl Textbook for UnfoldReverses {
    fn arguments(&self, node: &UncheckedNode) -> Vec<Unchecked> {
        let mut arguments = node.arguments.clone();
        if let Symbol::Metavariable(_) = node.symbol {
            arguments.reverse();
        }
        arguments
    }
}
