//! What the searches answer together.

use soas_equational::Lemma;

use crate::ending::Ending;
use crate::finite::FiniteModel;
use crate::normal_forms::NormalForms;

/// What a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Finding {
    /// A proof.
    Proved(Lemma),
    /// A model of the axioms in which the two sides differ.
    Refuted(FiniteModel),
    /// Neither a proof nor a counter-model.
    Unknown(Unknown),
    /// No counter-model, but normal forms that show there is no proof.
    Distinct(NormalForms),
}

/// Why neither search has an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unknown {
    /// Why there is no proof.
    pub proof: Ending,
    /// Why there is no model.
    pub model: Ending,
}
