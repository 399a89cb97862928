//! The entry in a file's footer that ties it to its run, and holds the checksum of the whole file.
//!
//! It is `sealed:RUN:PART:JOB:CHECKSUM`, each as 16 hexadecimal digits. The checksum is XXH3 of every
//! byte of the file, with zeros for its own digits. Files of format 1 have no seal.

use std::io::{self, Write};
use std::ops::Range;

use xxhash_rust::xxh3::Xxh3;

pub(super) const KEY: &str = "queens.seal";
const MARK: &str = "sealed";
const DIGITS: usize = 16;
const LENGTH: usize = MARK.len() + 4 * (1 + DIGITS);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Seal {
    /// The key of the run's settings.
    pub(crate) run: u64,
    /// The same in all the files of a part, and in no other.
    pub(crate) id: u64,
    pub(crate) first_job: u64,
}

impl Seal {
    /// With zeros for the checksum.
    pub(super) fn text(self) -> String {
        let Self { run, id, first_job } = self;
        format!("{MARK}:{run:016x}:{id:016x}:{first_job:016x}:{:016x}", 0)
    }

    /// The seal in the last bytes of a file, and where in them the checksum stands.
    pub(super) fn find(tail: &[u8]) -> Option<(Self, Range<usize>)> {
        let at = tail.windows(MARK.len()).rposition(|bytes| bytes == MARK.as_bytes())?;
        let text = str::from_utf8(tail.get(at..at + LENGTH)?).ok()?;
        let mut numbers = text.split(':').skip(1).map(|hex| u64::from_str_radix(hex, 16).ok());
        let seal =
            Self { run: numbers.next()??, id: numbers.next()??, first_job: numbers.next()?? };
        Some((seal, at + LENGTH - DIGITS..at + LENGTH))
    }
}

/// Writes into `tail` the checksum of a file whose earlier bytes went into `hash`.
pub(super) fn stamp(hash: &mut Xxh3, tail: &mut [u8], digits: Range<usize>) {
    tail[digits.clone()].fill(b'0');
    hash.update(tail);
    tail[digits].copy_from_slice(format!("{:016x}", hash.digest()).as_bytes());
}

/// Passes a file on while hashing it, but holds back its end until the checksum is known.
pub(super) struct Sealer<W> {
    sink: W,
    hash: Box<Xxh3>,
    tail: Option<Vec<u8>>,
}

impl<W: Write> Sealer<W> {
    pub(super) fn new(sink: W) -> Self {
        Self { sink, hash: Box::default(), tail: None }
    }

    /// Call before the footer is written.
    pub(super) fn hold(&mut self) {
        self.tail = Some(Vec::new());
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        let mut tail = self.tail.unwrap_or_default();
        let (_, digits) = Seal::find(&tail).ok_or(io::ErrorKind::InvalidInput)?;
        stamp(&mut self.hash, &mut tail, digits);
        self.sink.write_all(&tail)
    }
}

impl<W: Write> Write for Sealer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.tail {
            Some(tail) => tail.write(bytes),
            None => self.sink.write(bytes).inspect(|&taken| self.hash.update(&bytes[..taken])),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
