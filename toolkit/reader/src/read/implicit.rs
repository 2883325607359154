//! The metavariables of a rule, which need no declaration.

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
    /// Whether each argument of the first has dots.
    parameters: Vec<bool>,
    /// Whether they are all under `...`.
    is_list: bool,
    /// Whether one is under no binder, or has brackets.
    is_deliberate: bool,
    /// One that is the whole body of a binder, and that binder.
    as_body: Option<[Cursor<'a>; 2]>,
}

struct Search<'r, 'p, 'a> {
    reader: &'r Reader<'a>,
    phrases: &'p mut Phrases<'a>,
    /// The binders around here, by their positions, and how often each name is among them.
    scope: Vec<usize>,
    bound: FxHashMap<&'a str, usize>,
    found: IndexMap<Name, Uses<'a>>,
    /// The names that a `_` must not be given, and the number in the last that one was.
    written: FxHashSet<&'a str>,
    wildcards: usize,
}

impl<'a> Reader<'a> {
    /// Declares each name in the `roots` that nothing else does. Returns where each stands, and warnings.
    pub(super) fn declare_implicit(
        &mut self,
        phrases: &mut Phrases<'a>,
        roots: &[PhraseId],
    ) -> (Vec<Cursor<'a>>, Vec<Diagnostic>) {
        let (scope, bound, found, wildcards) = Default::default();
        let written = phrases
            .nodes
            .iter()
            .map(|node| node.head.raw())
            .filter(|name| name.starts_with('_'))
            .collect();
        let mut search = Search { reader: self, phrases, scope, bound, found, written, wildcards };
        roots.iter().for_each(|&root| search.visit(root, false));
        let (found, mut all, mut warnings) = (search.found, vec![], vec![]);
        for (name, Uses { places, parameters, is_list, is_deliberate, as_body }) in found {
            if let Some([body, binder]) = as_body.filter(|_| !is_deliberate) {
                let (binder, name) = (binder.raw().to_owned(), name.to_string());
                let help = format!(
                    "write `{name}[{binder}]` if it may; or `{name}[]` to say that it may not"
                );
                warnings
                    .push(body.error(Problem::UnusedBinder { name, binder }).warning().help(help));
            }
            if let ([only], Some(other)) = (&places[..], self.near_miss(&name))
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
            all.extend(places);
        }
        (all, warnings)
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
        let (phrase, outer) = (&self.phrases.nodes[id], self.scope.len());
        let (name, parts) = (phrase.head.raw(), phrase.parts.clone());
        match &phrase.form {
            Form::Repeated => repeats = true,
            Form::Bound(own) => self.scope.extend(own.clone().rev()),
            Form::Name if self.bound.get(name).is_some_and(|&count| count > 0) => {}
            Form::Name if self.reader.variable(name).is_some() => {}
            Form::Name | Form::Square if self.reader.could_be_a_metavariable(name) => {
                self.note(id, repeats)
            }
            _ => {}
        }
        let names = Vec::from_iter(
            self.scope[outer..].iter().map(|&own| self.phrases.binders[own].name.raw()),
        );
        names.iter().for_each(|name| *self.bound.entry(name).or_default() += 1);
        parts.iter().for_each(|&part| deep(|| self.visit(part, repeats)));
        if let (Some(&binder), Some(body)) =
            (self.scope[outer..].last(), parts.first().map(|&part| &self.phrases.nodes[part]))
            && matches!(body.form, Form::Name)
            && self.bound.get(body.head.raw()).is_none_or(|&count| count == 0)
            && let Some(uses) = self.found.get_mut(body.head.raw())
        {
            uses.as_body.get_or_insert([body.head, self.phrases.binders[binder].name]);
        }
        names.iter().for_each(|name| *self.bound.entry(name).or_default() -= 1);
        self.scope.truncate(outer);
    }

    fn note(&mut self, id: PhraseId, repeats: bool) {
        let head = self.phrases.nodes[id].head;
        let mut name = Name::from(head.raw());
        if head.raw() == "_" {
            if let Form::Name = self.phrases.nodes[id].form {
                self.phrases.nodes[id].parts = self.variables();
            }
            let is_free = |name: &str| {
                !self.written.contains(name)
                    && !self.reader.inference.metavariables().contains_key(name)
            };
            let mut names = (self.wildcards + 1..).map(|number| (number, format!("_{number}")));
            let (number, free) = names.find(|(_, name)| is_free(name)).unwrap_or_default();
            (self.wildcards, name) = (number, free.into());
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

    /// The variables in scope, as the arguments of a `_`.
    fn variables(&mut self) -> SmallVec<[PhraseId; 2]> {
        let argument = |(index, &position): (usize, &usize)| {
            let Binder { name, is_list, .. } = self.phrases.binders[position];
            let variable = self.phrases.add(name, Form::Index(Index(index)), SmallVec::new());
            if is_list {
                self.phrases.add(name, Form::Repeated, smallvec![variable])
            } else {
                variable
            }
        };
        self.scope.iter().rev().enumerate().map(argument).collect()
    }
}
