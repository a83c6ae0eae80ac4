//! How signals are treated. On Unix no thread waits for them, since starting one is a good part of a small job.

#[cfg(not(unix))]
pub use std::process::exit as exit_at_once;

#[cfg(not(unix))]
pub use other::*;
#[cfg(unix)]
pub use unix::*;

#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library cannot set the action of a signal")]
mod unix {
    use std::sync::OnceLock;

    static ACTION: OnceLock<fn()> = OnceLock::new();

    extern "C" fn handle(_signal: libc::c_int) {
        if let Some(action) = ACTION.get() {
            action();
        }
    }

    /// Calls `action` at Ctrl-C and at a request to terminate. Only the first action that is set counts.
    ///
    /// A signal that the parent has set to be ignored stays so, as a shell does with Ctrl-C for a job in the background.
    ///
    /// It runs inside a signal handler: it may use atomics, the clock and [`exit_at_once`], but no lock or allocation.
    pub fn on_interrupt(action: fn()) {
        ACTION.get_or_init(|| action);
        for signal in [libc::SIGINT, libc::SIGTERM].into_iter().filter(|signal| !is_ignored(*signal)) {
            // SAFETY: the handler reads a value that is already set, and the action is as restricted as said above.
            unsafe { libc::signal(signal, handle as extern "C" fn(libc::c_int) as libc::sighandler_t) };
        }
    }

    fn is_ignored(signal: libc::c_int) -> bool {
        // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only fills that in.
        unsafe {
            let mut present: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &raw mut present) == 0 && present.sa_sigaction == libc::SIG_IGN
        }
    }

    /// Ends the process without any cleaning up.
    pub fn exit_at_once(code: i32) -> ! {
        // SAFETY: it takes no pointers, and may be called in a signal handler.
        unsafe { libc::_exit(code) }
    }

    /// Runs `install`, then treats a hang-up as before, so that `nohup` still protects a long run. A Ctrl-C or a request
    /// to terminate that was ignored stays so too.
    pub fn keeping_hangup<T>(install: impl FnOnce() -> T) -> T {
        let ignored: Vec<_> = [libc::SIGINT, libc::SIGTERM].into_iter().filter(|signal| is_ignored(*signal)).collect();
        // SAFETY: ignoring a signal runs no code.
        let before = unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
        let installed = install();
        // SAFETY: this is the action that the signal had a moment ago.
        unsafe { libc::signal(libc::SIGHUP, before) };
        for signal in ignored {
            // SAFETY: ignoring a signal runs no code.
            unsafe { libc::signal(signal, libc::SIG_IGN) };
        }
        installed
    }

    /// Makes a write past `ulimit -f` an error, so that the unfinished file is removed.
    pub(crate) fn survive_file_size_limit() {
        // SAFETY: ignoring a signal runs no code.
        unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
    }
}

#[cfg(not(unix))]
#[allow(missing_docs, reason = "each is described for Unix")]
mod other {
    pub fn on_interrupt(action: fn()) {
        if let Err(error) = ctrlc::set_handler(action) {
            log::debug!("Ctrl-C keeps its default action: {error}");
        }
    }

    pub fn keeping_hangup<T>(install: impl FnOnce() -> T) -> T {
        install()
    }

    pub(crate) fn survive_file_size_limit() {}
}
