//! Our operations, for a syntax tree of your own.
//!
//! One that gives a tree, such as `substitute`, goes this way there and back:
//!
//! ```text
//! T ──view──▶ SimpleTree ──import──▶ Tree ──infer──▶ Term ──operate──▶ Term ──export──▶ SimpleTree ──▶ T
//! ```

use rustc_hash::FxHashMap;
use soas_binding::Variable;
use soas_families::{Context, Index, Metavariable, Name};
use soas_inference::{Inference, SortError};
use soas_initial::Term;
use soas_initial::tree::Tree;
use soas_language::limits::FREE_VARIABLES;
use soas_language::{AstError, Diagnostic, Language, Problem};
use soas_signatures::{Operation, Signature};

use crate::export::Exporter;
use crate::import::Importer;
use crate::scope::Conventions;
use crate::simple::SimpleTree;
use crate::view::Ast;
use crate::viewing::{Viewer, from_simple};

type Result<T> = std::result::Result<T, Diagnostic>;

/// Converts between an [`Ast`] and [`Term`]s, inferring the sorts that the tree does not give.
///
/// Each operation converts, works on the term, and converts back, so the result has only what the views
/// show; [`Binding`](crate::Binding) keeps the rest too. For many operations in a row,
/// convert once with [`term`](Self::term) and [`ast`](Self::ast).
pub struct Bridge<T> {
    language: Language,
    /// The literals in the terms that were handed out. Equal ones are equal metavariables, but each
    /// occurrence is a copy of its own, and is filed under that copy's address.
    occurrences: FxHashMap<usize, (Metavariable, T)>,
    /// One of each, for a term that was rebuilt with other copies.
    literals: FxHashMap<Metavariable, T>,
}

/// Terms have one namespace, and indices from 0.
static CONVENTIONS: Conventions = Conventions { first_index: 0, namespaces: vec![] };

/// The trees of one operation, on their way to terms and back.
struct Crossing<'a, T> {
    language: &'a Language,
    viewer: Viewer<T>,
    importer: Importer<'a>,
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
        Bridge {
            language: language.clone(),
            occurrences: FxHashMap::default(),
            literals: FxHashMap::default(),
        }
    }

    /// `tree` as a term at its most general sort, in the context of its free variables.
    pub fn term(&mut self, tree: &T) -> Result<Term> {
        let mut crossing = Crossing::new(&self.language, Viewer::new);
        let term = crossing.terms([(tree, Role::Body(0))])?.remove(0);
        let mut zeta = vec![];
        for (unique, shared, literal) in crossing.viewer.literals() {
            zeta.push((unique.clone(), Term::hole(&shared, term.context())));
            self.literals.insert(shared.clone(), literal.clone());
            self.occurrences.insert(shared.address(), (shared, literal.clone()));
        }
        Ok(if zeta.is_empty() { term } else { term.metasubstitute(&zeta)? })
    }

    /// `term` as a tree. A binder keeps its name unless that would capture.
    pub fn ast(&self, term: &Term) -> Result<T> {
        let signature = self.language.signature();
        let is_foreign =
            |o: &Operation| signature.operator(o.name()).is_none() && !signature.has(o.operator());
        if let Some(foreign) = term.operations().into_iter().find(is_foreign) {
            return Err(AstError::UnknownOperator(foreign.name().into()).into());
        }
        let literal = |m: &Metavariable| {
            let occurrence = self.occurrences.get(&m.address()).map(|(_, literal)| literal);
            occurrence.or_else(|| self.literals.get(m)).cloned()
        };
        Ok(from_simple(&export(term), &literal)?)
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
        let mut crossing = Crossing::new(&self.language, Viewer::merging);
        Ok(crossing.import(a)?.is_equal_but_for_sorts(&crossing.import(b)?, 0))
    }

    /// The variables that occur free.
    pub fn free_variables(&mut self, tree: &T) -> Result<Vec<T::Variable>> {
        let mut crossing = Crossing::new(&self.language, Viewer::merging);
        let terms = crossing.terms([(tree, Role::Body(0))])?;
        let free = terms[0].free_variables();
        Ok(free.iter().map(|v| T::Variable::new(v.index().0, v.name())).collect())
    }

    /// Renames every free variable. With indices, `|i| i + 1` is weakening.
    pub fn rename(
        &mut self,
        tree: &T,
        mut rho: impl FnMut(&T::Variable) -> T::Variable,
    ) -> Result<T> {
        let mut crossing = Crossing::new(&self.language, Viewer::new);
        let imported = crossing.import(tree)?;
        let old = std::mem::take(&mut crossing.importer.free);
        // Two variables may become one, so the sorts are inferred after the renaming.
        let renamed = imported.map_free(0, &mut |index| {
            let name = old.get_index(index).map_or("", |name| name);
            let new = rho(&T::Variable::new(index, name));
            crossing.importer.index(new.reference(), None)
        });
        let terms = crossing.infer(&[(renamed, Role::Body(0))])?;
        crossing.ast(&terms[0])
    }

    /// Substitutes for some free variables at once, without capture. The other variables stay as they are.
    pub fn substitute(&mut self, tree: &T, assignments: &[(T::Variable, T)]) -> Result<T> {
        let mut crossing = Crossing::new(&self.language, Viewer::new);
        let mut trees = vec![(crossing.import(tree)?, Role::Body(0))];
        let mut indices = vec![];
        for (variable, image) in assignments {
            let image = crossing.import(image)?;
            let index = crossing.importer.index(variable.reference(), None);
            trees.push((image, Role::Image(index)));
            indices.push(Index(index));
        }
        let mut images = crossing.infer(&trees)?;
        let term = images.remove(0);
        let mut sigma = vec![];
        for (index, image) in indices.into_iter().zip(images) {
            sigma.push((term.context().var(index)?, image));
        }
        crossing.ast(&term.replace(&sigma)?)
    }
}

