//! The grammar of terms: `x`, `m[t, u]`, `op(t, x y. u)`.

use indexmap::IndexSet;
use smallvec::SmallVec;
use soas_families::{Index, Name, deep};
use soas_inference::{Arity, OpenSort};
use soas_notation::is_name_character;

use super::{Pending, Reader};
use crate::diagnostic::{Diagnostic, Result};
use crate::problem::Problem;
use crate::text::cursor::Cursor;
use crate::vocabulary::OperatorItem;

type Binders<'t> = SmallVec<[Cursor<'t>; 2]>;

/// Takes `x y.`, if that comes next.
pub fn binders<'t>(text: &mut Cursor<'t>) -> Binders<'t> {
    let (mut ahead, mut names, mut taken) = (*text, Binders::new(), 0);
    loop {
        let name = ahead.name();
        if name.raw().is_empty() {
            names.truncate(taken);
            return names;
        }
        names.push(name);
        if ahead.eat(".") {
            (*text, taken) = (ahead, names.len());
        }
    }
}

impl<'a> Reader<'a> {
    /// A term of the given sort.
    pub fn term(&mut self, text: &mut Cursor<'a>, sort: OpenSort) -> Result<Pending<'a>> {
        let (draft, start) = (self.inference.draft(sort), *text);
        self.subterm(text, sort)?;
        Ok(Pending { draft, text: start.until(*text) })
    }

    /// `x y. t`, to be put for the metavariable `name` of this arity.
    pub fn abstraction(
        &mut self,
        text: &mut Cursor<'a>,
        name: &str,
        arity: &Arity,
    ) -> Result<Pending<'a>> {
        let names = self.bind(text, name, &arity.parameters)?;
        let mut term = self.term(text, arity.sort)?;
        self.pop(names.len());
        term.draft.binders = names.into_iter().zip(arity.parameters.iter().copied()).collect();
        Ok(term)
    }

    /// An [`abstraction`](Self::abstraction) of any sorts, which may also mention the binders in the terms
    /// read since `since`. Those stand between its own binders and the context; their number comes with it.
    pub fn hint(
        &mut self,
        text: &mut Cursor<'a>,
        name: &str,
        parameters: usize,
        since: &Pending,
    ) -> Result<(Pending<'a>, usize)> {
        let bound = self.inference.operators_from(&since.draft).flat_map(|(_, binders)| binders);
        let names: IndexSet<Name> =
            bound.filter(|name| self.variable(name).is_none()).cloned().collect();
        let sorts = Vec::from_iter(names.iter().map(|_| self.inference.open()));
        self.push_all(names.iter().map(|name| &**name), &sorts);
        let arity = Arity {
            parameters: (0..parameters).map(|_| self.inference.open()).collect(),
            sort: self.inference.open(),
        };
        let mut term = self.abstraction(text, name, &arity)?;
        self.pop(names.len());
        term.draft.binders.extend(names.iter().cloned().zip(sorts));
        Ok((term, names.len()))
    }

    /// Reads binders for variables of these `sorts`, and brings them into scope.
    pub fn bind(
        &mut self,
        text: &mut Cursor,
        owner: &str,
        sorts: &[OpenSort],
    ) -> Result<SmallVec<[Name; 1]>> {
        let start = *text;
        let names = binders(text);
        if names.len() != sorts.len() {
            let problem =
                Problem::Binders { name: owner.into(), expected: sorts.len(), found: names.len() };
            let place = if names.is_empty() { { start }.name() } else { start.until(*text) };
            return Err(place.error(problem).help(
                "binders are written before a dot, with no sorts or brackets, as in `x y. t`",
            ));
        }
        Ok(self.push_all(names.iter().map(Cursor::raw), sorts))
    }

