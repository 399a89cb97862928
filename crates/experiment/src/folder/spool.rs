//! The points of a long trace, kept on disk until their chain ends.
//!
//! Each point has a fixed size and place. So a job that goes back to its checkpoint, or that two
//! processes run at once, only writes the same bytes again.

use std::io::{self, Read};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use crate::disk::{Cursor, Handle};
use crate::tables::sweep::TraceRow;
use crate::tables::{BATCH_ROWS, wrong};

const POINT_BYTES: usize = 32;

/// How much of a spool a checkpoint builds on.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Extent {
    pub(super) points: u64,
    checksum: u64,
}

#[derive(Clone)]
pub(crate) struct Spool {
    file: Handle,
    points: u64,
    hash: Box<Xxh3>,
}

impl Spool {
    pub(super) fn new(file: Handle) -> Self {
        Self { file, points: 0, hash: Box::default() }
    }

    /// Continues after `extent`, or fails if the file does not begin with just those points.
    pub(super) fn resume(file: Handle, extent: Extent) -> io::Result<Self> {
        if file.size()? < extent.points.saturating_mul(POINT_BYTES as u64) {
            return Err(wrong("it is too short"));
        }
        let mut spool = Self { points: extent.points, ..Self::new(file) };
        spool.chunks().try_for_each(|chunk| chunk.map(|chunk| spool.hash.update(&chunk)))?;
        match spool.hash.digest() == extent.checksum {
            true => Ok(spool),
            false => Err(wrong("it does not match its checksum")),
        }
    }

    pub(super) fn append(&mut self, points: impl Iterator<Item = TraceRow>) -> io::Result<()> {
        let words = points.flat_map(|point| {
            [point.step, point.energy, point.best_energy, point.beta.unwrap_or(f64::NAN).to_bits()]
        });
        let bytes: Vec<u8> = words.flat_map(u64::to_le_bytes).collect();
        self.file.write_at(self.bytes(), &bytes)?;
        self.hash.update(&bytes);
        self.points += (bytes.len() / POINT_BYTES) as u64;
        Ok(())
    }

    /// Makes the points so far outlive a crash.
    pub(super) fn sync(&self) -> io::Result<Extent> {
        self.file.sync().map(|()| Extent { points: self.points, checksum: self.hash.digest() })
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.points * POINT_BYTES as u64
    }

    fn chunks(&self) -> impl Iterator<Item = io::Result<Vec<u8>>> + use<> {
        let (mut file, end) = (Cursor::new(self.file.clone(), 0), self.bytes());
        (0..end).step_by(BATCH_ROWS * POINT_BYTES).map(move |start| {
            let mut chunk = vec![0; (end - start).min((BATCH_ROWS * POINT_BYTES) as u64) as usize];
            file.read_exact(&mut chunk).map(|()| chunk)
        })
    }

    /// All its points, some at a time. The last item is an error if they have changed on disk.
    pub(crate) fn points(&self) -> impl Iterator<Item = io::Result<Vec<TraceRow>>> {
        let (mut hash, mut left) = (Xxh3::new(), self.bytes());
        self.chunks().map(move |chunk| {
            let chunk = chunk?;
            hash.update(&chunk);
            left -= chunk.len() as u64;
            if left == 0 && hash.digest() != self.hash.digest() {
                return Err(wrong("a trace changed while it waited in checkpoints/"));
            }
            let points = chunk.as_chunks::<8>().0.as_chunks::<4>().0.iter().map(|words| {
                let [step, energy, best_energy, beta] = words.map(u64::from_le_bytes);
                let beta = Some(f64::from_bits(beta)).filter(|beta| !beta.is_nan());
                TraceRow { step, energy, best_energy, beta }
            });
            Ok(points.collect())
        })
    }
}
