{-# OPTIONS --safe #-}

-- The little that is needed about _≡_.
module Soas.Equalities where

open import Agda.Builtin.Equality

infixr 3 _then_

sym : {A : Set} {x y : A} → x ≡ y → y ≡ x
sym refl = refl

_then_ : {A : Set} {x y z : A} → x ≡ y → y ≡ z → x ≡ z
refl then q = q

cong : {A B : Set} (f : A → B) {x y : A} → x ≡ y → f x ≡ f y
cong f refl = refl

cong₂ : {A B C : Set} (f : A → B → C) {x y : A} {u v : B} → x ≡ y → u ≡ v → f x u ≡ f y v
cong₂ f refl refl = refl
