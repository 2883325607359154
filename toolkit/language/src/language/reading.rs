//! Reading sorts, terms and equations of a language.

use soas_equational::Equation;
use soas_families::{Index, LiteralKind, Metavariable, Sort, Var};
use soas_inference::Arity;
use soas_initial::Term;
use soas_reader::diagnostic::Result;
use soas_reader::problem::Problem;
use soas_reader::read::sorts::SortReader;
use soas_reader::read::{Judgement, Pending, Reader};
use soas_reader::text::cursor::Cursor;

use super::{Language, Notice};
use crate::Source;

impl Language {
    /// The same language, in which a term with no `|-` need not declare its free variables.
    #[doc(hidden)]
    pub fn with_undeclared_variables(self, notice: Notice) -> Language {
        Language(self.0, Some(notice))
    }

    /// What `read` gives. Undeclared variables and warnings are noticed only if it succeeds.
    fn read<'a, T>(
        &'a self,
        sorts: &'a SortReader,
        mut read: impl FnMut(&mut Reader<'a>) -> Result<T>,
    ) -> Result<T> {
        Reader::attempt(sorts, &self.module().operators, self.1.is_some(), |mut reader| {
            let result = read(&mut reader)?;
            let undeclared =
                Vec::from_iter(reader.inference.undeclared().keys().map(|name| &**name));
            let warnings = sorts.warnings_on_notation();
            if let Some(notice) = self.1
                && (!undeclared.is_empty() || !warnings.is_empty())
            {
                notice(&undeclared, &warnings);
            }
            Ok(result)
        })
    }

    /// The start of `source`, in which quotes make strings if the language has those.
    pub(super) fn start<'s>(&self, source: &'s Source) -> Cursor<'s> {
        let has_strings =
            self.module().operators.literals_of(LiteralKind::Strings).next().is_some();
        Cursor::new(if has_strings { source.with_strings() } else { source })
    }

    /// Reads a sort.
    pub fn sort(&self, text: &str) -> Result<Sort> {
        let source = Source::new("<sort>", text);
        let mut text = Cursor::new(&source);
        let sort = SortReader::new(&self.module().sorts).sort(&mut text)?;
        text.finish("the end of the sort")?;
        Ok(sort)
    }

    /// Reads `[metavariables |>] [variables |-] term`, in prefix form or notation, at its most general sort.
    pub fn term(&self, text: &str) -> Result<Term> {
        Ok(self.judgement(&Source::new("<term>", text))?.term)
    }

    /// [`term`](Self::term), keeping the metavariables that were declared.
    pub fn judgement(&self, source: &Source) -> Result<Judgement> {
        Ok(self.with_assignments(self.start(source), &[], variable)?.0)
    }

    /// Reads one term from each line that is not blank.
    pub fn judgements<'a>(&'a self, source: &'a Source) -> impl Iterator<Item = Result<Judgement>> {
        self.lines(source).map(|read| read())
    }

    /// [`judgements`](Self::judgements), each read only when it is called for.
    #[doc(hidden)]
    pub fn lines<'a>(
        &'a self,
        source: &'a Source,
    ) -> impl Iterator<Item = impl Fn() -> Result<Judgement> + Send + Sync> {
        self.start(source)
            .lines()
            .map(move |line| move || Ok(self.with_assignments(line, &[], variable)?.0))
    }

    /// Reads `[metavariables |>] [variables |-] term = term`.
    pub fn equation(&self, text: &str) -> Result<Equation> {
        self.equation_from(&Source::new("<equation>", text))
    }

    /// [`equation`](Self::equation), from a named source.
    pub fn equation_from(&self, source: &Source) -> Result<Equation> {
        let sorts = SortReader::new(&self.module().sorts);
        let text = self.start(source);
        let equation = self.read(&sorts, |reader| reader.equation(text))?;
        self.0.expansions.equation(&equation, &text.place())
    }

    /// An equation as an entry of the file would be read.
    pub(crate) fn unexpanded_equation(&self, text: &str) -> Option<Equation> {
        let sorts = SortReader::new(&self.module().sorts);
        let source = Source::new("", text);
        Reader::attempt(&sorts, &self.module().operators, false, |mut reader| {
            reader.equation(self.start(&source))
        })
        .ok()
    }

    /// Reads a term with assignments `x := t` in its contexts, ready for [`Term::replace`].
    pub fn substitution(
        &self,
        term: &Source,
        assignments: &[Source],
    ) -> Result<(Judgement, Vec<(Var, Term)>)> {
        let (judgement, images) = self.with_assignments(self.start(term), assignments, variable)?;
        let context = judgement.term.context();
        let images = images
            .into_iter()
            .filter_map(|(index, image)| Some((context.var(Index(index)).ok()?, image)))
            .collect();
        Ok((judgement, images))
    }

    /// Reads a term with assignments `m := x y. t` in its contexts, ready for [`Term::metasubstitute`].
    pub fn metasubstitution(
        &self,
        term: &Source,
        assignments: &[Source],
    ) -> Result<(Judgement, Vec<(Metavariable, Term)>)> {
        let (judgement, images) =
            self.with_assignments(self.start(term), assignments, |reader, name| {
                reader.metavariable(name)
            })?;
        let images = images
            .into_iter()
            .map(|(position, image)| (judgement.metavariables[position].clone(), image))
            .collect();
        Ok((judgement, images))
    }

    /// All are read together, so that each can settle the sorts of the others.
    fn with_assignments(
        &self,
        text: Cursor,
        assignments: &[Source],
        target: fn(&Reader, Cursor) -> Result<(usize, Arity)>,
    ) -> Result<(Judgement, Vec<(usize, Term)>)> {
        let sorts = SortReader::new(&self.module().sorts);
        self.read(&sorts, |reader| {
            let main = reader.judgement(text)?;
            let mut pending: Vec<(usize, Pending)> = vec![];
            for assignment in assignments {
                let mut text = self.start(assignment);
                let name = text.name();
                if name.is_empty() || !text.eat(":=") {
                    return Err(text.expected("an assignment, `name := term`"));
                }
                let (position, arity) = target(reader, name)?;
                if pending.iter().any(|(earlier, _)| *earlier == position) {
                    return Err(name.error(Problem::AssignedTwice { name: name.text().into() }));
                }
                pending.push((position, reader.abstraction(&mut text, name.text(), &arity, &[])?));
                text.finish("the end of the term")?;
            }
            let met_a_definition = reader.met_a_definition;
            let builder = &mut reader.builder(&main)?;
            let metavariables = builder.metavariables.clone();
            let mut build = |pending: &Pending| {
                let term = pending.build(builder)?;
                if met_a_definition {
                    self.0.expansions.term(&term, &pending.text.place())
                } else {
                    Ok(term)
                }
            };
            let term = build(&main)?;
            let images = pending.iter().map(|(position, image)| Ok((*position, build(image)?)));
            Ok((Judgement::new(metavariables, term), images.collect::<Result<_>>()?))
        })
    }
}

fn variable(reader: &Reader, name: Cursor) -> Result<(usize, Arity)> {
    let unknown = || {
        name.unknown("variable", reader.variable_names()).help("variables are declared before `|-`")
    };
    let (index, sort) = reader.variable(name.text()).ok_or_else(unknown)?;
    Ok((index.0, Arity::of_sort(sort)))
}
