//! The metavariables of a rule, which need no declaration.
//!
//! Each name that nothing else declares is one, and its first use says how many parameters it has:
//!
//! ```text
//! (x. of(x, a) => of(e[x], _)) => of(lam(x. e[x]), a)
//!
//! x     is bound, so it is a variable; `of` and `lam` are declared
//! a     is a metavariable with no parameters
//! e     is one with one parameter
//! _     is a new one, `_1[x]`: it is given all the variables in scope
//! ```
//!
//! Their sorts are left to inference. Two likely slips get a warning: `lam(x. e)`, where `e` cannot
//! mention `x`, and a name that is used once and is nearly that of an operator.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use soas_families::{Dots, Index, Name, deep};
use soas_inference::Arity;

use super::Reader;
use super::phrase::{Binder, Form, PhraseId, Phrases};
use crate::diagnostic::Diagnostic;
use crate::problem::Problem;
use crate::text::cursor::Cursor;

/// The uses of one name.
struct Uses<'a> {
    places: Vec<Cursor<'a>>,
    /// For each argument of the first use, whether it has dots.
    parameters: Vec<bool>,
    /// Whether they are all under `...`.
    is_list: bool,
    /// Whether one is under no binder, or has brackets.
    is_deliberate: bool,
    /// The first that is the whole body of a binder.
    as_body: Option<BareBody<'a>>,
}

/// The `e` and the `x` of `x. e`.
struct BareBody<'a> {
    body: Cursor<'a>,
    binder: Cursor<'a>,
}

struct Search<'r, 'p, 'a> {
    reader: &'r Reader<'a>,
    phrases: &'p mut Phrases<'a>,
    /// The positions of the binders around here, the innermost last.
    scope: Vec<usize>,
    /// How often each name is among those binders.
    bound: FxHashMap<&'a str, usize>,
    found: IndexMap<Name, Uses<'a>>,
    /// The names that a `_` must not be given.
    written: FxHashSet<&'a str>,
    /// The number in the name that the last `_` was given.
    last_wildcard: usize,
}

impl<'a> Reader<'a> {
    /// Declares each name in the `roots` that nothing else does. Returns where each stands, and warnings.
    pub(super) fn declare_implicit(
        &mut self,
        phrases: &mut Phrases<'a>,
        roots: &[PhraseId],
    ) -> (Vec<Cursor<'a>>, Vec<Diagnostic>) {
        let written = phrases
            .nodes
            .iter()
            .map(|node| node.head.raw())
            .filter(|name| name.starts_with('_'))
            .collect();
        let mut search = Search {
            reader: self,
            phrases,
            scope: vec![],
            bound: FxHashMap::default(),
            found: IndexMap::new(),
            written,
            last_wildcard: 0,
        };
        for &root in roots {
            search.visit(root, false);
        }
        let found = search.found;
        let mut mentions = vec![];
        let mut warnings = vec![];
        for (name, Uses { places, parameters, is_list, is_deliberate, as_body }) in found {
            if let Some(BareBody { body, binder }) = as_body
                && !is_deliberate
            {
                let binder = binder.raw().to_owned();
                let name = name.to_string();
                let help = format!(
                    "write `{name}[{binder}]` if it may; or `{name}[]` to say that it may not"
                );
                warnings
                    .push(body.error(Problem::UnusedBinder { name, binder }).warning().help(help));
            }
            if let [only] = &places[..]
                && let Some(other) = self.near_miss(&name)
                && !name.starts_with('_')
            {
                let warning =
                    only.error(Problem::LoneMetavariable { name: name.to_string() }).warning();
                warnings.push(
                    warning.help(format!("did you mean `{other}`? If not, write `_{name}` or `_`")),
                );
            }
            let list = |is_list: bool| is_list.then(Name::default);
            let dots = Dots::new(list(is_list), parameters.iter().copied().map(list));
            let parameters = parameters.iter().map(|_| self.inference.open()).collect();
            let sort = self.inference.open();
            self.inference.declare(name, Arity { parameters, sort, dots });
            mentions.extend(places);
        }
        (mentions, warnings)
    }

