//! Rules that follow from the kernel's. A mistake here can lose a theorem, but not make a false one.

use rustc_hash::FxHashMap;
use soas_families::{Context, Index, Metavariable, Mismatch, Name, Sort, deep};
use soas_initial::Term;
use soas_signatures::{Instantiation, Operator};

use crate::kernel::{Refusal, Rule, Theorem, Theory};
use crate::schema::Member;

/// A place in a term: which argument to enter, from the root down.
pub type Path = Vec<usize>;

impl Theorem {
    /// `ax≈`: the instance at ζ, which has a term over `metavariables` in Π + Δ for each of this
    /// theorem's metavariables. The theorem's own context must be empty, as [`closed`](Self::closed) makes it.
    pub fn instance(
        &self,
        metavariables: &[Metavariable],
        delta: &Context,
        zeta: &[Term],
    ) -> Result<Theorem, Refusal> {
        let same = zeta
            .iter()
            .map(|image| Theorem::eq(self.theory(), metavariables, image))
            .collect::<Result<_, _>>()?;
        self.ms(metavariables, delta, vec![], same)
    }

    /// The same equation over more metavariables, in `delta`, where `rho` sends its variables.
    pub fn moved(
        &self,
        metavariables: &[Metavariable],
        delta: &Context,
        rho: Vec<Index>,
    ) -> Result<Theorem, Refusal> {
        let unchanged =
            holes(self.theory(), metavariables, self.equation().metavariables(), delta)?;
        self.ms(metavariables, delta, rho, unchanged)
    }

    /// Substitutes `sigma`, terms over `metavariables` in `delta`, for the variables of both sides.
    ///
    /// With a hole ◯ whose parameters are those variables, this is `ms` on ◯\[σ\] ≈ ◯\[σ\].
    pub fn substitute(
        &self,
        metavariables: &[Metavariable],
        delta: &Context,
        sigma: Vec<Term>,
    ) -> Result<Theorem, Refusal> {
        let gamma = self.equation().context();
        let inside = self.moved(metavariables, &(gamma + delta), identity(gamma))?;
        let hole = Metavariable::new(
            unused("◯", metavariables),
            gamma.clone(),
            self.equation().left().sort().clone(),
        );
        fill(metavariables, &Term::metavariable(&hole, delta, sigma)?, vec![(hole, inside)])
    }

    /// The theorem with a new metavariable, after the others, for each variable of its context.
    pub fn closed(&self) -> Result<Theorem, Refusal> {
        let gamma = self.equation().context();
        let mut metavariables = self.equation().metavariables().to_vec();
        if gamma.is_empty() {
            return Ok(self.clone());
        }
        for (name, sort) in gamma.iter() {
            metavariables.push(Metavariable::new(
                unused(name, &metavariables),
                Context::EMPTY,
                sort.clone(),
            ));
        }
        let sigma = metavariables[metavariables.len() - gamma.len()..]
            .iter()
            .map(|m| Term::hole(m, &Context::EMPTY));
        self.substitute(&metavariables, &Context::EMPTY, sigma.collect())
    }

    /// The theorem at an instance of its sort variables, by the same derivation at that instance.
    pub fn at_sorts(&self, sorts: &mut Instantiation) -> Result<Theorem, Refusal> {
        if sorts.is_identity() {
            return Ok(self.clone());
        }
        self.fold(&mut |old, new: Vec<Theorem>| {
            let e = old.equation().instantiate(sorts);
            if e == *old.equation()
                && new.iter().zip(old.premises()).all(|(a, b)| a.address() == b.address())
            {
                return Ok(old.clone());
            }
            match old.rule() {
                Rule::Eq => Theorem::eq(old.theory(), e.metavariables(), e.left()),
                Rule::Sy => Ok(new[0].sy()),
                Rule::Tr => new[0].tr(&new[1]),
                Rule::Ax(position, at) => Theorem::ax_for(
                    old.theory(),
                    *position,
                    old.member().unwrap_or(&Member::Lengths(vec![])),
                    at.iter().map(|sort| sorts.apply(sort)).collect(),
                ),
                Rule::Ms(rho) => {
                    new[0].ms(e.metavariables(), e.context(), rho.clone(), new[1..].to_vec())
                }
            }
        })
    }

