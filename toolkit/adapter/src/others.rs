//! The laws of a user's shifting, free variables and α-equivalence.

use std::sync::Arc;

use soas_ast::{Reference, SimpleTree};
use soas_families::testing::Case;
use soas_families::{Context, Name, Sort};
use soas_initial::testing::clashing_name;
use soas_initial::tree::Symbol;
use soas_laws::{Law, Stop, Verdict};
use soas_signatures::testing::members;
use soas_textbook::textbook::{Faultless, Textbook};
use soas_textbook::unchecked::{Scoped, Unchecked};

use crate::cases::{Aim, Cases, binders, with_binders_renamed};
use crate::diagnosis::{Side, diagnose};
use crate::report::{Report, Wrong, guarded};
use crate::subject::{Subject, Value};

type Shift = Arc<dyn Fn(&dyn Value, usize, usize) -> Box<dyn Value> + Send + Sync>;
type FreeVariables = Arc<dyn Fn(&dyn Value) -> Vec<SimpleTree> + Send + Sync>;
type Equivalence = Arc<dyn Fn(&dyn Value, &dyn Value) -> bool + Send + Sync>;

/// A law on any terms, and one aimed at each operator.
fn laws(
    subject: Arc<Subject>,
    statement: &str,
    body: impl Fn(&Cases, &mut Case, Aim) -> Verdict + Clone + Send + Sync + 'static,
) -> Vec<Law> {
    let cases = Cases::new(subject);
    let general = body.clone();
    let mut suite = cases.suite();
    suite
        .law(cases.subject.name, "§3.3", statement)
        .on(&cases, move |cases, case| general(cases, case, &[]));
    cases.aimed_laws(&mut suite, statement, body);
    suite.into_laws()
}

pub fn shift_laws(subject: Arc<Subject>, shift: Shift) -> Vec<Law> {
    laws(subject, "shifting is weakening", move |cases, case, aim| {
        let subject = &*cases.subject;
        let t = cases.tree(case, aim)?;
        let cutoff = case.pick(t.context.len());
        let by = [1, 2, 0][case.pick(3)];
        let sort = t.context.sorts().next().ok_or(Stop::Discard("the context is empty"))?;
        let is_counted = |other: &&Sort| {
            subject.conventions.namespace(other) == subject.conventions.namespace(sort)
        };
        let skipped = t.context.sorts().take(cutoff).filter(is_counted).count();
        let theta: Context = (0..by).map(|_| ("new", sort.clone())).collect();
        let inner = t.context.iter().take(cutoff);
        let inner: Context = inner.map(|(name, sort)| (name.clone(), sort.clone())).collect();
        let tree = Faultless.shift(&t.tree, &t.context, cutoff, &theta);
        let expected = Scoped { context: &inner + &(&theta + t.context.skip(cutoff)), tree };

        let given = subject.encode(&subject.terms, &t)?.value;
        let result = guarded(|| shift(&*given, skipped, by))?;
        let why = match &result {
            Err(panic) => panic.clone(),
            Ok(value) => match subject.decode(&subject.terms, &**value, &expected)? {
                Ok((_, yours)) if yours == expected.tree => return Ok(()),
                Ok((simple, yours)) => {
                    let yours = Side { tree: &yours, simple: &simple };
                    diagnose(subject, vec![], &t, &expected, yours)
                }
                Err(why) => why,
            },
        };
        let call = format!("shift({given:?}, {skipped}, {by})");
        let report = subject.report(call, result.as_deref().ok(), &expected, why)?;
        Err(Wrong::from(report).into())
    })
}

/// `key` keeps the name or the index of a variable, as `free` does.
pub fn free_variable_laws(
    subject: Arc<Subject>,
    free: FreeVariables,
    key: fn(&SimpleTree) -> SimpleTree,
) -> Vec<Law> {
    laws(subject, "the free variables are those that occur", move |cases, case, aim| {
        let subject = &*cases.subject;
        let t = cases.tree(case, aim)?;
        let mut expected = vec![];
        for (index, sort) in t.context.sorts().enumerate() {
            if subject.holds(&subject.images, sort) && t.tree.mentions(index) {
                expected.push(key(&subject.variable(index, &t.context)));
            }
        }
        let given = subject.encode(&subject.terms, &t)?.value;
        let result = guarded(|| free(&*given))?;
        let yours = written_set(result.as_deref().unwrap_or(&[]));
        let expected = written_set(&expected);
        let extra = yours.iter().find(|x| !expected.contains(x));
        let missing = expected.iter().find(|x| !yours.contains(x));
        let why = match (&result, missing, extra) {
            (Err(panic), ..) => panic.clone(),
            (_, Some(x), _) => format!("{x} is free, but is missing"),
            (_, _, Some(x)) => format!("{x} is not free"),
            _ => return Ok(()),
        };
        let yours =
            if result.is_ok() { format!("[{}]", yours.join(", ")) } else { "nothing".into() };
        let report = Report::default()
            .with("call", format!("free_variables({given:?})"))
            .with("yours", yours)
            .with("expected", format!("[{}]", expected.join(", ")))
            .because(why);
        Err(Wrong::from(report).into())
    })
}

