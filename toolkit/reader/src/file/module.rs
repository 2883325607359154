//! What a file declares and imports, with its definitions not yet expanded in terms.

use soas_equational::Equation;
use soas_families::Name;
use soas_rules::formula;

use super::properties::Property;
use super::scripts::WrittenProof;
use crate::Place;
use crate::diagnostic::{Diagnostic, Result};
use crate::mentions::Mention;
use crate::problem::Problem;
use crate::read::PartPlaces;
use crate::vocabulary::{Items, OperatorItem, Operators, Sorts, duplicate};

#[derive(Default)]
pub struct Module {
    pub name: String,
    pub short_name: Option<String>,
    pub sorts: Sorts,
    pub operators: Operators,
    /// If there is a judgement: the operators again, and then the judgements. Their notations are
    /// read together, but a judgement's words mean nothing in a term.
    pub with_judgements: Option<Operators>,
    pub equations: Items<EquationItem>,
    pub rules: Items<EquationItem>,
    pub claims: Items<EquationItem>,
    /// Those in its own file, in order.
    pub mentions: Vec<Mention>,
}

/// What is stored as an equation. Each kind has its own names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Equation,
    Rule,
    Claim,
}

#[derive(Clone)]
pub struct EquationItem {
    pub equation: Equation,
    pub derived: bool,
    /// The property that it was expanded from.
    pub property: Option<Property>,
    pub proof: Option<WrittenProof>,
    pub place: Place,
    /// For a rule or a claim, where its parts are.
    pub parts: PartPlaces,
}

impl EquationItem {
    /// One that is not derived, and is stated at `place`.
    pub fn new(equation: Equation, place: Place) -> EquationItem {
        let parts = PartPlaces::default();
        EquationItem { equation, derived: false, property: None, proof: None, place, parts }
    }
}

impl Module {
    /// The operators, and any judgements.
    pub fn vocabulary(&self) -> &Operators {
        self.with_judgements.as_ref().unwrap_or(&self.operators)
    }

    pub fn judgements(&self) -> impl Iterator<Item = &OperatorItem> {
        self.vocabulary().values().skip(self.operators.len())
    }

    pub fn items(&self, kind: Kind) -> &Items<EquationItem> {
        match kind {
            Kind::Equation => &self.equations,
            Kind::Rule => &self.rules,
            Kind::Claim => &self.claims,
        }
    }

    /// Gives a derived operator its definition, unless it has the same one.
    pub fn define(&mut self, name: &str, definition: Equation, place: Place) -> Result<()> {
        match &mut self.operators[name].definition {
            Some((known, _)) if known.is_variant_of(&definition) => {}
            Some((_, earlier)) => return Err(duplicate("definition", name, &place, earlier)),
            slot => *slot = Some((definition, place)),
        }
        Ok(())
    }

    /// Adds an equation, a rule or a claim, unless the same one is there. A different one under its name gets a prime.
    pub fn add_equation(
        &mut self,
        (kind, name): (Kind, &str),
        item: EquationItem,
        warnings: &mut Vec<Diagnostic>,
    ) -> Name {
        let (items, kind, text): (_, _, fn(&Equation) -> String) = match kind {
            Kind::Equation => (&mut self.equations, "equation", Equation::to_string),
            Kind::Rule => (&mut self.rules, "rule", formula::text),
            Kind::Claim => (&mut self.claims, "claim", formula::text),
        };
        let mut free = name.to_owned();
        while let Some((name, known)) = items.get_key_value(&*free) {
            if known.equation.is_variant_of(&item.equation) {
                let name = name.clone();
                items[&name].derived &= item.derived;
                return name;
            }
            free.push('\'');
        }
        if let Some(first) = items.get(name) {
            let warning =
                Diagnostic::from(Problem::Duplicate { kind, name: name.into() }).warning();
            let warning = warning
                .at(&item.place, text(&item.equation))
                .at(&first.place, text(&first.equation));
            warnings.push(warning.help(format!("both are kept, the later one as `{free}`")));
        }
        items.insert(free.as_str().into(), item);
        free.into()
    }
}
