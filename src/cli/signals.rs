//! Signals. Each ends the process as it usually would, but with no draft left behind, unless a
//! command has asked to stop in its own time.

use std::sync::OnceLock;

use qipm::files::discard_drafts;

pub(super) use system::watch;

/// The exit code 128 + SIGINT, as shells report it.
const KILLED_BY_INTERRUPT: i32 = 130;

/// Who asks the process to stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StopRequest {
    /// The user, by Ctrl-C.
    Keyboard,
    /// A scheduler, by SIGTERM, or a closing terminal, by SIGHUP.
    #[cfg(unix)]
    System,
}

static STOP_HANDLER: OnceLock<fn(StopRequest)> = OnceLock::new();

/// From now on a request to stop goes to `handler`, on another thread, and does not end the process.
pub(super) fn on_stop_request(handler: fn(StopRequest)) {
    STOP_HANDLER.get_or_init(|| handler);
}

/// Ends the process now, as Ctrl-C usually does.
pub(super) fn exit_interrupted() -> ! {
    let _lock = discard_drafts();
    std::process::exit(KILLED_BY_INTERRUPT)
}

#[cfg(unix)]
mod system {
    use std::{fs, io, thread};

    use nix::sys::signal::Signal::{self, *};
    use nix::sys::signal::{SigSet, raise};

    use super::{STOP_HANDLER, StopRequest, discard_drafts};

    /// The signals that users, schedulers and resource limits end a process with. Blocking SIGXFSZ
    /// turns a limit on the size of files into an ordinary failure to write.
    const ENDING: [Signal; 10] =
        [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM, SIGXCPU, SIGXFSZ];

    /// Hands the signals to a thread of their own. Other threads must start after this, so that
    /// they inherit the blocking.
    pub fn watch() -> io::Result<()> {
        let signals = SigSet::from_iter(ENDING);
        signals.thread_block()?;
        let listening = thread::Builder::new().name("signals".into()).spawn(move || {
            while let Ok(signal) = signals.wait() {
                respond(signal);
            }
        });
        listening.map(drop).inspect_err(|_| _ = signals.thread_unblock())
    }

    fn respond(signal: Signal) {
        match (signal, STOP_HANDLER.get()) {
            // A script's background jobs start with SIGINT ignored, and must still heed `kill -INT`.
            (SIGINT, Some(handler)) => handler(StopRequest::Keyboard),
            _ if is_ignored(signal) => {}
            (SIGTERM | SIGHUP, Some(handler)) => handler(StopRequest::System),
            _ => {
                let _lock = discard_drafts();
                _ = SigSet::from(signal).thread_unblock().and_then(|()| raise(signal));
                // The first process of a container outlives a signal that it has no handler for.
                std::process::exit(128 + signal as i32);
            }
        }
    }

    /// Whether our parent, such as `nohup`, told us to ignore `signal`. Linux delivers an ignored
    /// signal to a thread that waits for it, where macOS and the BSDs discard it.
    fn is_ignored(signal: Signal) -> bool {
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
        let mask = mask.and_then(|digits| u128::from_str_radix(digits.trim(), 16).ok());
        mask.is_some_and(|mask| mask >> (signal as i32 - 1) & 1 == 1)
    }
}

#[cfg(not(unix))]
mod system {
    use super::{STOP_HANDLER, StopRequest, exit_interrupted};

    /// Takes over Ctrl-C, which is the only signal here.
    pub fn watch() -> Result<(), ctrlc::Error> {
        ctrlc::set_handler(|| match STOP_HANDLER.get() {
            Some(handler) => handler(StopRequest::Keyboard),
            None => exit_interrupted(),
        })
    }
}
