//! The README and the docs show what the commands really print.

use std::path::Path;

fn follow(page: &str) -> usize {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    crate::common::pages::follow(&root.join(page), crate::common::folder(&[]).path())
}

#[test]
#[cfg(unix)]
fn the_commands_print_what_is_shown() {
    for page in ["tutorial", "rules", "syntax", "commands", "laws", "proofs", "departures"] {
        assert!(follow(&format!("docs/{page}.md")) > 0, "{page}");
    }
    assert!(follow("README.md") > 0);
}

#[test]
#[ignore = "needs Agda, and builds a package"]
fn the_generated_interpreter_runs() {
    assert!(follow("docs/generated-code.md") > 0);
}
