//! Our operations, for a syntax tree of your own.

use rustc_hash::FxHashMap;
use soas_families::{Index, Metavariable, Name};
use soas_inference::{Inference, SortError};
use soas_initial::Term;
use soas_initial::tree::Tree;
use soas_language::limits::FREE_VARIABLES;
use soas_language::{AstError, Diagnostic, Language, Problem};
use soas_signatures::Operation;

use crate::export::export;
use crate::import::Importer;
use crate::view::{Ast, Variable};

type Result<T> = std::result::Result<T, Diagnostic>;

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
enum Role<'a> {
    /// Anything, under this many binders of any sort.
    Body(usize),
    /// To be put for the free variable at this index.
    Image(usize),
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
        Ok(self.terms([(tree, Role::Body(0))])?.remove(0))
    }

    /// `term` as a tree. A binder keeps its name unless that would capture.
    pub fn ast(&self, term: &Term) -> Result<T> {
        let signature = self.language.signature();
        let is_foreign =
            |o: &Operation| signature.operator(o.name()).is_none() && !signature.has(o.operator());
        if let Some(foreign) = term.operations().into_iter().find(is_foreign) {
            return Err(AstError::UnknownOperator(foreign.name().into()).into());
        }
        Ok(export(term.tree(), term.context(), &|m| self.literals.get(m).cloned())?)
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
        Ok(importer.import(a)?.is_equal_but_for_sorts(&importer.import(b)?, 0))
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
        let imported = old.import(tree)?;
        self.literals.extend(old.literals);
        // Two variables may become one, so the sorts are inferred after the renaming.
        let renamed = imported.map_free(0, &mut |index| {
            new.index(&rho(&T::Variable::new(index, old.free.get(index).map_or("", |name| name))))
        });
        self.ast(&self.infer(new.free, &[(renamed, Role::Body(0))])?[0])
    }

    /// Substitutes for some free variables at once, without capture. The other variables stay as they are.
    pub fn substitute(&mut self, tree: &T, assignments: &[(T::Variable, T)]) -> Result<T> {
        let mut importer = Importer::new(self.language.signature());
        let (mut trees, mut indices) = (vec![(importer.import(tree)?, Role::Body(0))], vec![]);
        for (variable, image) in assignments {
            let (image, index) = (importer.import(image)?, importer.index(variable));
            trees.push((image, Role::Image(index)));
            indices.push(Index(index));
        }
        self.literals.extend(importer.literals);
        let mut images = self.infer(importer.free, &trees)?;
        let term = images.remove(0);
        let sigma = indices
            .into_iter()
            .zip(images)
            .map(|(index, image)| Ok((term.context().var(index)?, image)));
        self.ast(&term.replace(&sigma.collect::<Result<Vec<_>>>()?)?)
    }

    /// Each tree as a term, all in one context.
    fn terms<'t>(
        &mut self,
        trees: impl IntoIterator<Item = (&'t T, Role<'t>)>,
    ) -> Result<Vec<Term>> {
        let mut importer = Importer::new(self.language.signature());
        let imported = trees.into_iter().map(|(tree, role)| Ok((importer.import(tree)?, role)));
        let imported = imported.collect::<Result<Vec<_>>>()?;
        self.literals.extend(importer.literals);
        self.infer(importer.free, &imported)
    }

    /// The terms for `trees`, whose free variables are `named`, innermost first, as far as they have names.
    fn infer(&self, mut named: Vec<Name>, trees: &[(Tree, Role)]) -> Result<Vec<Term>> {
        let reach = |(tree, role): &(Tree, Role)| match role {
            Role::Body(binders) => tree.indices().saturating_sub(*binders),
            Role::Image(index) => tree.indices().max(index.saturating_add(1)),
            Role::Argument => tree.indices(),
            Role::MetaImage(m) => tree.indices().saturating_sub(m.parameters().len()),
        };
        let count = trees.iter().map(reach).fold(named.len(), usize::max);
        if count > FREE_VARIABLES {
            return Err(Problem::Limit { limit: FREE_VARIABLES, unit: "free variables" }.into());
        }
        named.resize(count, "x".into());
        let inference = Inference::new(|name| self.language.is_sort_word(name));
        Ok(infer_together(inference, named, trees).map_err(Problem::from)?)
    }
}

fn infer_together<'a>(
    mut inference: Inference<'a>,
    free: Vec<Name>,
    trees: &'a [(Tree, Role)],
) -> std::result::Result<Vec<Term>, SortError> {
    let variables = Vec::from_iter(free.iter().map(|_| inference.open()));
    free.into_iter().zip(&variables).rev().for_each(|(name, &sort)| inference.enter(name, sort));
    let (mut drafts, mut bound) = (vec![], vec![]);
    for (tree, role) in trees {
        let sort;
        (sort, bound) = match role {
            Role::Body(binders) => {
                (inference.open(), (0..*binders).map(|_| inference.open()).collect())
            }
            Role::Image(index) => (variables[*index], vec![]),
            Role::Argument => (bound[0], vec![]),
            Role::MetaImage(m) => {
                let arity = inference.known_arity(m.parameters(), m.sort());
                (arity.sort, arity.parameters)
            }
        };
        drafts.push(inference.tree(tree, &bound, sort)?);
    }
    let mut builder = inference.builder(&drafts[0])?;
    drafts.iter().map(|draft| builder.term(draft)).collect()
}

/// With de Bruijn indices, a tree can stand under binders that it does not name.
impl<T: Ast<Variable = usize>> Bridge<T> {
    /// `tree` under one more variable.
    pub fn weaken(&mut self, tree: &T) -> Result<T> {
        self.rename(tree, |index| index.saturating_add(1))
    }

    /// [s/] t, as in β-reduction: index 0 of `body` becomes `argument`, and the others go down by one.
    pub fn substitute_one(&mut self, body: &T, argument: &T) -> Result<T> {
        let terms = self.terms([(body, Role::Body(1)), (argument, Role::Argument)])?;
        self.ast(&terms[0].substitute_one(&terms[1])?)
    }

    /// Substitutes for some metavariables at once. In an image, the first indices are the parameters.
    pub fn metasubstitute(&mut self, tree: &T, assignments: &[(Metavariable, T)]) -> Result<T> {
        let images = assignments.iter().map(|(m, image)| (image, Role::MetaImage(m)));
        let mut terms = self.terms([(tree, Role::Body(0))].into_iter().chain(images))?;
        let term = terms.remove(0);
        let zeta: Vec<_> =
            assignments.iter().zip(terms).map(|((m, _), image)| (m.clone(), image)).collect();
        self.ast(&term.metasubstitute(&zeta)?)
    }
}
