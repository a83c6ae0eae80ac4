//! Child processes: started without a shell, measured, and ended at a deadline or with their parent.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use command_base::signals;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static LAUNCHER: OnceLock<(OsString, Vec<OsString>)> = OnceLock::new();

/// Makes Ctrl-C end every running child, so that [`run`] returns and temporary files are removed.
pub(super) fn catch_interrupts() {
    if let Err(error) = signals::keeping_hangup(|| ctrlc::set_handler(interrupt)) {
        log::debug!("Ctrl-C keeps its default action: {error}");
    }
}

pub(super) fn interrupt() {
    INTERRUPTED.store(true, Ordering::Relaxed);
}

pub(super) fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Says how to start another copy of this program, where the process's executable is an interpreter.
pub fn set_launcher(interpreter: OsString, arguments: Vec<OsString>) {
    LAUNCHER.get_or_init(|| (interpreter, arguments));
}

/// A command that runs this program.
pub(super) fn this_program() -> io::Result<Command> {
    let Some((interpreter, arguments)) = LAUNCHER.get() else { return Ok(Command::new(std::env::current_exe()?)) };
    let mut command = Command::new(interpreter);
    command.args(arguments);
    Ok(command)
}

pub(super) struct Ended {
    pub status: ExitStatus,
    /// Whether we ended it.
    pub killed: bool,
    pub seconds: f64,
    pub peak_memory: Option<u64>,
    pub stdout: String,
    pub stderr: String,
}

impl Ended {
    /// The child's own account of a failure, in one line.
    pub(super) fn complaint(&self) -> String {
        if let Some(message) = self.stderr.lines().find_map(|line| line.strip_prefix("error: ")) {
            return message.into();
        }
        let last = self.stdout.lines().chain(self.stderr.lines()).map(str::trim).rfind(|line| !line.is_empty());
        let said: String = last.unwrap_or("no output").chars().take(300).collect();
        format!("ended without an answer ({}): {said}", self.status)
    }
}

/// Runs `command` to its end, or for `allowance` seconds.
pub(super) fn run(command: &mut Command, allowance: f64) -> io::Result<Ended> {
    if interrupted() {
        return Err(io::Error::other("interrupted"));
    }
    // Files, since a full pipe would stall the child and spoil its time.
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    os::prepare(command);
    let start = Instant::now();
    let mut child = command.spawn()?;
    let mut killed = false;
    let (status, peak_memory) = loop {
        if let Some(ended) = os::try_wait(&mut child)? {
            break ended;
        }
        if !killed && (interrupted() || start.elapsed().as_secs_f64() > allowance) {
            os::kill(&mut child)?;
            killed = true;
        }
        // Polling at this rate lengthens a measured time by at most half a percent.
        std::thread::sleep((start.elapsed() / 200).min(Duration::from_millis(20)));
    };
    let seconds = start.elapsed().as_secs_f64();
    Ok(Ended { status, killed, seconds, peak_memory, stdout: text(stdout)?, stderr: text(stderr)? })
}

fn text(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    io::Seek::rewind(&mut file)?;
    io::Read::read_to_end(&mut file, &mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "std has no call for a child's peak memory, its process group or its parent's death")]
mod os {
    use std::io;
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::process::{Child, Command, ExitStatus};

    /// In a group of its own, a child does not take the terminal's Ctrl-C for a limit, and its helpers end with it.
    pub(super) fn prepare(command: &mut Command) {
        command.process_group(0);
        #[cfg(target_os = "linux")]
        // SAFETY: the closure makes one async-signal-safe system call, and allocates nothing.
        unsafe {
            command.pre_exec(|| {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
                Ok(())
            });
        }
    }

    pub(super) fn try_wait(child: &mut Child) -> io::Result<Option<(ExitStatus, Option<u64>)>> {
        let mut status = 0;
        // SAFETY: `rusage` holds only integers, so zero is a value of it, and both pointers are to live locals.
        let (found, usage) = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            (libc::wait4(child.id() as libc::pid_t, &mut status, libc::WNOHANG, &mut usage), usage)
        };
        let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
        match found {
            -1 => Err(io::Error::last_os_error()),
            0 => Ok(None),
            _ => Ok(Some((ExitStatus::from_raw(status), Some(usage.ru_maxrss as u64 * unit)))),
        }
    }

    pub(super) fn kill(child: &mut Child) -> io::Result<()> {
        // SAFETY: no memory is involved, and the child is not yet reaped, so the group is still its own.
        unsafe { libc::killpg(child.id() as libc::pid_t, libc::SIGKILL) };
        child.kill()
    }
}

#[cfg(not(unix))]
mod os {
    use std::io;
    use std::process::{Child, Command, ExitStatus};

    pub(super) fn prepare(_: &mut Command) {}

    pub(super) fn try_wait(child: &mut Child) -> io::Result<Option<(ExitStatus, Option<u64>)>> {
        Ok(child.try_wait()?.map(|status| (status, None)))
    }

    pub(super) fn kill(child: &mut Child) -> io::Result<()> {
        child.kill()
    }
}
