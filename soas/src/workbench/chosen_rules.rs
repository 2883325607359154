//! The rewrite rules that `soas normalize` uses, and that `soas check` asks about.

use super::{message, remark, unknown_equation};
use crate::rewrite::{Rewriter, Unusable};
use crate::{Diagnostic, Language, Lemma, Name, Statement};

/// Equations of a language, as rewrite rules.
#[non_exhaustive]
pub struct ChosenRules {
    /// The rules.
    pub rewriter: Rewriter,
    /// Why each axiom that was wanted is left out.
    pub notes: Vec<Diagnostic>,
}

impl ChosenRules {
    /// The axioms of `language` that are neither among the rules nor matched modulo.
    pub fn unused_axioms(&self, language: &Language) -> Vec<Name> {
        let is_used = |name: &Name| {
            self.rewriter.matches_modulo(name)
                || self.rewriter.rules().any(|rule| rule.name() == name)
        };
        let axioms = language.statements().filter(|statement| statement.is_axiom);
        axioms.map(|axiom| axiom.name.clone()).filter(|name| !is_used(name)).collect()
    }
}

/// The axioms and proved theorems that are `chosen`, or else all the axioms that can be rules.
/// Each string is a name, or several with commas between them.
pub fn choose_rules(
    language: &Language,
    chosen: Option<&[String]>,
) -> Result<ChosenRules, Diagnostic> {
    let Some(lists) = chosen else { return Ok(all_axioms(language)) };
    let mut lemmas = vec![];
    for list in lists {
        // A name may have a comma in it.
        let names = if language.statement(list).is_some() {
            vec![list.as_str()]
        } else {
            list.split(',').map(str::trim).collect()
        };
        for name in names.into_iter().filter(|name| !name.is_empty()) {
            lemmas.push(lemma(language, name)?);
        }
    }
    let rewriter = Rewriter::new(lemmas);
    if let Some((name, reason)) = unusable(&rewriter).next() {
        return Err(message(format!("`{name}` is no rewrite rule: {reason}")));
    }
    Ok(ChosenRules { rewriter, notes: vec![] })
}

fn all_axioms(language: &Language) -> ChosenRules {
    let rewriter = language.rewriter();
    let mut notes = vec![];
    for Statement { name, waits_for, .. } in language.statements().filter(|s| s.is_axiom) {
        if let Some(undefined) = waits_for {
            notes.push(remark(format!("{name} is left out: `{undefined}` has no definition")));
        }
    }
    for (name, reason) in unusable(&rewriter) {
        notes.push(remark(format!("{name} is left out: {reason}")));
    }
    ChosenRules { rewriter, notes }
}

fn unusable(rewriter: &Rewriter) -> impl Iterator<Item = &(Name, Unusable)> {
    rewriter.left_out().iter().filter(|(name, _)| !rewriter.matches_modulo(name))
}

fn lemma(language: &Language, name: &str) -> Result<Lemma, Diagnostic> {
    let Some(Statement { name, waits_for, .. }) = language.statement(name) else {
        return Err(unknown_equation(language, name));
    };
    let axiom = language.axioms().iter().find(|axiom| axiom.name() == name);
    if let Some(lemma) = axiom.or_else(|| language.proofs().lemma(name)) {
        return Ok(lemma.clone());
    }
    Err(message(match waits_for {
        Some(undefined) => format!("`{name}` cannot be used: `{undefined}` has no definition"),
        None => format!("`{name}` cannot be used: it is not proved"),
    }))
}
