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
    let (mut left, mut right) = (
        describe(case, equation.left().clone())?.value,
        describe(case, equation.right().clone())?.value,
    );
    let mut metavariables = equation.metavariables().to_vec();
    // Under a binder, a metavariable stands for elements with more variables, which a model may tell
    // apart even if it has just one closed element.
    if !metavariables.is_empty() && case.odds(1, 3) {
        let delta = case.context_with(metavariables.iter().map(Metavariable::sort))?;
        case.note("around it", || delta.to_string());
        [left, right] = [left, right].map(|side| under(&delta, &side));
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
    let (gamma, outer) = (t.context(), delta.clone());
    let passes_delta = Function::new(delta, move |m| Terms.hole(&widened(m, &outer)));
    let zeta = Linear(Metavariables, Terms).weaken_right(gamma, &passes_delta);
    Terms.metasubstitute(&Terms.weaken_left(t, delta), &zeta)
}

/// Adds a row `axiom.NAME` for each axiom of `theory`, and `derivation.sound`: all hold in `model`.
pub fn model_laws<M: SigmaMonoid + Generate>(suite: &mut Suite, theory: &Theory, model: &M) {
    let Some(axioms) = Lemma::axioms(theory).ok().filter(|axioms| !axioms.is_empty()) else {
        return;
    };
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
    let Some(axioms) = Lemma::axioms(theory).ok().filter(|axioms| !axioms.is_empty()) else {
        return;
    };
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
    let (mut pending, mut outermost) =
        (vec![equation.left().clone(), equation.right().clone()], vec![]);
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

/// One of those, at some sorts.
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
    let image = |m: &Metavariable| {
        Ok(case
            .draw(m.name(), &Terms, case.little_fuel() + 1, m.sort(), &(m.parameters() + delta))?
            .value)
    };
    metavariables.iter().map(image).collect()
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

fn rule(
    case: &mut Case,
    axioms: &[Lemma],
    theorem: &Theorem,
) -> Result<Result<Theorem, Refusal>, Stop> {
    let (e, theory) = (theorem.equation(), theorem.theory());
    let all = |case: &Case| [e.metavariables(), &case.metavariables()].concat();
    Ok(match case.pick(5) {
        0 => Ok(theorem.sy()),
        1 => {
            let rho = case.renaming("ρ", e.context())?;
            let zeta = images(case, e.metavariables(), rho.codomain())?;
            let all = case.metavariables();
            let same =
                zeta.iter().map(|image| Theorem::eq(theory, &all, image)).collect::<Result<_, _>>();
            same.and_then(|same| {
                theorem.ms(&all, rho.codomain(), rho.images().map(|v| v.index()).collect(), same)
            })
        }
        2 => {
            let sigma = case.map("σ", &Terms, e.context())?;
            theorem.substitute(&all(case), sigma.codomain(), sigma.images().collect())
        }
        3 => {
            // Into a term, at a place whose sort and variables suit.
            let gamma = case.context_with(e.context().sorts())?;
            let host = case.draw("host", &Terms, case.size() / 2, &case.sort(), &gamma)?.value;
            let (path, place) = some_place(case, &host, Some(e.left().sort()))
                .ok_or(Stop::Discard("no term has a place for an axiom"))?;
            let rho =
                case.map_between("ρ", &soas_families::Variables, e.context(), place.context())?;
            let (all, rho): (_, Vec<Index>) =
                (all(case), rho.images().map(|v| v.index()).collect());
            theorem.moved(&all, place.context(), rho).and_then(|inner| {
                let host = replaced(&host, &path, inner.equation().left())?;
                Theorem::congruence(
                    theory,
                    inner.equation().metavariables(),
                    &host,
                    vec![(path, inner.clone())],
                )
            })
        }
        _ => {
            let Some((path, place)) = some_place(case, e.right(), None) else {
                return Ok(Ok(theorem.clone()));
            };
            let first = case.pick(2 * axioms.len());
            let mut uses = (first..first + 2 * axioms.len())
                .map(|i| (&axioms[i / 2 % axioms.len()], Direction::BOTH[i % 2]));
            match uses.find_map(|(lemma, direction)| {
                lemma.apply(direction, e.metavariables(), &place, None)
            }) {
                Some(step) => {
                    Theorem::congruence(theory, e.metavariables(), e.right(), vec![(path, step)])
                        .and_then(|step| theorem.tr(&step))
                }
                None => theorem.moved(e.metavariables(), e.context(), identity(e.context())),
            }
        }
    })
}

/// A subterm of `t`, of `sort` if that is given.
fn some_place(case: &mut Case, t: &Term, sort: Option<&Sort>) -> Option<(Path, Term)> {
    let (mut pending, mut paths) = (vec![(vec![], t.clone())], vec![]);
    while let Some((path, t)) = pending.pop() {
        pending.extend(
            t.arguments().enumerate().map(|(i, argument)| ([&path[..], &[i]].concat(), argument)),
        );
        paths.extend(sort.is_none_or(|sort| sort == t.sort()).then_some(path));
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
