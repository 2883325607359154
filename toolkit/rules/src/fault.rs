//! What can be wrong with a rule, a claim or a query.

use soas_equational::schema::Misuse;
use soas_families::Name;

/// Why a rule, a claim or a query cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant means")]
pub enum Fault {
    #[error("`{0}` could be unknown here")]
    Unknown(Name),
    #[error("the length of a list could be unknown here")]
    UnknownLength,
    #[error("a sort could be unknown here")]
    UnknownSort,
    #[error("negation goes round in a circle: {}", .0.join(" → "))]
    CircularNegation(Vec<Name>),
    #[error("`{0}` is derived and has no definition")]
    Undefined(Name),
    #[error("a judgement is wanted here")]
    NoJudgement,
    #[error("a judgement cannot stand inside a term")]
    NestedJudgement,
    #[error("`{0}` is no operator of this language")]
    Foreign(Name),
    #[error("the term for `{0}` is in another context than the query")]
    Context(Name),
    #[error("a parameter has free variables that are not those of the term")]
    OpenParameter,
    #[error(transparent)]
    List(Misuse),
}

/// A [`Fault`], and where it is.
#[derive(Clone, Debug)]
pub struct Flaw {
    /// The name of the rule or claim. One that is not in the file has none.
    pub clause: Name,
    /// Which of the two it is.
    pub is_claim: bool,
    /// The group, which is 0 for the premises, and the position in that.
    pub part: Option<(usize, usize)>,
    /// What is wrong.
    pub fault: Fault,
}

impl Flaw {
    /// What makes the flaw for a fault that is in no one part of `clause`.
    pub fn in_whole(clause: &Name) -> impl Fn(Fault) -> Flaw {
        move |fault| Flaw { clause: clause.clone(), is_claim: false, part: None, fault }
    }
}
