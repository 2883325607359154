//! The machine against the plain solver, on random rules. The fuzz target `judgements` runs this too.

#[path = "systems.rs"]
mod systems;

use std::collections::HashSet;

use soas_initial::Term;
use soas_judgements::{Cut, DerivationTree, Reason};
use soas_language::Language;
use soas_laws::{Law, Trial};
use soas_rewrite::Limits;

/// What the derivations that both solvers find should have among them.
pub const FEATURES: [&str; 5] = ["comparison", "hypothesis", "list", "negation", "number"];

pub fn law() -> Law {
    let statement = "the search finds just the answers that the plain solver does";
    Law::new("rules.random", "", statement).on("random rules", |trial| {
        let file = systems::file(trial);
        trial.note("file", || file.clone());
        let language = Language::parse("random", &file).map_err(|error| trial.fail(error))?;
        let (mut has_said_no, mut has_used_a_premise) = (false, false);
        for _ in 0..8 + trial.pick(24) {
            let text = systems::query(trial);
            let query = language.query(&text).map_err(|error| trial.fail(error))?;
            let Some(plain) = query.all_plainly() else { continue };
            trial.note("query", || text.clone());
            let fast = query.all(&Limits::steps(20_000));
            let plain: HashSet<&Term> = plain.iter().collect();
            let found: HashSet<&Term> =
                fast.derivations.iter().map(|tree| tree.formula()).collect();
            let agree = match fast.cut {
                None => found == plain,
                Some(Cut::Refused) => false,
                Some(_) => found.is_subset(&plain),
            };
            trial.check(agree, || {
                (format!("{found:?}, cut by {:?}", fast.cut), format!("{plain:?}"))
            })?;
            has_said_no |= found.is_empty() && fast.cut.is_none();
            for tree in &fast.derivations {
                has_used_a_premise |= !tree.premises().is_empty();
                cover(trial, tree);
            }
        }
        trial.needs(has_said_no, "every query had an answer");
        trial.needs(has_used_a_premise, "no derivation had a premise");
        Ok(())
    })
}

fn cover(trial: &mut Trial, tree: &DerivationTree) {
    let [comparison, hypothesis, list, negation, number] = FEATURES;
    for (_, line) in tree.lines().skip(1) {
        let operations = line.formula().operations();
        let has = |name| operations.iter().any(|operation| operation.name() == name);
        let feature = match line.reason() {
            Reason::Comparison => comparison,
            Reason::Hypothesis => hypothesis,
            Reason::Exhaustion => negation,
            _ if has("list") => list,
            _ if has("num") => number,
            _ => continue,
        };
        trial.cover(&feature.into());
    }
}
