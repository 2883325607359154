//! Our operations, for a syntax tree of your own.

use rustc_hash::FxHashMap;
use soas_families::{Element, Index, Metavariable, Name};
use soas_initial::Term;
use soas_initial::ast::{Ast, Importer, Variable, export};
use soas_initial::plain::Plain;

use crate::diagnostic::{Diagnostic, Problem, Result};
use crate::limits::FREE_VARIABLES;
use crate::read::Reader;
use crate::read::sorts::SortReader;
use crate::text::cursor::Cursor;
use crate::{Language, Source};

/// Converts between an [`Ast`] and [`Term`]s, inferring the sorts that the tree does not give.
///
/// Each operation converts, works on the term, and converts back. For many operations in a row,
/// convert once with [`term`](Self::term) and [`ast`](Self::ast).
pub struct Bridge<T> {
    language: Language,
    /// A literal crosses as a metavariable, and is kept here for the way back.
    literals: FxHashMap<Metavariable, T>,
}

/// What a tree is for, which fixes its sort and binders.
enum Role<'a, T: Ast> {
    /// Anything, under this many binders of any sort.
    Body(usize),
    /// To be put for a free variable.
    Image(&'a T::Variable),
    /// To be put for the first binder of the tree before.
    Argument,
    /// To be put for a metavariable.
    MetaImage(&'a Metavariable),
}

impl<T: Ast> Bridge<T> {
    /// A bridge for trees of `language`.
    pub fn new(language: &Language) -> Self {
        Bridge { language: language.clone(), literals: FxHashMap::default() }
    }

    /// `tree` as a term at its most general sort, in the context of its free variables.
    pub fn term(&mut self, tree: &T) -> Result<Term> {
        Ok(self.terms(&[(tree, Role::Body(0))])?.remove(0).0)
    }

    /// `term` as a tree. A binder keeps its name unless that would capture.
    pub fn ast(&self, term: &Term) -> Result<T> {
        let is_foreign =
            |o: &soas_signatures::Operation| self.language.signature().operator(o.name()).is_none();
        if let Some(foreign) = term.operations().into_iter().find(is_foreign) {
            return Err(soas_initial::ast::AstError::UnknownOperator(foreign.name().into()).into());
        }
        Ok(export(&Plain::from(term), term.context(), &|m| self.literals.get(m).cloned())?)
    }

    /// Reads `[metavariables |>] [variables |-] term`.
    pub fn read(&self, text: &str) -> Result<T> {
        self.ast(&self.language.term(text)?)
    }

    /// `tree` in prefix form, with its contexts, as [`read`](Self::read) takes it.
    pub fn print(&mut self, tree: &T) -> Result<String> {
        Ok(format!("{:?}", self.term(tree)?))
    }

    /// Whether the two differ only in the names of their binders.
    pub fn equivalent(&mut self, a: &T, b: &T) -> Result<bool> {
        let mut importer = Importer::new(self.language.signature());
        Ok(importer.import(a)? == importer.import(b)?)
    }

    /// The variables that occur free.
    pub fn free_variables(&mut self, tree: &T) -> Result<Vec<T::Variable>> {
        Ok(self
            .term(tree)?
            .free_variables()
            .iter()
            .map(|v| T::Variable::new(v.index().0, v.name()))
            .collect())
    }

    /// Renames every free variable. With indices, `|i| i + 1` is weakening.
    pub fn rename(
        &mut self,
        tree: &T,
        mut rho: impl FnMut(&T::Variable) -> T::Variable,
    ) -> Result<T> {
        let (mut old, mut new) = (
            Importer::new(self.language.signature()),
            Importer::<T>::new(self.language.signature()),
        );
        let plain = old.import(tree)?;
        self.literals.extend(old.literals);
        // Two variables may become one, so the sorts are inferred after the renaming.
        let renamed = plain.map_free(&mut |index| {
            new.index(&rho(&T::Variable::new(index, old.free.get(index).map_or("", |name| name))))
        });
        self.ast(&self.infer(new.free, &[(renamed, None, &Role::Body(0))])?[0])
    }

    /// Substitutes for some free variables at once, without capture. The other variables stay as they are.
    pub fn substitute(&mut self, tree: &T, assignments: &[(T::Variable, T)]) -> Result<T> {
        let images = assignments.iter().map(|(variable, image)| (image, Role::Image(variable)));
        let mut terms =
            self.terms(&Vec::from_iter([(tree, Role::Body(0))].into_iter().chain(images)))?;
        let (term, _) = terms.remove(0);
        let sigma = terms
            .into_iter()
            .map(|(image, index)| Ok((term.context().var(Index(index.unwrap_or(0)))?, image)));
        self.ast(&term.replace(&sigma.collect::<Result<Vec<_>>>()?)?)
    }

    /// Each tree as a term, all in one context, with the index that an image is for.
    fn terms(&mut self, trees: &[(&T, Role<T>)]) -> Result<Vec<(Term, Option<usize>)>> {
        let mut importer = Importer::<T>::new(self.language.signature());
        let mut plain = vec![];
        for (tree, role) in trees {
            let tree = importer.import(tree)?;
            plain.push((
                tree,
                if let Role::Image(variable) = role {
                    Some(importer.index(variable))
                } else {
                    None
                },
                role,
            ));
        }
        self.literals.extend(importer.literals);
        Ok(self
            .infer(importer.free, &plain)?
            .into_iter()
            .zip(plain.iter().map(|(_, index, _)| *index))
            .collect())
    }

    fn infer(
        &self,
        mut free: Vec<Name>,
        trees: &[(Plain, Option<usize>, &Role<T>)],
    ) -> Result<Vec<Term>> {
        let reach = |(tree, index, role): &(Plain, Option<usize>, &Role<T>)| {
            tree.bound()
                .saturating_sub(role.binders())
                .max(index.map_or(0, |index| index.saturating_add(1)))
        };
        let count = trees.iter().map(reach).max().unwrap_or(0).max(free.len());
        if count > FREE_VARIABLES {
            return Err(Problem::Limit { limit: FREE_VARIABLES, unit: "free variables" }.into());
        }
        free.resize(count, "x".into());
        let (source, module) = (Source::new("", ""), self.language.module());
        let sorts = SortReader::new(&module.sorts);
        let mut reader = Reader::new(&sorts, &module.operators);
        let (variables, mut pending, mut bound) = (reader.free_variables(&free), vec![], vec![]);
        let mut read = || {
            for (tree, index, role) in trees {
                let sort;
                (sort, bound) = match role {
                    Role::Body(binders) => {
                        (reader.open(), (0..*binders).map(|_| reader.open()).collect())
                    }
                    Role::Image(_) => (variables[index.unwrap_or(0)], vec![]),
                    Role::Argument => (bound[0], vec![]),
                    Role::MetaImage(m) => (
                        reader.known(m.sort()),
                        m.context().sorts().map(|sort| reader.known(sort)).collect(),
                    ),
                };
                pending.push(reader.plain(tree, &bound, sort, Cursor::new(&source))?);
            }
            reader.build(&pending[0], |builder| {
                pending.iter().map(|term| builder.term(term)).collect()
            })
        };
        // There is no text to point at.
        read().map_err(|error: Diagnostic| error.problem().clone().into())
    }
}

impl<T: Ast> Role<'_, T> {
    fn binders(&self) -> usize {
        match self {
            Role::Body(binders) => *binders,
            Role::MetaImage(m) => m.parameters().len(),
            Role::Image(_) | Role::Argument => 0,
        }
    }
}

