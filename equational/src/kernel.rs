//! The trusted kernel: the five rules of §3.7.
//!
//! A [`Theorem`] can be looked at but not forged. The kernel relies on terms being well-sorted, on
//! their equality, and on renaming, instantiating and metasubstituting them, and on nothing else.
//! An axiom may stand for many equations, which [`schema`](crate::schema) makes.

use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};
use soas_families::{Context, Index, Map, Metavariable, Mismatch, Name, Sort, Var, deep};
use soas_initial::Term;
use soas_signatures::Signature;

use crate::Equation;
use crate::schema::{Member, NoMember, Schema};

/// A signature and its axioms. Theorems of different `Theory` values never mix.
#[derive(Clone, Debug)]
pub struct Theory(Arc<Presentation>);

#[derive(Debug)]
struct Presentation {
    signature: Signature,
    axioms: Vec<(Name, Equation)>,
    /// What each axiom stands for, if that is more than itself.
    schemas: Vec<Option<Schema>>,
    is_partial: bool,
}

impl Theory {
    /// The theory with these named axioms.
    pub fn new(signature: Signature, axioms: Vec<(Name, Equation)>) -> Theory {
        Theory::presented(signature, axioms, false)
    }

    /// The same, where more axioms are meant. What follows from these holds, but no model of these refutes anything.
    #[doc(hidden)]
    pub fn partial(signature: Signature, axioms: Vec<(Name, Equation)>) -> Theory {
        Theory::presented(signature, axioms, true)
    }

    fn presented(signature: Signature, axioms: Vec<(Name, Equation)>, is_partial: bool) -> Theory {
        let schemas = axioms.iter().map(|(_, axiom)| Schema::of(axiom, &signature)).collect();
        Theory(Arc::new(Presentation { signature, axioms, schemas, is_partial }))
    }

    /// What the axiom at `position` stands for, if that is more than itself.
    #[doc(hidden)]
    pub fn schema(&self, position: usize) -> Option<&Schema> {
        self.0.schemas.get(position)?.as_ref()
    }

    /// Whether it was made by [`partial`](Self::partial).
    #[doc(hidden)]
    pub fn is_partial(&self) -> bool {
        self.0.is_partial
    }

    /// Whether this is `other`, or a clone of it.
    pub fn is(&self, other: &Theory) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The signature.
    pub fn signature(&self) -> &Signature {
        &self.0.signature
    }

    /// The axioms, with their names.
    pub fn axioms(&self) -> &[(Name, Equation)] {
        &self.0.axioms
    }
}

/// An equation that follows from the axioms of a theory.
#[derive(Clone)]
pub struct Theorem(Arc<Inferred>);

struct Inferred {
    theory: Theory,
    equation: Equation,
    rule: Rule,
    premises: Vec<Theorem>,
    /// For `ax` on an axiom that stands for many equations, which it is.
    member: Option<Box<Member>>,
}

/// The last rule in a derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Reflexivity, [`Theorem::eq`].
    Eq,
    /// Symmetry, [`Theorem::sy`].
    Sy,
    /// Transitivity, [`Theorem::tr`].
    Tr,
    /// [`Theorem::ax`] or [`ax_for`](Theorem::ax_for), with the axiom's position and the sorts.
    Ax(usize, Vec<Sort>),
    /// [`Theorem::ms`], with the images of ρ. The premises are the theorem and then the instances.
    Ms(Vec<Index>),
}

