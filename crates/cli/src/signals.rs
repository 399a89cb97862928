//! Turning SIGINT, SIGTERM and SIGHUP into an orderly stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::exit::{Exit, Failure, Result};

/// While this exists, a signal asks the work to stop. Afterwards it ends the process as usual.
#[derive(Default)]
pub(crate) struct Signals {
    raised: Arc<AtomicBool>,
    number: Arc<AtomicUsize>,
    released: Arc<AtomicBool>,
}

impl Signals {
    pub(crate) fn catch() -> Result<Self> {
        let signals = Self::default();
        signals
            .register()
            .map_err(|error| Failure::System(format!("cannot catch signals: {error}")))?;
        Ok(signals)
    }

    fn register(&self) -> std::io::Result<()> {
        #[cfg(unix)]
        let hangup = (!is_ignored(libc::SIGHUP)).then_some(libc::SIGHUP);
        #[cfg(not(unix))]
        let hangup = None;
        for signal in [SIGINT, SIGTERM].into_iter().chain(hangup) {
            flag::register_conditional_default(signal, self.released.clone())?;
            flag::register_usize(signal, self.number.clone(), signal as usize)?;
            flag::register(signal, self.raised.clone())?;
        }
        // A file past its size limit then fails to write like any other, instead of killing us.
        #[cfg(unix)]
        flag::register(libc::SIGXFSZ, Arc::default())?;
        Ok(())
    }

    pub(crate) fn flag(&self) -> Arc<AtomicBool> {
        self.raised.clone()
    }

    /// The exit code for the signal that came, if one did.
    pub(crate) fn release(self) -> Option<Exit> {
        self.released.store(true, SeqCst);
        self.raised.load(SeqCst).then(|| Exit::Signal(self.number.load(SeqCst) as u8))
    }
}

/// `nohup` works by ignoring SIGHUP, and catching it would undo that.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with a null new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
