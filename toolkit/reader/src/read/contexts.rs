//! Reading the contexts before `|>` and `|-`, and keeping track of what is in scope.

use smallvec::SmallVec;
use soas_equational::Equation;
use soas_families::{Dots, Index, Name};
use soas_inference::{Arity, OpenSort};
use soas_signatures::Argument;

use super::Reader;
use crate::diagnostic::Result;
use crate::problem::Problem;
use crate::text::cursor::Cursor;

impl<'a> Reader<'a> {
    /// `[metavariables |>] [variables |-]`.
    pub(super) fn contexts(&mut self, text: &mut Cursor) -> Result<()> {
        self.metavariable_context(text)?;
        self.variable_context(text)
    }

    /// What stands before a sign, which has two spellings unless the second is a word of some judgement.
    fn context<'t>(&self, text: &mut Cursor<'t>, signs: [&str; 2]) -> Option<Cursor<'t>> {
        let spellings = if self.operators.grammar.is_word(signs[1]) { &signs[..1] } else { &signs };
        text.before(spellings)
    }

    pub(super) fn metavariable_context(&mut self, text: &mut Cursor) -> Result<()> {
        if let Some(declarations) = self.context(text, ["|>", "▷"]) {
            for (name, arity) in self.groups(declarations)? {
                self.declare_metavariable(name, arity)?;
            }
        }
        Ok(())
    }

    pub(super) fn variable_context(&mut self, text: &mut Cursor) -> Result<()> {
        if let Some(declarations) = self.context(text, ["|-", "⊢"]) {
            self.takes_undeclared = false;
            for (name, arity) in self.groups(declarations)?.into_iter().rev() {
                if arity.dots.whole().is_some() {
                    let error =
                        name.error(Problem::MisplacedDots { place: "after a free variable" });
                    return Err(error.help("declare a list of metavariables before `|>`"));
                }
                if !arity.parameters.is_empty() {
                    return Err(name
                        .error(Problem::VariableWithParameters)
                        .help("declare a metavariable before `|>`"));
                }
                if self.variable(name.text()).is_some() {
                    return Err(name
                        .error(Problem::Duplicate { kind: "variable", name: name.text().into() }));
                }
                self.push(name.text(), arity.sort);
                if self.is_noting() {
                    self.note_binder(name, Index(0));
                }
            }
        }
        Ok(())
    }

    /// `a b : α.β  c`, as each name with its arity.
    fn groups<'t>(&mut self, mut text: Cursor<'t>) -> Result<Vec<(Cursor<'t>, Arity)>> {
        const HELP: &str = "two spaces, a tab or a comma separate the groups of a context";
        let mut declared = vec![];
        while !text.is_empty() {
            let start = text;
            let mut names = vec![];
            loop {
                let name = text.name();
                if name.is_empty() {
                    return Err(text.expected("a name").help(HELP));
                }
                names.push((name, text.dots()));
                if text.is_empty() || text.at_gap() || text.sees(":") || text.sees(",") {
                    break;
                }
            }
            let written = if text.eat(":") { Some(self.sorts.argument(&mut text)?) } else { None };
            let group = start.until(text);
            if !text.is_empty() && !text.at_gap() && !text.sees(",") {
                return Err(text.expected("the end of the group").help(HELP));
            }
            text.eat(",");
            if written.as_ref().is_some_and(|(_, dots)| dots.whole().is_some()) {
                let error =
                    group.error(Problem::MisplacedDots { place: "after the sort of a group" });
                return Err(error.help("a list of metavariables is declared as in `a... : α`"));
            }
            for (name, whole) in names {
                let arity = self.arity(written.as_ref(), whole);
                if !arity.dots.is_empty() {
                    self.check_lists_allowed(group)?;
                }
                declared.push((name, arity));
            }
        }
        Ok(declared)
    }

    fn arity(&mut self, written: Option<&(Argument, Dots)>, whole: Option<Name>) -> Arity {
        let Some((Argument { binders, sort }, dots)) = written else {
            return Arity { dots: Dots::new(whole, []), ..Arity::of_sort(self.default_sort()) };
        };
        let dots =
            Dots::new(whole, (0..binders.len()).map(|position| dots.binder(position).cloned()));
        Arity { dots, ..self.inference.known_arity(binders, sort) }
    }

    /// What is given no sort has the sort `*`. Where there is no such sort, it is inferred.
    pub(super) fn default_sort(&mut self) -> OpenSort {
        let star = self.sorts.sorts.items.contains_key("*") && self.placeholders.is_empty();
        if star { self.inference.known(&self.sorts.sorts.star()) } else { self.inference.open() }
    }

    /// Takes on the contexts and sort variables of `equation`.
    pub fn enter(&mut self, equation: &Equation) {
        for variable in equation.sort_variables().iter() {
            self.inference.known(variable);
        }
        for m in equation.metavariables() {
            let arity = self.inference.known_arity(m.parameters(), m.sort());
            self.inference.declare(m.name().clone(), arity);
            self.declarations.metavariables.insert(m.name().clone(), None);
        }
        for v in equation.context().vars().rev() {
            let sort = self.inference.known(v.sort());
            self.push(v.name(), sort);
        }
    }

    pub fn declare_metavariable(&mut self, name: Cursor, arity: Arity) -> Result<()> {
        if self.inference.declare(name.text().into(), arity) {
            if self.is_noting() {
                self.note_metavariable(name);
            }
            return Ok(());
        }
        Err(name.error(Problem::Duplicate { kind: "metavariable", name: name.text().into() }))
    }

    /// The position and arity of the declared metavariable `name`.
    pub fn metavariable(&self, name: Cursor) -> Result<(usize, Arity)> {
        let (position, _, arity) =
            self.inference.metavariables().get_full(name.text()).ok_or_else(|| {
                let known = self.inference.metavariables().keys().map(|known| &**known);
                name.unknown("metavariable", known)
                    .help("metavariables are declared before `|>`, as in `m : α.β |> …`")
            })?;
        Ok((position, arity.clone()))
    }

    /// The innermost variable called `name`.
    pub fn variable(&self, name: &str) -> Option<(Index, OpenSort)> {
        let variables = self.inference.variables();
        match self.levels.get(name).and_then(|levels| levels.last()) {
            Some(&level) => Some((Index(variables.len() - 1 - level), variables[level].1)),
            None => {
                let (position, _, &sort) = self.inference.undeclared().get_full(name)?;
                Some((Index(variables.len() + position), sort))
            }
        }
    }

    pub fn variable_names(&self) -> impl Iterator<Item = &str> {
        let declared = self.inference.variables().iter().map(|(name, _)| name);
        declared.chain(self.inference.undeclared().keys()).map(|name| &**name)
    }

    /// The names of the variables and metavariables.
    pub fn local_names(&self) -> impl Iterator<Item = &str> {
        self.variable_names().chain(self.inference.metavariables().keys().map(|name| &**name))
    }

    /// Brings a new innermost variable into scope, and returns its name.
    pub fn push(&mut self, name: &str, sort: OpenSort) -> Name {
        let known = self.levels.get_index_of(name);
        let number =
            known.unwrap_or_else(|| self.levels.insert_full(name.into(), SmallVec::new()).0);
        self.levels[number].push(self.inference.variables().len());
        self.in_scope.push(number);
        let name = &self.levels.keys()[number];
        self.inference.enter(name.clone(), sort);
        name.clone()
    }

    pub(super) fn pop(&mut self, count: usize) {
        self.inference.leave(count);
        self.declarations.variables.truncate(self.in_scope.len() - count);
        for number in self.in_scope.drain(self.in_scope.len() - count..) {
            self.levels[number].pop();
        }
    }
}
