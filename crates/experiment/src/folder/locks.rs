//! Who may work in a run folder. The locks are the operating system's, so they die with their
//! process and never go stale.

use std::time::Duration;

use queens_driver::{Control, Shard};

use super::layout::{Site, WORKSPACE};
use crate::disk::Lock;
use crate::error::{Context, Result, usage};

/// The pauses between two tries for a turn grow within these bounds.
const PAUSE: [Duration; 2] = [Duration::from_millis(1), Duration::from_millis(50)];

impl Site {
    /// Waits until no other process is claiming work or changing the manifest, and keeps them out
    /// until the result is dropped. `None` if `control` halts first.
    pub(crate) fn take_turn(&self, control: &Control) -> Result<Option<Lock>> {
        let mut pause = PAUSE[0];
        loop {
            let turn = self.try_lock("turn")?;
            if turn.is_some() || control.halt().is_some() {
                return Ok(turn);
            }
            std::thread::sleep(pause);
            pause = (2 * pause).min(PAUSE[1]);
        }
    }

    /// Claims a shard, or the whole run. Only other shards of the same K may be at work.
    pub(super) fn claim(&self, shard: Option<Shard>, control: &Control) -> Result<Option<Lock>> {
        let Some(_turn) = self.take_turn(control)? else { return Ok(None) };
        let claim = |name: &str| {
            self.try_lock(name)?.ok_or_else(|| {
                usage!(
                    "another process is already running this work in {}; wait for it, or stop it",
                    self.path.display()
                )
            })
        };
        let sibling = shard.map(|shard| format!("-of-{}.claim", shard.of()));
        for name in self.names(&self.path.join(WORKSPACE))?.iter().filter_map(|name| name.to_str())
        {
            if name.ends_with(".claim") && !sibling.as_ref().is_some_and(|end| name.ends_with(end))
            {
                claim(name)?;
            }
        }
        let own = shard.zip(sibling).map(|(shard, end)| format!("shard-{}{end}", shard.index()));
        claim(own.as_deref().unwrap_or("whole.claim")).map(Some)
    }

    fn try_lock(&self, name: &str) -> Result<Option<Lock>> {
        let path = self.path.join(WORKSPACE).join(name);
        self.disk.try_lock(&path).cannot("lock", &path)
    }
}
