//! Which notations are safe to print. One that the reader could take for another needs brackets, or
//! gives way to prefix form.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Name;
use crate::grammar::{Branch, Grammar};

/// How an operator is printed when notation is asked for. Each is more cautious than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Style {
    /// With brackets where the fixities ask for them.
    Plain,
    /// Always in brackets, since something around it could be waiting for its word, as for `_,_`.
    Bracketed,
    /// In brackets, and so are its arguments: `if_then_` beside `if_then_else_`.
    Isolated,
    /// Not in its notation, which cannot be typed, or is another operator's too.
    Prefix,
}

/// The words that end a term in prefix form, an equation or a proof, or that follow a binder.
const ENDINGS: [&str; 5] = [",", "=", "by", ":", ":="];

pub(crate) fn styles(grammar: &Grammar) -> FxHashMap<Name, Style> {
    let mut awaited = FxHashSet::from_iter(ENDINGS);
    let mut branches = Vec::from_iter(grammar.opening.values().chain(grammar.following.values()));
    while let Some(branch) = branches.pop() {
        awaited.extend(branch.next.keys().map(|word| &**word));
        branches.extend(branch.next.values());
    }
    let openers = grammar.opening.iter().map(|(word, branch)| {
        let is_contested = awaited.contains(&**word) || grammar.following.contains_key(word);
        (branch, if is_contested && grammar.juxtaposes() { Style::Bracketed } else { Style::Plain })
    });
    let followers = grammar.following.iter().map(|(word, branch)| {
        // With no word between two terms, the second must not start as a binder or a word would.
        let is_word =
            |name: &Name| grammar.following.contains_key(name) || awaited.contains(&**name);
        let has_no_clear_start = word.is_empty()
            && (branch.hole.binds
                || grammar.following.contains_key("(")
                || grammar.names.iter().any(is_word));
        let style = if has_no_clear_start || branch.fixities.len() > 1 {
            Style::Prefix
        } else if awaited.contains(&**word) {
            Style::Bracketed
        } else {
            Style::Plain
        };
        (branch, style)
    });
    let (mut pending, mut styles) =
        (Vec::from_iter(openers.chain(followers)), FxHashMap::default());
    while let Some((branch, above)) = pending.pop() {
        let style = above.max(of_branch(grammar, branch));
        pending.extend(branch.next.values().map(|next| (next, style)));
        for alike in [&branch.closed, &branch.open, &branch.bare] {
            for entry in alike.iter().map(|&number| &grammar.entries[number]) {
                let is_foreign =
                    |word: &&str| **word != *entry.name && grammar.names.contains(*word);
                let words = entry.words().unwrap_or_default();
                // `a : x. t` would be a binder with its sort.
                let looks_sorted = words
                    .iter()
                    .zip(&entry.holes)
                    .any(|(word, hole)| word.contains(':') && hole.binds);
                let runs_into_a_bracket =
                    words.contains(&"]") && awaited.iter().any(|word| word.starts_with("]]"));
                let is_lost = alike.len() > 1
                    || runs_into_a_bracket
                    || looks_sorted
                    || words == ["(", ")"]
                    || words
                        .iter()
                        .any(|word| is_foreign(word) || grammar.takes_for_a_string(word));
                // In `a ? b : c : d`, either colon could be this one's.
                let first = usize::from(words.first() == Some(&""));
                let is_contested = words.last() == Some(&"")
                    && words
                        .iter()
                        .skip(first + 1)
                        .any(|word| !word.is_empty() && grammar.following.contains_key(*word));
                let own = if is_lost {
                    Style::Prefix
                } else if is_contested {
                    Style::Bracketed
                } else {
                    Style::Plain
                };
                styles.insert(entry.name.clone(), style.max(own));
            }
        }
    }
    styles
}

/// What the choices at `branch` ask of all the notations that pass through it.
fn of_branch(grammar: &Grammar, branch: &Branch) -> Style {
    // The word that ends a list must not look like its next item, or like the comma before one.
    let is_unclear = |word: &Name| **word == *"," || grammar.opening.contains_key(word);
    let awaits_a_name = branch.next.keys().any(|word| grammar.names.contains(word));
    if !branch.closed.is_empty() && branch.goes_on()
        || awaits_a_name && (branch.hole.is_list || grammar.juxtaposes())
        || branch.hole.is_list && (branch.next.keys().any(is_unclear) || !branch.open.is_empty())
    {
        Style::Prefix
    } else if !branch.open.is_empty() && !branch.next.is_empty() {
        Style::Isolated
    } else {
        Style::Plain
    }
}
