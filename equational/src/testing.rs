//! The laws that a theory adds.

use soas_families::linear::Linear;
use soas_families::metavariable::Metavariables;
use soas_families::testing::{Case, Generate, Suite};
use soas_families::{Coalgebra, Context, Function, Index, Metavariable, Sort};
use soas_initial::meta_cases::meta_map_on;
use soas_initial::testing::describe;
use soas_initial::{Head, MetaAlgebra, Metasubstitution, SigmaMonoid, Term, Terms, interpret, sem};
use soas_laws::{Stop, Verdict};
use soas_signatures::testing::members;

use crate::derived::{Path, identity, subterm};
use crate::kernel::Refusal;
use crate::matching::Direction;
use crate::schema::{Member, NoMember, Schema};
use crate::{Equation, Lemma, Theorem, Theory};

/// The two sides of `equation` mean the same in `model`, whatever the metavariables mean.
pub fn holds<M: SigmaMonoid + Generate>(
    case: &mut Case,
    model: &M,
    equation: &Equation,
) -> Verdict {
    case.note("equation", || equation.to_string());
    let mut left = describe(case, equation.left().clone())?.value;
    let mut right = describe(case, equation.right().clone())?.value;
    let mut metavariables = equation.metavariables().to_vec();
    // Under a binder, a metavariable stands for elements with more variables, which a model may tell
    // apart even if it has just one closed element.
    if !metavariables.is_empty() && case.odds(1, 3) {
        let delta = case.context_with(metavariables.iter().map(Metavariable::sort))?;
        case.note("around it", || delta.to_string());
        left = under(&delta, &left);
        right = under(&delta, &right);
        metavariables = metavariables.iter().map(|m| widened(m, &delta)).collect();
    }
    let omega = meta_map_on(case, "ω", model, metavariables, &Context::EMPTY)?;
    case.equal(
        model,
        &interpret(&Terms, model, &omega, &left),
        &interpret(&Terms, model, &omega, &right),
    )
}

/// `m` with the variables of `delta` as further parameters.
fn widened(m: &Metavariable, delta: &Context) -> Metavariable {
    Metavariable::new(m.name().clone(), m.parameters() + delta, m.sort().clone())
}

/// `t` from Γ to Γ + Δ, where each of its metavariables may use Δ.
fn under(delta: &Context, t: &Term) -> Term {
    let gamma = t.context();
    let outer = delta.clone();
    let passes_delta = Function::new(delta, move |m| Terms.hole(&widened(m, &outer)));
    let zeta = Linear(Metavariables, Terms).weaken_right(gamma, &passes_delta);
    Terms.metasubstitute(&Terms.weaken_left(t, delta), &zeta)
}

/// Adds a row `axiom.NAME` for each axiom of `theory`, and `derivation.sound`: all hold in `model`.
pub fn model_laws<M: SigmaMonoid + Generate>(suite: &mut Suite, theory: &Theory, model: &M) {
    let Ok(axioms) = Lemma::axioms(theory) else { return };
    if axioms.is_empty() {
        return;
    }
    for axiom in axioms.clone() {
        suite.law(&format!("axiom.{}", axiom.name()), "§3.7", &axiom.equation().to_string()).on(
            model,
            move |model, case| {
                let instance = some_instance(case, &axiom)?;
                holds(case, model, instance.equation())
            },
        );
    }
    suite.law("derivation.sound", "§3.7", "what the kernel derives holds in the model").on(
        model,
        move |model, case| {
            let theorem = derivation(case, &axioms)?;
            holds(case, model, theorem.equation())
        },
    );
}

