//! Named theorems, ready to be applied.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use soas_families::{Context, Metavariable, Name, Sort, deep};
use soas_initial::Term;
use soas_signatures::Instantiation;

use crate::Equation;
use crate::derived::Path;
use crate::kernel::{Refusal, Theorem, Theory};

/// An axiom or a proved theorem, with its name and the steps that prove it. Cloning it is cheap.
#[derive(Clone)]
pub struct Lemma(Arc<Parts>);

struct Parts {
    name: Name,
    theorem: Theorem,
    /// The theorem's equation, with the names that it was stated with.
    equation: Equation,
    steps: Option<Vec<Step>>,
    /// With metavariables for its variables, so that `ms` alone gives every instance.
    closed: Theorem,
    variables: Vec<Sort>,
    /// The closed equation, with sort variables that matching may bind.
    pattern: Equation,
    anonymous: Vec<Sort>,
    at_sorts: Mutex<FxHashMap<Vec<Sort>, Theorem>>,
}

/// One line of a proof: `= term by lemmas`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The term that it arrives at.
    pub term: Term,
    /// What it applies.
    pub by: Vec<Lemma>,
    /// Where it applies them, if that is known.
    pub(crate) places: Vec<Path>,
}

impl Step {
    /// The step to `term`.
    pub fn new(term: Term, by: Vec<Lemma>) -> Step {
        Step { term, by, places: vec![] }
    }
}

impl Lemma {
    /// A lemma for each axiom of `theory`.
    pub fn axioms(theory: &Theory) -> Result<Vec<Lemma>, Refusal> {
        let lemma = |(position, (name, axiom)): (usize, &(Name, Equation))| {
            let theorem = Theorem::ax(theory, position, axiom.sort_variables())?;
            Lemma::new(name.clone(), axiom, theorem, None)
        };
        theory.axioms().iter().enumerate().map(lemma).collect()
    }

    /// `theorem` under a name, worded as `stated` if that is what it says. `steps` are how it is shown, starting from its left side; an axiom has none.
    pub(crate) fn new(
        name: Name,
        stated: &Equation,
        theorem: Theorem,
        steps: Option<Vec<Step>>,
    ) -> Result<Lemma, Refusal> {
        let equation =
            if stated == theorem.equation() { stated } else { theorem.equation() }.clone();
        let closed = theorem.closed()?;
        let variables = closed.equation().sort_variables();
        let pattern = closed.equation().instantiate(&mut Instantiation::anonymous(&variables));
        let (anonymous, at_sorts) = (pattern.sort_variables(), Mutex::default());
        Ok(Lemma(Arc::new(Parts {
            name,
            theorem,
            equation,
            steps,
            closed,
            variables,
            pattern,
            anonymous,
            at_sorts,
        })))
    }

    /// Its name.
    pub fn name(&self) -> &Name {
        &self.0.name
    }

    /// The theorem.
    pub fn theorem(&self) -> &Theorem {
        &self.0.theorem
    }

    /// What it says.
    pub fn equation(&self) -> &Equation {
        &self.0.equation
    }

    /// The steps from its left side to its right, unless it is an axiom.
    pub fn steps(&self) -> Option<&[Step]> {
        self.0.steps.as_deref()
    }

    /// This lemma and those that its proof rests on, each once and after all that it uses.
    pub fn dependencies(&self) -> Vec<Lemma> {
        let (mut order, mut seen, mut pending) =
            (vec![], rustc_hash::FxHashSet::default(), vec![(self, false)]);
        while let Some((lemma, entered)) = pending.pop() {
            if entered {
                order.push(lemma.clone());
            } else if seen.insert(Arc::as_ptr(&lemma.0)) {
                pending.push((lemma, true));
                pending.extend(
                    lemma
                        .steps()
                        .into_iter()
                        .flatten()
                        .flat_map(|step| &step.by)
                        .rev()
                        .map(|used| (used, false)),
                );
            }
        }
        order
    }

    /// The equation that matching works with: it has no variables, and anonymous sort variables.
    pub(crate) fn pattern(&self) -> &Equation {
        &self.0.pattern
    }

    /// The pattern's sort variables.
    pub(crate) fn sort_variables(&self) -> &[Sort] {
        &self.0.anonymous
    }

    /// The instance with `sorts` for the pattern's sort variables and `zeta` for its metavariables.
    pub(crate) fn instance(
        &self,
        sorts: &[Sort],
        metavariables: &[Metavariable],
        delta: &Context,
        zeta: &[Term],
    ) -> Result<Theorem, Refusal> {
        let mut known = self.0.at_sorts.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains_key(sorts) {
            let mut instantiation =
                self.0.variables.iter().cloned().zip(sorts.iter().cloned()).collect();
            known.insert(sorts.to_vec(), self.0.closed.at_sorts(&mut instantiation)?);
        }
        known[sorts].instance(metavariables, delta, zeta)
    }
}

/// `lemma` with metavariables for its variables, and the instances of that at other sorts which
/// proofs have used so far. For exporting a derivation without repeating the lemmas that it cites.
pub fn closed_forms(lemma: &Lemma) -> (Theorem, Vec<(Vec<Sort>, Theorem)>) {
    let instances = lemma.0.at_sorts.lock().unwrap_or_else(PoisonError::into_inner);
    (
        lemma.0.closed.clone(),
        instances.iter().map(|(sorts, theorem)| (sorts.clone(), theorem.clone())).collect(),
    )
}

impl Drop for Parts {
    fn drop(&mut self) {
        deep(|| self.steps = None);
    }
}

impl std::fmt::Debug for Lemma {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "({}) {}", self.name(), self.equation())
    }
}
