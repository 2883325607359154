{-# OPTIONS --safe #-}

import Soas.Context
import Soas.Initial
import Soas.Model
import Soas.Substitution

-- All that a data type of terms gets from being initial: the modules above, metasubstitution (§3.6),
-- and equational logic (§3.7).
module Soas.Theory
  (Sort : Set) (open Soas.Context Sort) (Operator : Arity → Sort → Set) (open Soas.Initial Sort Operator)
  (Tm : Family → Family) (initial : ∀ {𝔛} → Initial 𝔛 (Tm 𝔛)) where

open Soas.Model Sort Operator using (Model ; module Model) public

open module Substitution {𝔛} = Soas.Substitution Sort Operator (initial {𝔛}) public
open module TermModel {𝔛} = Soas.Model.TermModel Sort Operator (initial {𝔛}) public
module Interpretation {𝔛} = Soas.Model.Interpreting Sort Operator (initial {𝔛})

private
  open module Algebra {𝔛} = MetaAlgebra (Initial.algebra (initial {𝔛}))
  variable
    α : Sort
    Γ Δ : Ctx
    𝔛 𝔜 : Family
    𝔐 𝔑 : Arity

-- A term for each metavariable, which may use its parameters and Γ.
MetaMap : Family → Family → Ctx → Set
MetaMap 𝔛 𝔜 Γ = ∀ {α Π} → 𝔛 α Π → Tm 𝔜 α (Π + Γ)

weakenMetaMap : ∀ Θ → MetaMap 𝔛 𝔜 Γ → MetaMap 𝔛 𝔜 (Θ + Γ)
weakenMetaMap ∅         ζ         m = ζ m
weakenMetaMap Θ@(_ ∙ _) ζ {Π = Π} m = rename (ζ m) (Lifting.lift Var (λ v → v) old Π (inject₂ Θ))

private
  record Awaiting (𝔛 𝔜 : Family) (α : Sort) (Γ : Ctx) : Set where
    constructor awaiting
    field given : MetaMap 𝔛 𝔜 Γ → Tm 𝔜 α Γ
  open Awaiting

  awaitingAlgebra : MetaAlgebra 𝔛 (Awaiting 𝔛 𝔜)
  MetaAlgebra.on-var awaitingAlgebra v = awaiting λ _ → on-var v
  MetaAlgebra.on-symbol awaitingAlgebra (operator o) ts = awaiting λ ζ →
    on-symbol (operator o) (mapArgs (λ Θ t → given t (weakenMetaMap Θ ζ)) ts)
  MetaAlgebra.on-symbol (awaitingAlgebra {𝔜 = 𝔜}) (meta {Π = Π} m) ts = awaiting λ ζ →
    substitute (ζ m) (copair (Tm 𝔜) Π (λ v → given (lookup ts v) ζ) on-var)

metasubstitute : Tm 𝔛 α Γ → MetaMap 𝔛 𝔜 Γ → Tm 𝔜 α Γ
metasubstitute t = given (Initial.Fold.sem initial awaitingAlgebra t)

-- A definition, as a function: its body has a metavariable for each argument, and the variables Θ that it acts on.
instantiate : ∀ 𝔐 Θ → Tm (Meta 𝔐) α Θ → Args (Tm 𝔜) Γ 𝔐 → Tm 𝔜 α (Θ + Γ)
instantiate 𝔐 Θ body ts = metasubstitute (rename body inject₁) (weakenMetaMap Θ (lookupMeta ts))

Relation : Set₁
Relation = ∀ 𝔐 Γ α → Tm (Meta 𝔐) α Γ → Tm (Meta 𝔐) α Γ → Set

module Logic (Axiom : Relation) where
  infix  2 _▷_⊢_∋_≈_
  infixr 3 _≈⟨_⟩_
  infix  4 _∎

  -- The rule `ms` has a renaming that the paper's lacks; without it a closed axiom has no open instance.
  data _▷_⊢_∋_≈_ : Relation where
    eq : (t : Tm (Meta 𝔐) α Γ) → 𝔐 ▷ Γ ⊢ α ∋ t ≈ t
    sy : ∀ {t s} → 𝔐 ▷ Γ ⊢ α ∋ t ≈ s → 𝔐 ▷ Γ ⊢ α ∋ s ≈ t
    tr : ∀ {t s u} → 𝔐 ▷ Γ ⊢ α ∋ t ≈ s → 𝔐 ▷ Γ ⊢ α ∋ s ≈ u → 𝔐 ▷ Γ ⊢ α ∋ t ≈ u
    ax : ∀ {t s} → Axiom 𝔐 Γ α t s → 𝔐 ▷ Γ ⊢ α ∋ t ≈ s
    ms : ∀ {t s} → 𝔐 ▷ Γ ⊢ α ∋ t ≈ s → (ρ : Args Var Δ (plain Γ))
       → {ζ ξ : Args (Tm (Meta 𝔑)) Δ 𝔐} → Pairwise (λ {β} {Θ} → 𝔑 ▷ Θ ⊢ β ∋_≈_) ζ ξ
       → 𝔑 ▷ Δ ⊢ α ∋ metasubstitute (rename t (lookup ρ)) (lookupMeta ζ)
                   ≈ metasubstitute (rename s (lookup ρ)) (lookupMeta ξ)

  -- `eq` and `ms`, where their contexts cannot be inferred.
  ms-in : ∀ 𝔑 Δ {𝔐 Γ α t s} → 𝔐 ▷ Γ ⊢ α ∋ t ≈ s → (ρ : Args Var Δ (plain Γ))
        → {ζ ξ : Args (Tm (Meta 𝔑)) Δ 𝔐} → Pairwise (λ {β} {Θ} → 𝔑 ▷ Θ ⊢ β ∋_≈_) ζ ξ
        → 𝔑 ▷ Δ ⊢ α ∋ metasubstitute (rename t (lookup ρ)) (lookupMeta ζ)
                    ≈ metasubstitute (rename s (lookup ρ)) (lookupMeta ξ)
  ms-in _ _ = ms

  eq-in : ∀ 𝔐 Γ α (t : Tm (Meta 𝔐) α Γ) → 𝔐 ▷ Γ ⊢ α ∋ t ≈ t
  eq-in _ _ _ = eq

  _≈⟨_⟩_ : ∀ t {s u} → 𝔐 ▷ Γ ⊢ α ∋ t ≈ s → 𝔐 ▷ Γ ⊢ α ∋ s ≈ u → 𝔐 ▷ Γ ⊢ α ∋ t ≈ u
  _ ≈⟨ p ⟩ q = tr p q

  _∎ : ∀ t → 𝔐 ▷ Γ ⊢ α ∋ t ≈ t
  _∎ = eq
