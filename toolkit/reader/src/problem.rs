//! Everything that can be wrong with an input, as data.

use soas_equational::chain::Flaw;
use soas_equational::schema::Misuse;
use soas_families::{Mismatch, Name};
use soas_inference::SortError;
use soas_rules::Fault;

/// What is wrong. A `kind` is a noun such as `operator`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant and fields mean")]
pub enum Problem {
    #[error("cannot read {path}: {reason}")]
    Unreadable { path: String, reason: String },
    #[error("{name} is not text in UTF-8 or UTF-16: {reason}")]
    Encoding { name: String, reason: String },
    #[error("{name} is empty")]
    Empty { name: String },
    #[error("expected {expected}, found {found}")]
    Expected { expected: String, found: String },
    #[error("unknown {kind} `{name}`")]
    Unknown { kind: &'static str, name: String },
    #[error("two different {kind}s are called `{name}`")]
    Duplicate { kind: &'static str, name: String },
    #[error("`{name}` takes {}, but is given {found}", count(*expected, "argument"))]
    Arguments { name: String, expected: usize, found: usize },
    #[error("this argument of `{name}` binds {}, but is written with {found}", count(*expected, "variable"))]
    Binders { name: String, expected: usize, found: usize },
    #[error("expected sort {expected}, but `{name}` has sort {found}")]
    Sort { name: String, expected: String, found: String },
    #[error("this term has no sort: one of its sorts would have to contain itself")]
    InfiniteSort,
    #[error("{kind}s go round in a circle: {}", names.join(" → "))]
    Circular { kind: &'static str, names: Vec<String> },
    #[error("over the limit of {limit} {unit}")]
    Limit { limit: usize, unit: &'static str },
    #[error("the derived {kind} `{name}` has no definition")]
    Undefined { kind: &'static str, name: String },
    #[error("`{name}` looks like an undeclared sort; it is read as a sort variable")]
    UndeclaredSort { name: String },
    #[error("the `syntax` header must come first, and only once")]
    MisplacedHeader,
    #[error("a block's keyword starts at the margin")]
    IndentedKeyword,
    #[error("an import cannot have both `using` and `hiding`")]
    UsingAndHiding,
    #[error("too many parts")]
    LongRenaming,
    #[error("`{name}` is renamed twice")]
    RenamedTwice { name: String },
    #[error("after renaming, `{first}` and `{second}` are both called `{name}`")]
    RenamedAlike { first: String, second: String, name: String },
    #[error("nothing to rename here has the symbol `{symbol}`")]
    NoSuchSymbol { symbol: String },
    #[error("what depends on a hidden item is left out too: `{}`", names.join("`, `"))]
    HiddenToo { names: Vec<String> },
    #[error("the proof of `{name}` needs something that its import leaves out")]
    ProofLeftOut { name: String },
    #[error("a sort's name cannot contain `{token}`")]
    ReservedInSort { token: String },
    #[error("an operator's name cannot contain `{token}`")]
    ReservedInOperator { token: String },
    #[error("a sort cannot be written with a comma or bar in that place")]
    SeparatorInSort,
    #[error("`{name}` does not mark a place for each of {arity} arguments")]
    UnmarkedPlaces { name: String, arity: usize },
    #[error("the sorts `{first}` and `{second}` start with the same word")]
    SameFirstWord { first: String, second: String },
    #[error("`{first}` and `{second}` do not group with each other")]
    Ungrouped { first: String, second: String },
    #[error("only the result of a derived operator can bind variables")]
    BindingResult,
    #[error("`{name}` is not derived")]
    NotDerived { name: String },
    #[error("a sort is defined on distinct sort variables")]
    SortDefinitionShape,
    #[error(
        "on the left of a definition, each argument is a metavariable applied to its own binders"
    )]
    DefinitionShape,
    #[error("`{property}` has no left and right forms")]
    OneSided { property: &'static str },
    #[error("a variable has no parameters")]
    VariableWithParameters,
    #[error("`{name}` acts on the innermost variables in scope, and needs {needed}")]
    TooFewVariables { name: String, needed: usize },
    #[error("`{name}` is assigned twice")]
    AssignedTwice { name: String },
    #[error("`{name}` is an axiom")]
    ProofOfAxiom { name: String },
    #[error("`{name}` cannot be used: it has no proof")]
    CitesOpen { name: String },
    #[error("`{name}` cannot be used: its own proof is wrong")]
    CitesWrong { name: String },
    #[error("the metavariable `{name}` is given no meaning")]
    NoMeaning { name: String },
    #[error("the variable with index {index} is given no value")]
    NoValue { index: usize },
    #[error("this can be read in two ways: `{first}` and `{second}`")]
    Ambiguous { first: String, second: String },
    #[error(
        "this is read as `{name}`, but its words are also those of `{first}` and `{second}` together"
    )]
    Overlap { name: String, first: String, second: String },
    #[error("the notation `{pattern}` of `{name}` cannot be typed")]
    UnfitNotation { name: String, pattern: String },
    #[error("this string is not closed on its line")]
    UnclosedString,
    #[error("`--` starts a comment, even in the middle of a term")]
    CommentInTerm,
    #[error("`{escape}` is no escape")]
    Escape { escape: String },
    #[error("the sort `{name}` has literals, so it cannot be defined")]
    DefinedLiterals { name: String },
    #[error("`{name}` cannot compute {computation}")]
    CannotCompute { name: String, computation: &'static str },
    #[error("the lengths of the lists of `{name}` do not follow from its arguments")]
    UndeterminedLengths { name: String },
    #[error("the lists of `{name}` have no lengths that fit these {}", count(*found, "argument"))]
    Lengths { name: String, found: usize },
    #[error("binders stand only at the start of an argument that binds")]
    MisplacedBinders,
    #[error("`...` cannot stand {place}")]
    MisplacedDots { place: &'static str },
    #[error(transparent)]
    List(Misuse),
    #[error("a condition on an equation is not supported")]
    Condition,
    #[error("these dashes are a comment, so the line below is a premise of `{rule}`")]
    StrayBar { rule: String },
    #[error("`{name}` occurs only once; it is read as a metavariable")]
    LoneMetavariable { name: String },
    #[error("`{name}` stands only for terms that do not mention `{binder}`")]
    UnusedBinder { name: String, binder: String },
    #[error("{}{fault}", subject.as_ref().map(|own| format!("in {own}, ")).unwrap_or_default())]
    Formula { subject: Option<String>, fault: Fault },
    #[error("`{name}` does not go from one term of sort {sort} to another")]
    NoReduction { name: String, sort: String },
    #[error(transparent)]
    Flaw(Flaw),
    #[error(transparent)]
    Ast(AstError),
    #[error(transparent)]
    Mismatch(Mismatch),
    /// A caller's own message. The library never makes one.
    #[error("{0}")]
    Other(String),
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Why a tree does not fit a signature, or a term does not fit a type of trees.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AstError {
    /// Its view names an operator that the signature lacks.
    #[error("the signature has no operator `{0}`")]
    UnknownOperator(String),
    /// Its view has the wrong number of arguments, binders or sorts.
    #[error("the view of `{name}` has {found} {parts}, but it takes {expected}")]
    #[allow(missing_docs, reason = "the message explains the fields")]
    Count { name: String, parts: &'static str, expected: usize, found: usize },
    /// The type cannot hold this metavariable.
    #[error("the tree has no place for the metavariable `{0}`")]
    Metavariable(Name),
    /// A list stands where a term is wanted.
    #[error("a list can only be the child of an operator")]
    MisplacedList,
    /// Tests cannot make a value of this type or variant.
    #[error(
        "no example of `{0}` can be made; add `examples = […]` to the mark of each `data` field, and of each `ignore` field with no `Default`"
    )]
    NoExample(String),
}

impl From<SortError> for Problem {
    fn from(error: SortError) -> Problem {
        match error {
            SortError::Clash { name, expected, found } => Problem::Sort {
                name: name.to_string(),
                expected: format!("{expected:.40}"),
                found: format!("{found:.40}"),
            },
            SortError::Infinite => Problem::InfiniteSort,
            SortError::TwoArities(name) => {
                Problem::Duplicate { kind: "metavariable", name: name.to_string() }
            }
        }
    }
}
