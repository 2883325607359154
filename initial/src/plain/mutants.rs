//! Faults that people make, each as a wrong [`Textbook`] for the unchanged laws to catch.

use std::rc::Rc;

use soas_families::testing::Suite;
use soas_families::{Context, Index, Metavariable};
use soas_laws::Law;
use soas_signatures::{Argument, Signature};

use super::textbook::{metasubstitute, rename, shift, substitute, with_rest};
use super::{Faultless, Implementation, Node, Plain, Scoped, Textbook};
use crate::tree::Symbol;

/// An implementation with one fault.
#[derive(Clone)]
pub struct Mutant {
    /// A stable name.
    pub name: &'static str,
    /// What it does wrong.
    pub fault: &'static str,
    needs: Needs,
    implementation: Implementation,
}

/// What a signature must have for a fault to make any difference.
#[derive(Clone, Copy)]
enum Needs {
    /// Variables, metavariables and δ are enough.
    Nothing,
    Binder,
    MultiBinder,
    TwoSorts,
    Argument,
    TwoArguments,
    UnevenBinders,
}

impl Mutant {
    /// What `signature` lacks to express the fault, if anything.
    pub fn not_applicable(&self, signature: &Signature) -> Option<&'static str> {
        let any = |test: fn(&[Argument]) -> bool| {
            signature.operators().iter().any(|o| test(o.arguments()))
        };
        let (met, lack) = match self.needs {
            Needs::Nothing => return None,
            Needs::Binder => (signature.binds(), "no operator binds a variable"),
            Needs::MultiBinder => (
                any(|places| places.iter().any(|a| a.binders.len() > 1)),
                "no argument binds two variables",
            ),
            Needs::TwoSorts => (signature.exhaustive_sorts().len() > 1, "there is only one sort"),
            Needs::Argument => (any(|places| !places.is_empty()), "no operator takes an argument"),
            Needs::TwoArguments => {
                (any(|places| places.len() > 1), "no operator has two arguments")
            }
            Needs::UnevenBinders => (
                any(|places| places.iter().any(|a| a.binders.len() != places[0].binders.len())),
                "no operator binds more in one argument than in another",
            ),
        };
        (!met).then_some(lack)
    }

    /// The laws, with this mutant in the place of terms.
    pub fn laws(&self, signature: &Signature) -> Vec<Law> {
        let mut suite = Suite::new(signature.clone());
        crate::testing::syntax_laws(&mut suite, &self.implementation);
        suite.into_laws()
    }
}

fn mutant(name: &'static str, needs: Needs, fault: &'static str, book: impl Textbook) -> Mutant {
    Mutant { name, fault, needs, implementation: Implementation::new(name, book) }
}

