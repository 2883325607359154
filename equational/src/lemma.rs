//! Named theorems, ready to be applied.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use soas_families::{Context, Metavariable, Name, Sort, deep};
use soas_initial::Term;
use soas_signatures::Instantiation;

use crate::Equation;
use crate::derived::Path;
use crate::kernel::{Refusal, Rule, Theorem, Theory};
use crate::schema::{Member, NoMember, Schema};

/// An axiom or a proved theorem, with its name and the steps that prove it. Cloning it is cheap.
#[derive(Clone)]
pub struct Lemma(Arc<LemmaData>);

struct LemmaData {
    name: Name,
    theorem: Theorem,
    /// The theorem's equation, with the names that it was stated with.
    equation: Equation,
    steps: Option<Vec<Step>>,
    /// With metavariables for its variables, so that `ms` alone gives every instance.
    closed: Theorem,
    variables: Vec<Sort>,
    /// The closed equation, with flexible sort variables, which matching may bind.
    pattern: Equation,
    flexible: Vec<Sort>,
    /// The position of each metavariable of the pattern.
    positions: FxHashMap<Metavariable, usize>,
    at_sorts: Mutex<FxHashMap<Vec<Sort>, Theorem>>,
    /// What it has besides, if it stands for many equations.
    members: Option<Members>,
}

struct Members {
    /// The position of the axiom in its theory.
    position: usize,
    /// The members that were last used.
    kept: Mutex<FxHashMap<Member, Lemma>>,
}

/// The most members of one axiom that are kept for their next use.
const KEPT_MEMBERS: usize = 64;

/// How many ways to split a list are tried at one place, beyond a few for each node there.
const SPLITS: usize = 20_000;

/// One line of a proof: `= term by lemmas`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The term that it arrives at.
    pub term: Term,
    /// What it applies.
    pub by: Vec<Lemma>,
    /// Where it applies them, if it has been checked.
    places: Vec<Path>,
    /// That the term before equals this one, if it has been checked.
    theorem: Option<Theorem>,
}

impl Step {
    /// The step to `term`.
    pub fn new(term: Term, by: Vec<Lemma>) -> Step {
        Step { term, by, places: vec![], theorem: None }
    }

    /// The step that `theorem` proves, to `term`: its right side, with the names that it was written with.
    #[doc(hidden)]
    pub fn checked(theorem: Theorem, term: Term, by: Vec<Lemma>, places: Vec<Path>) -> Step {
        Step { term, by, places, theorem: Some(theorem) }
    }

    /// Where in the term before it rewrites.
    #[doc(hidden)]
    pub fn places(&self) -> &[Path] {
        &self.places
    }

    /// That the term before equals this one. Each step of a [`Lemma`] has such a theorem.
    pub fn theorem(&self) -> Option<&Theorem> {
        self.theorem.as_ref()
    }
}

impl Lemma {
    /// A lemma for each axiom of `theory`.
    pub fn axioms(theory: &Theory) -> Result<Vec<Lemma>, Refusal> {
        let mut lemmas = vec![];
        for (position, (name, axiom)) in theory.axioms().iter().enumerate() {
            let theorem = Theorem::ax(theory, position, axiom.sort_variables())?;
            let mut lemma = LemmaData::new(name.clone(), axiom, theorem, None)?;
            if theory.schema(position).is_some() {
                lemma.equation = axiom.clone();
                lemma.members = Some(Members { position, kept: Mutex::default() });
            }
            lemmas.push(Lemma(lemma.into()));
        }
        Ok(lemmas)
    }

    /// The lemma that the checked `steps` prove, which start at the left side of `stated`.
    #[doc(hidden)]
    pub fn from_steps(
        theory: &Theory,
        name: &str,
        stated: &Equation,
        steps: Vec<Step>,
    ) -> Result<Lemma, Refusal> {
        // `tr` joins them as a balanced tree, so that the derivation stays shallow.
        let mut links = Vec::from_iter(steps.iter().filter_map(Step::theorem).cloned());
        while links.len() > 1 {
            let join = |pair: &[Theorem]| match pair {
                [first, second] => first.tr(second),
                _ => Ok(pair[0].clone()),
            };
            links = links.chunks(2).map(join).collect::<Result<_, _>>()?;
        }
        let theorem = match links.pop() {
            Some(theorem) => theorem,
            None => Theorem::eq(theory, stated.metavariables(), stated.left())?,
        };
        Ok(Lemma(LemmaData::new(name.into(), stated, theorem, Some(steps))?.into()))
    }

    /// Its name.
    pub fn name(&self) -> &Name {
        &self.0.name
    }

    /// The theorem. For an axiom that [stands for many equations](Equation::is_schema), it is a small one of them.
    pub fn theorem(&self) -> &Theorem {
        &self.0.theorem
    }

