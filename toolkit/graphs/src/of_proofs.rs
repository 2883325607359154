//! The graphs of a proof: as it was written, and as the kernel checked it.
//!
//! A lemma `l` that says `a = c`, and whose two steps cite the axioms `p` and `q`, is written as:
//!
//! ```text
//!          [p]       [q]
//!           ↓         ↓
//! [a] ──→ [= b] ──→ [= c] ──→ [l: a = c]
//! ```

use std::convert::Infallible;
use std::ops::Range;

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;
use soas_equational::derived::{Path, subterm};
use soas_equational::kernel::Rule;
use soas_equational::{Equation, Lemma, Step};
use soas_families::Name;
use soas_initial::tree::Tree;
use soas_initial::{Printer, Term};

use crate::{Derivation, Edge, Kind, LABEL_NODES, Subject, rule_name};

impl Derivation {
    /// The lines of `lemma`'s proof as they were written, and those of the lemmas that it uses.
    pub fn of_steps(lemma: &Lemma) -> Derivation {
        let mut derivation = Derivation::default();
        let mut named = FxHashMap::default();
        for lemma in lemma.dependencies() {
            let goal = lemma.equation();
            let text = judgement(goal);
            let subject = Subject::Lemma(lemma.clone());
            let vertex = match lemma.steps() {
                None => derivation.add(Kind::Given, lemma.name(), text, subject, []),
                Some(steps) => {
                    let last = derivation.add_lines(goal, steps, &named);
                    let premises = [(last, Edge::Concludes)];
                    derivation.add(Kind::Result, lemma.name(), text, subject, premises)
                }
            };
            named.insert(lemma.name().clone(), vertex);
        }
        derivation
    }

    /// Adds the lines of a proof of `goal`, and returns the last. `named` has the vertex of each lemma.
    fn add_lines(
        &mut self,
        goal: &Equation,
        steps: &[Step],
        named: &FxHashMap<Name, NodeIndex>,
    ) -> NodeIndex {
        let terms = steps.iter().map(|step| &step.term).chain([goal.left()]);
        let mut printer = Printer::new(goal.metavariables(), goal.context(), terms).mixfix(true);
        let mut last = self.add_line(&mut printer, "", goal.left(), steps.first(), vec![]);
        for (number, step) in steps.iter().enumerate() {
            let mut premises = vec![];
            if let Some(theorem) = step.theorem() {
                premises.push((last, Edge::Step(theorem.clone())));
            }
            for used in step.by.iter() {
                if let Some(&vertex) = named.get(used.name()) {
                    premises.push((vertex, Edge::Cited(used.clone())));
                }
            }
            last = self.add_line(&mut printer, "= ", &step.term, steps.get(number + 1), premises);
        }
        last
    }

    /// Adds the line that shows `term` after `prefix`, and marks in it what the `next` step rewrites.
    fn add_line(
        &mut self,
        printer: &mut Printer,
        prefix: &str,
        term: &Term,
        next: Option<&Step>,
        premises: Vec<(NodeIndex, Edge)>,
    ) -> NodeIndex {
        let (text, spans) = marked(printer, term, next.map_or(&[], Step::places));
        let text = format!("{prefix}{text}");
        let line = self.add(Kind::Step, "", text, Subject::Term(term.clone()), premises);
        let moved = |span: Range<usize>| span.start + prefix.len()..span.end + prefix.len();
        self.graph[line].redexes = spans.into_iter().map(moved).collect();
        line
    }

    /// Every use of a kernel rule in `lemma`'s proof.
    pub fn of_rules(lemma: &Lemma) -> Derivation {
        let mut derivation = Derivation::default();
        let names: FxHashMap<_, _> =
            lemma.dependencies().into_iter().map(|used| (used.theorem().address(), used)).collect();
        let Ok(_) = lemma.theorem().fold::<_, Infallible>(&mut |theorem, premises| {
            let (kind, rule) = match theorem.rule() {
                Rule::Ax(position, _) => {
                    (Kind::Given, format!("ax {}", theorem.theory().axioms()[*position].0))
                }
                other => (Kind::Step, rule_name(other).to_owned()),
            };
            let named = names.get(&theorem.address());
            let text = judgement(named.map_or(theorem.equation(), Lemma::equation));
            let (kind, title) = match named {
                Some(used) if used.steps().is_some() => {
                    (Kind::Result, format!("{}, by {rule}", used.name()))
                }
                _ => (kind, rule),
            };
            let edge = |(position, premise)| {
                (premise, Edge::Premise { rule: theorem.rule().clone(), position })
            };
            let premises = premises.into_iter().enumerate().map(edge);
            Ok(derivation.add(kind, &title, text, Subject::Theorem(theorem.clone()), premises))
        });
        derivation
    }
}

fn label(printer: &mut Printer, term: &Term) -> String {
    if term.size() > LABEL_NODES {
        format!("(a term of {} nodes)", term.size())
    } else {
        printer.print(term)
    }
}

/// The label of `term`, and where it has the subterms at `places`.
fn marked(printer: &mut Printer, term: &Term, places: &[Path]) -> (String, Vec<Range<usize>>) {
    if term.size() > LABEL_NODES {
        // The whole is too large to show, but what changes may not be.
        let redex = places.first().and_then(|place| subterm(term, place));
        let whole = label(printer, term);
        let Some(redex) = redex.filter(|redex| redex.size() <= LABEL_NODES) else {
            return (whole, vec![]);
        };
        let before = format!("{whole} with ");
        let redex = printer.print(&redex);
        let span = before.len()..before.len() + redex.len();
        return (before + &redex, vec![span]);
    }
    let (text, spans) = printer.print_with_spans(term);
    let span = |place: &Path| spans.get(nodes_before(term, place)?).cloned();
    (text, places.iter().filter_map(span).collect())
}

/// How many nodes of `term` come before the one at `place`, in preorder. The printer's spans are in that order.
fn nodes_before(term: &Term, place: &Path) -> Option<usize> {
    let mut tree = term.tree();
    let mut count = 0;
    for &position in place {
        let (left, rest) = tree.arguments().split_at_checked(position)?;
        count += 1 + left.iter().map(Tree::size).sum::<usize>();
        tree = rest.first()?;
    }
    Some(count)
}

fn judgement(equation: &Equation) -> String {
    if equation.computation().is_some() {
        return equation.to_string();
    }
    let mut printer = equation.printer().mixfix(true);
    format!("{} = {}", label(&mut printer, equation.left()), label(&mut printer, equation.right()))
}
