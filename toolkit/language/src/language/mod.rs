//! A language, as a syntax file describes it.

mod judgements;
mod reading;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use soas_equational::{Equation, Lemma, Theory};
use soas_families::{Name, Sort, SortConstructor};
use soas_judgements::{Fault, Rules};
use soas_reader::diagnostic::{Diagnostic, Result};
use soas_reader::file::expansions::Expansions;
use soas_reader::file::loader::{Disk, Files, Loader};
use soas_reader::file::module::Module;
use soas_reader::problem::Problem;
use soas_reader::vocabulary::Items;
use soas_rewrite::Rewriter;
use soas_signatures::{Operator, Signature};

use crate::{Mention, Place, Proofs, Source, mirrors};

/// Sorts, operators, definitions and equations, with imports and properties expanded.
///
/// Cloning it is cheap. `Display` writes it as a syntax file with no imports.
#[derive(Clone)]
pub struct Language(Arc<LanguageData>, Option<Notice>);

/// What is told the names of the free variables that a term does not declare, and any warnings on it.
type Notice = fn(&[&str], &[Diagnostic]);

struct LanguageData {
    module: Arc<Module>,
    expansions: Expansions,
    statements: Items<Statement>,
    warnings: Vec<Diagnostic>,
    theory: Theory,
    rules: Rules,
    axioms: OnceLock<Vec<Lemma>>,
    proofs: OnceLock<Proofs>,
}

/// A named equation: an axiom, or a theorem to be proved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement {
    /// Its name.
    pub name: Name,
    /// The equation, with definitions expanded.
    pub equation: Equation,
    /// Whether it is assumed. If not, it is derived.
    pub is_axiom: bool,
    /// A derived sort or operator that it needs and that has no definition. Then it is not used.
    pub waits_for: Option<Name>,
    /// Where it is stated.
    pub place: Place,
}

impl Statement {
    fn is_usable_axiom(&self) -> bool {
        self.is_axiom && self.waits_for.is_none()
    }
}

impl Language {
    /// Reads the syntax file at `path`.
    pub fn load(path: impl AsRef<Path>) -> Result<Language> {
        Language::load_from(&Disk, path)
    }

    /// Reads the syntax file at `path` among `files`.
    pub fn load_from(files: &dyn Files, path: impl AsRef<Path>) -> Result<Language> {
        let mut loader = Loader::new(files);
        Language::new(loader.load(path.as_ref())?, loader)
    }

    /// Reads `text` as a syntax file called `name` that imports nothing.
    pub fn parse(name: &str, text: &str) -> Result<Language> {
        let mut loader = Loader::new(&[]);
        Language::new(loader.assemble(&Source::new(name, text), name.as_ref())?.into(), loader)
    }

    fn new(module: Arc<Module>, loader: Loader) -> Result<Language> {
        let Loader { warnings, mut errors, .. } = loader;
        let built = Language::assuming(&[], module.clone(), warnings.clone());
        if let Err(later) = &built {
            // A definition may be missing only because it could not be read.
            let follows = |error: &Diagnostic| {
                matches!(error.problem(), Problem::Formula { fault: Fault::Undefined(_), .. })
            };
            let was_whole = errors.is_empty();
            errors.extend(later.all().into_iter().filter(|error| was_whole || !follows(error)));
        }
        if let Some(error) = Diagnostic::of_all(errors) {
            return Err(error);
        }
        let language = built?;
        match mirrors::unfounded(&language) {
            none if none.is_empty() => Ok(language),
            names => Language::assuming(&names, module, warnings),
        }
    }

    /// The language in which the right forms of properties are theorems if they can be, except those `assumed`.
    fn assuming(
        assumed: &[Name],
        module: Arc<Module>,
        mut warnings: Vec<Diagnostic>,
    ) -> Result<Language> {
        let sorts = module.sorts.items.values().filter(|item| item.definition.is_none());
        let undefined_sorts = sorts
            .clone()
            .filter(|item| item.derived)
            .map(|item| ("sort", item.constructor.name(), &item.place));
        let operators = module.operators.values();
        let undefined = operators.clone().filter(|item| item.derived && item.definition.is_none());
        for (kind, name, place) in undefined_sorts
            .chain(undefined.map(|item| ("operator", item.operator.name(), &item.place)))
        {
            let warning = Diagnostic::from(Problem::Undefined { kind, name: name.to_string() })
                .warning()
                .at(place, "");
            warnings.push(warning.help(
                "until a `define` block gives one, what depends on it is checked but not used",
            ));
        }
        let primitive = operators.filter(|item| !item.derived).map(|item| item.operator.clone());
        let signature = Signature::new(
            sorts.map(|item| item.constructor.clone()).collect(),
            primitive.chain(module.operators.literals.iter().cloned()).collect(),
        );
        let expansions = Expansions::of(&module)?;
        let mut statements = Items::default();
        for (name, item) in &module.equations {
            let equation = expansions.equation(&item.equation, &item.place)?;
            let mirrored =
                item.property.as_ref().is_some_and(|property| property.mirrors(&module).is_some());
            let is_axiom = !item.derived && (!mirrored || assumed.contains(name));
            let waits_for = waits_for(&module, &equation);
            statements.insert(
                name.clone(),
                Statement {
                    name: name.clone(),
                    equation,
                    is_axiom,
                    waits_for,
                    place: item.place.clone(),
                },
            );
        }
        let axioms = statements.values().filter(|statement| statement.is_usable_axiom());
        let is_partial = statements.values().any(|s| s.is_axiom && s.waits_for.is_some());
        let theory = if is_partial { Theory::partial } else { Theory::new }(
            signature,
            axioms.map(|axiom| (axiom.name.clone(), axiom.equation.clone())).collect(),
        );
        let rules = judgements::rules(&module, &expansions, &theory)?;
        Ok(Language(
            Arc::new(LanguageData {
                module,
                expansions,
                statements,
                warnings,
                theory,
                rules,
                axioms: OnceLock::new(),
                proofs: OnceLock::new(),
            }),
            None,
        ))
    }