/// With de Bruijn indices, a tree can stand under binders that it does not name.
impl<T: Ast<Variable = usize>> Bridge<T> {
    /// `tree` under one more variable.
    pub fn weaken(&mut self, tree: &T) -> Result<T> {
        self.rename(tree, |index| index.saturating_add(1))
    }

    /// [s/] t, as in β-reduction: index 0 of `body` becomes `argument`, and the others go down by one.
    pub fn substitute_one(&mut self, body: &T, argument: &T) -> Result<T> {
        let terms = self.terms(&[(body, Role::Body(1)), (argument, Role::Argument)])?;
        self.ast(&terms[0].0.substitute_one(&terms[1].0)?)
    }

    /// Substitutes for some metavariables at once. In an image, the first indices are the parameters.
    pub fn metasubstitute(&mut self, tree: &T, assignments: &[(Metavariable, T)]) -> Result<T> {
        let images = assignments.iter().map(|(m, image)| (image, Role::MetaImage(m)));
        let mut terms =
            self.terms(&Vec::from_iter([(tree, Role::Body(0))].into_iter().chain(images)))?;
        let (term, _) = terms.remove(0);
        let zeta: Vec<_> =
            assignments.iter().zip(terms).map(|((m, _), (image, _))| (m.clone(), image)).collect();
        self.ast(&term.metasubstitute(&zeta)?)
    }
}