    /// The leftmost name is the innermost variable.
    fn push_all<'n>(
        &mut self,
        names: impl DoubleEndedIterator<Item = &'n str> + ExactSizeIterator,
        sorts: &[OpenSort],
    ) -> SmallVec<[Name; 1]> {
        let mut pushed: SmallVec<_> =
            names.zip(sorts).rev().map(|(name, &sort)| self.push(name, sort)).collect();
        pushed.reverse();
        pushed
    }

    fn subterm(&mut self, text: &mut Cursor, expected: OpenSort) -> Result<()> {
        if text.eat("(") {
            deep(|| self.subterm(text, expected))?;
            return text.expect(")");
        }
        let name = self.head(text)?;
        let (applied, indexed) = (text.sees("("), text.sees("["));
        if let Some((index, _)) = self.variable(name.raw()).filter(|_| !applied && !indexed) {
            return self.inference.variable(index, expected).map_err(|error| name.error(error));
        }
        if indexed || !applied && self.inference.metavariables().contains_key(name.raw()) {
            return deep(|| self.metavariable_applied(text, name, expected));
        }
        match self.operator(name.raw()) {
            Some(item) => deep(|| self.operator_applied(text, name, item, expected)),
            None => Err(self.unknown(name, applied)),
        }
    }

    /// A name. An operator's may hold characters, such as `=`, that would otherwise end it.
    fn head<'t>(&self, text: &mut Cursor<'t>) -> Result<Cursor<'t>> {
        let mut longer = *text;
        let name = text.name();
        if text.raw().starts_with(['=', '|']) {
            let name = longer.take_while(|c| is_name_character(c) || c == '=' || c == '|');
            if self.operator(name.raw()).is_some() {
                *text = longer;
                return Ok(name);
            }
        }
        if name.raw().is_empty() { Err(text.expected("a term")) } else { Ok(name) }
    }

    fn operator(&self, name: &str) -> Option<&'a OperatorItem> {
        match self.placeholders {
            [] => self.operators.get(name),
            placeholders => placeholders.get(name.parse::<usize>().ok()?).copied(),
        }
    }

    fn unknown(&self, name: Cursor, applied: bool) -> Diagnostic {
        let operators = self.operators.keys().map(|known| &**known);
        if !applied {
            let known = operators
                .chain(self.variable_names())
                .chain(self.inference.metavariables().keys().map(|known| &**known));
            let help = "variables are declared before `|-` and metavariables before `|>`, as in `m : α.β |> x : α |- m[x]`";
            return name.unknown("name", known).help(help);
        }
        let error = name.unknown("operator", operators);
        match self.inference.metavariables().contains_key(name.raw()) {
            true => {
                error.help(format!("a metavariable takes square brackets: `{}[…]`", name.raw()))
            }
            false if self.variable(name.raw()).is_some() => {
                error.help("a variable takes no arguments")
            }
            false => error,
        }
    }

    fn metavariable_applied(
        &mut self,
        text: &mut Cursor,
        name: Cursor,
        expected: OpenSort,
    ) -> Result<()> {
        let (position, Arity { parameters, .. }) = self.metavariable(name)?;
        self.inference.metavariable(position, expected).map_err(|error| name.error(error))?;
        let count =
            list(text, ["[", "]"], parameters.len(), |text, i| self.subterm(text, parameters[i]))?;
        counted(name, name.raw(), parameters.len(), count)
    }

    fn operator_applied(
        &mut self,
        text: &mut Cursor,
        name: Cursor,
        item: &'a OperatorItem,
        expected: OpenSort,
    ) -> Result<()> {
        let operator = &item.operator;
        self.met_a_definition |= item.definition.is_some();
        let application =
            self.inference.operator(operator, &[], expected).map_err(|error| name.error(error))?;
        let instance = |this: &mut Self, sort| this.inference.instance(&application, sort);

        let places = operator.arguments();
        let count = list(text, ["(", ")"], places.len(), |text, i| {
            if places[i].binders.is_empty() {
                let sort = instance(self, &places[i].sort);
                return self.unbinding(text, operator.name(), sort);
            }
            let bound: SmallVec<[_; 2]> =
                places[i].binders.sorts().map(|sort| instance(self, sort)).collect();
            let hidden = self.hidden.len();
            let names = if item.acts_on(&places[i]) && binders(&mut { *text }).is_empty() {
                // The argument binds copies of the innermost variables, which take their places.
                let levels = self.innermost(name, bound.len())?;
                let names: Vec<_> = levels
                    .iter()
                    .map(|&level| self.inference.variables()[level].0.clone())
                    .collect();
                self.hidden.extend(levels);
                self.push_all(names.iter().map(|name| &**name), &bound)
            } else {
                self.bind(text, operator.name(), &bound)?
            };
            let sort = instance(self, &places[i].sort);
            self.subterm(text, sort)?;
            self.pop(names.len());
            self.hidden.truncate(hidden);
            self.inference.name_binders(&application, names);
            Ok(())
        })?;
        if count == places.len() {
            return Ok(());
        }
        counted(name, operator.name(), item.declared().len(), count)?;
        // The variables that it acts on are its last arguments, and need not be written.
        for (level, place) in
            self.innermost(name, item.acts.len())?.into_iter().zip(&places[count..])
        {
            let (index, expected) =
                (Index(self.inference.variables().len() - 1 - level), instance(self, &place.sort));
            self.inference.variable(index, expected).map_err(|error| name.error(error))?;
        }
        Ok(())
    }

    /// An argument of `owner` that binds nothing. Binders are looked for only to explain a mistake.
    #[inline]
    fn unbinding(&mut self, text: &mut Cursor, owner: &str, sort: OpenSort) -> Result<()> {
        let mut start = *text;
        let read = self.subterm(text, sort);
        if read.is_err() || !text.rest().starts_with([',', ')']) {
            self.bind(&mut start, owner, &[])?;
        }
        read
    }

    /// The levels of the `count` innermost variables, for the operator `name` to act on.
    fn innermost(&self, name: Cursor, count: usize) -> Result<Vec<usize>> {
        let levels: Vec<_> = (0..self.inference.variables().len())
            .rev()
            .filter(|level| !self.hidden.contains(level))
            .take(count)
            .collect();
        if levels.len() < count {
            let problem = Problem::TooFewVariables { name: name.raw().into(), needed: count };
            return Err(name.error(problem).help("declare variables before `|-`"));
        }
        Ok(levels)
    }
}

/// Reads a bracketed list, if one comes next, and returns its length. Only the first `most` items are read.
fn list<'t>(
    text: &mut Cursor<'t>,
    [open, close]: [&str; 2],
    most: usize,
    mut item: impl FnMut(&mut Cursor<'t>, usize) -> Result<()>,
) -> Result<usize> {
    if !text.eat(open) || text.eat(close) {
        return Ok(0);
    }
    for count in 1..=most {
        item(text, count - 1)?;
        if text.eat(close) {
            return Ok(count);
        }
        if !text.eat(",") {
            return Err(text.expected(if count < most {
                "`,`".into()
            } else {
                format!("`{close}`")
            }));
        }
    }
    if text.sees(close) || text.is_empty() {
        return Err(text.expected("a term"));
    }
    let depths = text.rest().chars().scan(0, |depth, c| {
        *depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        (*depth >= 0).then_some((c, *depth))
    });
    Ok(most + 1 + depths.filter(|&found| found == (',', 0)).count())
}

fn counted(at: Cursor, name: &str, expected: usize, found: usize) -> Result<()> {
    if expected == found {
        Ok(())
    } else {
        Err(at.error(Problem::Arguments { name: name.into(), expected, found }))
    }
}