/// All the faults.
#[rustfmt::skip]
pub fn all() -> Vec<Mutant> {
    use Needs::*;
    vec![
        mutant("no-lift", Binder, "substitution goes under a binder without lifting", NoLift),
        mutant("lift-without-weakening", Nothing, "lift does not weaken the images", LiftWithoutWeakening),
        mutant("lift-by-one", Nothing, "lift weakens by one, however many variables are bound", LiftByOne),
        mutant("binders-reversed", Nothing, "lift reverses the bound variables", BindersReversed),
        mutant("renaming-not-lifted", Binder, "renaming goes under a binder without lifting", RenamingNotLifted),
        mutant("binder-covers-all-arguments", UnevenBinders, "what one argument binds is taken to be bound in all", BinderCoversAll),
        mutant("shift-ignores-other-sorts", TwoSorts, "a shift counts only new variables of the same sort", ShiftIgnoresOtherSorts),
        mutant("shift-moves-bound-variables", Binder, "a shift keeps its cutoff under a binder", ShiftMovesBound),
        mutant("shift-off-by-one", Nothing, "a shift misses the index at its cutoff", ShiftOffByOne),
        mutant("shift-skips-metavariable-arguments", Nothing, "a shift does not enter m[…]", ShiftSkipsMeta),
        mutant("renaming-skips-metavariable-arguments", Nothing, "renaming does not enter m[…]", RenamingSkipsMeta),
        mutant("substitution-skips-metavariable-arguments", Nothing, "substitution does not enter m[…]", SubstitutionSkipsMeta),
        mutant("last-argument-skipped", TwoArguments, "substitution forgets an operator's last argument", LastArgumentSkipped),
        mutant("sequential-substitution", Nothing, "the variables are substituted one after another", Sequential),
        mutant("images-substituted-again", Nothing, "substitution also enters what it has put in", SubstitutesAgain),
        mutant("rest-not-lowered", Nothing, "[s/] leaves the indices of the other variables as they were", RestNotLowered),
        mutant("two-variables-swapped", Nothing, "[s₁, s₂/] swaps its terms", TwoSwapped),
        mutant("stale-cached-bound", Argument, "a rebuilt node keeps its old bound on free indices", StaleBound),
        mutant("cached-bound-off-by-one", Nothing, "a subterm is skipped though one of its indices is affected", BoundOffByOne),
        mutant("zeta-not-weakened", Binder, "ζ goes under a binder without weakening", ZetaNotWeakened),
        mutant("zeta-parameters-weakened", Binder, "weakening ζ moves its parameters too", ZetaParametersWeakened),
        mutant("zeta-weakened-by-one", MultiBinder, "ζ is weakened by one, however many variables are bound", ZetaWeakenedByOne),
        mutant("parameters-reversed", Nothing, "a metavariable's arguments fill its parameters in reverse", ParametersReversed),
        mutant("image-context-not-lowered", Nothing, "ζ m keeps room for its parameters after they are filled", ImageNotLowered),
        mutant("metavariable-arguments-skipped", Nothing, "metasubstitution does not enter m[…]", MetaArgumentsSkipped),
        mutant("sequential-metasubstitution", Nothing, "the metavariables are substituted one after another", SequentialMeta),
        mutant("metavariables-confused", Nothing, "metavariables of one arity are taken for each other", MetavariablesConfused),
    ]
}

fn is_metavariable(t: &Plain) -> bool {
    matches!(t, Plain::Node(node) if matches!(node.symbol, Symbol::Metavariable(_)))
}

/// At most one variable of `theta`.
fn first_of(theta: &Context) -> &Context {
    theta.skip(theta.len().saturating_sub(1))
}

struct NoLift;
impl Textbook for NoLift {
    fn substitute(&self, t: &Plain, sigma: &[Plain], delta: &Context) -> Plain {
        match t {
            Plain::Node(node) => {
                self.each(node, &|a, bound| self.substitute(a, sigma, &(bound + delta)))
            }
            _ => substitute(self, t, sigma, delta),
        }
    }
}

struct LiftWithoutWeakening;
impl Textbook for LiftWithoutWeakening {
    fn lift(&self, sigma: &[Plain], _: &Context, theta: &Context) -> Vec<Plain> {
        (0..theta.len()).map(Plain::Var).chain(sigma.iter().cloned()).collect()
    }
}

struct LiftByOne;
impl Textbook for LiftByOne {
    fn lift(&self, sigma: &[Plain], delta: &Context, theta: &Context) -> Vec<Plain> {
        (0..theta.len())
            .map(Plain::Var)
            .chain(sigma.iter().map(|s| self.shift(s, delta, 0, first_of(theta))))
            .collect()
    }
}

struct BindersReversed;
impl Textbook for BindersReversed {
    fn lift(&self, sigma: &[Plain], delta: &Context, theta: &Context) -> Vec<Plain> {
        let mut lifted = Faultless.lift(sigma, delta, theta);
        lifted[..theta.len()].reverse();
        lifted
    }
}

struct RenamingNotLifted;
impl Textbook for RenamingNotLifted {
    fn lift_renaming(&self, rho: &[usize], _: usize) -> Vec<usize> {
        rho.to_vec()
    }
}

