//! A process group for an engine, so that a signal to our own group, such as Ctrl-C, leaves it to
//! finish the iteration.

pub(super) use system::ProcessGroup;

#[cfg(unix)]
mod system {
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};

    use nix::sys::signal::{SigSet, SigmaskHow, Signal};

    /// Ends the whole group once its input closes, which happens however our process ends.
    /// Launchers such as `mpirun` get a second in which to take their ranks down.
    const WATCHDOG: &str = "trap '' HUP INT TERM; read line; kill -TERM 0; sleep 1; kill -KILL 0";

    /// A process group that does not outlive this process.
    pub struct ProcessGroup {
        /// The group's leader. Without a shell there is none, and the engine stays in our group.
        watchdog: Option<Child>,
    }

    impl ProcessGroup {
        /// Starts `engine` in a new group.
        pub fn spawn(engine: &mut Command) -> io::Result<(Child, Self)> {
            // A child inherits this thread's blocked signals, and should have only these: outside
            // the terminal's own group they would stop it for good as soon as it printed or prompted.
            let blocked = SigSet::from_iter([Signal::SIGTTIN, Signal::SIGTTOU]);
            let ours = blocked.thread_swap_mask(SigmaskHow::SIG_SETMASK)?;
            let mut shell = Command::new("/bin/sh");
            shell.args(["-c", WATCHDOG]).process_group(0);
            shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
            let group = Self { watchdog: shell.spawn().ok() };
            if let Some(leader) = &group.watchdog {
                engine.process_group(leader.id().cast_signed());
            }
            let child = engine.spawn();
            ours.thread_set_mask()?;
            Ok((child?, group))
        }

        /// Ends every process of the group.
        pub fn kill(&mut self) {
            // Waiting closes the watchdog's input.
            _ = self.watchdog.take().map(|mut watchdog| watchdog.wait());
        }
    }

    impl Drop for ProcessGroup {
        /// Stops the watchdog, which an engine that has ended by itself does not need.
        fn drop(&mut self) {
            if let Some(watchdog) = &mut self.watchdog {
                _ = watchdog.kill().and_then(|()| watchdog.wait());
            }
        }
    }
}

#[cfg(not(unix))]
mod system {
    use std::io;
    use std::process::{Child, Command};

    /// A process group, whose engine ends when its input does.
    pub struct ProcessGroup;

    impl ProcessGroup {
        /// Starts `engine` in a new group.
        pub fn spawn(engine: &mut Command) -> io::Result<(Child, Self)> {
            #[cfg(windows)]
            {
                /// The flag of that name of `CreateProcess`, which also turns Ctrl-C off.
                const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
                std::os::windows::process::CommandExt::creation_flags(
                    engine,
                    CREATE_NEW_PROCESS_GROUP,
                );
            }
            Ok((engine.spawn()?, Self))
        }

        /// Only the engine itself can be ended here, which is the caller's to do.
        pub fn kill(&mut self) {}
    }
}
