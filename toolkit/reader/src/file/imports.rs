//! What an import's modifiers make of a module: which items it keeps, and what it calls them.
//!
//! `(renaming add:⊕ to mult:⊗)` makes `add` into `mult`, its notation `_⊕_` into `_⊗_`, and the equation
//! `⊕A` into `⊗A`. `(hiding add)` drops `add`, and with it every item that mentions it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use soas_equational::Equation;
use soas_families::{LiteralKind, Name, Sort, SortConstructor};
use soas_notation::Notation;
use soas_rules::formula;
use soas_signatures::Argument;

use super::declarations::{check_operator_name, check_sort_name};
use super::header::{Import, RenameItem};
use super::module::{Kind, Module};
use crate::diagnostic::{Diagnostic, Result};
use crate::problem::Problem;
use crate::text::cursor::Cursor;

/// An item of a module. Each kind has its own names, and a judgement counts as an operator.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Sort(Name),
    Operator(Name),
    Equation(Kind, Name),
}

/// A module as one import sees it.
pub struct ImportView {
    pub module: Arc<Module>,
    dropped: FxHashSet<Key>,
    derived: FxHashSet<Key>,
    sorts: FxHashMap<Name, SortConstructor>,
    operators: FxHashMap<Name, (Name, Option<Notation>)>,
    equations: FxHashMap<Key, Name>,
    /// The renamed symbols, longest first.
    symbols: Vec<(String, String)>,
}

