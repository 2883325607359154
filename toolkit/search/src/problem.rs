//! What is to be proved, and how a proof of it reaches the kernel.

use rustc_hash::FxHashMap;
use soas_equational::chain::{self, Citation};
use soas_equational::{Equation, Lemma, Theory};
use soas_initial::Term;

/// A term of a proof, and the lemmas that lead to it from the term before.
#[derive(Clone)]
pub struct Line {
    pub term: Term,
    pub by: Vec<Lemma>,
}

impl Line {
    /// The line that a proof starts with, which cites nothing.
    pub fn first(term: &Term) -> Line {
        Line { term: term.clone(), by: vec![] }
    }
}

/// To prove `goal` from `lemmas`, and call it `name`.
pub struct ProofProblem<'a> {
    pub theory: &'a Theory,
    pub lemmas: &'a [Lemma],
    pub name: &'a str,
    pub goal: &'a Equation,
}

impl ProofProblem<'_> {
    /// Hands a chain to the kernel without its loops: `a = b = c = b = d` goes as `a = b = d`.
    pub fn check(&self, name: &str, goal: &Equation, lines: Vec<Line>) -> Option<Lemma> {
        let last_visit: FxHashMap<&Term, usize> =
            lines.iter().enumerate().map(|(number, line)| (&line.term, number)).collect();
        let mut script: Vec<(Term, _)> = vec![];
        let mut next = 0;
        while let Some(Line { term, by }) = lines.get(next) {
            script.push((term.clone(), by.iter().cloned().map(Citation::from).collect()));
            next = last_visit[term] + 1;
        }
        // The search forgets the names of binders, and the goal has the user's.
        for (line, side) in [(script.len() - 1, goal.right()), (0, goal.left())] {
            if script[line].0 == *side {
                script[line].0 = side.clone();
            }
        }
        chain::prove(self.theory, name, goal, &script).ok()
    }
}
