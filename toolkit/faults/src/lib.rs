//! Faults that people make, for the unchanged laws to catch.

mod data;
mod functors;
mod printer;
mod terms;

use functors::TextbookSigma;
use soas_families::testing::Suite;
use soas_families::{LiteralKind, strength};
use soas_initial::testing::syntax_laws;
use soas_initial::{Term, Terms};
use soas_language::{Language, notation_laws, round_trip_laws};
use soas_laws::Law;
use soas_notation::Style;
use soas_signatures::{Argument, ListPlace, Operator, Signature};
use soas_textbook::family::Implementation;
use soas_textbook::textbook::{Faultless, Textbook};

/// An implementation with one fault.
#[derive(Clone)]
pub struct Mutant {
    /// A stable name.
    pub name: &'static str,
    /// What it does wrong.
    pub fault: &'static str,
    needs: Needs,
    suspect: Suspect,
}

/// What a fault is in.
#[derive(Clone)]
enum Suspect {
    Terms(Implementation),
    Functor(TextbookSigma),
    Printer(fn(&Term) -> String),
    NotationPrinter(fn(&Term) -> String),
}

impl Suspect {
    fn laws(&self, language: &Language) -> Vec<Law> {
        let mut suite = Suite::new(language.signature().clone());
        match self {
            Suspect::Terms(implementation) => syntax_laws(&mut suite, implementation),
            Suspect::Functor(sigma) => {
                suite.group("strength");
                strength::laws(&mut suite, sigma, &Terms);
            }
            Suspect::Printer(print) => {
                suite.group("code");
                round_trip_laws(&mut suite, language, *print);
            }
            Suspect::NotationPrinter(print) => {
                suite.group("code");
                notation_laws(&mut suite, language, *print);
            }
        }
        suite.into_laws()
    }
}

/// What a signature must have for a fault to make any difference.
#[derive(Clone, Copy)]
enum Needs {
    /// Variables, metavariables and δ are enough.
    Nothing,
    Binder,
    MultiBinder,
    TwoSorts,
    Argument,
    TwoArguments,
    UnevenBinders,
    List,
    BinderList,
    Literals(LiteralKind),
    Infix,
}

impl Needs {
    fn is_met_by(self, signature: &Signature) -> bool {
        match self {
            Needs::Nothing => true,
            Needs::Binder => signature.binds(),
            Needs::MultiBinder => {
                any_operator(signature, |places| places.iter().any(|a| a.binders.len() > 1))
            }
            Needs::TwoSorts => signature.exhaustive_sorts().len() > 1,
            Needs::Argument => any_operator(signature, |places| !places.is_empty()),
            Needs::TwoArguments => any_operator(signature, |places| places.len() > 1),
            Needs::UnevenBinders => any_operator(signature, |places| {
                places.iter().any(|a| a.binders.len() != places[0].binders.len())
            }),
            Needs::List => any_list_place(signature, |place| place.repeats.is_some()),
            Needs::BinderList => any_list_place(signature, |place| place.dots.binds_a_list()),
            Needs::Literals(kind) => {
                signature.sorts().iter().any(|sort| sort.literals() == Some(kind))
            }
            Needs::Infix => signature.operators().iter().any(nests_as_infix),
        }
    }

    /// What to say of a signature that does not meet it.
    fn lack(self) -> &'static str {
        match self {
            Needs::Nothing => unreachable!("every signature meets it"),
            Needs::Binder => "no operator binds a variable",
            Needs::MultiBinder => "no argument binds two variables",
            Needs::TwoSorts => "there is only one sort",
            Needs::Argument => "no operator takes an argument",
            Needs::TwoArguments => "no operator has two arguments",
            Needs::UnevenBinders => "no operator binds more in one argument than in another",
            Needs::List => "no operator has a list of arguments",
            Needs::BinderList => "no operator has a list of binders",
            Needs::Literals(LiteralKind::Strings) => "no sort has strings",
            Needs::Literals(_) => "no sort has integers",
            Needs::Infix => "no infix operator can be its own operand",
        }
    }
}