impl ImportView {
    pub fn new(
        module: Arc<Module>,
        import: &Import,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<ImportView> {
        let mut view = ImportView {
            module,
            dropped: FxHashSet::default(),
            derived: FxHashSet::default(),
            sorts: FxHashMap::default(),
            operators: FxHashMap::default(),
            equations: FxHashMap::default(),
            symbols: vec![],
        };
        let mut renamed = FxHashSet::default();
        for rename in &import.renaming {
            let symbol = rename.old_symbol.map(|symbol| symbol.text());
            if let Some((old, _)) = rename.name
                && !renamed.insert((old.text(), symbol))
            {
                return Err(old.error(Problem::RenamedTwice { name: old.text().into() }));
            }
            view.rename(rename)?;
        }
        view.symbols.sort_by_key(|(old, _)| std::cmp::Reverse(old.len()));
        view.derived = view.find_all(&import.deriving)?;
        match &import.using {
            Some(used) => view.keep_only(view.find_all(used)?),
            None => {
                let hidden = view.find_all(&import.hiding)?;
                if let Some(warning) = view.hide(hidden, import.path) {
                    warnings.push(warning);
                }
            }
        }
        view.check_names_differ(import.path)?;
        Ok(view)
    }

    /// Two items that are renamed alike would be taken for one that was imported twice.
    fn check_names_differ(&self, at: Cursor) -> Result<()> {
        let mut taken = FxHashMap::default();
        for old in self.keys().filter(|key| self.keeps(key)) {
            let new = match &old {
                Key::Sort(name) => {
                    Key::Sort(self.sort(&self.module.sorts.items[name].constructor).name().clone())
                }
                Key::Operator(name) => Key::Operator(self.operator(name).0),
                Key::Equation(..) => continue,
            };
            if let Some(other) = taken.insert(new.clone(), old.clone()) {
                let [first, second, name] = [&other, &old, &new].map(|key| key.name().into());
                return Err(at.error(Problem::RenamedAlike { first, second, name }));
            }
        }
        Ok(())
    }

    pub fn keeps(&self, key: &Key) -> bool {
        !self.dropped.contains(key)
    }

    /// Whether it keeps a sort of strings.
    pub fn has_strings(&self) -> bool {
        let mut strings = self.module.sorts.of_literals(LiteralKind::Strings);
        strings.any(|name| self.keeps(&Key::Sort(name.clone())))
    }

    pub fn derives(&self, key: &Key) -> bool {
        self.derived.contains(key)
    }

    pub fn sort<'a>(&'a self, old: &'a SortConstructor) -> &'a SortConstructor {
        self.sorts.get(old.name()).unwrap_or(old)
    }

    /// The new name and notation of an operator.
    pub fn operator(&self, old: &Name) -> (Name, Option<Notation>) {
        let unchanged =
            || (old.clone(), self.module.vocabulary()[old].operator.notation().cloned());
        self.operators.get(old).cloned().unwrap_or_else(unchanged)
    }

    /// The name that an equation, a rule or a claim is given outright, if any.
    pub fn equation(&self, old: &Key) -> Option<&Name> {
        self.equations.get(old)
    }

    /// `name` with all the renamed symbols replaced at once.
    pub fn with_new_symbols(&self, mut name: &str) -> String {
        let mut renamed = String::new();
        while let Some(next) = name.chars().next() {
            if let Some((old, new)) = self.symbols.iter().find(|(old, _)| name.starts_with(old)) {
                renamed += new;
                name = &name[old.len()..];
            } else {
                renamed.push(next);
                name = &name[next.len_utf8()..];
            }
        }
        renamed
    }

    fn keys(&self) -> impl Iterator<Item = Key> {
        let sorts = self.module.sorts.items.keys().cloned().map(Key::Sort);
        let operators = self.module.vocabulary().keys().cloned().map(Key::Operator);
        let equations = [Kind::Equation, Kind::Rule, Kind::Claim].into_iter().flat_map(|kind| {
            self.module.items(kind).keys().map(move |name| Key::Equation(kind, name.clone()))
        });
        sorts.chain(operators).chain(equations)
    }

    fn notation(&self, key: &Key) -> Option<&Notation> {
        match key {
            Key::Sort(name) => Some(self.module.sorts.items[name].constructor.notation()),
            Key::Operator(name) => self.module.vocabulary()[name].operator.notation(),
            Key::Equation(..) => None,
        }
    }

    fn with_symbol(&self, symbol: &str) -> Vec<Key> {
        let has = |notation: &Notation| *notation.pattern == *symbol || notation.symbol() == symbol;
        self.keys().filter(|key| self.notation(key).is_some_and(has)).collect()
    }

    /// The items with this name; failing that, with this symbol; failing that, renamed to it.
    fn find(&self, name: Cursor) -> Result<Vec<Key>> {
        let text = name.text();
        let renamed = |key: &Key| match key {
            Key::Sort(old) => self.sorts.get(old).map(|new| new.name()),
            Key::Operator(old) => self.operators.get(old).map(|(new, _)| new),
            Key::Equation(..) => self.equations.get(key),
        };
        let mut found: Vec<_> = self.keys().filter(|key| key.name() == text).collect();
        if found.is_empty() {
            found = self.with_symbol(text);
        }
        if found.is_empty() {
            found.extend(self.keys().filter(|key| renamed(key).is_some_and(|new| **new == *text)));
        }
        if found.is_empty() {
            let all: Vec<_> = self.keys().collect();
            return Err(name.unknown("sort, operator or equation", all.iter().map(Key::name)));
        }
        Ok(found)
    }

    fn find_all(&self, names: &[Cursor]) -> Result<FxHashSet<Key>> {
        let mut found = vec![];
        for &name in names {
            found.extend(self.find(name)?);
        }
        Ok(found.into_iter().collect())
    }

    fn rename(&mut self, rename: &RenameItem) -> Result<()> {
        let mut keys = match (rename.name, rename.old_symbol) {
            (Some((old, _)), _) => self.find(old)?,
            (None, symbol) => self.with_symbol(symbol.map_or("", |symbol| symbol.text())),
        };
        if let Some(symbol) = rename.old_symbol {
            let having = self.with_symbol(symbol.text());
            keys.retain(|key| having.contains(key));
            if keys.is_empty() {
                return Err(symbol.error(Problem::NoSuchSymbol { symbol: symbol.text().into() }));
            }
        }
        // A sort can share an operator's symbol. Then it is the operator that is meant.
        if rename.new_symbol.is_some() && keys.iter().any(|key| matches!(key, Key::Operator(_))) {
            keys.retain(|key| matches!(key, Key::Operator(_)));
        }
        for key in keys {
            self.rename_item(key, rename)?;
        }
        Ok(())
    }

    fn rename_item(&mut self, key: Key, rename: &RenameItem) -> Result<()> {
        let new_name = rename.name.map(|(_, new)| new);
        let renotate = |current: Option<&Notation>, symbol: Option<Cursor>| {
            let fixity = rename.fixity.or(current.and_then(|notation| notation.fixity));
            let pattern = symbol.map(|symbol| with_symbol(current, symbol.text()));
            Some(Notation {
                pattern: pattern.or(current.map(|notation| notation.pattern.clone()))?,
                fixity,
            })
        };
        if let Some(new) = rename.new_symbol
            && let Some(old) = self.notation(&key).map(|notation| notation.symbol())
            && !old.is_empty()
        {
            self.symbols.push((old, new.text().replace('_', "")));
        }
        match key {
            Key::Sort(name) => {
                let old = &self.module.sorts.items[&name].constructor;
                if let Some(at) = rename.new_symbol.or(new_name)
                    && let Some(Notation { pattern, fixity }) =
                        renotate(Some(old.notation()), Some(at))
                {
                    check_sort_name(&pattern, old.arity(), at)?;
                    let new = match old.literals() {
                        Some(kind) => SortConstructor::of_literals(pattern, kind),
                        None => SortConstructor::new(pattern, old.arity(), fixity),
                    };
                    self.sorts.insert(name, new);
                }
            }
            Key::Operator(name) => {
                if let Some(new) = new_name {
                    check_operator_name(new)?;
                }
                let (current, notation) = self.operator(&name);
                let new = new_name.map_or(current, |new| new.text().into());
                self.operators.insert(name, (new, renotate(notation.as_ref(), rename.new_symbol)));
            }
            Key::Equation(..) => {
                if let Some(new) = new_name {
                    self.equations.insert(key, new.text().into());
                }
            }
        }
        Ok(())
    }

    /// The items that `key` cannot do without.
    fn needs(&self, key: &Key) -> Vec<Key> {
        let of_sorts = |sorts: Vec<Sort>| {
            sorts.into_iter().filter_map(|sort| Some(Key::Sort(sort.constructor()?.name().clone())))
        };
        let of_equation = |equation: &Equation| {
            let operators = equation
                .operations()
                .map(|operation| Key::Operator(operation.operator().name().clone()));
            operators.chain(of_sorts(equation.sorts())).collect::<Vec<_>>()
        };
        match key {
            Key::Sort(name) => {
                let definition = &self.module.sorts.items[name].definition;
                of_sorts(Sort::parts(definition.iter().map(|d| &d.right))).collect()
            }
            Key::Operator(name) => {
                let item = &self.module.vocabulary()[name];
                let places = item.operator.arguments().iter().flat_map(Argument::sorts);
                let arity = places.chain([item.operator.sort()]);
                let mut needed: Vec<_> = of_sorts(Sort::parts(arity)).collect();
                if let Some((definition, _)) = &item.definition {
                    needed.extend(of_equation(definition));
                }
                needed
            }
            Key::Equation(kind, name) => of_equation(&self.module.items(*kind)[name].equation),
        }
    }

    /// Keeps the `used` items and what they need. A judgement keeps its rules, or it would mean something else.
    fn keep_only(&mut self, used: FxHashSet<Key>) {
        self.dropped = self.keys().collect();
        let mut pending = Vec::from_iter(used);
        while let Some(key) = pending.pop() {
            if self.dropped.remove(&key) {
                pending.extend(self.needs(&key));
                let rules = self.module.rules.iter().filter(|(_, rule)| {
                    formula::concluded(&rule.equation).map(Key::Operator).as_ref() == Some(&key)
                });
                pending.extend(rules.map(|(name, _)| Key::Equation(Kind::Rule, name.clone())));
            }
        }
    }

    /// Drops the `hidden` items and what needs them, with a warning that names the latter.
    fn hide(&mut self, hidden: FxHashSet<Key>, at: Cursor) -> Option<Diagnostic> {
        let mut also = vec![];
        let mut changed = !hidden.is_empty();
        self.dropped = hidden;
        while changed {
            let broken = |key: &Key| {
                self.keeps(key) && self.needs(key).iter().any(|needed| !self.keeps(needed))
            };
            let newly: Vec<_> = self.keys().filter(broken).collect();
            changed = !newly.is_empty();
            also.extend(newly.iter().map(|key| key.name().to_owned()));
            self.dropped.extend(newly);
        }
        if also.is_empty() {
            return None;
        }
        let warning = at.error(Problem::HiddenToo { names: also }).warning();
        Some(warning.help("hide these as well to silence this warning"))
    }
}

impl Key {
    fn name(&self) -> &str {
        let (Key::Sort(name) | Key::Operator(name) | Key::Equation(_, name)) = self;
        name
    }
}

/// A bare `symbol` takes the place of the one word in the `old` pattern: `⊗` makes `_⊕_` into `_⊗_`.
fn with_symbol(old: Option<&Notation>, symbol: &str) -> Name {
    let Some(old) = old else { return symbol.into() };
    let word = old.pattern.trim_matches('_');
    if word.is_empty() || word.contains('_') || symbol.contains('_') {
        return symbol.into();
    }
    old.pattern.replace(word, symbol).into()
}