    /// What it says.
    pub fn equation(&self) -> &Equation {
        &self.0.equation
    }

    /// What it stands for, if that is many equations.
    #[doc(hidden)]
    pub fn schema(&self) -> Option<&Schema> {
        self.theorem().theory().schema(self.0.members.as_ref()?.position)
    }

    /// One of the ordinary equations that an axiom with lists, or one that computes, stands for.
    pub fn member(&self, member: &Member) -> Result<Lemma, Refusal> {
        let (Some(Members { position, kept }), Rule::Ax(_, sorts)) =
            (&self.0.members, self.theorem().rule())
        else {
            let is_itself = *member == Member::Lengths(vec![]);
            return if is_itself { Ok(self.clone()) } else { Err(NoMember::Undefined.into()) };
        };
        let kept = || kept.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = kept().get(member) {
            return Ok(known.clone());
        }
        let theorem = Theorem::ax_for(self.theorem().theory(), *position, member, sorts.clone())?;
        let lemma =
            Lemma(LemmaData::new(self.name().clone(), self.equation(), theorem, None)?.into());
        let mut kept = kept();
        if kept.len() == KEPT_MEMBERS {
            kept.clear();
        }
        Ok(kept.entry(member.clone()).or_insert(lemma).clone())
    }

    /// The ordinary lemmas that it stands for, and whose left and right sides could match these terms.
    /// It gives up after [`SPLITS`].
    pub(crate) fn members_for<'a>(
        &'a self,
        sides: [Option<&'a Term>; 2],
    ) -> impl Iterator<Item = Lemma> + 'a {
        let nodes = sides.iter().flatten().map(|side| side.size()).fold(0, usize::saturating_add);
        let most = SPLITS.saturating_add(nodes.saturating_mul(4));
        let attempts = self.schema().map(|schema| schema.attempts(sides).take(most));
        let mut members = attempts.map(Iterator::flatten);
        let mut itself = if members.is_none() { Some(self.clone()) } else { None };
        std::iter::from_fn(move || match &mut members {
            Some(members) => members.find_map(|member| self.member(&member).ok()),
            None => itself.take(),
        })
    }

    /// The steps from its left side to its right, unless it is an axiom.
    pub fn steps(&self) -> Option<&[Step]> {
        self.0.steps.as_deref()
    }

    /// This lemma and those that its proof rests on, each once and after all that it uses.
    pub fn dependencies(&self) -> Vec<Lemma> {
        let mut order = vec![];
        let mut seen = FxHashSet::default();
        // A lemma comes up twice: to be entered, and again when all that it uses is in `order`.
        let mut pending = vec![(self, false)];
        while let Some((lemma, entered)) = pending.pop() {
            if entered {
                order.push(lemma.clone());
            } else if seen.insert(Arc::as_ptr(&lemma.0)) {
                pending.push((lemma, true));
                for step in lemma.steps().unwrap_or_default().iter().rev() {
                    pending.extend(step.by.iter().rev().map(|used| (used, false)));
                }
            }
        }
        order
    }

    /// The equation that matching works with: it has no variables, and its sort variables are flexible.
    #[doc(hidden)]
    pub fn pattern(&self) -> &Equation {
        &self.0.pattern
    }

    /// The position of `m` among the pattern's metavariables.
    pub(crate) fn position(&self, m: &Metavariable) -> Option<usize> {
        self.0.positions.get(m).copied()
    }

    /// The pattern's sort variables.
    #[doc(hidden)]
    pub fn sort_variables(&self) -> &[Sort] {
        &self.0.flexible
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

impl LemmaData {
    /// `theorem` under a name, worded as `stated` if that is what it says. An axiom has no `steps`.
    fn new(
        name: Name,
        stated: &Equation,
        theorem: Theorem,
        steps: Option<Vec<Step>>,
    ) -> Result<LemmaData, Refusal> {
        let equation =
            if stated == theorem.equation() { stated.clone() } else { theorem.equation().clone() };
        let closed = theorem.closed()?;
        let variables = closed.equation().sort_variables();
        let pattern = closed.equation().instantiate(&mut Instantiation::flexible(&variables, 0));
        let flexible = pattern.sort_variables();
        let positions = pattern.metavariables().iter().cloned().zip(0..).collect();
        Ok(LemmaData {
            positions,
            members: None,
            name,
            theorem,
            equation,
            steps,
            closed,
            variables,
            pattern,
            flexible,
            at_sorts: Mutex::default(),
        })
    }
}

impl Drop for LemmaData {
    fn drop(&mut self) {
        deep(|| self.steps = None);
    }
}

impl std::fmt::Debug for Lemma {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "({}) {}", self.name(), self.equation())
    }
}
