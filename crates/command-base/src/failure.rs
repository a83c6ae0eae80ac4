//! The one object that `--json` prints for a command that fails.

use std::ffi::OsString;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::output;

static HAS_PRINTED: AtomicBool = AtomicBool::new(false);
static WARNINGS: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Notes that the command has printed its own object.
pub fn note_printed() {
    HAS_PRINTED.store(true, Ordering::Relaxed);
}

/// Keeps a warning for the object.
pub fn note_warning(warning: String) {
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner).push(warning);
}

/// Prints the object if the command line, which may be wrong, has `--json`, and no object has been printed yet.
pub fn print_failure(words: &[OsString], message: &str) {
    let wants_json = words.iter().take_while(|word| *word != "--").any(|word| word == "--json");
    if wants_json && !HAS_PRINTED.load(Ordering::Relaxed) {
        let warnings = WARNINGS.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let object = serde_json::json!({
            "status": "error", "reason": message, "error": message, "warnings": warnings, "tolerance": null,
        });
        // The message also goes to standard error, which is all that is left if this fails.
        let _ = output::print(format_args!("{object}\n"));
    }
}
