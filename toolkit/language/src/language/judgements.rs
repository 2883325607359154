//! The rules of a language, and reading what is asked of them.

use rustc_hash::FxHashSet;
use soas_equational::{Equation, Theory};
use soas_families::Name;
use soas_initial::{Printer, Term};
use soas_judgements::{Claim, Query, Reduction, Rules};
use soas_reader::diagnostic::{Diagnostic, Result};
use soas_reader::file::expansions::Expansions;
use soas_reader::file::module::{EquationItem, Module};
use soas_reader::problem::Problem;
use soas_reader::read::sorts::SortReader;
use soas_reader::read::{Formula, FormulaReader, Shape};
use soas_rules::{Flaw, Relation, RuleSet, formula};
use soas_signatures::{Argument, Operator};

use super::Language;
use crate::Source;

pub(super) fn rules(module: &Module, expansions: &Expansions, theory: &Theory) -> Result<Rules> {
    let relations = module.judgements().map(|item| Relation {
        operator: item.operator.clone(),
        inputs: item.inputs.unwrap_or_default(),
    });
    let expanded = |(name, item): (&Name, &EquationItem)| {
        Ok((name.clone(), expansions.equation(&item.equation, &item.place)?))
    };
    let [rules, claims] = [&module.rules, &module.claims]
        .map(|items| items.iter().map(expanded).collect::<Result<Vec<_>>>());
    let flaws = match RuleSet::new(theory, relations.collect(), &rules?, &claims?) {
        Ok(set) => return Ok(Rules::new(set)),
        Err(flaws) => flaws,
    };
    let errors = flaws.into_iter().map(|flaw| {
        let items = if flaw.is_claim { &module.claims } else { &module.rules };
        let item = &items[&flaw.clause];
        item.parts.diagnostic(flaw, &item.place)
    });
    Err(Diagnostic::of_all(errors).expect("a set that is refused has a flaw"))
}

impl Language {
    /// Its inference rules and claims.
    pub fn rules(&self) -> &Rules {
        &self.0.rules
    }

    /// Each judgement as an operator, and how many of its places are inputs.
    #[doc(hidden)]
    pub fn relations(&self) -> impl Iterator<Item = (&Operator, usize)> {
        self.module().judgements().map(|item| (&item.operator, item.inputs.unwrap_or_default()))
    }

    fn read_formula(&self, source: &Source, shape: Shape) -> Result<Formula> {
        let sorts = SortReader::new(&self.module().sorts);
        let reader = FormulaReader { sorts: &sorts, operators: self.module().vocabulary(), shape };
        let mut formula = reader.formula(None, self.start(source))?;
        formula.warnings.extend(sorts.warnings_on_notation());
        Ok(formula)
    }

    /// A rule or a claim on one line, with only the declarations and sorts that it needs to read back.
    pub(crate) fn formula_text(&self, equation: &Equation, shape: Shape) -> String {
        let declarations =
            Printer::new(equation.metavariables(), equation.context(), []).contexts();
        let reads_back = |text: &str| {
            let read = self.read_formula(&Source::new("", text), shape);
            read.is_ok_and(|read| read.equation.is_variant_of(equation) && read.warnings.is_empty())
        };
        let bare = formula::written(equation, false);
        if reads_back(&bare) {
            return bare;
        }
        let declared = format!("{declarations}{bare}");
        if reads_back(&declared) {
            return declared;
        }
        declarations + &formula::written(equation, true)
    }

    /// Reads a formula, and gives it to `make` with definitions expanded.
    fn formula<T>(
        &self,
        source: &Source,
        shape: Shape,
        make: impl FnOnce(&Equation) -> std::result::Result<T, Flaw>,
    ) -> Result<(T, Vec<Diagnostic>)> {
        let read = self.read_formula(source, shape)?;
        let text = self.start(source);
        let made = make(&self.0.expansions.equation(&read.equation, &text.place())?);
        Ok((made.map_err(|flaw| read.parts.diagnostic(flaw, &text.place()))?, read.warnings))
    }

    /// Reads a judgement whose outputs may be names, such as `of(nil, t)`. It may start with
    /// `variables |-`, and have binders and hypotheses as a premise may.
    pub fn query(&self, text: &str) -> Result<Query> {
        self.query_with(text, &[])
    }

