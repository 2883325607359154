//! What a file declares and imports, with its definitions not yet expanded in terms.

use soas_equational::Equation;
use soas_families::Name;

use super::properties::Property;
use super::scripts::WrittenProof;
use crate::Place;
use crate::diagnostic::{Diagnostic, Result};
use crate::problem::Problem;
use crate::vocabulary::{Items, OperatorItem, Operators, Sorts, duplicate};

#[derive(Default)]
pub struct Module {
    pub name: String,
    pub short_name: Option<String>,
    pub sorts: Sorts,
    pub operators: Operators,
    pub equations: Items<EquationItem>,
}

#[derive(Clone)]
pub struct EquationItem {
    pub equation: Equation,
    pub derived: bool,
    /// The property that it was expanded from.
    pub property: Option<Property>,
    pub proof: Option<WrittenProof>,
    pub place: Place,
}

impl Module {
    /// Adds an operator, unless the same one is there.
    pub fn add_operator(&mut self, item: OperatorItem) -> Result<()> {
        let name = item.operator.name().clone();
        match self.operators.get_mut(&name) {
            Some(known)
                if known.operator.is_variant_of(&item.operator)
                    && known.acts.len() == item.acts.len() =>
            {
                known.derived |= item.derived
            }
            Some(known) => return Err(duplicate("operator", &name, &item.place, &known.place)),
            None => drop(self.operators.insert(name, item)),
        }
        Ok(())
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

    /// Adds an equation, unless the same one is there. A different one under its name gets a prime.
    pub fn add_equation(
        &mut self,
        name: &str,
        item: EquationItem,
        warnings: &mut Vec<Diagnostic>,
    ) -> Name {
        let mut free = name.to_owned();
        while let Some((name, known)) = self.equations.get_key_value(&*free) {
            if known.equation.is_variant_of(&item.equation) {
                let name = name.clone();
                self.equations[&name].derived &= item.derived;
                return name;
            }
            free.push('\'');
        }
        if let Some(first) = self.equations.get(name) {
            let warning =
                Diagnostic::from(Problem::Duplicate { kind: "equation", name: name.into() })
                    .warning();
            let warning = warning
                .at(&item.place, item.equation.to_string())
                .at(&first.place, first.equation.to_string());
            warnings.push(warning.help(format!("both are kept, the later one as `{free}`")));
        }
        self.equations.insert(free.as_str().into(), item);
        free.into()
    }
}
