{-# OPTIONS --safe #-}

-- A user of the generated STLC: its operations compute, and its laws and models can be used.
module Client where

open import STLC.Equality
open Notation

twice : ∀ {𝔛 Γ} → Term 𝔛 (N ↣ N) ((N ↣ N) ∙ Γ)
twice = ƛ x₁ · (x₁ · x₀)

_ : ∀ {𝔛} → [ x₀ /] twice {𝔛} {(N ↣ N) ∙ ∅} ≡ (ƛ x₁ · (x₁ · x₀))
_ = refl

_ : ∀ {𝔛 α β Γ} (s : Term 𝔛 α Γ) (t : Term 𝔛 β Γ) → [ s /] wk t ≡ t
_ = substitute-wk

open Interpretation using (⟦_⟧ ; ⟦substitute⟧)

-- Terms are a model, and so interpretation in them preserves substitution.
_ : ∀ {𝔛 α Γ Δ} (ω : ∀ {β Π} → 𝔛 β Π → Term 𝔛 β Π) (t : Term 𝔛 α Γ) (σ : Γ ─[ Term 𝔛 ]→ Δ)
  → ⟦_⟧ termModel ω (substitute t σ) ≡ substitute (⟦_⟧ termModel ω t) (λ v → ⟦_⟧ termModel ω (σ v))
_ = λ ω → ⟦substitute⟧ termModel ω