impl<'a, T: Ast> Crossing<'a, T> {
    fn new(language: &'a Language, viewer: fn(&Signature) -> Viewer<T>) -> Self {
        let importer = Importer::new(language.signature(), &Context::EMPTY, &CONVENTIONS);
        Crossing { language, viewer: viewer(language.signature()), importer }
    }

    fn import(&mut self, tree: &T) -> Result<Tree> {
        Ok(self.importer.import(&self.viewer.simple(tree)?, None)?)
    }

    fn ast(&self, term: &Term) -> Result<T> {
        Ok(self.viewer.ast(&export(term))?)
    }

    /// Each tree as a term, all in one context.
    fn terms<'t>(
        &mut self,
        trees: impl IntoIterator<Item = (&'t T, Role<'t>)>,
    ) -> Result<Vec<Term>> {
        let mut imported = vec![];
        for (tree, role) in trees {
            imported.push((self.import(tree)?, role));
        }
        self.infer(&imported)
    }

    /// The terms for `trees`, which were imported here.
    fn infer(&self, trees: &[(Tree, Role)]) -> Result<Vec<Term>> {
        let mut named = Vec::from_iter(self.importer.free.iter().cloned());
        // How many free variables a tree needs.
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

fn export(term: &Term) -> SimpleTree {
    Exporter::new(term.context(), &CONVENTIONS).export(term.tree())
}

/// The terms for `trees`, in one context whose variables are called `free`, innermost first.
fn infer_together<'a>(
    mut inference: Inference<'a>,
    free: Vec<Name>,
    trees: &'a [(Tree, Role)],
) -> std::result::Result<Vec<Term>, SortError> {
    let variables = Vec::from_iter(free.iter().map(|_| inference.open()));
    for (name, &sort) in free.into_iter().zip(&variables).rev() {
        inference.enter(name, sort);
    }
    let mut drafts = vec![];
    // The sorts of the binders around the latest tree.
    let mut bound = vec![];
    for (tree, role) in trees {
        let sort;
        match role {
            Role::Body(binders) => {
                sort = inference.open();
                bound = (0..*binders).map(|_| inference.open()).collect();
            }
            Role::Image(index) => {
                sort = variables[*index];
                bound.clear();
            }
            Role::Argument => {
                sort = bound[0];
                bound.clear();
            }
            Role::MetaImage(m) => {
                let arity = inference.known_arity(m.parameters(), m.sort());
                sort = arity.sort;
                bound = arity.parameters;
            }
        }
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
        let mut crossing = Crossing::new(&self.language, Viewer::new);
        let terms = crossing.terms([(body, Role::Body(1)), (argument, Role::Argument)])?;
        crossing.ast(&terms[0].substitute_one(&terms[1])?)
    }

    /// Substitutes for some metavariables at once. In an image, the first indices are the parameters.
    pub fn metasubstitute(&mut self, tree: &T, assignments: &[(Metavariable, T)]) -> Result<T> {
        let images = assignments.iter().map(|(m, image)| (image, Role::MetaImage(m)));
        let mut crossing = Crossing::new(&self.language, Viewer::new);
        let mut terms = crossing.terms([(tree, Role::Body(0))].into_iter().chain(images))?;
        let term = terms.remove(0);
        let zeta: Vec<_> =
            assignments.iter().zip(terms).map(|((m, _), image)| (m.clone(), image)).collect();
        crossing.ast(&term.metasubstitute(&zeta)?)
    }
}