struct BinderCoversAll;
impl Textbook for BinderCoversAll {
    fn binders(&self, node: &Node, _: usize) -> Context {
        (0..node.arguments.len())
            .map(|i| node.binders(i))
            .max_by_key(Context::len)
            .unwrap_or_default()
    }
}

struct ShiftIgnoresOtherSorts;
impl Textbook for ShiftIgnoresOtherSorts {
    fn shift(&self, t: &Plain, gamma: &Context, cutoff: usize, theta: &Context) -> Plain {
        match t {
            Plain::Var(index) if *index >= cutoff => {
                let own = gamma.get(Index(*index)).map(|(_, sort)| sort);
                Plain::Var(index + theta.sorts().filter(|&sort| Some(sort) == own).count())
            }
            _ => shift(self, t, gamma, cutoff, theta),
        }
    }
}

struct ShiftMovesBound;
impl Textbook for ShiftMovesBound {
    fn shift(&self, t: &Plain, gamma: &Context, cutoff: usize, theta: &Context) -> Plain {
        match t {
            Plain::Node(node) => {
                self.each(node, &|a, bound| self.shift(a, &(bound + gamma), cutoff, theta))
            }
            _ => shift(self, t, gamma, cutoff, theta),
        }
    }
}

struct ShiftOffByOne;
impl Textbook for ShiftOffByOne {
    fn shift(&self, t: &Plain, gamma: &Context, cutoff: usize, theta: &Context) -> Plain {
        if *t == Plain::Var(cutoff) { t.clone() } else { shift(self, t, gamma, cutoff, theta) }
    }
}

struct ShiftSkipsMeta;
impl Textbook for ShiftSkipsMeta {
    fn shift(&self, t: &Plain, gamma: &Context, cutoff: usize, theta: &Context) -> Plain {
        if is_metavariable(t) { t.clone() } else { shift(self, t, gamma, cutoff, theta) }
    }
}

struct RenamingSkipsMeta;
impl Textbook for RenamingSkipsMeta {
    fn rename(&self, t: &Plain, rho: &[usize]) -> Plain {
        if is_metavariable(t) { t.clone() } else { rename(self, t, rho) }
    }
}

struct SubstitutionSkipsMeta;
impl Textbook for SubstitutionSkipsMeta {
    fn substitute(&self, t: &Plain, sigma: &[Plain], delta: &Context) -> Plain {
        if is_metavariable(t) { t.clone() } else { substitute(self, t, sigma, delta) }
    }
}

struct LastArgumentSkipped;
impl Textbook for LastArgumentSkipped {
    fn substitute(&self, t: &Plain, sigma: &[Plain], delta: &Context) -> Plain {
        match (t, substitute(self, t, sigma, delta)) {
            (Plain::Node(old), Plain::Node(new))
                if old.arguments.len() > 1 && !is_metavariable(t) =>
            {
                let last = old.arguments.len() - 1;
                self.rebuild(old, [&new.arguments[..last], &old.arguments[last..]].concat())
            }
            (_, right) => right,
        }
    }
}

struct Sequential;
impl Textbook for Sequential {
    fn substitute_all(&self, t: &Scoped, sigma: &[Plain], delta: &Context) -> Plain {
        sigma.iter().enumerate().fold(t.tree.clone(), |t, (index, image)| {
            let mut one = with_rest(&[], 0..=index);
            one[index] = image.clone();
            self.substitute(&t, &with_rest(&one, index + 1..t.bound()), delta)
        })
    }
}

struct SubstitutesAgain;
impl Textbook for SubstitutesAgain {
    fn substitute(&self, t: &Plain, sigma: &[Plain], delta: &Context) -> Plain {
        match (t, substitute(self, t, sigma, delta)) {
            (Plain::Var(_), image @ Plain::Node(_)) => Faultless.substitute(&image, sigma, delta),
            (_, right) => right,
        }
    }
}

