//! A search needs finitely many equations, so of an axiom that stands for many it takes a few.

use soas_equational::Lemma;
use soas_equational::schema::{Member, Schema};
use soas_signatures::{Literal, Operation};

use crate::tuples;

/// The most members of one axiom that are taken, and the most literals that they are made from.
const MOST_MEMBERS: usize = 64;
/// The most members of one axiom that those are chosen from.
const MOST_CANDIDATES: usize = 4_096;

/// Ordinary lemmas, each with the position of the one among `lemmas` that stands for it. They have the
/// literals of those and of the `wanted` operations, and lists as long as theirs, or up to `length`.
pub fn members(lemmas: &[Lemma], wanted: Vec<Operation>, length: usize) -> Vec<(usize, Lemma)> {
    let longest = wanted.iter().flat_map(Operation::lengths).copied().max().unwrap_or(0);
    let in_lemmas = lemmas.iter().flat_map(|lemma| lemma.equation().operations());
    let mut literals = Vec::<Literal>::new();
    for operation in wanted.into_iter().chain(in_lemmas) {
        if let Some(value) = operation.literal()
            && literals.len() < MOST_MEMBERS
            && !literals.contains(value)
        {
            literals.push(value.clone());
        }
    }
    let mut all = vec![];
    for (position, lemma) in lemmas.iter().enumerate() {
        let (places, choices) = match lemma.schema() {
            None => (0, 0),
            Some(Schema::Lists(lists)) => (lists.lengths(), longest.max(length) + 1),
            Some(Schema::Computes(_)) => (2, literals.len()),
        };
        let mut chosen = Vec::from_iter(tuples(vec![choices; places]).take(MOST_CANDIDATES));
        chosen.sort_by_key(|tuple| tuple.iter().sum::<usize>());
        let member = |tuple: Vec<usize>| match lemma.schema() {
            Some(Schema::Computes(_)) => {
                Member::Operands(literals[tuple[0]].clone(), literals[tuple[1]].clone())
            }
            _ => Member::Lengths(tuple),
        };
        let members = chosen.into_iter().filter_map(|tuple| lemma.member(&member(tuple)).ok());
        all.extend(members.take(MOST_MEMBERS).map(|member| (position, member)));
    }
    all
}