/// Whether the arguments of some operator pass `test`, when each of its lists has two elements.
fn any_operator(signature: &Signature, test: fn(&[Argument]) -> bool) -> bool {
    signature.operators().iter().any(|operator| {
        let lengths = vec![2; operator.lengths().len()];
        operator.at_lengths(&lengths).is_ok_and(|longer| test(longer.arguments()))
    })
}

/// Whether some place of an operator with lists passes `test`.
fn any_list_place(signature: &Signature, test: fn(&ListPlace) -> bool) -> bool {
    let mut arities = signature.operators().iter().filter_map(Operator::lists);
    arities.any(|arity| arity.places().iter().any(test))
}

/// Whether `operator` is printed between its two arguments, and can be either of them.
fn nests_as_infix(operator: &Operator) -> bool {
    let is_infix = |pattern: &str| pattern.starts_with('_') && pattern.ends_with('_');
    let nests =
        |place: &Argument| place.binders.is_empty() && operator.sorts_for(&place.sort).is_some();
    operator.notation().is_some_and(|notation| is_infix(&notation.pattern))
        && operator.grammar().is_some_and(|grammar| grammar.style(operator.name()) == Style::Plain)
        && matches!(operator.arguments(), [left, right] if nests(left) && nests(right))
}

impl Mutant {
    /// What `signature` lacks to express the fault, if anything.
    pub fn not_applicable(&self, signature: &Signature) -> Option<&'static str> {
        if self.needs.is_met_by(signature) { None } else { Some(self.needs.lack()) }
    }

    /// The laws that could catch the fault, with this mutant in the place of the right code.
    pub fn laws(&self, language: &Language) -> Vec<Law> {
        self.suspect.laws(language)
    }
}

fn mutant(name: &'static str, needs: Needs, fault: &'static str, book: impl Textbook) -> Mutant {
    Mutant { name, fault, needs, suspect: Suspect::Terms(Implementation::new(name, book)) }
}

/// The laws on the code that the faults are seeded into, with no fault. They must pass, or a kill would show nothing.
pub fn control_laws(language: &Language) -> Vec<Law> {
    let terms = Suspect::Terms(Implementation::new("the textbook", Faultless));
    let functor = Suspect::Functor(TextbookSigma::Faultless);
    [terms.laws(language), functor.laws(language)].concat()
}

