//! Stopping a solve between two iterations, when a signal asks for it.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use qipm::job::{Monitor, Progress};

use crate::cli::output::note;
use crate::cli::signals::{self, StopRequest};

/// Signals this close together are one request: `timeout` signals a process and then its group. A
/// person takes at least twice as long to press a key again.
const ECHO: Duration = Duration::from_millis(50);

static IS_RAISED: AtomicBool = AtomicBool::new(false);
static ECHO_HAS_PASSED: AtomicBool = AtomicBool::new(false);
static ANNOUNCEMENT: Once = Once::new();

/// Cancels a solve when a signal asks for it, and hands all else to another monitor.
pub(super) struct Interruptible<'a>(pub &'a dyn Monitor);

impl Monitor for Interruptible<'_> {
    /// Until the solve has begun there is nothing to save, and a signal ends the process.
    fn progress(&self, progress: Progress) {
        if matches!(progress, Progress::Solve(_)) {
            signals::on_stop_request(note_request);
        }
        self.0.progress(progress);
    }

    fn warning(&self, warning: &str) {
        self.0.warning(warning);
    }

    /// By the time that this is true, the user has been told.
    fn is_cancelled(&self) -> bool {
        IS_RAISED.load(Ordering::SeqCst).then(announce).is_some()
    }
}

/// The first Ctrl-C, SIGTERM or SIGHUP is only noted, and a later Ctrl-C ends the process.
/// Schedulers and terminals repeat their signals, so theirs never do.
fn note_request(request: StopRequest) {
    if !IS_RAISED.swap(true, Ordering::SeqCst) {
        // The thread that called this must be free to take the echo.
        _ = thread::Builder::new().spawn(announce);
    } else if request == StopRequest::Keyboard && ECHO_HAS_PASSED.load(Ordering::SeqCst) {
        signals::exit_interrupted();
    }
}

fn announce() {
    ANNOUNCEMENT.call_once(|| {
        thread::sleep(ECHO);
        ECHO_HAS_PASSED.store(true, Ordering::SeqCst);
        note("stopping after this iteration; Ctrl-C again stops at once, with no checkpoint");
    });
}