/// The `variables` as a report writes them, in order and each once.
fn written_set(variables: &[SimpleTree]) -> Vec<String> {
    let mut all = Vec::from_iter(variables.iter().filter_map(SimpleTree::reference).map(written));
    all.sort();
    all.dedup();
    all
}

fn written(variable: Reference) -> String {
    match variable {
        Reference::Index(index) => index.to_string(),
        Reference::Name(name) => format!("{name:?}"),
    }
}

pub fn equivalence_laws(subject: Arc<Subject>, is_equivalent: Equivalence) -> Vec<Law> {
    let statement = "two trees are equivalent just when they are one term";
    laws(subject, statement, move |cases, case, aim| {
        let subject = &*cases.subject;
        let a = cases.tree(case, aim)?;
        let b = similar(cases, case, &a)?;
        let expected = a.tree == b.tree;
        let a = subject.encode(&subject.terms, &a)?.value;
        let b = subject.encode(&subject.terms, &b)?.value;
        for (a, b) in [(&a, &b), (&b, &a)] {
            let (yours, why) = match guarded(|| is_equivalent(&**a, &**b))? {
                Ok(yours) if yours == expected => continue,
                Ok(true) => ("true", "they differ in more than the names of their binders".into()),
                Ok(false) => ("false", "they differ at most in the names of their binders".into()),
                Err(panic) => ("nothing", panic),
            };
            let report = Report::default()
                .with("call", format!("alpha_eq({a:?}, {b:?})"))
                .with("yours", yours)
                .with("expected", expected)
                .because(why);
            return Err(Wrong::from(report).into());
        }
        Ok(())
    })
}

/// A term to compare with `t`: perhaps changed in one place, and perhaps with other names for its binders.
fn similar(cases: &Cases, case: &mut Case, t: &Scoped) -> Result<Scoped, Stop> {
    let changed = if case.odds(2, 1) {
        case.part("change", 1, |case| nearly(cases, case, &t.tree, &t.context))?
    } else {
        t.tree.clone()
    };
    // Keeping the names shows whether the binders are looked at; changing them, whether they are seen through.
    let keeps_names = case.odds(1, 1);
    let names = binders(&t.tree);
    let mut rename = |old: &Name| {
        let wants_clash = case.pick(2) == 0;
        if keeps_names {
            old.clone()
        } else if wants_clash {
            clashing_name(case, cases.names)
        } else {
            case.pick_from(&names).map_or(old, |(name, _)| name).clone()
        }
    };
    Ok(Scoped { context: t.context.clone(), tree: with_binders_renamed(&changed, &mut rename) })
}

/// `t` with one variable, one binder, one length or one piece of data changed.
fn nearly(
    cases: &Cases,
    case: &mut Case,
    t: &Unchecked,
    context: &Context,
) -> Result<Unchecked, Stop> {
    let Unchecked::Node(node) = t else {
        let scoped = Scoped { context: context.clone(), tree: t.clone() };
        let Some(sort) = scoped.sort() else { return Ok(t.clone()) };
        return cases.term(case, 1, &[], sort, context);
    };
    let Symbol::Operation(old) = &node.symbol else { return Ok(t.clone()) };
    if !node.arguments.is_empty() && case.odds(2, 1) {
        let position = case.pick(node.arguments.len());
        let mut arguments = node.arguments.clone();
        let body = &mut arguments[position];
        let bound = node.binders(position);
        let inside = &bound + context;
        let is_alike =
            |i: &usize| body.mentions(*i) && inside.sorts().nth(*i) == bound.sorts().next();
        if let Some(free) = (bound.len()..inside.len()).find(is_alike)
            && case.odds(1, 1)
        {
            // The first binder takes the name of a free variable, and captures it.
            *body = body.map_free(&mut |index| if index == free { 0 } else { index });
            let before = old.arguments()[..position].iter().flat_map(|place| place.binders.iter());
            let names = before.chain(inside.iter().nth(free)).map(|(name, _)| name.clone());
            return Ok(Unchecked::node(Symbol::Operation(old.with_names(names)), arguments));
        }
        *body = nearly(cases, case, body, &inside)?;
        return Ok(Unchecked::node(node.symbol.clone(), arguments));
    }
    // The root itself changes: to another operator of its variant, or else to a sibling.
    let mut groups = cases.subject.groups.iter().map(|(_, operators)| operators);
    let group = groups.find(|operators| operators.len() > 1 && operators.contains(old.operator()));
    let new = match group.and_then(|operators| cases.operation(case, operators)) {
        Some(new) => new,
        None => members::sibling(case, old.clone()),
    };
    let mut arguments = vec![];
    for (position, place) in new.arguments().iter().enumerate() {
        arguments.push(match old.arguments().get(position) {
            Some(same) if same == place => node.arguments[position].clone(),
            _ => cases.term(case, 0, &[], &place.sort, &(&place.binders + context))?,
        });
    }
    Ok(Unchecked::node(Symbol::Operation(new), arguments))
}
