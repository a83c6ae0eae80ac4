//! Ctrl-C for the programs that tests start.

use std::sync::Once;

/// A test run in the background ignores Ctrl-C, and its children would too. With a handler here, they get the default.
pub(crate) fn hear_ctrl_c() {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| ctrlc::set_handler(|| std::process::exit(130)).unwrap());
}