    /// `cong`: rewrites `t` at separate places, each by a theorem over `metavariables` in the context there.
    ///
    /// Each place becomes a hole, applied to the variables bound above it, and `ms` fills the holes.
    /// To rewrite `g(x)` in `lam(x. f(g(x)))`, it fills ◯ in `lam(x. f(◯[x]))` with the theorem's two sides.
    pub fn congruence(
        theory: &Theory,
        metavariables: &[Metavariable],
        t: &Term,
        mut places: Vec<(Path, Theorem)>,
    ) -> Result<Theorem, Refusal> {
        match &places[..] {
            [] => return Theorem::eq(theory, metavariables, t),
            [(root, theorem)] if root.is_empty() && theorem.equation().left() == t => {
                return Ok(theorem.clone());
            }
            _ => places.sort_by(|a, b| a.0.cmp(&b.0)),
        }
        let mut punch =
            Punch { name: unused("◯", metavariables), outer: t.context().len(), holes: vec![] };
        let punched = punch.at(t, &places, 0)?;
        fill(metavariables, &punched, punch.holes)
    }

    /// Folds the derivation from the leaves down. A theorem that is used twice is visited once.
    pub fn fold<T: Clone, E>(
        &self,
        visit: &mut impl FnMut(&Theorem, Vec<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        self.fold_with(visit, &mut FxHashMap::default())
    }

    fn fold_with<T: Clone, E>(
        &self,
        visit: &mut impl FnMut(&Theorem, Vec<T>) -> Result<T, E>,
        done: &mut FxHashMap<usize, T>,
    ) -> Result<T, E> {
        if let Some(known) = done.get(&self.address()) {
            return Ok(known.clone());
        }
        let premises = deep(|| {
            self.premises()
                .iter()
                .map(|premise| premise.fold_with(visit, done))
                .collect::<Result<_, _>>()
        })?;
        let result = visit(self, premises)?;
        done.insert(self.address(), result.clone());
        Ok(result)
    }
}

/// Replaces subterms by holes, and keeps the theorem that is to fill each.
struct Punch {
    /// What the name of each hole starts with.
    name: Name,
    /// The length of the whole term's context.
    outer: usize,
    holes: Vec<(Metavariable, Theorem)>,
}

impl Punch {
    /// `t` with holes at `places`, which are sorted and agree on their first `depth` steps.
    fn at(&mut self, t: &Term, places: &[(Path, Theorem)], depth: usize) -> Result<Term, Refusal> {
        if let Some((path, theorem)) = places.first()
            && path.len() == depth
        {
            Mismatch::counts(1, places.len())?;
            if theorem.equation().left() != t {
                return Err(Refusal::Gap(t.clone(), theorem.equation().left().clone()));
            }
            let bound = t.context().iter().take(t.context().len() - self.outer);
            let bound: Context = bound.map(|(name, sort)| (name.clone(), sort.clone())).collect();
            let hole = Metavariable::new(
                format!("{}{}", self.name, self.holes.len()),
                bound.clone(),
                t.sort().clone(),
            );
            self.holes.push((hole.clone(), theorem.clone()));
            return Ok(Term::hole(&hole, t.context().skip(bound.len())));
        }
        let mut arguments: Vec<_> = t.arguments().collect();
        for group in places.chunk_by(|a, b| a.0[depth] == b.0[depth]) {
            let (path, _) = &group[0];
            let position = path[depth];
            let expected = arguments.len();
            let argument = arguments
                .get_mut(position)
                .ok_or(Mismatch::Count { expected, found: position + 1 })?;
            *argument = deep(|| self.at(argument, group, depth + 1))?;
        }
        Ok(t.with_arguments(arguments)?)
    }
}

/// From t ≈ t, fills each hole with the two sides of its theorem.
fn fill(
    metavariables: &[Metavariable],
    t: &Term,
    filling: Vec<(Metavariable, Theorem)>,
) -> Result<Theorem, Refusal> {
    let theory = filling[0].1.theory().clone();
    // Only the metavariables that `t` has need to be carried through.
    let kept: Vec<_> =
        t.metavariables().into_iter().filter(|m| metavariables.contains(m)).collect();
    let (names, theorems): (Vec<_>, Vec<_>) = filling.into_iter().unzip();
    let instances = [holes(&theory, metavariables, &kept, t.context())?, theorems].concat();
    let same = Theorem::eq(&theory, &[kept, names].concat(), t)?;
    same.ms(metavariables, t.context(), identity(t.context()), instances)
}

/// m\[Π\] ≈ m\[Π\] over `all`, for each m that is `kept`.
fn holes(
    theory: &Theory,
    all: &[Metavariable],
    kept: &[Metavariable],
    delta: &Context,
) -> Result<Vec<Theorem>, Refusal> {
    kept.iter().map(|m| Theorem::eq(theory, all, &Term::hole(m, delta))).collect()
}

pub(crate) fn identity(gamma: &Context) -> Vec<Index> {
    (0..gamma.len()).map(Index).collect()
}

/// `hint`, with primes until no name in `taken` is the same. A hole's name gets a number after it, so
/// no name may even start with it.
fn unused(hint: &str, taken: &[Metavariable]) -> Name {
    let is_hole = hint.starts_with('◯');
    let clashes = |name: &str| {
        taken.iter().any(|m| if is_hole { m.name().starts_with(name) } else { **m.name() == *name })
    };
    let mut name = hint.to_string();
    while clashes(&name) {
        name.push('\'');
    }
    name.into()
}

/// The subterm of `t` at `path`.
pub fn subterm(t: &Term, path: &[usize]) -> Option<Term> {
    path.iter().try_fold(t.clone(), |t, &position| t.argument(position))
}

/// A small term of `sort` in `context`, from its variables, `metavariables` and the theory's operators.
pub fn inhabitant(
    theory: &Theory,
    metavariables: &[Metavariable],
    context: &Context,
    sort: &Sort,
) -> Option<Term> {
    let mut search = Inhabit { theory, metavariables, effort: 2_000 };
    (0..5).find_map(|depth| search.term(context, sort, depth))
}

struct Inhabit<'a> {
    theory: &'a Theory,
    metavariables: &'a [Metavariable],
    effort: usize,
}

