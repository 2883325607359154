//! `derive`, `run` and `test`, and what the other commands say of rules.

use serde_json::{Value, json};
use soas::petgraph::algo::is_cyclic_directed;
use soas::proof::{Derivation, Kind};
use soas::rewrite::Limits;

use crate::common::{REPORT, Run, SOAS, folder, parse, run_in};

fn file() -> String {
    let rules = "(e0) even(z);(e2) even(n) => even(s(s(n)));(<up>) step(s(n), s(s(n)));(swap) step(pair(a, b), pair(b, a));\
                 (drop) step(list(a..., b, c...), list(a..., c...));(l) loops(s(a)) => loops(a)";
    super::text("even : Tm;loops : Tm;step : Tm -> Tm", rules)
        + "claim\n (yes) even(n) => not even(s(n))\n (no) even(n) => n = z\n (empty) even(pair(a, b)) => a = b"
}

/// What the command did, and the file `out.dot` or `out.svg`.
fn soas(arguments: &[&str]) -> (Run, String) {
    let folder = folder(&[("f.soas", file().as_bytes())]);
    let run =
        run_in(folder.path(), SOAS, &[&arguments[..1], &["f.soas"], &arguments[1..]].concat(), "");
    let drawn = ["out.dot", "out.svg"]
        .iter()
        .find_map(|name| std::fs::read_to_string(folder.path().join(name)).ok());
    (run, drawn.unwrap_or_default())
}

#[test]
fn each_answer_has_its_status() {
    for (arguments, status, out, err) in [
        (&["derive", "step(list(z, s(z)), t)"][..], 0, "step(list(z, s(z)), list(s(z)))\n", ""),
        (
            &["derive", "step(list(z, s(z)), t)", "--all"],
            0,
            "step(list(z, s(z)), list(s(z)))\nstep(list(z, s(z)), list(z))\n",
            "",
        ),
        (
            &["derive", "even(s(z))"],
            1,
            "no derivation\neven(s(z))\n  but no rule concludes that\n",
            "",
        ),
        (&["derive", "even(n)"], 2, "", "`n` could be unknown"),
        (&["derive", "loops(z)", "--fuel", "100"], 3, "", "raise --fuel"),
        (&["derive", "loops(z)", "--timeout", "0"], 3, "", "raise --timeout"),
        (&["run", "step", "list(z, z)"], 0, "list()\n", ""),
        (&["run", "step", "list(z, z)", "--fuel", "2"], 0, "list()\n", ""),
        (
            &["run", "step", "s(z)", "--fuel", "1", "--trace"],
            3,
            "  s(z)\n→ s(s(z))  by <up>\n",
            "after 1 step",
        ),
        (&["run", "step", "pair(z, s(z))"], 3, "", "comes back after 2 steps"),
        (&["run", "even", "z"], 2, "", "does not go from one term of sort Tm to another"),
        (&["test", "nope"], 2, "", "unknown claim `nope`"),
    ] {
        let (run, _) = soas(arguments);
        assert_eq!((run.status, &*run.out), (status, out), "{arguments:?}");
        assert!(
            run.err.contains(err) && run.err.is_empty() == err.is_empty(),
            "{arguments:?}: {}",
            run.err
        );
    }
}

#[test]
fn test_gives_a_table_or_json() {
    let status = |claims: &[&str]| soas(&[&["test", "--cases", "5"], claims].concat()).0.status;
    assert_eq!([status(&["yes"]), status(&["yes", "empty"]), status(&[])], [0, 3, 1]);
    let table = soas(&["test", "yes", "empty", "--cases", "5"]).0.out;
    assert!(
        table.contains("empty was not tested: nothing that was tried satisfies its premises"),
        "{table}"
    );
    assert!(table.ends_with("No case used: <up>, swap, drop, l\n"), "{table}");
    let all: Value = serde_json::from_str(
        &soas(&["test", "--cases", "5", "--seed", "7", "--format", "json"]).0.out,
    )
    .unwrap();
    let rows = all["claims"]
        .as_array()
        .unwrap()
        .iter()
        .map(|c| json!([c["name"], c["status"], c["cases"], c["counterexample"]]));
    let expected = json!([["yes", "pass", 5, null], ["no", "fail", 2, {"n": "s(s(z))"}], ["empty", "vacuous", 0, null]]);
    assert_eq!((&all["seed"], Value::from_iter(rows)), (&json!(7), expected));
}

#[test]
fn derivations_and_reducts_are_drawn() {
    let (_, tree) = soas(&["derive", "even(s(s(z)))", "--graph", "out.dot"]);
    assert!(tree.contains("e0\\neven(z)") && tree.contains("0 -> 1"), "{tree}");
    let (run, cube) = soas(&["run", "step", "list(num(1), num(2), num(3))", "--graph", "out.dot"]);
    assert_eq!((run.status, cube.matches(" -> ").count()), (0, 12));
    for (term, arrows) in [("pair(z, s(z))", 2), ("pair(z, z)", 1)] {
        let (_, circle) = soas(&["run", "step", term, "--graph", "out.svg"]);
        assert_eq!(circle.matches("<polyline").count(), arrows);
    }
    let (run, some) = soas(&["run", "step", "s(z)", "--fuel", "2", "--graph", "out.svg"]);
    assert!(run.status == 3 && some.contains("by &lt;up&gt; (not followed)"), "{some}");

    let language = parse(&file());
    let graph = |text| {
        let reducts = language
            .reduction("step", &language.term(text).unwrap())
            .unwrap()
            .reducts(&Limits::default());
        Derivation::of_reducts(&reducts).labelled_graph()
    };
    assert!(is_cyclic_directed(&graph("pair(z, s(z))")));
    let ends = Vec::from_iter(
        graph("list(z, s(z))")
            .node_weights()
            .filter(|v| v.kind == Kind::Result)
            .map(|v| v.text.clone()),
    );
    assert_eq!(ends, ["list()"]);
}

#[test]
fn the_other_commands_say_what_they_do_with_rules() {
    assert!(soas(&["check"]).0.out.ends_with("3 judgements, 6 rules, 3 claims\n"));
    let shown: Value = serde_json::from_str(&soas(&["show", "--format", "json"]).0.out).unwrap();
    assert_eq!(
        shown["judgements"][2],
        json!({"name": "step", "inputs": ["Tm"], "outputs": ["Tm"]})
    );
    let folder = folder(&[("f.soas", file().as_bytes())]);
    let report = run_in(folder.path(), REPORT, &["f.soas", "--law", "claim", "--cases", "5"], "");
    assert!(report.status == 1 && report.out.contains("n := s(s(z))"), "{}", report.out);
    for target in ["rust", "agda"] {
        let run = run_in(folder.path(), SOAS, &["generate", target, "f.soas", "-o", target], "");
        assert!(
            run.status == 0 && run.err.contains("judgements, rules and claims are left out"),
            "{}",
            run.err
        );
    }
    assert!(
        !std::fs::read_to_string(folder.path().join("rust/src/syntax.soas"))
            .unwrap()
            .contains("even")
    );
}
