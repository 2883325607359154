#[path = "panproto/adapter.rs"]
mod adapter;

use panproto_fixed as version;
use soas::testing::check;

#[test]
fn panproto_expr_0_76_passes() {
    check(adapter::adapter().substitution(version::substitute)).unwrap();
    check(adapter::adapter().free_variables(version::free_vars)).unwrap();
}