impl Inhabit<'_> {
    fn term(&mut self, context: &Context, sort: &Sort, depth: usize) -> Option<Term> {
        self.effort = self.effort.checked_sub(1)?;
        if let Some(index) = context.sorts().position(|other| other == sort) {
            return context.var(Index(index)).ok().map(|v| Term::variable(&v));
        }
        for m in self.metavariables {
            if m.sort() != sort {
                continue;
            }
            let arguments = m.parameters().sorts().map(|sort| self.argument(context, sort, depth));
            if let Some(arguments) = arguments.collect::<Option<Vec<_>>>() {
                return Term::metavariable(m, context, arguments).ok();
            }
        }
        let signature = self.theory.signature();
        let mut operators = signature.literals().iter().chain(signature.operators());
        operators.find_map(|operator| self.application(operator, context, sort, depth))
    }

    /// A term that starts with `operator`. Its lists are empty, and a sort that is left open is `sort` too.
    fn application(
        &mut self,
        operator: &Operator,
        context: &Context,
        sort: &Sort,
        depth: usize,
    ) -> Option<Term> {
        let sorts = operator.sorts_for(sort)?.into_iter();
        let sorts = sorts.map(|known| known.unwrap_or_else(|| sort.clone()));
        let shortest = operator.at_lengths(&vec![0; operator.lengths().len()]).ok()?;
        let operation = shortest.at(sorts.collect()).ok()?;
        let mut arguments = vec![];
        for place in operation.arguments() {
            arguments.push(self.argument(&(&place.binders + context), &place.sort, depth)?);
        }
        Term::apply(&operation, context, arguments).ok()
    }

    /// An argument for a term that may be `depth` deep.
    fn argument(&mut self, context: &Context, sort: &Sort, depth: usize) -> Option<Term> {
        self.term(context, sort, depth.checked_sub(1)?)
    }
}
