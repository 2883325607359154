//! Building a module from a file's entries and its imports: sorts, then operators, then equations.
//! `judgements` goes on from there.

use soas_families::{Name, Sort, SortConstructor};

use super::errors::Errors;
use super::expansions::{ill_sorted, in_dependency_order};
use super::imports::{ImportView, Key};
use super::module::{EquationItem, Kind, Module};
use super::translate::Translation;
use super::{declarations, definitions, properties, scripts};
use crate::Place;
use crate::diagnostic::{Diagnostic, Result};
use crate::mentions::{Mention, Target, Uses};
use crate::problem::Problem;
use crate::read::Reader;
use crate::read::sorts::SortReader;
use crate::text::cursor::Cursor;
use crate::text::layout::{Entry, Layout, equation_name};
use crate::vocabulary::{Items, OperatorItem, SortDefinition, SortItem};

pub struct Assembly<'a> {
    pub module: Module,
    pub layout: &'a Layout<'a>,
    pub imports: &'a [ImportView],
    pub warnings: &'a mut Vec<Diagnostic>,
    pub errors: &'a mut Errors,
    pub uses: &'a Uses,
}

impl<'a> Assembly<'a> {
    /// `start` is where the implicit sort `*` is said to be declared. An entry that cannot be read is left
    /// out, and its error noted. What is returned as an error leaves nothing to go on with.
    pub fn run(mut self, start: Place) -> Result<Module> {
        self.sorts(start)?;
        let definitions = self.sort_definitions()?;
        self.operators()?;
        self.module.operators.complete(&self.module.sorts);
        self.operator_definitions(definitions)?;
        self.equations()?;
        self.proofs()?;
        self.judgements()?;
        self.formulas(Kind::Rule)?;
        self.formulas(Kind::Claim)?;
        self.module.mentions = self.mentions();
        Ok(self.module)
    }

    /// Each use of a name, with where that is declared; and each declaration in this file.
    fn mentions(&self) -> Vec<Mention> {
        let module = &self.module;
        let mut mentions = vec![];
        for (place, target) in self.uses.take() {
            let declaration = match &target {
                Target::Sort(name) => module.sorts.items.get(name).map(|item| &item.place),
                Target::Operator(name) => module.vocabulary().get(name).map(|item| &item.place),
                Target::Equation(name) => module.equations.get(name).map(|item| &item.place),
                Target::Local(declaration) => Some(declaration),
            };
            if let Some(declaration) = declaration.cloned() {
                mentions.push(Mention { place, declaration });
            }
        }
        mentions.sort_by_key(|mention| mention.place.offset());
        mentions.dedup_by_key(|mention| mention.place.offset());
        mentions
    }

    fn sorts(&mut self, start: Place) -> Result<()> {
        let sorts = &mut self.module.sorts;
        for view in self.imports {
            for (name, item) in &view.module.sorts.items {
                let key = Key::Sort(name.clone());
                if view.keeps(&key) {
                    let constructor = view.sort(&item.constructor).clone();
                    let derived = item.derived || view.derives(&key);
                    sorts.add(SortItem {
                        constructor,
                        derived,
                        definition: None,
                        place: item.place.clone(),
                    })?;
                }
            }
        }
        for &entry in &self.layout.sorts {
            let item = self.errors.keep_declared(entry.text, declarations::sort(entry));
            if let Some(item) = item {
                self.uses.declare(&item.place);
                self.errors.keep(entry.text, sorts.add(item));
            }
        }
        if sorts.items.is_empty() {
            sorts.add(SortItem {
                constructor: SortConstructor::new("*", 0, None),
                derived: false,
                definition: None,
                place: start,
            })?;
        }
        Ok(())
    }

