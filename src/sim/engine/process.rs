//! The protocol: a line of JSON goes to the engine, and a line and some doubles come back.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use num_complex::Complex64;
use serde::Serialize;

use super::EngineFault;
use super::group::ProcessGroup;
use crate::cancellation::{Cancellation, Cancelled};
use crate::files::quoted;

const FORMAT: u32 = 1;

/// No valid first line of a reply has more bytes than this.
const MAX_HEADING_BYTES: u64 = 64;

/// How long an engine has to end by itself once its input is closed.
const GRACE: Duration = Duration::from_secs(5);
const POLL: Duration = Duration::from_millis(5);

/// The first of some consecutive basis states, and how many they are.
pub(super) type BasisRange = (usize, usize);

#[derive(Serialize)]
struct EngineRequest<'a> {
    format: u32,
    qubits: u128,
    ranges: &'a [BasisRange],
    qasm: &'a str,
}

/// A running engine. Its standard error is ours, so its own messages reach the user.
pub(super) struct Process {
    child: Child,
    group: ProcessGroup,
    replies: Option<BufReader<ChildStdout>>,
}

impl Process {
    pub fn start(command: &str) -> Result<Self, EngineFault> {
        let words = shell_words::split(command).map_err(|_| EngineFault::Command)?;
        let (program, arguments) = words.split_first().ok_or(EngineFault::Command)?;
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        let (mut child, group) = ProcessGroup::spawn(&mut command).map_err(EngineFault::Start)?;
        let replies = child.stdout.take().map(BufReader::new);
        Ok(Self { child, group, replies })
    }

    /// Sends a circuit and waits for the amplitudes. Cancelling the wait ends the engine.
    pub fn ask(
        &mut self,
        qasm: &str,
        qubits: u128,
        ranges: &[BasisRange],
        cancellation: Cancellation,
    ) -> Result<Vec<Complex64>, EngineFault> {
        let request = EngineRequest { format: FORMAT, qubits, ranges, qasm };
        let line = serde_json::to_string(&request).expect("a request is plain data") + "\n";
        let count = ranges.iter().map(|(_, count)| count).sum();
        let (mut requests, mut replies) = (self.child.stdin.take(), self.replies.take());
        let (sender, receiver) = mpsc::channel();
        // The pipes block, so a thread of their own waits on them. Its work ends when they close.
        let exchange = move || {
            // If the engine has gone, its reply says more than the broken pipe would.
            _ = requests.as_mut().map(|requests| requests.write_all(line.as_bytes()));
            let reply = replies.as_mut().map(|replies| read_reply(replies, count));
            _ = sender.send((requests, replies, reply));
        };
        thread::Builder::new().spawn(exchange).map_err(EngineFault::Start)?;
        let reply;
        (self.child.stdin, self.replies, reply) = loop {
            match receiver.recv_timeout(POLL) {
                Ok(exchanged) => break exchanged,
                Err(RecvTimeoutError::Disconnected) => break (None, None, None),
                Err(RecvTimeoutError::Timeout) if cancellation.check().is_err() => {
                    self.kill();
                    return Err(Cancelled.into());
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        };
        match reply {
            Some(Ok(Ok(amplitudes))) => Ok(amplitudes),
            Some(Ok(Err(found))) => {
                self.stop();
                Err(EngineFault::Heading { count, found })
            }
            _ => Err(EngineFault::Ended(
                self.stop().map_or("no exit status".into(), |s| s.to_string()),
            )),
        }
    }

    /// Closes the pipes, which asks the engine to end, and kills one that does not.
    fn stop(&mut self) -> Option<ExitStatus> {
        (self.child.stdin, self.replies) = (None, None);
        let start = Instant::now();
        while matches!(self.child.try_wait(), Ok(None)) && start.elapsed() < GRACE {
            thread::sleep(POLL);
        }
        if matches!(self.child.try_wait(), Ok(None)) {
            self.kill();
        }
        self.child.wait().ok()
    }

    fn kill(&mut self) {
        self.group.kill();
        _ = self.child.kill();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.stop();
    }
}

/// The amplitudes, or else the line that stood in place of their heading.
fn read_reply(
    replies: &mut impl BufRead,
    count: usize,
) -> io::Result<Result<Vec<Complex64>, String>> {
    let mut heading = Vec::new();
    if replies.take(MAX_HEADING_BYTES).read_until(b'\n', &mut heading)? == 0 {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    let heading = String::from_utf8_lossy(&heading);
    if heading.trim_end() != format!("amplitudes {count}") {
        return Ok(Err(quoted(heading.trim_end())));
    }
    let mut amplitudes = Vec::with_capacity(count);
    let mut parts = [[0; size_of::<f64>()]; 2];
    for _ in 0..count {
        replies.read_exact(parts.as_flattened_mut())?;
        amplitudes.push(Complex64::new(f64::from_le_bytes(parts[0]), f64::from_le_bytes(parts[1])));
    }
    Ok(Ok(amplitudes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(unix)]
    fn cancelling_ends_an_engine_that_never_replies() {
        let mut process = Process::start("sleep 600").unwrap();
        let reply = process.ask("", 1, &[(0, 2)], Cancellation(&|| true));
        assert!(matches!(reply, Err(EngineFault::Cancelled(_))));
        assert!(!process.child.wait().unwrap().success());
    }
}
