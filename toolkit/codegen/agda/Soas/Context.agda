{-# OPTIONS --safe #-}

-- Contexts, variables, sorted families and argument lists (§2.1, §4.1).
module Soas.Context (Sort : Set) where

open import Agda.Builtin.Equality public

private variable
  α β : Sort

infixr 5 _∙_ _+_ _∷_ [_⊢_]_
infix 4 _─[_]→_ _⇝_

-- The leftmost sort is that of the innermost variable.
data Ctx : Set where
  ∅   : Ctx
  _∙_ : Sort → Ctx → Ctx

_+_ : Ctx → Ctx → Ctx
∅       + Δ = Δ
(α ∙ Γ) + Δ = α ∙ (Γ + Δ)

Family : Set₁
Family = Sort → Ctx → Set

-- A list of places, each with what it binds and its sort. It also serves to declare metavariables.
data Arity : Set where
  none   : Arity
  [_⊢_]_ : Ctx → Sort → Arity → Arity

private variable
  Γ Δ Θ Π : Ctx
  X Y : Family
  A : Arity

data Var : Family where
  new : Var α (α ∙ Γ)
  old : Var β Γ → Var β (α ∙ Γ)

data Meta : Arity → Family where
  here  : Meta ([ Π ⊢ α ] A) α Π
  there : Meta A β Θ → Meta ([ Π ⊢ α ] A) β Θ

_─[_]→_ : Ctx → Family → Ctx → Set
Γ ─[ X ]→ Δ = ∀ {α} → Var α Γ → X α Δ

_⇝_ : Ctx → Ctx → Set
Γ ⇝ Δ = Γ ─[ Var ]→ Δ

inject₁ : Γ ⇝ Γ + Δ
inject₁ new     = new
inject₁ (old v) = old (inject₁ v)

inject₂ : ∀ Γ → Δ ⇝ Γ + Δ
inject₂ ∅       v = v
inject₂ (_ ∙ Γ) v = old (inject₂ Γ v)

copair : ∀ X Γ → Γ ─[ X ]→ Θ → Δ ─[ X ]→ Θ → Γ + Δ ─[ X ]→ Θ
copair X ∅       σ ς v       = ς v
copair X (_ ∙ Γ) σ ς new     = σ new
copair X (_ ∙ Γ) σ ς (old v) = copair X Γ (λ w → σ (old w)) ς v

-- Taking a map under binders (§2.3.2).
module Lifting (P : Family) (point : ∀ {α Γ} → Var α Γ → P α Γ)
               (weaken : ∀ {α β Γ} → P α Γ → P α (β ∙ Γ)) where
  lift₁ : Γ ─[ P ]→ Δ → α ∙ Γ ─[ P ]→ α ∙ Δ
  lift₁ σ new     = point new
  lift₁ σ (old v) = weaken (σ v)

  lift : ∀ Θ → Γ ─[ P ]→ Δ → Θ + Γ ─[ P ]→ Θ + Δ
  lift ∅       σ = σ
  lift (_ ∙ Θ) σ = lift₁ (lift Θ σ)

data Args (X : Family) (Γ : Ctx) : Arity → Set where
  []  : Args X Γ none
  _∷_ : X α (Θ + Γ) → Args X Γ A → Args X Γ ([ Θ ⊢ α ] A)

mapArgs : (∀ Θ {α} → X α (Θ + Γ) → Y α (Θ + Δ)) → Args X Γ A → Args Y Δ A
mapArgs f []                 = []
mapArgs f (_∷_ {Θ = Θ} t ts) = f Θ t ∷ mapArgs f ts

-- Places that bind nothing, one for each variable.
plain : Ctx → Arity
plain ∅       = none
plain (α ∙ Π) = [ ∅ ⊢ α ] plain Π

lookup : Args X Γ (plain Π) → Π ─[ X ]→ Γ
lookup (t ∷ ts) new     = t
lookup (t ∷ ts) (old v) = lookup ts v

lookupMeta : Args X Γ A → Meta A α Π → X α (Π + Γ)
lookupMeta (t ∷ ts) here      = t
lookupMeta (t ∷ ts) (there m) = lookupMeta ts m

data Each (P : ∀ {α Γ} → X α Γ → Set) {Γ} : Args X Γ A → Set where
  []  : Each P []
  _∷_ : {t : X α (Θ + Γ)} {ts : Args X Γ A} → P t → Each P ts → Each P (_∷_ {Θ = Θ} t ts)

each : {P : ∀ {α Γ} → X α Γ → Set} → (∀ {α Γ} (t : X α Γ) → P t) → (ts : Args X Γ A) → Each P ts
each f []       = []
each f (t ∷ ts) = f t ∷ each f ts

data Pairwise (R : ∀ {α Γ} → X α Γ → X α Γ → Set) {Γ} : Args X Γ A → Args X Γ A → Set where
  []  : Pairwise R [] []
  _∷_ : {t s : X α (Θ + Γ)} {ts ss : Args X Γ A} → R t s → Pairwise R ts ss
      → Pairwise R (_∷_ {Θ = Θ} t ts) (s ∷ ss)