/// Adds the laws of the kernel and of matching, if `theory` has axioms.
pub fn laws(suite: &mut Suite, theory: &Theory) {
    let Ok(axioms) = Lemma::axioms(theory) else { return };
    if axioms.is_empty() {
        return;
    }
    let lemmas = axioms.clone();
    let statement =
        "both sides of what the kernel derives check, at one sort, over the declared metavariables";
    suite.law("derivation.sorted", "§3.7", statement).on(&Terms, move |_, case| {
        let theorem = derivation(case, &lemmas)?;
        let found = theorem.equation();
        let [left, right] =
            [found.left(), found.right()].map(|side| describe(case, sem(&Terms, &Terms, side)));
        let checked = Equation::new(found.metavariables().to_vec(), left?.value, right?.value)
            .map_err(|e| case.fail(e))?;
        case.check(checked == *found, || (&checked, found))
    });
    let statement = "matching finds an instance of an axiom from its two sides";
    suite.law("matching.finds", "§3.7", statement).on(&Terms, move |_, case| {
        let axiom = &axioms[case.pick(axioms.len())];
        let lemma = &some_member(case, axiom)?;
        let sorts: Vec<_> = lemma.sort_variables().iter().map(|_| case.any_sort()).collect();
        let closed = lemma
            .pattern()
            .instantiate(&mut lemma.sort_variables().iter().cloned().zip(sorts.clone()).collect());
        let delta = case.context()?;
        let zeta = images(case, closed.metavariables(), &delta)?;
        let all = case.metavariables();
        let instance =
            lemma.instance(&sorts, &all, &delta, &zeta).map_err(|refusal| case.fail(refusal))?;
        let wanted = instance.equation();
        let found = axiom.apply(Direction::Forward, &all, wanted.left(), Some(wanted.right()));
        case.needs(wanted.left() != wanted.right(), "the two sides are always equal");
        match found {
            Some(found) => case.check(found.equation() == wanted, || (found.equation(), wanted)),
            None if is_settled(&closed) => {
                Err(case.fail(format!("no instance of {lemma:?} is found for {wanted}")))
            }
            None => {
                Err(Stop::Discard("every axiom has a metavariable that its sides do not settle"))
            }
        }
    });
}

/// Whether each metavariable occurs outside all others. If not, a match may need a term that is nowhere in sight.
fn is_settled(equation: &Equation) -> bool {
    let mut pending = vec![equation.left().clone(), equation.right().clone()];
    let mut outermost = vec![];
    while let Some(t) = pending.pop() {
        match t.head() {
            Head::Metavariable(m) => outermost.push(m.clone()),
            _ => pending.extend(t.arguments()),
        }
    }
    equation.metavariables().iter().all(|m| outermost.contains(m))
}

/// One of the ordinary equations that `lemma` stands for.
pub fn some_member(case: &mut Case, lemma: &Lemma) -> Result<Lemma, Stop> {
    let member = match lemma.schema() {
        None => return Ok(lemma.clone()),
        Some(Schema::Lists(lists)) => {
            Member::Lengths((0..lists.lengths()).map(|_| members::length(case)).collect())
        }
        Some(Schema::Computes(computes)) => Member::Operands(
            members::literal(case, computes.kind()),
            members::literal(case, computes.kind()),
        ),
    };
    lemma.member(&member).map_err(|refusal| match refusal {
        Refusal::NoMember(NoMember::Undefined) => {
            Stop::Discard("nothing is computed from the literals")
        }
        other => case.fail(other),
    })
}

/// One of the ordinary equations that `axiom` stands for, at some sorts.
fn some_instance(case: &mut Case, axiom: &Lemma) -> Result<Theorem, Stop> {
    let member = some_member(case, axiom)?;
    let sorts =
        member.equation().sort_variables().into_iter().map(|variable| (variable, case.any_sort()));
    let sorts = &mut sorts.collect();
    member.theorem().at_sorts(sorts).map_err(|refusal| case.fail(refusal))
}

/// A small term in Π + Δ for each of `metavariables`.
fn images(
    case: &mut Case,
    metavariables: &[Metavariable],
    delta: &Context,
) -> Result<Vec<Term>, Stop> {
    let mut images = vec![];
    for m in metavariables {
        let fuel = case.little_fuel() + 1;
        let context = m.parameters() + delta;
        images.push(case.draw(m.name(), &Terms, fuel, m.sort(), &context)?.value);
    }
    Ok(images)
}

/// An axiom, and a few rules applied to it. It is trivial if the two sides are the same.
fn derivation(case: &mut Case, axioms: &[Lemma]) -> Result<Theorem, Stop> {
    let position = case.pick(axioms.len());
    let mut theorem = some_instance(case, &axioms[position])?;
    let most = if case.is_exhaustive() { 1 } else { 4 };
    for _ in 0..case.pick(most + 1) {
        let next = case
            .part("rule", 0, |case| rule(case, axioms, &theorem))?
            .map_err(|refusal| case.fail(refusal))?;
        if next.equation().left().size().max(next.equation().right().size()) < 150 {
            theorem = next;
        }
    }
    case.needs(
        theorem.equation().left() != theorem.equation().right(),
        "the two sides are always equal",
    );
    Ok(theorem)
}

/// What a rule gives, unless the case stops before the kernel is asked.
type Applied = Result<Result<Theorem, Refusal>, Stop>;

