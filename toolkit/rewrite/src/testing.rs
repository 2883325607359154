//! The laws of rewriting.

use std::sync::Arc;

use soas_families::testing::{Case, Generate, Suite};
use soas_families::{Context, Sort};
use soas_initial::testing::describe;
use soas_initial::{SigmaMonoid, Term, Terms};
use soas_laws::Stop;

use crate::{Limits, Rewriter, Stopped};
use soas_equational::testing::{holds, some_member};
use soas_equational::{Equation, Lemma, Theory};
use soas_families::Unifier;

const ENDLESS: Stop = Stop::Discard("no term reaches a normal form in a few steps");

fn few_steps(fuel: u64) -> Limits {
    let mut limits = Limits::steps(fuel);
    limits.memory = 1 << 20;
    limits
}

/// A normal form that is near, and small enough to be walked without its sharing.
fn small_normal_form(rewriter: &Rewriter, t: &Term) -> Result<Term, Stop> {
    rewriter.normalize(t, &few_steps(40)).ok().filter(|normal| normal.size() < 4_000).ok_or(ENDLESS)
}

/// Adds the laws that tie the fast engine to the kernel, if some axiom of `theory` makes a rule.
pub fn laws(suite: &mut Suite, theory: &Theory) {
    let all = Arc::new(Rewriter::new(Lemma::axioms(theory).unwrap_or_default()));
    let count = all.rules().count();
    if count == 0 {
        return;
    }
    let rewriter = all.clone();
    let derivable_in = theory.clone();
    suite
        .law(
            "rewrite.derivable",
            "§3.7",
            "the fast engine takes a step just when the kernel derives one",
        )
        .on(&Terms, move |_, case| {
            let t = reducible(case, &rewriter)?;
            let derived = rewriter.has_a_step(&derivable_in, &t);
            let needs_a_step = rewriter.normalize(&t, &Limits::steps(0)) == Err(Stopped::Fuel);
            case.check(derived == needs_a_step, || {
                (format!("derived: {derived}"), format!("needed: {needs_a_step}"))
            })
        });
    let rewriter = all.clone();
    let normal_in = theory.clone();
    suite.law("rewrite.normal", "§3.7", "no rule applies to what the fast engine returns").on(
        &Terms,
        move |_, case| {
            let normal = small_normal_form(&rewriter, &reducible(case, &rewriter)?)?;
            if rewriter.has_a_step(&normal_in, &normal) {
                return Err(case.fail(format!("a rule applies to {normal}")));
            }
            Ok(())
        },
    );
    // Other rules may have several normal forms, and the engines need not pick the same.
    let starts = count.min(8);
    let mut parts = vec![];
    for start in 0..starts {
        let part = Rewriter::new(all.orthogonal_part(start * count / starts));
        if part.rules().count() > 0 {
            parts.push(part);
        }
    }
    let own = theory.clone();
    if !parts.is_empty() {
        let statement =
            "with orthogonal rules, the fast engine ends where the kernel-checked steps do";
        suite.law("rewrite.agrees", "§3.7", statement).on(&Terms, move |terms, case| {
            let rewriter = &parts[case.pick(parts.len())];
            case.note("rules", || {
                Vec::from_iter(rewriter.rules().map(|rule| &**rule.name())).join(", ")
            });
            let t = reducible(case, rewriter)?;
            let traced = rewriter.trace(&own, "", &[], &t, &few_steps(20)).map_err(|_| ENDLESS)?;
            let fast = rewriter.normalize(&t, &Limits::steps(10_000)).map_err(|e| case.fail(e))?;
            case.equal(terms, &fast, traced.equation().right())
        });
    }
}

/// Adds `rewrite.sound`: a term and its normal form mean the same in `model`.
pub fn model_laws<M: SigmaMonoid + Generate>(suite: &mut Suite, theory: &Theory, model: &M) {
    let rewriter = Rewriter::new(Lemma::axioms(theory).unwrap_or_default());
    if rewriter.rules().count() > 0 {
        suite.law("rewrite.sound", "§3.7", "the fast engine preserves meaning").on(
            model,
            move |model, case| {
                let t = reducible(case, &rewriter)?;
                let normal = small_normal_form(&rewriter, &t)?;
                let equation =
                    Equation::new(vec![], t, normal).map_err(|mismatch| case.fail(mismatch))?;
                holds(case, model, &equation)
            },
        );
    }
}

/// Usually an instance of a left side, with more of them inside; sometimes any term, which is trivial.
fn reducible(case: &mut Case, rewriter: &Rewriter) -> Result<Term, Stop> {
    let rules = Vec::from_iter(rewriter.rules());
    let context = case.context()?;
    let any = case.odds(1, 5);
    case.needs(!any, "no term with a redex could be checked");
    let t = if any {
        term(case, &case.sort(), &context)?
    } else {
        redex(case, &rules, None, &context, 2)?
    };
    case.note("t", || format!("{t:?}"));
    Ok(describe(case, t)?.value)
}

fn term(case: &mut Case, sort: &Sort, context: &Context) -> Result<Term, Stop> {
    case.part("element", 1 + case.size() / 4, |case| Ok(Terms.generate(case, sort, context)?.value))
}

fn redex(
    case: &mut Case,
    rules: &[&Lemma],
    sort: Option<&Sort>,
    context: &Context,
    depth: usize,
) -> Result<Term, Stop> {
    let rule = rules[case.pick(rules.len())];
    let rule = some_member(case, rule)?;
    let mut sorts = Unifier::default();
    if let Some(sort) = sort
        && (depth == 0 || case.odds(1, 1) || !sorts.unify(rule.pattern().left().sort(), sort))
    {
        return term(case, sort, context);
    }
    for variable in rule.sort_variables() {
        if sorts.resolve(variable) == *variable {
            sorts.unify(variable, &case.any_sort());
        }
    }
    let left = rule.pattern().left().instantiate(&mut sorts.on(rule.sort_variables()));
    let mut zeta = vec![];
    for m in left.metavariables() {
        let image = case.part("redex", 0, |case| {
            redex(case, rules, Some(m.sort()), &(m.parameters() + context), depth - 1)
        })?;
        zeta.push((m, image));
    }
    left.weaken(context).metasubstitute(&zeta).map_err(|mismatch| case.fail(mismatch))
}
