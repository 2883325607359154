//! The keys of both programs' JSON.

use serde_json::{Value, json};

use crate::common::{Run, report, soas};

fn read(run: Run) -> Value {
    assert_eq!(run.status, 0, "{run:?}");
    serde_json::from_str(&run.out).unwrap()
}

fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn show() {
    let shown = read(soas(&["show", "tests/released/v0_1/files/shapes.soas", "--format", "json"]));
    assert_eq!(shown["name"], "Shapes");
    assert_eq!(column(&shown["sorts"], "name"), json!(["N", "_⊗_", "Point"]));
    assert_eq!(column(&shown["sorts"], "derived"), json!([false, false, true]));
    assert_eq!(column(&shown["operators"], "name"), json!(["zero", "succ", "add", "pair", "split", "swap"]));
    assert_eq!(column(&shown["operators"], "derived"), json!([false, false, false, false, false, true]));
    assert_eq!((&shown["operators"][4]["arguments"], &shown["operators"][4]["sort"]), (&json!(["α ⊗ β", "(α, β).γ"]), &json!("γ")));
    assert_eq!(column(&shown["axioms"], "name"), json!(["add-zero", "add-succ", "split-pair", "split-eta"]));
    assert_eq!(shown["axioms"][0]["equation"], "n : N |> add(zero, n) = n");
    assert_eq!(column(&shown["theorems"], "name"), json!(["swap-pair"]));
}

#[test]
fn the_report() {
    let all = read(report(&["stlc", "--format", "json", "--seed", "3", "--cases", "20", "--threads", "2"]));
    let (signature, laws) = (&all["signatures"][0], all["signatures"][0]["laws"].as_array().unwrap());
    assert_eq!((&all["seed"], &signature["name"]), (&json!(3), &json!("STLC")));
    for id in include_str!("law-ids.txt").lines() {
        let law = laws.iter().find(|law| law["id"] == id).unwrap_or_else(|| panic!("{id} is gone"));
        assert!(["pass", "vacuous"].contains(&law["status"].as_str().unwrap()), "{law}");
        assert!(law["nontrivial"].as_u64().unwrap() <= law["cases"].as_u64().unwrap(), "{law}");
    }

    let run = report(&["stlc", "--format", "json", "--mutants", "--law", "monoid.right-unit", "--cases", "50"]);
    let faults: Value = serde_json::from_str(&run.out).unwrap();
    let faults = faults["signatures"][0]["mutants"].as_array().unwrap();
    let killed = faults.iter().find(|fault| fault["status"] == "killed").unwrap();
    assert!(killed["name"].is_string() && killed["killed_by"] == json!(["monoid.right-unit"]));
    assert!(run.status == 1 && faults.iter().any(|fault| fault["status"] == "survived"));
}
