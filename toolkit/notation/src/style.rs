//! Which notations are safe to print. One that the reader could take for another needs brackets, or
//! gives way to prefix form.
//!
//! With both `if_then_` and `if_then_else_`, the `else` in `if a then if b then c else d` could belong to
//! either `if`. So the branch at `then` is [`Style::Isolated`], and so is each notation that passes through it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Name;
use crate::grammar::{Branch, Entry, Grammar};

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

/// The style of each operator whose notation can be typed.
pub(crate) fn styles(grammar: &Grammar) -> FxHashMap<Name, Style> {
    let awaited = awaited_words(grammar);
    // Each branch, with the style that those before it ask for.
    let mut pending = vec![];
    for (word, branch) in &grammar.opening {
        pending.push((branch, of_opening(grammar, &awaited, word)));
    }
    for (word, branch) in &grammar.following {
        pending.push((branch, of_following(grammar, &awaited, word, branch)));
    }
    let mut styles = FxHashMap::default();
    while let Some((branch, above)) = pending.pop() {
        let style = above.max(of_branch(grammar, branch));
        pending.extend(branch.next.values().map(|next| (next, style)));
        for alike in [&branch.closed, &branch.open, &branch.bare] {
            for &number in alike {
                let entry = &grammar.entries[number];
                let needed = if alike.len() > 1 {
                    Style::Prefix
                } else {
                    of_entry(grammar, &awaited, entry)
                };
                styles.insert(entry.name.clone(), style.max(needed));
            }
        }
    }
    styles
}

/// The words that something around a term could be waiting for, as `if_then_` waits for `then`.
fn awaited_words(grammar: &Grammar) -> FxHashSet<&str> {
    let mut awaited = FxHashSet::from_iter(ENDINGS);
    let mut branches = Vec::from_iter(grammar.opening.values().chain(grammar.following.values()));
    while let Some(branch) = branches.pop() {
        awaited.extend(branch.next.keys().map(|word| &**word));
        branches.extend(branch.next.values());
    }
    awaited
}

/// What is asked of the notations that start with `word`.
fn of_opening(grammar: &Grammar, awaited: &FxHashSet<&str>, word: &str) -> Style {
    let is_contested = awaited.contains(word) || grammar.following.contains_key(word);
    if is_contested && grammar.juxtaposes() { Style::Bracketed } else { Style::Plain }
}

/// What is asked of the notations that start with an argument and then `word`, which leads to `branch`.
fn of_following(
    grammar: &Grammar,
    awaited: &FxHashSet<&str>,
    word: &str,
    branch: &Branch,
) -> Style {
    // With no word between two terms, the second must not start as a binder or a word would.
    let is_word = |name: &Name| grammar.following.contains_key(name) || awaited.contains(&**name);
    let has_no_clear_start = word.is_empty()
        && (branch.hole.binds
            || grammar.following.contains_key("(")
            || grammar.names.iter().any(is_word));
    if has_no_clear_start || branch.fixities.len() > 1 {
        Style::Prefix
    } else if awaited.contains(word) {
        Style::Bracketed
    } else {
        Style::Plain
    }
}

/// What the words of `entry` ask of it.
fn of_entry(grammar: &Grammar, awaited: &FxHashSet<&str>, entry: &Entry) -> Style {
    let words = entry.words().unwrap_or_default();
    let is_foreign = |word: &str| *word != *entry.name && grammar.names.contains(word);
    // `a : x. t` would be a binder with its sort.
    let looks_sorted =
        words.iter().zip(&entry.holes).any(|(word, hole)| word.contains(':') && hole.binds);
    let runs_into_a_bracket =
        words.contains(&"]") && awaited.iter().any(|word| word.starts_with("]]"));
    if runs_into_a_bracket
        || looks_sorted
        || words == ["(", ")"]
        || words.iter().any(|word| is_foreign(word) || grammar.takes_for_a_string(word))
    {
        return Style::Prefix;
    }
    // In `a ? b : c : d`, either colon could be this one's.
    let first = usize::from(words.first() == Some(&""));
    let may_follow = |word: &&str| !word.is_empty() && grammar.following.contains_key(*word);
    let is_contested = words.last() == Some(&"") && words.iter().skip(first + 1).any(may_follow);
    if is_contested { Style::Bracketed } else { Style::Plain }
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
