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
use crate::read::{FormulaReader, Read, Shape};
use crate::vocabulary::OperatorItem;

impl Assembly<'_> {
    pub(super) fn judgements(&mut self) -> Result<()> {
        let mut items = vec![];
        for view in self.imports {
            let translation = Translation { view, target: &self.module };
            for item in view.module.judgements() {
                if view.keeps(&Key::Operator(item.operator.name().clone())) {
                    items.push(unless_a_keyword(translation.operator(item))?);
                }
            }
        }
        let sorts = SortReader::noting(&self.module.sorts, self.uses);
        for &entry in &self.layout.judgements {
            let read = declarations::judgement(entry, &sorts).and_then(unless_a_keyword);
            if let Some(item) = self.errors.keep_declared(entry, read) {
                self.uses.declare(&item.place);
                items.push(item);
            }
        }
        self.warnings.extend(sorts.warnings());
        if !items.is_empty() {
            let mut all = self.module.operators.clone();
            for item in items {
                if let Err(error) = all.add(item) {
                    self.errors.add(error);
                }
            }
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
                    let name = match view.equation(&key) {
                        Some(new) => new.to_string(),
                        None => view.with_new_symbols(name),
                    };
                    items.push((name, EquationItem { equation, ..old.clone() }));
                }
            }
        }
        let sorts = SortReader::noting(&self.module.sorts, self.uses);
        let (paragraphs, shape) = match kind {
            Kind::Rule => (&self.layout.rules, Shape::Rule),
            _ => (&self.layout.claims, Shape::Claim),
        };
        let reader = FormulaReader { sorts: &sorts, operators: self.module.vocabulary(), shape };
        for paragraph in paragraphs {
            if self.errors.is_full() {
                break;
            }
            for Read { name, text, formula } in reader.paragraph(paragraph) {
                let Some(formula) = self.errors.keep(text, formula) else { continue };
                self.uses.declare(&name.place());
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

fn unless_a_keyword(judgement: OperatorItem) -> Result<OperatorItem> {
    let name = judgement.operator.name();
    if !["not", "or"].contains(&&**name) {
        return Ok(judgement);
    }
    let problem = Problem::Expected {
        expected: "a name that is no keyword".into(),
        found: format!("`{name}`"),
    };
    Err(Diagnostic::from(problem).at(&judgement.place, ""))
}