    /// Defines the derived sorts, and returns the definitions that are not of sorts.
    fn sort_definitions(&mut self) -> Result<Vec<Cursor<'a>>> {
        let mut found = vec![];
        let mut others = vec![];
        for view in self.imports {
            let translation = Translation { view, target: &self.module };
            for (name, item) in &view.module.sorts.items {
                if let Some(old) = &item.definition
                    && view.keeps(&Key::Sort(name.clone()))
                {
                    found.push(SortDefinition {
                        left: translation.renamed(&old.left),
                        right: translation.renamed(&old.right),
                        place: old.place.clone(),
                    });
                }
            }
        }
        let first_name = |mut text: Cursor<'a>| text.name().text();
        for &entry in &self.layout.definitions {
            let also_an_operator = || {
                self.layout
                    .operators
                    .iter()
                    .any(|operator| first_name(operator.text) == first_name(entry))
            };
            match definitions::sort(entry, &self.module.sorts) {
                Some(Err(_)) if also_an_operator() => others.push(entry),
                Some(read) => {
                    if let Some(definition) = self.errors.keep_declared(entry, read) {
                        found.push(definition);
                    }
                }
                None => others.push(entry),
            }
        }
        let mut uses = Items::default();
        for definition in &found {
            let parts = Sort::parts([&definition.right]);
            let used = parts.iter().filter_map(|part| Some(part.constructor()?.name().clone()));
            let name = definition.left.name().clone();
            let (all_used, _) = uses.entry(name).or_insert((vec![], &definition.place));
            all_used.extend(used);
        }
        let order: Items<()> =
            in_dependency_order("definition", &uses)?.into_iter().map(|name| (name, ())).collect();
        found.sort_by_key(|definition| order.get_index_of(definition.left.name()));
        for definition in found {
            self.define_sort(definition)?;
        }
        Ok(others)
    }

    fn define_sort(&mut self, SortDefinition { left, right, place }: SortDefinition) -> Result<()> {
        let sorts = &mut self.module.sorts;
        let name = left.name().clone();
        if sorts.items[&name].constructor.literals().is_some() {
            return Err(Diagnostic::from(Problem::DefinedLiterals { name: name.to_string() })
                .at(&place, ""));
        }
        let right = sorts.expand(&right, &place)?;
        match &sorts.items[&name].definition {
            Some(_) if sorts.unfold(&left) == right => {}
            Some(earlier) => {
                let problem = Problem::Duplicate { kind: "definition", name: name.to_string() };
                return Err(Diagnostic::from(problem)
                    .at(&place, "")
                    .at(&earlier.place, "the earlier one"));
            }
            None => sorts.items[&name].definition = Some(SortDefinition { left, right, place }),
        }
        Ok(())
    }

    fn operators(&mut self) -> Result<()> {
        for view in self.imports {
            for (name, item) in view.module.operators.iter() {
                let key = Key::Operator(name.clone());
                if view.keeps(&key) {
                    let item = Translation { view, target: &self.module }.operator(item);
                    let arity = item.operator.arguments().iter().flat_map(|place| place.sorts());
                    for sort in arity.chain([item.operator.sort()]) {
                        self.module.sorts.expand(sort, &item.place)?;
                    }
                    self.module.operators.add(OperatorItem {
                        derived: item.derived || view.derives(&key),
                        ..item
                    })?;
                }
            }
        }
        let sorts = SortReader::noting(&self.module.sorts, self.uses);
        for &entry in &self.layout.operators {
            if let Some(item) =
                self.errors.keep_declared(entry.text, declarations::operator(entry, &sorts))
            {
                self.uses.declare(&item.place);
                self.errors.keep(entry.text, self.module.operators.add(item));
            }
        }
        self.warnings.extend(sorts.warnings());
        Ok(())
    }

    fn operator_definitions(&mut self, entries: Vec<Cursor>) -> Result<()> {
        for view in self.imports {
            for (name, item) in view.module.operators.iter() {
                if let Some((old, place)) = &item.definition
                    && view.keeps(&Key::Operator(name.clone()))
                {
                    let new = Translation { view, target: &self.module }
                        .equation(old)
                        .map_err(|e| ill_sorted(e, place))?;
                    self.module.define(&view.operator(name).0, new, place.clone())?;
                }
            }
        }
        for entry in entries {
            let sorts = SortReader::noting(&self.module.sorts, self.uses);
            let read = definitions::operator(entry, &sorts, &self.module.operators);
            let defined = read
                .and_then(|(name, equation)| self.module.define(&name, equation, entry.place()));
            self.errors.keep_declared(entry, defined);
        }
        Ok(())
    }

    fn equations(&mut self) -> Result<()> {
        for view in self.imports {
            let mut names = Items::default();
            for (old, item) in &view.module.equations {
                if view.keeps(&Key::Equation(Kind::Equation, old.clone())) {
                    let (name, item) = self.imported_equation(view, old, item)?;
                    let name =
                        self.module.add_equation((Kind::Equation, &name), item, self.warnings);
                    names.insert(old.clone(), name);
                }
            }
            for (old, new) in &names {
                let theirs = &view.module.equations[old];
                let ours = &self.module.equations[new];
                // A proof that needs something hidden is left behind, and its equation is open again.
                let translation = Translation { view, target: &self.module };
                let proof = theirs.proof.as_ref().and_then(|proof| {
                    translation.script(proof, &theirs.equation, &ours.equation, &names)
                });
                if theirs.proof.is_some() && proof.is_none() {
                    let problem = Problem::ProofLeftOut { name: new.to_string() };
                    self.warnings.push(Diagnostic::from(problem).at(&theirs.place, "").warning());
                }
                let slot = &mut self.module.equations[new].proof;
                if slot.is_none() {
                    *slot = proof;
                }
            }
        }
        let sorts = SortReader::noting(&self.module.sorts, self.uses);
        let mut items = vec![];
        for &entry in &self.layout.equations {
            let read = self.stated_equations(entry, &sorts);
            let mut text = entry.text;
            if let Some(equations) = self.errors.keep(entry.text, read) {
                items.extend(equations);
            } else if let Some(name) = equation_name(&mut text) {
                self.errors.lose(name.text());
            } else {
                // The names that a property would have given are not known, so any proof may need one.
                self.errors.lose("by");
            }
        }
        self.warnings.extend(sorts.warnings());
        for (name, item) in items {
            self.module.add_equation((Kind::Equation, &name), item, self.warnings);
        }
        Ok(())
    }

    /// A file's own proof takes the place of an imported one.
    fn proofs(&mut self) -> Result<()> {
        let mut proved = Items::<Place>::default();
        for &block in &self.layout.proofs {
            let read = scripts::read(block, &self.module, self.uses);
            let Some((name, script)) = self.errors.keep(block, read) else { continue };
            self.uses.note(script.place.clone(), Target::Equation(name.clone()));
            for citation in script.lines.iter().flat_map(|line| &line.by) {
                self.uses.note(citation.place.clone(), Target::Equation(citation.name.clone()));
            }
            if let Some(earlier) = proved.insert(name.clone(), script.place.clone()) {
                let problem = Problem::Duplicate { kind: "proof", name: name.to_string() };
                let error = Diagnostic::from(problem).at(&script.place, "");
                self.errors.add(error.at(&earlier, "the earlier one"));
            }
            self.module.equations[&name].proof = Some(script);
        }
        Ok(())
    }

    fn imported_equation(
        &self,
        view: &ImportView,
        name: &Name,
        old: &EquationItem,
    ) -> Result<(String, EquationItem)> {
        let translation = Translation { view, target: &self.module };
        let equation = translation
            .equation(&old.equation)
            .map_err(|mismatch| ill_sorted(mismatch, &old.place))?;
        let mut property = old.property.clone();
        if let Some(property) = &mut property {
            for name in &mut property.operators {
                *name = view.operator(name).0;
            }
        }
        // A property's name follows its operators, even those that go by name for want of a symbol.
        let primes = old
            .property
            .as_ref()
            .and_then(|property| name.strip_prefix(&property.name(&view.module.operators)));
        let key = Key::Equation(Kind::Equation, name.clone());
        let new_name = match (view.equation(&key), property.as_ref().zip(primes)) {
            (Some(given), _) => given.to_string(),
            (None, Some((property, primes))) => property.name(&self.module.operators) + primes,
            (None, None) => match equation.computation() {
                Some((operation, _)) => operation.name().to_owned(),
                None => view.with_new_symbols(name),
            },
        };
        let derived = old.derived || view.derives(&key);
        Ok((
            new_name,
            EquationItem { derived, property, ..EquationItem::new(equation, old.place.clone()) },
        ))
    }

    fn stated_equations(
        &self,
        entry: Entry,
        sorts: &SortReader,
    ) -> Result<Vec<(String, EquationItem)>> {
        let Entry { mut text, derived } = entry;
        if text.sees("'") {
            return properties::expand(entry, sorts, &self.module.operators);
        }
        let name = equation_name(&mut text).ok_or_else(|| {
            text.expected("`(name)` to start an equation, or a property")
                .help("in a property the operator has quotes, as in `'add' commutative`")
        })?;
        self.uses.declare(&name.place());
        let equation = Reader::attempt(sorts, &self.module.operators, false, |mut reader| {
            reader.equation(text)
        })?;
        Ok(vec![(
            name.text().into(),
            EquationItem { derived, ..EquationItem::new(equation, name.place()) },
        )])
    }
}