struct RestNotLowered;
impl Textbook for RestNotLowered {
    fn substitute_innermost(&self, t: &Scoped, images: &[Plain], gamma: &Context) -> Plain {
        self.substitute_all(t, &with_rest(images, images.len()..t.context.len()), gamma)
    }
}

struct TwoSwapped;
impl Textbook for TwoSwapped {
    fn substitute_innermost(&self, t: &Scoped, images: &[Plain], gamma: &Context) -> Plain {
        Faultless.substitute_innermost(t, &Vec::from_iter(images.iter().rev().cloned()), gamma)
    }
}

struct StaleBound;
impl Textbook for StaleBound {
    fn rebuild(&self, node: &Node, arguments: Vec<Plain>) -> Plain {
        let size = 1 + arguments.iter().map(Plain::size).sum::<usize>();
        Plain::Node(Rc::new(Node {
            symbol: node.symbol.clone(),
            arguments,
            bound: node.bound,
            size,
        }))
    }
}

struct BoundOffByOne;
impl Textbook for BoundOffByOne {
    fn is_below(&self, t: &Plain, cutoff: usize) -> bool {
        t.bound() <= cutoff + usize::from(matches!(t, Plain::Node(_)))
    }
}

struct ZetaNotWeakened;
impl Textbook for ZetaNotWeakened {
    fn weaken_image(&self, _: &Metavariable, image: &Plain, _: &Context, _: &Context) -> Plain {
        image.clone()
    }
}

struct ZetaParametersWeakened;
impl Textbook for ZetaParametersWeakened {
    fn weaken_image(
        &self,
        m: &Metavariable,
        image: &Plain,
        gamma: &Context,
        theta: &Context,
    ) -> Plain {
        self.shift(image, &(m.parameters() + gamma), 0, theta)
    }
}

struct ZetaWeakenedByOne;
impl Textbook for ZetaWeakenedByOne {
    fn weaken_image(
        &self,
        m: &Metavariable,
        image: &Plain,
        gamma: &Context,
        theta: &Context,
    ) -> Plain {
        Faultless.weaken_image(m, image, gamma, first_of(theta))
    }
}

struct ParametersReversed;
impl Textbook for ParametersReversed {
    fn fill(&self, image: &Plain, arguments: &[Plain], gamma: &Context) -> Plain {
        Faultless.fill(image, &Vec::from_iter(arguments.iter().rev().cloned()), gamma)
    }
}

struct ImageNotLowered;
impl Textbook for ImageNotLowered {
    fn fill(&self, image: &Plain, arguments: &[Plain], gamma: &Context) -> Plain {
        self.substitute(image, &with_rest(arguments, (arguments.len()..).take(gamma.len())), gamma)
    }
}

struct MetaArgumentsSkipped;
impl Textbook for MetaArgumentsSkipped {
    fn metasubstitute(&self, t: &Plain, zeta: &[(Metavariable, Plain)], gamma: &Context) -> Plain {
        if let Plain::Node(node) = t
            && let Symbol::Metavariable(m) = &node.symbol
            && let Some(image) = self.look_up(zeta, m)
        {
            return self.fill(image, &node.arguments, gamma);
        }
        metasubstitute(self, t, zeta, gamma)
    }
}

struct SequentialMeta;
impl Textbook for SequentialMeta {
    fn metasubstitute(&self, t: &Plain, zeta: &[(Metavariable, Plain)], gamma: &Context) -> Plain {
        zeta.chunks(1).fold(t.clone(), |t, one| Faultless.metasubstitute(&t, one, gamma))
    }
}

struct MetavariablesConfused;
impl Textbook for MetavariablesConfused {
    fn look_up<'z>(
        &self,
        zeta: &'z [(Metavariable, Plain)],
        m: &Metavariable,
    ) -> Option<&'z Plain> {
        zeta.iter()
            .find(|(n, _)| (n.parameters(), n.sort()) == (m.parameters(), m.sort()))
            .map(|(_, image)| image)
    }
}
