{-# OPTIONS --safe #-}

import Soas.Context
import Soas.Initial

-- Lemma 3.2: one traversal, of which renaming and substitution are instances, and its two laws.
-- Maps are functions, and the laws ask only that they agree at each variable, so nothing needs
-- function extensionality.
module Soas.Traversal
  (Sort : Set) (open Soas.Context Sort) (Operator : Arity → Sort → Set) (open Soas.Initial Sort Operator)
  {𝔛 Tm : Family} (initial : Initial 𝔛 Tm) where

open import Soas.Equalities
open Initial initial
open MetaAlgebra algebra

private variable
  α β : Sort
  Γ Δ Ξ : Ctx
  A : Arity

-- What a traversal can carry.
record Kit (P : Family) : Set where
  field
    point  : Var α Γ → P α Γ
    weaken : P α Γ → P α (β ∙ Γ)
    toTerm : P α Γ → Tm α Γ

  open Lifting P point weaken public

  record Hom (α : Sort) (Γ : Ctx) : Set where
    constructor hom
    field at : ∀ Δ → Γ ─[ P ]→ Δ → Tm α Δ

  private
    homs : MetaAlgebra 𝔛 Hom
    MetaAlgebra.on-var    homs v    = hom λ _ σ → toTerm (σ v)
    MetaAlgebra.on-symbol homs s hs = hom λ _ σ → on-symbol s (mapArgs (λ Θ h → Hom.at h _ (lift Θ σ)) hs)

  open Fold homs

  traverse : Tm α Γ → Γ ─[ P ]→ Δ → Tm α Δ
  traverse t σ = Hom.at (sem t) _ σ

  traverseArgs : Args Tm Γ A → Γ ─[ P ]→ Δ → Args Tm Δ A
  traverseArgs ts σ = mapArgs (λ Θ t → traverse t (lift Θ σ)) ts

  traverse-var : (v : Var α Γ) (σ : Γ ─[ P ]→ Δ) → traverse (on-var v) σ ≡ toTerm (σ v)
  traverse-var v σ = cong (λ h → Hom.at h _ σ) (sem-var v)

  traverse-symbol : (s : Symbol 𝔛 A α) (ts : Args Tm Γ A) (σ : Γ ─[ P ]→ Δ)
                  → traverse (on-symbol s ts) σ ≡ on-symbol s (traverseArgs ts σ)
  traverse-symbol {Γ = Γ} s ts σ = cong (λ h → Hom.at h _ σ) (sem-symbol s ts) then cong (on-symbol s) (arguments ts)
    where
    arguments : ∀ {A} (ts : Args Tm Γ A)
              → mapArgs (λ Θ h → Hom.at h _ (lift Θ σ)) (mapArgs {Y = Hom} {Δ = Γ} (λ _ → sem) ts) ≡ traverseArgs ts σ
    arguments []       = refl
    arguments (t ∷ ts) = cong (_ ∷_) (arguments ts)

variables : Kit Var
variables = record { point = λ v → v ; weaken = old ; toTerm = on-var }

-- Weakening by one variable.
wk : Tm α Γ → Tm α (β ∙ Γ)
wk t = Kit.traverse variables t old

terms : Kit Tm
terms = record { point = on-var ; weaken = wk ; toTerm = λ t → t }

-- A kit whose point and weakening are those of terms.
record Lawful (P : Family) : Set where
  field kit : Kit P
  open Kit kit public
  field
    toTerm-point  : (v : Var α Γ) → toTerm (point v) ≡ on-var v
    toTerm-weaken : (p : P α Γ) → toTerm (weaken {β = β} p) ≡ wk (toTerm p)

wk-var : (v : Var α Γ) → wk {β = β} (on-var v) ≡ on-var (old v)
wk-var v = Kit.traverse-var variables v old

renamings : Lawful Var
renamings = record { kit = variables ; toTerm-point = λ _ → refl ; toTerm-weaken = λ v → sym (wk-var v) }

substitutions : Lawful Tm
substitutions = record { kit = terms ; toTerm-point = λ _ → refl ; toTerm-weaken = λ _ → refl }

-- A map that sends each variable to itself changes nothing.
module Identity {P} (K : Lawful P) where
  open Lawful K

  Fixes : Γ ─[ P ]→ Γ → Set
  Fixes {Γ} σ = ∀ {α} (v : Var α Γ) → toTerm (σ v) ≡ on-var v

  lifted : ∀ Θ {σ : Γ ─[ P ]→ Γ} → Fixes σ → Fixes (lift Θ σ)
  lifted ∅       h v       = h v
  lifted (_ ∙ Θ) h new     = toTerm-point new
  lifted (_ ∙ Θ) h (old v) = toTerm-weaken _ then cong wk (lifted Θ h v) then wk-var v

  for-term : {t : Tm α Γ} {σ : Γ ─[ P ]→ Γ} → Built algebra t → Fixes σ → traverse t σ ≡ t
  for-args : {ts : Args Tm Γ A} {σ : Γ ─[ P ]→ Γ} → Each (Built algebra) ts → Fixes σ → traverseArgs ts σ ≡ ts
  for-term (by-var v)       h = traverse-var v _ then h v
  for-term (by-symbol s bs) h = traverse-symbol s _ _ then cong (on-symbol s) (for-args bs h)
  for-args []                 h = refl
  for-args (_∷_ {Θ = Θ} b bs) h = cong₂ _∷_ (for-term b (lifted Θ h)) (for-args bs h)

  identity : (t : Tm α Γ) {σ : Γ ─[ P ]→ Γ} → Fixes σ → traverse t σ ≡ t
  identity t = for-term (built t)

-- Two traversals are one, if the second commutes with weakening on what the first inserts.
module Fusion {P Q R} (K : Lawful P) (L : Lawful Q) (M : Lawful R)
  (let module K = Lawful K ; module L = Lawful L ; module M = Lawful M)
  (commutes : ∀ {α β Γ Δ} (p : P α Γ) (ς : Γ ─[ Q ]→ Δ)
            → L.traverse (wk {β = β} (K.toTerm p)) (L.lift₁ ς) ≡ wk (L.traverse (K.toTerm p) ς)) where

  Composes : Γ ─[ P ]→ Δ → Δ ─[ Q ]→ Ξ → Γ ─[ R ]→ Ξ → Set
  Composes {Γ} σ ς τ = ∀ {α} (v : Var α Γ) → L.traverse (K.toTerm (σ v)) ς ≡ M.toTerm (τ v)

  private variable
    σ : Γ ─[ P ]→ Δ
    ς : Δ ─[ Q ]→ Ξ
    τ : Γ ─[ R ]→ Ξ

  lifted : ∀ Θ → Composes {Γ} {Δ} {Ξ} σ ς τ → Composes (K.lift Θ σ) (L.lift Θ ς) (M.lift Θ τ)
  lifted ∅ h v = h v
  lifted {ς = ς} (β ∙ Θ) h new =
    cong (λ t → L.traverse t (L.lift (β ∙ Θ) ς)) (K.toTerm-point new)
      then L.traverse-var new _ then L.toTerm-point new then sym (M.toTerm-point new)
  lifted {ς = ς} (β ∙ Θ) h (old v) =
    cong (λ t → L.traverse t (L.lift (β ∙ Θ) ς)) (K.toTerm-weaken _)
      then commutes _ _ then cong wk (lifted Θ h v) then sym (M.toTerm-weaken _)

  for-term : {t : Tm α Γ} → Built algebra t → Composes {Γ} {Δ} {Ξ} σ ς τ
           → L.traverse (K.traverse t σ) ς ≡ M.traverse t τ
  for-args : {ts : Args Tm Γ A} → Each (Built algebra) ts → Composes {Γ} {Δ} {Ξ} σ ς τ
           → L.traverseArgs (K.traverseArgs ts σ) ς ≡ M.traverseArgs ts τ
  for-term {ς = ς} (by-var v) h =
    cong (λ t → L.traverse t ς) (K.traverse-var v _) then h v then sym (M.traverse-var v _)
  for-term {ς = ς} (by-symbol s bs) h =
    cong (λ t → L.traverse t ς) (K.traverse-symbol s _ _) then L.traverse-symbol s _ _
      then cong (on-symbol s) (for-args bs h) then sym (M.traverse-symbol s _ _)
  for-args []                 h = refl
  for-args (_∷_ {Θ = Θ} b bs) h = cong₂ _∷_ (for-term b (lifted Θ h)) (for-args bs h)

  fusion : (t : Tm α Γ) → Composes {Γ} {Δ} {Ξ} σ ς τ → L.traverse (K.traverse t σ) ς ≡ M.traverse t τ
  fusion t = for-term (built t)
