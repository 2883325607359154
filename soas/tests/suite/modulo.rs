//! Rewriting and proving modulo commutativity and associativity.

use crate::common::{example, normal, parse, soas, theory};
use soas::proof::proof_blocks;
use soas::rewrite::Limits;
use soas::{Language, Term};

fn sum(operands: &[String]) -> String {
    let (last, others) = operands.split_last().unwrap();
    let opened = String::from_iter(others.iter().map(|operand| format!("add({operand}, ")));
    format!("{opened}{last}{}", ")".repeat(others.len()))
}

fn atoms(count: usize) -> Vec<String> {
    (0..count).map(|number| format!("a{number}")).collect()
}

/// The stride must have no factor in common with the length.
fn shuffled(row: &[String], stride: usize) -> Vec<String> {
    (0..row.len()).map(|position| row[(7 + position * stride) % row.len()].clone()).collect()
}

fn fast(language: &Language, text: &str, steps: u64) -> Term {
    language.rewriter().normalize(&language.term(text).unwrap(), &Limits::steps(steps)).unwrap()
}

#[test]
fn operands_cancel_wherever_they_stand() {
    let (ring, commutative) = (example("ring"), example("commutative-ring"));
    assert_eq!(normal(&ring, "a b |- add(a, add(b, neg(a)))"), "b");
    assert_eq!(normal(&ring, "a b c |- add(add(b, neg(add(a, c))), add(c, a))"), "b");
    let commutator = "a b |- add(mult(a, b), neg(mult(b, a)))";
    assert_eq!(normal(&commutative, commutator), "zero");
    assert_eq!(normal(&ring, commutator), "add(mult(a, b), neg(mult(b, a)))");
}

#[test]
fn a_thousand_atoms_cancel_in_two_steps_each() {
    let atoms = atoms(1_000);
    let operands = Vec::from_iter(atoms.iter().flat_map(|a| [a.clone(), format!("neg({a})")]));
    let text = format!("{} |- {}", atoms.join(" "), sum(&shuffled(&operands, 737)));
    assert_eq!(fast(&example("ring"), &text, 2_000).to_string(), "zero");
}

#[test]
fn processes_communicate_in_any_order() {
    let (pi, processes) = (example("pi"), ["c⟨u, v⟩ 𝟘", "(c ? x y. d⟨y, x⟩ 𝟘)", "u⟨⟩ 𝟘"]);
    for [i, j, k] in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        let [p, q, r] = [i, j, k].map(|position| processes[position]);
        for term in [format!("{p} ∥ {q} ∥ {r}"), format!("({p} ∥ {q}) ∥ {r}")] {
            let (sent, idle) = ("send(d, v, u, stop)", "send(u, stop)");
            let [first, second] = if i == 2 { [idle, sent] } else { [sent, idle] };
            let result = normal(&pi, &format!("c d u v : Name |- {term}"));
            assert_eq!(result, format!("par({first}, {second})"), "{term}");
        }
    }
}

#[test]
fn the_laws_count_however_they_are_written() {
    for grouping in [
        "'f' associative",
        "(A) x y z |> f(z, f(y, x)) = f(f(z, y), x)",
        "(A) x y z |> f(x, f(y, z)) = f(y, f(x, z))",
    ] {
        let rules =
            theory(&format!("(C) p q |> f(q, p) = f(p, q)\n {grouping}\n (r) |> f(a, b) = c"));
        assert_eq!(normal(&rules, "x |- f(b, f(x, a))"), "f(c, x)", "{grouping}");
    }
}

#[test]
fn commutativity_alone_moves_no_brackets() {
    let rules = theory("'f' commutative\n (r) x |> f(a, f(b, x)) = g(x)");
    assert_eq!(normal(&rules, "f(f(c, id(b)), a)"), "g(c)");
    assert_eq!(normal(&rules, "f(f(a, b), c)"), "f(f(a, b), c)");
}

