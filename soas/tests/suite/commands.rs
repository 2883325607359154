//! The two binaries, as a user runs them.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::common::{REPORT, Run, SOAS, folder, report, run_in, soas};
use serde_json::Value;

fn printed(run: Run) -> String {
    assert_eq!((run.status, &*run.err), (0, ""));
    run.out
}

#[test]
fn results_go_to_standard_output_alone() {
    assert_eq!(printed(soas(&["sort", "stlc", "lam(x. lam(y. x))"])), "α ↣ β ↣ α\n");
    assert_eq!(printed(soas(&["subst", "utlc", "x y |- lam(y. x)", "x := y"])), "lam(y1. y)\n");
    assert_eq!(
        printed(soas(&[
            "msubst",
            "utlc",
            "m : *.* |> lam(y. m[y])",
            "m := x. app(x, x)",
            "--notation"
        ])),
        "ƛ y. y · y\n"
    );
    assert_eq!(
        printed(run_in(Path::new("."), SOAS, &["sort", "stlc", "-"], "lam(x.\n x)\n")),
        "α ↣ α\n"
    );
}

#[test]
fn bad_input_gets_a_located_message_and_status_2() {
    let files = folder(&[
        ("bad.soas", b"term\n  add : * * -> *\n"),
        ("empty", b""),
        ("binary", b"\0\0\x01"),
    ]);
    for (program, arguments, message) in [
        (SOAS, &["check", "bad", "stlc"][..], "bad.soas:2:11"),
        (REPORT, &["bad.soas"], "bad.soas:2:11"),
        (SOAS, &["check", "empty"], "empty is empty"),
        (SOAS, &["check", "binary"], "a binary file"),
        (SOAS, &["check", "."], "it is a folder"),
        (SOAS, &["show", "slc"], "did you mean `stlc`?"),
        (SOAS, &["sort", "stlc", "|- lam(x. y)"], "<term>:1:11"),
        (SOAS, &["subst", "stlc", "x : N |- x", "x := lam(y. y)"], "<assignment 1>:1:6"),
        (SOAS, &["subst", "utlc", "x |- x", "x := x", "x := x"], "assigned twice"),
        (SOAS, &["msubst", "utlc", "m : *.* |> lam(x. m[x])", "m := m"], "binds 1 variable"),
        (REPORT, &["--law", "moniod"], "did you mean `monoid`?"),
        (REPORT, &["--cases", "0"], "invalid value"),
    ] {
        let run = run_in(files.path(), program, arguments, "");
        assert!(
            run.status == 2 && run.err.contains(message) && !run.err.contains('\u{1b}'),
            "{arguments:?}: {run:?}"
        );
    }
}

#[test]
fn a_file_is_preferred_to_an_example_and_imports_are_relative_to_it() {
    let files = folder(&[
        ("stlc", b"syntax Mine extends my lib/a"),
        ("my lib/a.soas", b"syntax A extends ../b"),
        ("b", b"term\n c : *"),
    ]);
    assert_eq!(
        printed(run_in(files.path(), SOAS, &["show", "stlc"], "")),
        "syntax Mine\n\nterm\n  c : *\n"
    );
}

#[test]
fn show_gives_json() {
    let json: Value =
        serde_json::from_str(&printed(soas(&["show", "utlc", "--format", "json"]))).unwrap();
    assert_eq!((&json["name"], &json["sorts"][0]["name"]), (&"UTLC".into(), &"*".into()));
    assert_eq!(
        (&json["operators"][2]["name"], &json["operators"][2]["derived"]),
        (&"let".into(), &true.into())
    );
    assert_eq!(
        (&json["axioms"][1]["name"], &json["theorems"][0]["name"]),
        (&"eta".into(), &"let-beta".into())
    );
}

#[test]
fn a_seed_gives_the_same_report_on_any_number_of_threads() {
    let run = |seed, threads| {
        printed(report(&["lambda-mu", "--cases", "20", "--seed", seed, "--threads", threads]))
    };
    assert_eq!(run("7", "1"), run("7", "5"));
    assert_ne!(
        run("7", "2").lines().skip(1).collect::<String>(),
        run("8", "2").lines().skip(1).collect::<String>()
    );
}

