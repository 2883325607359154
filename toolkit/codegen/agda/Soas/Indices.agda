{-# OPTIONS --safe #-}

-- What indexes a family of operators, besides sorts: the length of a list, or the value of a literal.
module Soas.Indices where

open import Agda.Builtin.Nat public using (zero ; suc) renaming (Nat to Length)
open import Agda.Builtin.Int public using (pos ; negsuc) renaming (Int to Integer)
open import Agda.Builtin.String public using (String)
import Soas.Context

module _ {Sort : Set} where
  open Soas.Context Sort

  -- So many variables of one sort, inside the others.
  binders : Length → Sort → Ctx → Ctx
  binders zero    α Γ = Γ
  binders (suc n) α Γ = α ∙ binders n α Γ

  -- So many places that are alike, before the others.
  places : Length → Ctx → Sort → Arity → Arity
  places zero    Θ α A = A
  places (suc n) Θ α A = [ Θ ⊢ α ] places n Θ α A
