#[path = "panproto/adapter.rs"]
mod adapter;

use panproto_old as version;
use soas::testing::check;

#[test]
fn panproto_expr_0_39_captures() {
    let report =
        check(adapter::adapter().substitution(version::substitute)).unwrap_err().to_string();
    assert!(report.contains("was captured"), "{report}");
}