/// All the faults.
#[rustfmt::skip]
pub fn all() -> Vec<Mutant> {
    use Needs::*;
    use data::*;
    use terms::*;
    let integers = Literals(LiteralKind::Integers);
    let strings = Literals(LiteralKind::Strings);
    let functor = |name, needs, fault, sigma| Mutant { name, fault, needs, suspect: Suspect::Functor(sigma) };
    vec![
        mutant("no-lift", Binder, "substitution goes under a binder without lifting", NoLift),
        mutant("lift-without-weakening", Nothing, "lift does not weaken the images", LiftWithoutWeakening),
        mutant("lift-by-one", Nothing, "lift weakens by one, however many variables are bound", LiftByOne),
        mutant("binders-reversed", Nothing, "lift reverses the bound variables", BindersReversed),
        mutant("renaming-not-lifted", Binder, "renaming goes under a binder without lifting", RenamingNotLifted),
        mutant("binder-covers-all-arguments", UnevenBinders, "what one argument binds is taken to be bound in all", BinderCoversAll),
        mutant("shift-ignores-other-sorts", TwoSorts, "a shift counts only new variables of the same sort", ShiftIgnoresOtherSorts),
        mutant("shift-moves-bound-variables", Binder, "a shift keeps its cutoff under a binder", ShiftMovesBound),
        mutant("shift-off-by-one", Nothing, "a shift misses the index at its cutoff", ShiftOffByOne),
        mutant("shift-skips-metavariable-arguments", Nothing, "a shift does not enter m[…]", ShiftSkipsMeta),
        mutant("renaming-skips-metavariable-arguments", Nothing, "renaming does not enter m[…]", RenamingSkipsMeta),
        mutant("substitution-skips-metavariable-arguments", Nothing, "substitution does not enter m[…]", SubstitutionSkipsMeta),
        mutant("last-argument-skipped", TwoArguments, "substitution forgets an operator's last argument", LastArgumentSkipped),
        mutant("sequential-substitution", Nothing, "the variables are substituted one after another", Sequential),
        mutant("images-substituted-again", Nothing, "substitution also enters what it has put in", SubstitutesAgain),
        mutant("rest-not-lowered", Nothing, "[s/] leaves the indices of the other variables as they were", RestNotLowered),
        mutant("two-variables-swapped", Nothing, "[s₁, s₂/] swaps its terms", TwoSwapped),
        mutant("stale-cached-bound", Argument, "a rebuilt node keeps its old bound on free indices", StaleBound),
        mutant("cached-bound-off-by-one", Nothing, "a subterm is skipped though one of its indices is affected", BoundOffByOne),
        mutant("zeta-not-weakened", Binder, "ζ goes under a binder without weakening", ZetaNotWeakened),
        mutant("zeta-parameters-weakened", Binder, "weakening ζ moves its parameters too", ZetaParametersWeakened),
        mutant("zeta-weakened-by-one", MultiBinder, "ζ is weakened by one, however many variables are bound", ZetaWeakenedByOne),
        mutant("parameters-reversed", Nothing, "a metavariable's arguments fill its parameters in reverse", ParametersReversed),
        mutant("image-context-not-lowered", Nothing, "ζ m keeps room for its parameters after they are filled", ImageNotLowered),
        mutant("metavariable-arguments-skipped", Nothing, "metasubstitution does not enter m[…]", MetaArgumentsSkipped),
        mutant("sequential-metasubstitution", Nothing, "the metavariables are substituted one after another", SequentialMeta),
        mutant("metavariables-confused", Nothing, "metavariables of one arity are taken for each other", MetavariablesConfused),
        mutant("renaming-lifted-without-shifting", Binder, "lifting a renaming does not shift its images", RenamingImagesNotShifted),
        mutant("images-by-level", Nothing, "substitution counts its images from the wrong end", ImagesByLevel),
        mutant("unfold-reverses-arguments", Nothing, "taking m[…] apart reverses its arguments", UnfoldReverses),
        mutant("list-tail-skipped", List, "substitution enters only the first element of a list", ListTailSkipped),
        mutant("binder-list-counts-once", BinderList, "a list of binders is taken to bind at most one variable", BinderListCountsOnce),
        mutant("empty-binder-list-binds", BinderList, "an empty list of binders is taken to bind a variable", EmptyBinderListBinds),
        mutant("integer-shifted", integers, "a shift takes an integer for an index", IntegerShifted),
        mutant("integer-truncated", integers, "substitution keeps an integer in 64 bits", IntegerTruncated),
        mutant("string-renamed", strings, "substitution renames a string that is the name of a variable", StringRenamed),
        functor("map-reverses-arguments", TwoArguments, "Σ f reverses an operator's arguments", TextbookSigma::MapReverses),
        functor("map-forgets-binders", Binder, "Σ f forgets what each argument binds", TextbookSigma::MapForgetsBinders),
        functor("strength-without-lift", Binder, "the strength takes a map under a binder without lifting", TextbookSigma::StrengthDoesNotLift),
        Mutant { name: "printer-keeps-names", fault: "printing keeps each name, even one that clashes", needs: Nothing, suspect: Suspect::Printer(printer::without_renaming) },
        Mutant { name: "printer-skips-escapes", fault: "printing leaves the quotes in a string as they are", needs: strings, suspect: Suspect::Printer(printer::without_escapes) },
        Mutant { name: "printer-drops-brackets", fault: "notation is printed with no brackets", needs: Infix, suspect: Suspect::NotationPrinter(printer::without_brackets) },
    ]
}
