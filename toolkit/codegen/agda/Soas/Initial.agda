{-# OPTIONS --safe #-}

import Soas.Context

-- Meta-algebras, and what makes a data type the initial one (§3.2, §4.3).
module Soas.Initial (Sort : Set) (open Soas.Context Sort) (Operator : Arity → Sort → Set) where

open import Soas.Equalities

private variable
  α : Sort
  Γ Π : Ctx
  A : Arity
  𝔛 X : Family

-- A metavariable is like an operator that binds nothing, so most proofs have just two cases.
data Symbol (𝔛 : Family) : Arity → Sort → Set where
  operator : Operator A α → Symbol 𝔛 A α
  meta     : 𝔛 α Π → Symbol 𝔛 (plain Π) α

record MetaAlgebra (𝔛 X : Family) : Set where
  field
    on-var    : Var α Γ → X α Γ
    on-symbol : Symbol 𝔛 A α → Args X Γ A → X α Γ

open MetaAlgebra

-- How an element is built from variables and symbols.
data Built {𝔛 X} (𝒳 : MetaAlgebra 𝔛 X) : X α Γ → Set where
  by-var    : (v : Var α Γ) → Built 𝒳 (on-var 𝒳 v)
  by-symbol : (s : Symbol 𝔛 A α) {ts : Args X Γ A} → Each (Built 𝒳) ts → Built 𝒳 (on-symbol 𝒳 s ts)

-- Each element is built, and in just one way.
record Initial (𝔛 X : Family) : Set where
  field
    algebra      : MetaAlgebra 𝔛 X
    built        : (t : X α Γ) → Built algebra t
    built-var    : (v : Var α Γ) → built (on-var algebra v) ≡ by-var v
    built-symbol : (s : Symbol 𝔛 A α) (ts : Args X Γ A)
                 → built (on-symbol algebra s ts) ≡ by-symbol s (each built ts)

  -- The homomorphism into any meta-algebra.
  module Fold {Y} (𝒴 : MetaAlgebra 𝔛 Y) where
    private
      fold  : {t : X α Γ} → Built algebra t → Y α Γ
      folds : {ts : Args X Γ A} → Each (Built algebra) ts → Args Y Γ A
      fold (by-var v)       = on-var 𝒴 v
      fold (by-symbol s bs) = on-symbol 𝒴 s (folds bs)
      folds []       = []
      folds (b ∷ bs) = fold b ∷ folds bs

    sem : X α Γ → Y α Γ
    sem t = fold (built t)

    sem-var : (v : Var α Γ) → sem (on-var algebra v) ≡ on-var 𝒴 v
    sem-var v = cong fold (built-var v)

    sem-symbol : (s : Symbol 𝔛 A α) (ts : Args X Γ A)
               → sem (on-symbol algebra s ts) ≡ on-symbol 𝒴 s (mapArgs (λ _ → sem) ts)
    sem-symbol s ts = cong fold (built-symbol s ts) then cong (on-symbol 𝒴 s) (arguments ts)
      where
      arguments : (ts : Args X Γ A) → folds (each built ts) ≡ mapArgs (λ _ → sem) ts
      arguments []       = refl
      arguments (t ∷ ts) = cong (sem t ∷_) (arguments ts)
