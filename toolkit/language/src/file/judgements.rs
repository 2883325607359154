//! The judgements, rules and claims of a module.

use super::assemble::Assembly;
use super::declarations;
use super::expansions::ill_sorted;
use super::imports::Key;
use super::module::{EquationItem, Kind};
use super::translate::Translation;
use crate::diagnostic::{Diagnostic, Result};
use crate::problem::Problem;
use crate::read::sorts::SortReader;
use crate::read::{FormulaReader, Shape};

impl Assembly<'_> {
    pub(super) fn judgements(&mut self) -> Result<()> {
        let mut items = vec![];
        for view in self.imports {
            let translation = Translation { view, target: &self.module };
            let kept = view
                .module
                .judgements()
                .filter(|item| view.keeps(&Key::Operator(item.operator.name().clone())));
            items.extend(kept.map(|item| translation.operator(item)));
        }
        let sorts = SortReader::new(&self.module.sorts);
        for &entry in &self.layout.judgements {
            items.push(declarations::judgement(entry, &sorts)?);
        }
        self.warnings.extend(sorts.warnings());
        if let Some(item) =
            items.iter().find(|item| ["not", "or"].contains(&&**item.operator.name()))
        {
            let (expected, found) =
                ("a name that is no keyword".into(), format!("`{}`", item.operator.name()));
            return Err(Diagnostic::from(Problem::Expected { expected, found }).at(&item.place, ""));
        }
        if !items.is_empty() {
            let mut all = self.module.operators.clone();
            items.into_iter().try_for_each(|item| all.add(item))?;
            all.complete(&self.module.sorts);
            self.module.with_judgements = Some(all);
        }
        Ok(())
    }

    /// The rules or the claims, those of the imports first.
    pub(super) fn formulas(&mut self, kind: Kind) -> Result<()> {
        let mut items = vec![];
        for view in self.imports {
            for (name, old) in view.module.items(kind) {
                let key = Key::Equation(kind, name.clone());
                if view.keeps(&key) {
                    let equation =
                        Translation { view, target: &self.module }.equation(&old.equation);
                    let equation = equation.map_err(|mismatch| ill_sorted(mismatch, &old.place))?;
                    let name = view
                        .equation(&key)
                        .map_or_else(|| view.with_new_symbols(name), |new| new.to_string());
                    items.push((name, EquationItem { equation, ..old.clone() }));
                }
            }
        }
        let sorts = SortReader::new(&self.module.sorts);
        let (paragraphs, shape) = match kind {
            Kind::Rule => (&self.layout.rules, Shape::Rule),
            _ => (&self.layout.claims, Shape::Claim),
        };
        let reader = FormulaReader { sorts: &sorts, operators: self.module.vocabulary(), shape };
        for paragraph in paragraphs {
            for (name, formula) in reader.paragraph(paragraph)? {
                self.warnings.extend(formula.warnings);
                let item = EquationItem::new(formula.equation, name.place());
                items.push((name.text().into(), EquationItem { parts: formula.parts, ..item }));
            }
        }
        self.warnings.extend(sorts.warnings());
        for (name, item) in items {
            self.module.add_equation((kind, &name), item, self.warnings);
        }
        Ok(())
    }
}