#[test]
fn a_sum_is_shared_out_under_binders() {
    let rules = theory(
        "'f' associative, commutative\n (out) m : *.*  n |> lam(x. f(n, m[x])) = h(n, drop(x. m[x]), a)\n \
         (twice) m |> g(f(m, m)) = s(m)",
    );
    assert_eq!(normal(&rules, "lam(x. f(s(x), f(b, x)))"), "h(b, drop(x. f(s(x), x)), a)");
    assert_eq!(normal(&rules, "lam(x. f(x, s(x)))"), "lam(x. f(x, s(x)))");
    assert_eq!(normal(&rules, "g(f(f(a, drop(x. x)), f(drop(y. y), a)))"), "s(f(a, drop(x. x)))");
}

#[test]
fn a_normal_sum_keeps_its_order() {
    assert_eq!(normal(&example("ring"), "a b c |- add(add(c, a), b)"), "add(c, add(a, b))");
}

#[test]
fn a_rule_that_would_loop_modulo_a_law_is_matched_as_written() {
    let rules = theory(
        "'f' commutative\n (right) x |> f(a, x) = f(x, a)\n (on) x |> f(s(x), b) = g(f(b, s(x)))",
    );
    assert_eq!(normal(&rules, "f(s(c), b)"), "g(f(b, s(c)))");
    assert!(!rules.rewriter().matches_modulo("fC"));
}

#[test]
fn a_trace_shows_a_rearrangement_as_one_step_and_reads_back() {
    let ring = example("ring");
    let term = ring.term("a b c |- add(a, add(b, add(c, neg(a))))").unwrap();
    let trace = ring.rewriter().trace(ring.theory(), "t", &[], &term, &Limits::steps(9)).unwrap();
    let cited = trace.steps().unwrap().iter().map(|step| step.by.len());
    assert_eq!(Vec::from_iter(cited), [2, 1, 1]);
    let pasted = parse(&format!("{ring}\n{}", proof_blocks(&ring, &trace)));
    assert!(pasted.proofs().lemma("t").is_some());
}

#[test]
fn a_written_step_rearranges_only_what_it_cites() {
    let follows = |to: &str, by: &str| {
        let from = "lam(x. f(f(a, x), g(f(b, c))))";
        let text = format!(
            "'f' associative, commutative\n {{(t) |> {from} = {to}}}\nproof t\n {from}\n = {to} by {by}"
        );
        theory(&text).proofs().lemma("t").is_some()
    };
    let (swapped, regrouped) = ("lam(x. f(g(f(c, b)), f(x, a)))", "lam(x. f(x, f(g(f(c, b)), a)))");
    assert!(follows(regrouped, "fA, fC") && follows(swapped, "fC"));
    assert!(!follows(regrouped, "fC") && !follows(regrouped, "fA"));
    assert!(!follows("lam(x. f(x, f(g(f(c, a)), b)))", "fA, fC"));
    assert!(!follows("lam(x. f(f(x, x), f(g(f(c, b)), a)))", "fA, fC"));
}

#[test]
fn sixty_operands_are_rearranged_in_one_step() {
    let atoms = atoms(60);
    let goal = format!("{} |> {} = {}", atoms.join(" "), sum(&atoms), sum(&shuffled(&atoms, 23)));
    let run = soas(&["prove", "ring", &goal]);
    assert_eq!((run.status, run.out.matches(" by ").count()), (0, 1), "{run:?}");
}

#[test]
fn one_metavariable_may_share_a_sum_with_itself_at_other_variables() {
    let language = crate::common::theory(
        "'f' associative, commutative\n (r) m : *.* |> two(x y. f(m[x], m[y])) = lam(z. m[z])",
    );
    for sum in ["f(x, y)", "f(y, x)"] {
        assert_eq!(normal(&language, &format!("two(x y. {sum})")), "lam(z. z)");
    }
    let longer = normal(&language, "two(x y. f(s(y), f(x, f(y, s(x)))))");
    assert_eq!(longer, "lam(z. f(z, s(z)))");
}
