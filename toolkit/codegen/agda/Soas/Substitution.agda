{-# OPTIONS --safe #-}

import Soas.Context
import Soas.Initial

-- Renaming and substitution, with their laws (§2.2, §3.4).
module Soas.Substitution
  (Sort : Set) (open Soas.Context Sort) (Operator : Arity → Sort → Set) (open Soas.Initial Sort Operator)
  {𝔛 Tm : Family} (initial : Initial 𝔛 Tm) where

open import Soas.Equalities
open import Soas.Traversal Sort Operator initial hiding (wk)
open import Soas.Traversal Sort Operator initial using (wk) public
open MetaAlgebra (Initial.algebra initial)

private variable
  α β γ : Sort
  Γ Δ Ξ : Ctx

rename : Tm α Γ → Γ ⇝ Δ → Tm α Δ
rename = Kit.traverse variables

substitute : Tm α Γ → Γ ─[ Tm ]→ Δ → Tm α Δ
substitute = Kit.traverse terms

-- For the innermost variable, and for the two innermost.
[_/]_ : Tm α Γ → Tm β (α ∙ Γ) → Tm β Γ
[ s /] t = substitute t (copair Tm (_ ∙ ∅) (lookup {X = Tm} (s ∷ [])) on-var)

[_&_/]_ : Tm α Γ → Tm β Γ → Tm γ (α ∙ β ∙ Γ) → Tm γ Γ
[ r & s /] t = substitute t (copair Tm (_ ∙ _ ∙ ∅) (lookup {X = Tm} (r ∷ s ∷ [])) on-var)

rename-var : (v : Var α Γ) (ρ : Γ ⇝ Δ) → rename (on-var v) ρ ≡ on-var (ρ v)
rename-var = Kit.traverse-var variables

rename-identity : (t : Tm α Γ) → rename t (λ v → v) ≡ t
rename-identity t = Identity.identity renamings t (λ _ → refl)

substitute-var : (v : Var α Γ) (σ : Γ ─[ Tm ]→ Δ) → substitute (on-var v) σ ≡ σ v
substitute-var = Kit.traverse-var terms

substitute-identity : (t : Tm α Γ) → substitute t on-var ≡ t
substitute-identity t = Identity.identity substitutions t (λ _ → refl)

-- The four ways to compose are proved in order, each with the help of those before.
private
  module AfterRenaming {Q R} (L : Lawful Q) (M : Lawful R) where
    open Lawful L
    open Fusion renamings L M (λ v ς →
      cong (λ t → traverse t (lift₁ ς)) (wk-var v) then traverse-var (old v) _
        then toTerm-weaken _ then sym (cong wk (traverse-var v ς))) public

rename-rename : (t : Tm α Γ) (ρ : Γ ⇝ Δ) (ϱ : Δ ⇝ Ξ) → rename (rename t ρ) ϱ ≡ rename t (λ v → ϱ (ρ v))
rename-rename t ρ ϱ = AfterRenaming.fusion renamings renamings t (λ v → rename-var (ρ v) ϱ)

substitute-rename : (t : Tm α Γ) (ρ : Γ ⇝ Δ) (σ : Δ ─[ Tm ]→ Ξ)
                  → substitute (rename t ρ) σ ≡ substitute t (λ v → σ (ρ v))
substitute-rename t ρ σ = AfterRenaming.fusion substitutions substitutions t (λ v → substitute-var (ρ v) σ)

rename-substitute : (t : Tm α Γ) (σ : Γ ─[ Tm ]→ Δ) (ρ : Δ ⇝ Ξ)
                  → rename (substitute t σ) ρ ≡ substitute t (λ v → rename (σ v) ρ)
rename-substitute t σ ρ = Fusion.fusion substitutions renamings substitutions
  (λ s ϱ → rename-rename s old _ then sym (rename-rename s ϱ old)) t (λ _ → refl)

substitute-substitute : (t : Tm α Γ) (σ : Γ ─[ Tm ]→ Δ) (ς : Δ ─[ Tm ]→ Ξ)
                      → substitute (substitute t σ) ς ≡ substitute t (λ v → substitute (σ v) ς)
substitute-substitute t σ ς = Fusion.fusion substitutions substitutions substitutions
  (λ s τ → substitute-rename s old _ then sym (rename-substitute s τ old)) t (λ _ → refl)

-- Only what a map does to each variable matters.
substitute-cong : (t : Tm α Γ) {σ ς : Γ ─[ Tm ]→ Δ} → (∀ {β} (v : Var β Γ) → σ v ≡ ς v)
                → substitute t σ ≡ substitute t ς
substitute-cong t {σ} h = cong (λ s → substitute s σ) (sym (rename-identity t))
  then AfterRenaming.fusion substitutions substitutions t (λ v → substitute-var v σ then h v)

-- To rename is to substitute variables (§2.3.3).
rename-as-substitute : (t : Tm α Γ) (ρ : Γ ⇝ Δ) → rename t ρ ≡ substitute t (λ v → on-var (ρ v))
rename-as-substitute t ρ = sym (substitute-identity (rename t ρ)) then substitute-rename t ρ on-var

-- Substituting for a variable that a term does not have changes nothing.
substitute-wk : (s : Tm α Γ) (t : Tm β Γ) → [ s /] wk t ≡ t
substitute-wk s t = substitute-rename t old _ then substitute-identity t