/// Why a rule does not apply.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant means")]
pub enum Refusal {
    #[error("the theory has no axiom at position {0}")]
    NoSuchAxiom(usize),
    #[error("the premises belong to different theories")]
    OtherTheory,
    #[error("the metavariable `{0}` is not declared")]
    Undeclared(Metavariable),
    #[error("the operator `{0}` is not the theory's")]
    Foreign(Name),
    #[error("the premises declare different metavariables")]
    OtherMetavariables,
    #[error("one premise ends at `{0}`, but the next starts at `{1}`")]
    Gap(Term, Term),
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
    #[error(transparent)]
    NoMember(#[from] NoMember),
}

impl Theorem {
    /// ```text
    /// ───────────────
    /// 𝔛 ▷ Γ ⊢ t ≈ t
    /// ```
    pub fn eq(
        theory: &Theory,
        metavariables: &[Metavariable],
        t: &Term,
    ) -> Result<Theorem, Refusal> {
        if let Some(stray) = t.metavariables().into_iter().find(|m| !metavariables.contains(m)) {
            return Err(Refusal::Undeclared(stray));
        }
        // A foreign constant could give a term to a sort that the theory leaves empty.
        for operator in t.operations().iter().map(|operation| operation.operator()) {
            if !theory.signature().has(operator) {
                return Err(Refusal::Foreign(operator.name().clone()));
            }
        }
        Ok(Theorem::new(theory, (&distinct(metavariables), t.clone(), t.clone()), Rule::Eq, vec![]))
    }

    /// ```text
    /// 𝔛 ▷ Γ ⊢ t ≈ s
    /// ───────────────
    /// 𝔛 ▷ Γ ⊢ s ≈ t
    /// ```
    pub fn sy(&self) -> Theorem {
        let e = self.equation();
        Theorem::new(
            self.theory(),
            (e.metavariables(), e.right().clone(), e.left().clone()),
            Rule::Sy,
            vec![self.clone()],
        )
    }

    /// ```text
    /// 𝔛 ▷ Γ ⊢ t ≈ s    𝔛 ▷ Γ ⊢ s ≈ u
    /// ─────────────────────────────────
    ///           𝔛 ▷ Γ ⊢ t ≈ u
    /// ```
    pub fn tr(&self, next: &Theorem) -> Result<Theorem, Refusal> {
        let first = self.equation();
        let second = next.equation();
        next.is_over(self.theory(), first.metavariables())?;
        if first.right() != second.left() {
            return Err(Refusal::Gap(first.right().clone(), second.left().clone()));
        }
        let conclusion = (first.metavariables(), first.left().clone(), second.right().clone());
        Ok(Theorem::new(self.theory(), conclusion, Rule::Tr, vec![self.clone(), next.clone()]))
    }

    /// The axiom at `position`, with `sorts` for its [sort variables](Equation::sort_variables).
    /// Of one that stands for many equations, this gives a small one.
    pub fn ax(theory: &Theory, position: usize, sorts: Vec<Sort>) -> Result<Theorem, Refusal> {
        let member = theory.schema(position).map_or(Member::Lengths(vec![]), Schema::sample);
        Theorem::ax_for(theory, position, &member, sorts)
    }

    /// [`ax`](Self::ax), for this `member` of the equations that the axiom stands for. If the axiom
    /// says that an operator computes, the kernel computes the right side.
    pub fn ax_for(
        theory: &Theory,
        position: usize,
        member: &Member,
        sorts: Vec<Sort>,
    ) -> Result<Theorem, Refusal> {
        let (_, axiom) = theory.axioms().get(position).ok_or(Refusal::NoSuchAxiom(position))?;
        let variables = axiom.sort_variables();
        let schema = theory.schema(position);
        Mismatch::counts(variables.len(), sorts.len())?;
        let e = match schema {
            Some(schema) => schema.member(member)?,
            None if *member == Member::Lengths(vec![]) && !axiom.is_schema() => axiom.clone(),
            None => return Err(NoMember::Undefined.into()),
        };
        let e = e.instantiate(&mut variables.into_iter().zip(sorts.iter().cloned()).collect());
        Ok(Theorem(Arc::new(Inferred {
            theory: theory.clone(),
            equation: Equation::unchecked(
                distinct(e.metavariables()),
                e.left().clone(),
                e.right().clone(),
            ),
            rule: Rule::Ax(position, sorts),
            premises: vec![],
            member: schema.map(|_| member.clone().into()),
        })))
    }

