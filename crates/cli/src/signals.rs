//! Turning the signals that ask a process to end into an orderly stop.

use std::ffi::c_int;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::exit::{Exit, Failure, Result};

/// A handler cannot be taken back, so the process has one set, which [`Signals`] switches on.
static HANDLERS: LazyLock<io::Result<Handlers>> = LazyLock::new(Handlers::register);

#[derive(Default)]
struct Handlers {
    raised: Arc<AtomicBool>,
    number: Arc<AtomicUsize>,
    released: Arc<AtomicBool>,
}

impl Handlers {
    fn register() -> io::Result<Self> {
        let handlers = Self::default();
        for signal in [SIGINT, SIGTERM].into_iter().chain(warning_signals()) {
            flag::register_conditional_default(signal, handlers.released.clone())?;
            flag::register_usize(signal, handlers.number.clone(), signal as usize)?;
            flag::register(signal, handlers.raised.clone())?;
        }
        // A file past its size limit then fails to write like any other, instead of killing us.
        #[cfg(unix)]
        flag::register(libc::SIGXFSZ, Arc::default())?;
        Ok(handlers)
    }
}

/// While this exists, a signal asks the work to stop. Afterwards it ends the process as usual.
/// There is one at a time.
pub(crate) struct Signals(&'static Handlers);

impl Signals {
    pub(crate) fn catch() -> Result<Self> {
        let handlers = HANDLERS
            .as_ref()
            .map_err(|error| Failure::System(format!("cannot catch signals: {error}")))?;
        // Whoever held them before has seen the last signal, and none can be caught in between.
        if handlers.released.load(SeqCst) {
            handlers.raised.store(false, SeqCst);
            handlers.released.store(false, SeqCst);
        }
        Ok(Self(handlers))
    }

    pub(crate) fn flag(&self) -> Arc<AtomicBool> {
        self.0.raised.clone()
    }

    pub(crate) fn has_come(&self) -> bool {
        self.0.raised.load(SeqCst)
    }

    /// The exit code for the signal that came, if one did.
    pub(crate) fn release(self) -> Option<Exit> {
        self.0.released.store(true, SeqCst);
        self.has_come().then(|| Exit::Signal(self.0.number.load(SeqCst) as u8))
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        self.0.released.store(true, SeqCst);
    }
}

/// A closed terminal, and what batch systems send before a limit ends a job. Those that our parent
/// ignores stay ignored, since that is how `nohup` works.
#[cfg(unix)]
fn warning_signals() -> impl Iterator<Item = c_int> {
    let signals = [libc::SIGHUP, libc::SIGUSR1, libc::SIGUSR2, libc::SIGXCPU];
    signals.into_iter().filter(|&signal| !is_ignored(signal))
}

#[cfg(not(unix))]
fn warning_signals() -> impl Iterator<Item = c_int> {
    std::iter::empty()
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with a null new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
