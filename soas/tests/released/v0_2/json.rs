//! The keys that it added to both programs' JSON.

use serde_json::{Value, json};

use crate::common::{Run, report, soas};

const LOOKUP: &str = "tests/released/v0_2/files/lookup.soas";

fn read(run: Run, status: i32) -> Value {
    assert_eq!(run.status, status, "{run:?}");
    serde_json::from_str(&run.out).unwrap()
}

fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn show() {
    let shown = read(soas(&["show", LOOKUP, "--format", "json"]), 0);
    assert_eq!(column(&shown["sorts"], "literals"), json!([null, null, "integers", "strings"]));
    assert_eq!(shown["operators"][2]["arguments"], json!(["(Tm...).Tm"]));
    let get = &shown["judgements"][0];
    assert_eq!((&get["name"], &get["inputs"], &get["outputs"]), (&json!("get"), &json!(["Tm", "Key"]), &json!(["Int"])));
    assert_eq!((&shown["rules"][3]["name"], &shown["rules"][3]["formula"]), (&json!("sum-1"), &json!("sum(n..., s) => sum(m, n..., plus(m, s))")));
    assert_eq!(column(&shown["claims"], "name"), json!(["halves", "parts", "single", "never"]));
    assert_eq!(shown["claims"][1]["formula"], "closed(e), pick(e, d) => closed(d)");
}

#[test]
fn test() {
    let all = read(soas(&["test", LOOKUP, "parts", "single", "never", "--format", "json", "--seed", "3", "--cases", "300"]), 1);
    let claims = &all["claims"];
    assert_eq!(all["seed"], 3);
    assert_eq!(column(claims, "name"), json!(["parts", "single", "never"]));
    assert_eq!(column(claims, "status"), json!(["pass", "fail", "vacuous"]));
    assert_eq!(column(claims, "timed_out"), json!([false, false, false]));
    assert!(["cases", "undecided", "exhaustive"].iter().all(|key| claims[0][key].is_u64()));
    assert!(claims[0]["counterexample"].is_null());
    assert!(["t", "k", "m", "n"].iter().all(|name| claims[1]["counterexample"][name].is_string()));
    assert!(all["unused_rules"].as_array().unwrap().contains(&json!("apply")));
}

#[test]
fn the_report() {
    let all = read(report(&[LOOKUP, "--format", "json", "--law", "claim.parts", "--cases", "50"]), 0);
    let law = &all["signatures"][0]["laws"][0];
    assert_eq!((&law["id"], &law["status"], &law["tests"]), (&json!("claim.parts"), &json!("pass"), &json!("signature")));
}
