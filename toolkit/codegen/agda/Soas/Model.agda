{-# OPTIONS --safe #-}

import Soas.Context
import Soas.Initial

-- Σ-monoids (§3.1), and the interpretation of terms in one, which preserves substitution (§3.5).
module Soas.Model (Sort : Set) (open Soas.Context Sort) (Operator : Arity → Sort → Set) where

open import Soas.Equalities
open Soas.Initial Sort Operator

private variable
  α β : Sort
  Γ Δ Ξ Π : Ctx
  A : Arity

-- A model brings its own equality, so that its elements can be functions.
record Model (M : Family) : Set₁ where
  infix 4 _≃_
  field
    _≃_     : M α Γ → M α Γ → Set
    ≃-refl  : {x : M α Γ} → x ≃ x
    ≃-sym   : {x y : M α Γ} → x ≃ y → y ≃ x
    ≃-trans : {x y z : M α Γ} → x ≃ y → y ≃ z → x ≃ z

    η       : Var α Γ → M α Γ
    μ       : M α Γ → Γ ─[ M ]→ Δ → M α Δ
    operate : Operator A α → Args M Γ A → M α Γ

  open Lifting M η (λ x → μ x (λ v → η (old v))) public

  μ-args : Args M Γ A → Γ ─[ M ]→ Δ → Args M Δ A
  μ-args xs σ = mapArgs (λ Θ x → μ x (lift Θ σ)) xs

  field
    μ-cong       : {x y : M α Γ} {σ ς : Γ ─[ M ]→ Δ} → x ≃ y → (∀ {β} (v : Var β Γ) → σ v ≃ ς v) → μ x σ ≃ μ y ς
    operate-cong : (o : Operator A α) {xs ys : Args M Γ A} → Pairwise _≃_ xs ys → operate o xs ≃ operate o ys

    left-unit  : (v : Var α Γ) (σ : Γ ─[ M ]→ Δ) → μ (η v) σ ≃ σ v
    right-unit : (x : M α Γ) → μ x η ≃ x
    μ-assoc    : (x : M α Γ) (σ : Γ ─[ M ]→ Δ) (ς : Δ ─[ M ]→ Ξ) → μ (μ x σ) ς ≃ μ x (λ v → μ (σ v) ς)
    μ-operate  : (o : Operator A α) (xs : Args M Γ A) (σ : Γ ─[ M ]→ Δ) → μ (operate o xs) σ ≃ operate o (μ-args xs σ)

module Interpreting {𝔛 Tm} (initial : Initial 𝔛 Tm) {M} (model : Model M) (ω : ∀ {α Π} → 𝔛 α Π → M α Π) where
  open import Soas.Traversal Sort Operator initial
  open import Soas.Substitution Sort Operator initial using (rename ; substitute)
  open Initial initial
  open MetaAlgebra algebra
  open Model model

  private
    infixr 3 _▸_
    _▸_ : {x y z : M α Γ} → x ≃ y → y ≃ z → x ≃ z
    _▸_ = ≃-trans

    same : {x y : M α Γ} → x ≡ y → x ≃ y
    same refl = ≃-refl

    meaning : Symbol 𝔛 A α → Args M Γ A → M α Γ
    meaning (operator o) xs = operate o xs
    meaning (meta m)     xs = μ (ω m) (lookup xs)

    meaning-μ : (s : Symbol 𝔛 A α) (xs : Args M Γ A) {ys : Args M Δ A} (σ : Γ ─[ M ]→ Δ)
              → Pairwise _≃_ ys (μ-args xs σ) → meaning s ys ≃ μ (meaning s xs) σ
    meaning-μ (operator o) xs σ hs = operate-cong o hs ▸ ≃-sym (μ-operate o xs σ)
    meaning-μ {Γ = Γ} {Δ = Δ} (meta m) xs σ hs = μ-cong ≃-refl (at xs hs) ▸ ≃-sym (μ-assoc (ω m) (lookup xs) σ)
      where
      at : ∀ {Π} (xs : Args M Γ (plain Π)) {ys : Args M Δ (plain Π)} → Pairwise _≃_ ys (μ-args xs σ)
         → ∀ {β} (v : Var β Π) → lookup ys v ≃ μ (lookup xs v) σ
      at (_ ∷ _)  (h ∷ _)  new     = h
      at (_ ∷ xs) (_ ∷ hs) (old v) = at xs hs v

    open Fold (record { on-var = η ; on-symbol = meaning })

  ⟦_⟧ : Tm α Γ → M α Γ
  ⟦_⟧ = sem

  ⟦var⟧ : (v : Var α Γ) → ⟦ on-var v ⟧ ≡ η v
  ⟦var⟧ = sem-var

  ⟦operator⟧ : (o : Operator A α) (ts : Args Tm Γ A)
             → ⟦ on-symbol (operator o) ts ⟧ ≡ operate o (mapArgs (λ _ → ⟦_⟧) ts)
  ⟦operator⟧ o = sem-symbol (operator o)

  private
    module Preserves {P} (K : Lawful P) (let module K = Lawful K)
      (weakening : ∀ {α β Γ} (p : P α Γ) → ⟦ wk {β = β} (K.toTerm p) ⟧ ≃ μ ⟦ K.toTerm p ⟧ (λ v → η (old v))) where

      Means : Γ ─[ P ]→ Δ → Γ ─[ M ]→ Δ → Set
      Means {Γ} σ ς = ∀ {α} (v : Var α Γ) → ⟦ K.toTerm (σ v) ⟧ ≃ ς v

      lifted : ∀ Θ {σ : Γ ─[ P ]→ Δ} {ς : Γ ─[ M ]→ Δ} → Means σ ς → Means (K.lift Θ σ) (lift Θ ς)
      lifted ∅       h v       = h v
      lifted (_ ∙ Θ) h new     = same (cong ⟦_⟧ (K.toTerm-point new) then ⟦var⟧ new)
      lifted (_ ∙ Θ) h (old v) = same (cong ⟦_⟧ (K.toTerm-weaken _)) ▸ weakening _ ▸ μ-cong (lifted Θ h v) (λ _ → ≃-refl)

      for-term : {t : Tm α Γ} {σ : Γ ─[ P ]→ Δ} {ς : Γ ─[ M ]→ Δ} → Built algebra t → Means σ ς
               → ⟦ K.traverse t σ ⟧ ≃ μ ⟦ t ⟧ ς
      for-args : {ts : Args Tm Γ A} {σ : Γ ─[ P ]→ Δ} {ς : Γ ─[ M ]→ Δ} → Each (Built algebra) ts → Means σ ς
               → Pairwise _≃_ (mapArgs (λ _ → ⟦_⟧) (K.traverseArgs ts σ)) (μ-args (mapArgs (λ _ → ⟦_⟧) ts) ς)
      for-term {ς = ς} (by-var v) h =
        same (cong ⟦_⟧ (K.traverse-var v _)) ▸ h v ▸ ≃-sym (left-unit v ς) ▸ same (cong (λ x → μ x ς) (sym (⟦var⟧ v)))
      for-term {ς = ς} (by-symbol s {ts} bs) h =
        same (cong ⟦_⟧ (K.traverse-symbol s ts _) then sem-symbol s _) ▸ meaning-μ s _ ς (for-args bs h)
          ▸ same (cong (λ x → μ x ς) (sym (sem-symbol s ts)))
      for-args []                 h = []
      for-args (_∷_ {Θ = Θ} b bs) h = for-term b (lifted Θ h) ∷ for-args bs h

  ⟦rename⟧ : (t : Tm α Γ) (ρ : Γ ⇝ Δ) → ⟦ rename t ρ ⟧ ≃ μ ⟦ t ⟧ (λ v → η (ρ v))
  ⟦rename⟧ t ρ = Preserves.for-term renamings on-variables (built t) (λ v → same (⟦var⟧ (ρ v)))
    where
    on-variables : ∀ {α β Γ} (v : Var α Γ) → ⟦ wk {β = β} (on-var v) ⟧ ≃ μ ⟦ on-var v ⟧ (λ w → η (old w))
    on-variables v = same (cong ⟦_⟧ (wk-var v) then ⟦var⟧ (old v)) ▸ ≃-sym (left-unit v (λ w → η (old w)))
      ▸ μ-cong (same (sym (⟦var⟧ v))) (λ _ → ≃-refl)

  -- The substitution lemma.
  ⟦substitute⟧ : (t : Tm α Γ) (σ : Γ ─[ Tm ]→ Δ) → ⟦ substitute t σ ⟧ ≃ μ ⟦ t ⟧ (λ v → ⟦ σ v ⟧)
  ⟦substitute⟧ t σ = Preserves.for-term substitutions (λ s → ⟦rename⟧ s old) (built t) (λ _ → ≃-refl)

-- Terms are themselves a model (Theorem 3.1).
module TermModel {𝔛 Tm} (initial : Initial 𝔛 Tm) where
  open import Soas.Traversal Sort Operator initial using (module Kit ; terms)
  open import Soas.Substitution Sort Operator initial
  open MetaAlgebra (Initial.algebra initial)
  open Lifting Tm on-var (λ t → substitute t (λ v → on-var (old v)))

  private
    equal : {ts ss : Args Tm Γ A} → Pairwise _≡_ ts ss → ts ≡ ss
    equal []       = refl
    equal (h ∷ hs) = cong₂ _∷_ h (equal hs)

    lifts-agree : ∀ Θ (σ : Γ ─[ Tm ]→ Δ) (v : Var α (Θ + Γ)) → Kit.lift terms Θ σ v ≡ lift Θ σ v
    lifts-agree ∅       σ v       = refl
    lifts-agree (_ ∙ Θ) σ new     = refl
    lifts-agree (_ ∙ Θ) σ (old v) = cong wk (lifts-agree Θ σ v) then rename-as-substitute _ old

    arguments : (ts : Args Tm Γ A) (σ : Γ ─[ Tm ]→ Δ)
              → Kit.traverseArgs terms ts σ ≡ mapArgs (λ Θ t → substitute t (lift Θ σ)) ts
    arguments []                 σ = refl
    arguments (_∷_ {Θ = Θ} t ts) σ = cong₂ _∷_ (substitute-cong t (lifts-agree Θ σ)) (arguments ts σ)

  termModel : Model Tm
  termModel = record
    { _≃_ = _≡_ ; ≃-refl = refl ; ≃-sym = sym ; ≃-trans = _then_
    ; η = on-var ; μ = substitute ; operate = λ o → on-symbol (operator o)
    ; μ-cong       = λ { refl h → substitute-cong _ h }
    ; operate-cong = λ o hs → cong (on-symbol (operator o)) (equal hs)
    ; left-unit = substitute-var ; right-unit = substitute-identity ; μ-assoc = substitute-substitute
    ; μ-operate = λ o ts σ → Kit.traverse-symbol terms (operator o) ts σ then cong (on-symbol (operator o)) (arguments ts σ)
    }