    pub(crate) fn module(&self) -> &Module {
        &self.0.module
    }

    /// The name in its header, or else its file's.
    pub fn name(&self) -> &str {
        &self.module().name
    }

    /// The short name in its header, if there is one.
    pub fn short_name(&self) -> Option<&str> {
        self.module().short_name.as_deref()
    }

    /// What may be wrong with the file, though it could be read.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// The names in its file, in order, each with where it is declared: sorts, operators, judgements, equations,
    /// rules, claims, variables and metavariables. Those of the header and in quotes are left out, and so are the
    /// variables and metavariables that a proof takes over from its theorem.
    pub fn mentions(&self) -> &[Mention] {
        &self.module().mentions
    }

    /// The sort constructors that have no definition, and the operators that are not derived.
    pub fn signature(&self) -> &Signature {
        self.0.theory.signature()
    }

    /// The signature with the axioms that can be used.
    pub fn theory(&self) -> &Theory {
        &self.0.theory
    }

    /// The axioms and theorems as the kernel sees them. The proofs are checked when this is first called.
    pub fn proofs(&self) -> &Proofs {
        self.0.proofs.get_or_init(|| Proofs::check(self))
    }

    /// The axioms that can be used, as lemmas. This checks no proof.
    pub fn axioms(&self) -> &[Lemma] {
        self.0.axioms.get_or_init(|| Lemma::axioms(self.theory()).unwrap_or_default())
    }

    /// The axioms as rewrite rules, in the order of the file, matched modulo commutativity and
    /// associativity where an axiom or a proved theorem says so. The theorems that are an axiom with its
    /// two arguments swapped come too, such as a right unit law.
    pub fn rewriter(&self) -> Rewriter {
        let mut axioms = self.axioms().iter().peekable();
        let laws = mirrors::laws(self);
        Rewriter::new(self.statements().filter_map(|statement| {
            let axiom = axioms.next_if(|axiom| *axiom.name() == statement.name);
            let law = || laws.lemmas().find(|law| *law.name() == statement.name);
            axiom.or_else(law).or_else(|| mirrors::rule(self, statement)).cloned()
        }))
    }

    pub(crate) fn expansions(&self) -> &Expansions {
        &self.0.expansions
    }

    /// Every sort constructor, and whether it is derived.
    pub fn sorts(&self) -> impl Iterator<Item = (&SortConstructor, bool)> {
        self.module().sorts.items.values().map(|item| (&item.constructor, item.derived))
    }

    /// Each defined sort constructor applied to variables, and what that means.
    pub fn sort_definitions(&self) -> impl Iterator<Item = (&Sort, &Sort)> {
        let definitions =
            self.module().sorts.items.values().filter_map(|item| item.definition.as_ref());
        definitions.map(|definition| (&definition.left, &definition.right))
    }

    /// The derived operator called `name` applied to metavariables, and what that means, with other
    /// definitions expanded. The context is the variables that it acts on.
    pub fn definition(&self, name: &str) -> Option<Equation> {
        let (written, place) = self.module().operators.get(name)?.definition.as_ref()?;
        let right = self.0.expansions.term(written.right(), place).ok()?;
        Equation::new(written.metavariables().to_vec(), written.left().clone(), right).ok()
    }

    /// Every operator, and whether it is derived.
    pub fn operators(&self) -> impl Iterator<Item = (&Operator, bool)> {
        self.module().operators.values().map(|item| (&item.operator, item.derived))
    }

    /// The axioms and derived equations, in order.
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.0.statements.values()
    }

    /// The axiom or derived equation called `name`.
    pub fn statement(&self, name: &str) -> Option<&Statement> {
        let name = &*unicode_normalization::UnicodeNormalization::nfc(name).collect::<String>();
        self.0.statements.get(name)
    }

    /// A derived sort or operator that `equation` needs and that has no definition.
    pub fn waits_for(&self, equation: &Equation) -> Option<Name> {
        waits_for(self.module(), equation)
    }

    /// Whether `name` is a word of some declared sort, and so could not be read as a sort variable.
    #[doc(hidden)]
    pub fn is_sort_word(&self, name: &str) -> bool {
        self.module().sorts.grammar.declares(name)
    }
}

fn waits_for(module: &Module, expanded: &Equation) -> Option<Name> {
    let operator = expanded
        .operations()
        .find(|operation| module.operators.get(operation.name()).is_some_and(|item| item.derived));
    let is_derived = |sort: &Sort| {
        sort.constructor()
            .is_some_and(|c| module.sorts.items.get(c.name()).is_some_and(|item| item.derived))
    };
    let sort = || expanded.sorts().into_iter().find(is_derived).map(|sort| sort.name().clone());
    operator.map(|operation| operation.operator().name().clone()).or_else(sort)
}

impl std::fmt::Debug for Language {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_tuple("Language").field(&self.name()).finish()
    }
}