#[test]
fn one_law_runs_on_the_cases_that_it_has_in_the_whole_report() {
    let laws = |prefix| {
        let text = printed(report(&["utlc", "--cases", "30", "--format", "json", "--law", prefix]));
        serde_json::from_str::<Value>(&text).unwrap()["signatures"][0]["laws"]
            .as_array()
            .unwrap()
            .clone()
    };
    let (alone, all) = (laws("monoid.assoc"), laws(""));
    assert_eq!(
        (alone.len(), &alone[0]["status"], &alone[0]["cases"]),
        (1, &"pass".into(), &30.into())
    );
    assert!(all.contains(&alone[0]));
}

#[test]
fn a_name_stays_text_in_markdown() {
    let files = folder(&[("f", b"syntax *a*_<b>`c`\nterm\n s : * -> *")]);
    let text =
        printed(run_in(files.path(), REPORT, &["f", "--format", "markdown", "--law", "map"], ""));
    assert!(text.contains("## \\*a\\*\\_\\<b\\>\\`c\\`") && !text.contains("<b>"), "{text}");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let term = format!("{}x{}", "lam(x. ".repeat(15_000), ")".repeat(15_000));
    let mut child = Command::new(SOAS)
        .args(["subst", "utlc", &term])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_does_not_change_the_answer() {
    let wrong = "term\n c : *\n d : *\ntheory\n {(bad) |> c = d}\nproof bad\n c = d";
    let files = folder(&[("f", wrong.as_bytes())]);
    for (arguments, status) in [
        (&["check", "stlc", "f"][..], 1),
        (&["check", "stlc", "missing"], 2),
        (&["prove", "monoid", "a |> mult(a, a) = a"], 1),
        (&["prove", "computational", "ze = su(ze)", "--timeout", "0"], 3),
        (&["show", "ring"], 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = std::process::Command::new(SOAS);
        let run =
            command.args(arguments).current_dir(files.path()).stdout(writer).output().unwrap();
        assert_eq!(run.status.code(), Some(status), "{arguments:?}");
    }
}

#[test]
fn a_term_may_start_with_a_minus() {
    let files = folder(&[("f", b"term\n h : *\n - : * -> *\ntheory\n '-' involutive")]);
    let run = |arguments: &[&str]| run_in(files.path(), SOAS, arguments, "");
    assert_eq!(run(&["sort", "f", "-(h)"]).out, "*\n");
    assert_eq!(
        run(&["normalize", "--fuel", "9", "f", "--notation", "-(-(h))", "--rules", "-²"]).out,
        "h\n"
    );
    assert_eq!(run(&["subst", "f", "-x |- -(-x)", "-x := h", "--notation"]).out, "-(h)\n");
    assert_eq!(
        (run(&["prove", "f", "-(-(h)) = h"]).status, run(&["prove", "f", "-²"]).status),
        (0, 0)
    );
    assert!(run(&["normalize", "f", "--tarce", "h"]).err.contains("'--trace'"));
    assert!(run(&["normalize", "f", "-t", "h"]).err.contains("'-t'"));
    assert!(run(&["normalize", "f", "-h"]).out.contains("Usage"));
}

#[test]
#[cfg(unix)]
fn a_write_that_fails_leaves_the_old_state() {
    let files = folder(&[("old.svg", b"old")]);
    for command in [
        "new mine.soas --from computational",
        "prove partial-differentiation ∂Ch₁ --graph old.svg",
        "prove partial-differentiation ∂Ch₁ --graph new.dot",
        "generate agda stlc -o agda",
    ] {
        let run =
            run_in(files.path(), "sh", &["-c", &format!("ulimit -f 1; '{SOAS}' {command}")], "");
        assert!(run.status == 2 && run.err.contains("cannot write"), "{command}: {run:?}");
        assert_eq!(std::fs::read_dir(files.path()).unwrap().count(), 1, "{command}");
        assert_eq!(std::fs::read(files.path().join("old.svg")).unwrap(), b"old");
    }
}