    /// ```text
    /// 𝔛 ▷ Γ ⊢ t ≈ s    ρ : Γ ⇝ Δ    𝔜 ▷ Π + Δ ⊢ ζ m ≈ ξ m, for each m : Π.τ in 𝔛
    /// ──────────────────────────────────────────────────────────────────────────────
    ///                  𝔜 ▷ Δ ⊢ msub (r t ρ) ζ ≈ msub (r s ρ) ξ
    /// ```
    /// The paper's rule has no ρ, and so gives a closed axiom no open instance.
    /// `rho` lists the images in `delta`, and `instances` go with 𝔛 in order.
    pub fn ms(
        &self,
        metavariables: &[Metavariable],
        delta: &Context,
        rho: Vec<Index>,
        instances: Vec<Theorem>,
    ) -> Result<Theorem, Refusal> {
        let e = self.equation();
        let metavariables = distinct(metavariables);
        Mismatch::counts(e.metavariables().len(), instances.len())?;
        for instance in &instances {
            instance.is_over(self.theory(), &metavariables)?;
        }
        // Every variable needs an image of its sort, even one that the sides do not mention.
        let images = rho.iter().map(|&index| delta.var(index)).collect::<Result<Vec<Var>, _>>()?;
        for (sort, image) in e.context().sorts().zip(&images) {
            Mismatch::sorts(sort, image.sort())?;
        }
        let renaming = Map::from_images(e.context(), delta, images)?;
        let side = |side: fn(&Equation) -> &Term| {
            let images = instances.iter().map(|instance| side(instance.equation()).clone());
            side(e)
                .rename(&renaming)?
                .metasubstitute(&Vec::from_iter(e.metavariables().iter().cloned().zip(images)))
        };
        let conclusion = (&metavariables[..], side(Equation::left)?, side(Equation::right)?);
        Ok(Theorem::new(
            self.theory(),
            conclusion,
            Rule::Ms(rho),
            [self.clone()].into_iter().chain(instances).collect(),
        ))
    }

    fn new(
        theory: &Theory,
        (metavariables, left, right): (&[Metavariable], Term, Term),
        rule: Rule,
        premises: Vec<Theorem>,
    ) -> Theorem {
        let equation = Equation::unchecked(metavariables.to_vec(), left, right);
        Theorem(Arc::new(Inferred {
            theory: theory.clone(),
            equation,
            rule,
            premises,
            member: None,
        }))
    }

    fn is_over(&self, theory: &Theory, metavariables: &[Metavariable]) -> Result<(), Refusal> {
        if !self.theory().is(theory) {
            return Err(Refusal::OtherTheory);
        }
        if self.equation().metavariables() == metavariables {
            Ok(())
        } else {
            Err(Refusal::OtherMetavariables)
        }
    }

    /// What it says.
    pub fn equation(&self) -> &Equation {
        &self.0.equation
    }

    /// The theory in which it holds.
    pub fn theory(&self) -> &Theory {
        &self.0.theory
    }

    /// The rule that made it.
    pub fn rule(&self) -> &Rule {
        &self.0.rule
    }

    /// If that rule is `ax` on an axiom that stands for many equations, which of them this is.
    pub fn member(&self) -> Option<&Member> {
        self.0.member.as_deref()
    }

    /// The theorems that the rule was applied to.
    pub fn premises(&self) -> &[Theorem] {
        &self.0.premises
    }

    /// A number that no other live derivation has.
    #[doc(hidden)]
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

fn distinct(metavariables: &[Metavariable]) -> Vec<Metavariable> {
    let mut seen = FxHashSet::with_capacity_and_hasher(metavariables.len(), FxBuildHasher);
    metavariables.iter().filter(|m| seen.insert(*m)).cloned().collect()
}

impl Drop for Inferred {
    fn drop(&mut self) {
        deep(|| self.premises.clear());
    }
}

impl std::fmt::Debug for Theorem {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "⊢ {}", self.equation())
    }
}
