//! The theorems that rewriting uses: commutativity and associativity, and those that are an axiom
//! with the arguments of a commutative operator swapped.
//!
//! The right form of a property is one: `add(a, zero) = a` is `add(zero, a) = a` with the arguments swapped.
//! The file asserts it, so being a theorem must not make it count for less.

use soas_equational::Lemma;
use soas_equational::matching::Direction;
use soas_equational::rearrange::{Law, Rearranging};
use soas_families::Name;
use soas_reader::file::module::EquationItem;
use soas_reader::file::scripts;
use soas_rewrite::{Rewriter, Unusable};

use crate::{Language, Statement};

/// The right forms that the file asserts, and whose proofs need a theorem that is not proved.
pub fn unfounded(language: &Language) -> Vec<Name> {
    let module = language.module();
    let rests_on_a_theorem = |item: &EquationItem| {
        let premises = item.property.as_ref().and_then(|property| property.mirrors(module));
        premises.is_some_and(|names| names.iter().any(|&name| module.equations[name].derived))
    };
    let mut names = vec![];
    for (name, item) in &module.equations {
        let is_asserted = !item.derived && item.proof.is_none();
        if is_asserted && rests_on_a_theorem(item) && language.proofs().lemma(name).is_none() {
            names.push(name.clone());
        }
    }
    names
}

/// What the axioms and the proved theorems say of commutativity and associativity.
pub fn laws(language: &Language) -> Rearranging {
    let stated = language
        .statements()
        .filter(|statement| !statement.is_axiom && Law::of(&statement.equation).is_some());
    let proved = stated.filter_map(|statement| language.proofs().lemma(&statement.name));
    Rearranging::of(language.axioms().iter().chain(proved))
}

/// The theorem `statement`, if its proof swaps the arguments at the root, applies an axiom there from
/// left to right, and at most swaps again. Going by the proof also finds those that `soas show` has written out.
pub fn rule<'a>(language: &'a Language, statement: &Statement) -> Option<&'a Lemma> {
    let left = statement.equation.left();
    let right = statement.equation.right();
    // One that only rearranges a term could undo its axiom.
    if statement.is_axiom || left.size() == right.size() {
        return None;
    }
    let swapped = left.with_arguments(left.arguments().rev()).ok()?;
    // Checking the proofs takes time, so first a look at the script.
    if scripts::of(language.module(), &statement.name)?.lines.len() > 4 {
        return None;
    }
    let theorem = language.proofs().lemma(&statement.name)?;
    let [swap, main, rest @ ..] = theorem.steps()? else { return None };
    let [axiom] = &main.by[..] else { return None };
    let only_permutes = |lemma: &Lemma| {
        matches!(Rewriter::new([lemma.clone()]).left_out(), [(_, Unusable::Permutative)])
    };
    let metavariables = statement.equation.metavariables();
    let is_mirror = swap.term == swapped
        && rest.iter().chain([swap]).flat_map(|step| &step.by).all(only_permutes)
        && axiom.steps().is_none()
        && axiom.apply(Direction::Forward, metavariables, &swapped, Some(&main.term)).is_some();
    if is_mirror { Some(theorem) } else { None }
}