    /// In prefix form `a+b` is one name, which must be left to the reading with notation.
    fn could_be_a_metavariable(&self, name: &str) -> bool {
        let grammar = &self.operators.grammar;
        let fits = |(at, c): (usize, char)| {
            (c.is_alphanumeric() || "_'′″".contains(c)) && !grammar.starts_with_symbol(&name[at..])
        };
        name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name.char_indices().all(fits)
            && !grammar.declares(name)
            && !self.inference.metavariables().contains_key(name)
    }
}

impl<'a> Search<'_, '_, 'a> {
    fn visit(&mut self, id: PhraseId, mut repeats: bool) {
        let phrase = &self.phrases.nodes[id];
        let name = phrase.head.raw();
        let parts = phrase.parts.clone();
        let outer = self.scope.len();
        match &phrase.form {
            Form::Repeated => repeats = true,
            Form::Bound(positions) => self.scope.extend(positions.clone().rev()),
            Form::Name if self.is_bound(name) => {}
            Form::Name if self.reader.variable(name).is_some() => {}
            Form::Name | Form::Square if self.reader.could_be_a_metavariable(name) => {
                self.note(id, repeats)
            }
            _ => {}
        }
        let names = Vec::from_iter(
            self.scope[outer..].iter().map(|&position| self.phrases.binders[position].name.raw()),
        );
        for name in &names {
            *self.bound.entry(name).or_default() += 1;
        }
        for &part in &parts {
            deep(|| self.visit(part, repeats));
        }
        if let Some(&binder) = self.scope[outer..].last()
            && let Some(&body) = parts.first()
        {
            self.note_body(binder, body);
        }
        for name in &names {
            *self.bound.entry(name).or_default() -= 1;
        }
        self.scope.truncate(outer);
    }

    fn is_bound(&self, name: &str) -> bool {
        self.bound.get(name).is_some_and(|&count| count > 0)
    }

    /// Notes the `body` of the binder at this position, if it is a metavariable with no brackets.
    fn note_body(&mut self, position: usize, body: PhraseId) {
        let body = &self.phrases.nodes[body];
        if matches!(body.form, Form::Name)
            && !self.is_bound(body.head.raw())
            && let Some(uses) = self.found.get_mut(body.head.raw())
        {
            let binder = self.phrases.binders[position].name;
            uses.as_body.get_or_insert(BareBody { body: body.head, binder });
        }
    }

    fn note(&mut self, id: PhraseId, repeats: bool) {
        let head = self.phrases.nodes[id].head;
        let mut name = Name::from(head.raw());
        if head.raw() == "_" {
            if let Form::Name = self.phrases.nodes[id].form {
                self.phrases.nodes[id].parts = self.variables();
            }
            name = self.next_wildcard();
            let position = self.reader.inference.metavariables().len() + self.found.len();
            self.phrases.nodes[id].form = Form::Wildcard(position);
        }
        let has_dots = |&part: &PhraseId| self.phrases.argument(part).dots.is_some();
        let parameters = self.phrases.nodes[id].parts.iter().map(has_dots).collect();
        let uses = self.found.entry(name).or_insert(Uses {
            places: vec![],
            parameters,
            is_list: true,
            is_deliberate: false,
            as_body: None,
        });
        uses.places.push(head);
        uses.is_list &= repeats;
        uses.is_deliberate |=
            self.scope.is_empty() || !matches!(self.phrases.nodes[id].form, Form::Name);
    }

    /// The next of `_1`, `_2`, … that is neither written nor declared.
    fn next_wildcard(&mut self) -> Name {
        let declared = self.reader.inference.metavariables();
        loop {
            self.last_wildcard += 1;
            let name = format!("_{}", self.last_wildcard);
            if !self.written.contains(name.as_str()) && !declared.contains_key(name.as_str()) {
                return name.into();
            }
        }
    }

    /// The variables in scope, as the arguments of a `_`.
    fn variables(&mut self) -> SmallVec<[PhraseId; 2]> {
        let mut arguments = SmallVec::with_capacity(self.scope.len());
        for (index, &position) in self.scope.iter().rev().enumerate() {
            let Binder { name, is_list, .. } = self.phrases.binders[position];
            let mut argument = self.phrases.add(name, Form::Index(Index(index)), SmallVec::new());
            if is_list {
                argument = self.phrases.add(name, Form::Repeated, smallvec![argument]);
            }
            arguments.push(argument);
        }
        arguments
    }
}