    /// [`query`](Self::query), where some names stand for the `given` terms. Those that are not closed must share their context.
    pub fn query_with(&self, text: &str, given: &[(&str, Term)]) -> Result<Query> {
        Ok(self.query_from(&Source::new("<query>", text), given)?.0)
    }

    /// [`query_with`](Self::query_with), from a named source, with any warnings.
    #[doc(hidden)]
    pub fn query_from(
        &self,
        source: &Source,
        given: &[(&str, Term)],
    ) -> Result<(Query, Vec<Diagnostic>)> {
        self.formula(source, Shape::Query(given), |formula| self.rules().query(formula, given))
    }

    /// Reads a claim that the file does not have, without a name: `of(e, t), step(e, d) => of(d, t)`.
    pub fn claim(&self, text: &str) -> Result<Claim> {
        let make = |formula: &_| self.rules().new_claim(formula);
        Ok(self.formula(&Source::new("<claim>", text), Shape::Claim, make)?.0)
    }

    /// Reads premises as a claim that concludes nothing, for [`Claim::test_with`] to give cases to a function.
    pub fn cases(&self, premises: &str) -> Result<Claim> {
        let make = |formula: &_| self.rules().new_claim(formula);
        Ok(self.formula(&Source::new("<premises>", premises), Shape::Premises, make)?.0)
    }

    /// `term`, to be taken step by step by a `judgement` with one input and one output of its sort.
    pub fn reduction(&self, judgement: &str, term: &Term) -> Result<Reduction> {
        self.reduction_with(judgement, std::slice::from_ref(term))
    }

    /// [`reduction`](Self::reduction), for a judgement with several `inputs`, such as `step : Table Tm -> Tm`.
    /// The last that has the sort of the output takes the steps, and the others stay as they are.
    pub fn reduction_with(&self, judgement: &str, inputs: &[Term]) -> Result<Reduction> {
        let name = unicode_normalization::UnicodeNormalization::nfc(judgement).collect::<String>();
        let Some(item) = self.module().judgements().find(|item| **item.operator.name() == name)
        else {
            let known = self.rules().judgements().map(|known| &**known);
            let error =
                Diagnostic::from(Problem::Unknown { kind: "judgement", name: name.clone() });
            return Err(error.suggest(&name, known));
        };
        self.rules().reduction(&name, inputs).map_err(|fault| {
            if let Some(fault) = fault {
                return Problem::Formula { subject: Some("the term".into()), fault }.into();
            }
            let (places, outputs) = item.declared().split_at(item.inputs.unwrap_or_default());
            let sort = inputs.last().map(|term| term.sort().to_string()).unwrap_or_default();
            let is_misfit = |(place, input): &(&Argument, &Term)| {
                !place.sort.matches(input.sort(), &mut vec![])
            };
            let help = if outputs.len() > 1 {
                "to run one with a store, pair the term and the store with an operator".into()
            } else if places.len() != inputs.len() {
                format!("give one term for each of its inputs, of which it has {}", places.len())
            } else if let Some((place, input)) = places.iter().zip(inputs).find(is_misfit) {
                format!(
                    "a term of sort {} stands where it takes one of sort {}",
                    input.sort(),
                    place.sort
                )
            } else {
                "it has no output that could be its next input; `derive` answers any judgement"
                    .into()
            };
            Diagnostic::from(Problem::NoReduction { name, sort }).at(&item.place, "").help(help)
        })
    }

    /// The operators in its rules or in `terms` that some axiom is about. Rules do not use such axioms.
    #[doc(hidden)]
    pub fn operators_with_ignored_axioms<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Term>,
    ) -> Vec<Name> {
        let rules = self.module().rules.values().flat_map(|item| item.equation.operations());
        let operations = rules.chain(terms.into_iter().flat_map(Term::operations));
        let met =
            FxHashSet::from_iter(operations.map(|operation| operation.operator().name().clone()));
        let mut names = vec![];
        for (_, axiom) in self.theory().axioms() {
            let Some(head) = axiom.left().operation().or(axiom.right().operation()) else {
                continue;
            };
            let name = head.operator().name();
            if axiom.computation().is_none() && met.contains(name) && !names.contains(name) {
                names.push(name.clone());
            }
        }
        names
    }
}