/// Applies some rule to `theorem`.
fn rule(case: &mut Case, axioms: &[Lemma], theorem: &Theorem) -> Applied {
    match case.pick(5) {
        0 => Ok(Ok(theorem.sy())),
        1 => metasubstituted(case, theorem),
        2 => substituted(case, theorem),
        3 => inside_a_term(case, theorem),
        _ => Ok(rewritten(case, axioms, theorem)),
    }
}

/// The metavariables of `equation`, and then those of the `case`.
fn all_metavariables(case: &Case, equation: &Equation) -> Vec<Metavariable> {
    [equation.metavariables(), &case.metavariables()].concat()
}

fn metasubstituted(case: &mut Case, theorem: &Theorem) -> Applied {
    let e = theorem.equation();
    let rho = case.renaming("ρ", e.context())?;
    let zeta = images(case, e.metavariables(), rho.codomain())?;
    let all = case.metavariables();
    let same = zeta.iter().map(|image| Theorem::eq(theorem.theory(), &all, image));
    let same: Result<Vec<_>, _> = same.collect();
    Ok(same.and_then(|same| {
        theorem.ms(&all, rho.codomain(), rho.images().map(|v| v.index()).collect(), same)
    }))
}

fn substituted(case: &mut Case, theorem: &Theorem) -> Applied {
    let sigma = case.map("σ", &Terms, theorem.equation().context())?;
    let all = all_metavariables(case, theorem.equation());
    Ok(theorem.substitute(&all, sigma.codomain(), sigma.images().collect()))
}

/// Puts `theorem` into a term, at a place whose sort and variables suit.
fn inside_a_term(case: &mut Case, theorem: &Theorem) -> Applied {
    let e = theorem.equation();
    let gamma = case.context_with(e.context().sorts())?;
    let host = case.draw("host", &Terms, case.size() / 2, &case.sort(), &gamma)?.value;
    let Some((path, place)) = some_place(case, &host, Some(e.left().sort())) else {
        return Err(Stop::Discard("no term has a place for an axiom"));
    };
    let rho = case.map_between("ρ", &soas_families::Variables, e.context(), place.context())?;
    let all = all_metavariables(case, e);
    let rho: Vec<Index> = rho.images().map(|v| v.index()).collect();
    Ok(theorem.moved(&all, place.context(), rho).and_then(|inner| {
        let host = replaced(&host, &path, inner.equation().left())?;
        let places = vec![(path, inner.clone())];
        Theorem::congruence(theorem.theory(), inner.equation().metavariables(), &host, places)
    }))
}

/// Rewrites the right side of `theorem` at some place, if an axiom applies there.
fn rewritten(case: &mut Case, axioms: &[Lemma], theorem: &Theorem) -> Result<Theorem, Refusal> {
    let e = theorem.equation();
    let Some((path, place)) = some_place(case, e.right(), None) else { return Ok(theorem.clone()) };
    // Each axiom is tried in each direction, from some first one.
    let uses = 2 * axioms.len();
    let first = case.pick(uses);
    for i in first..first + uses {
        let axiom = &axioms[i / 2 % axioms.len()];
        if let Some(step) = axiom.apply(Direction::BOTH[i % 2], e.metavariables(), &place, None) {
            let places = vec![(path, step)];
            let link = Theorem::congruence(theorem.theory(), e.metavariables(), e.right(), places)?;
            return theorem.tr(&link);
        }
    }
    theorem.moved(e.metavariables(), e.context(), identity(e.context()))
}

/// A subterm of `t`, of `sort` if that is given.
fn some_place(case: &mut Case, t: &Term, sort: Option<&Sort>) -> Option<(Path, Term)> {
    let mut pending = vec![(vec![], t.clone())];
    let mut paths = vec![];
    while let Some((path, t)) = pending.pop() {
        for (position, argument) in t.arguments().enumerate() {
            pending.push(([&path[..], &[position]].concat(), argument));
        }
        if sort.is_none_or(|sort| sort == t.sort()) {
            paths.push(path);
        }
    }
    let path = case.pick_from(&paths)?;
    Some((path.clone(), subterm(t, path)?))
}

fn replaced(t: &Term, path: &[usize], by: &Term) -> Result<Term, Refusal> {
    let Some((&position, rest)) = path.split_first() else { return Ok(by.clone()) };
    let mut arguments: Vec<_> = t.arguments().collect();
    arguments[position] = replaced(&arguments[position], rest, by)?;
    Ok(t.with_arguments(arguments)?)
}
