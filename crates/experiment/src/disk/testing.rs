//! A file system in memory, which fails when it is told to, and can forget what was not synced.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use itertools::Itertools;

use super::{Disk, DiskFile, Handle, Lock};

const EIO: i32 = 5;

/// What a file or folder holds: bytes, or names with the positions of their nodes.
#[derive(Clone, Debug, Default, PartialEq)]
struct Content {
    bytes: Arc<Vec<u8>>,
    entries: BTreeMap<OsString, usize>,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Node {
    now: Content,
    synced: Content,
}

#[derive(Debug, Default)]
struct State {
    /// The root comes first.
    nodes: Vec<Node>,
    operations: u64,
    failing: Option<u64>,
    /// The nodes as they were before each operation, if that is recorded.
    history: Option<Vec<Vec<Node>>>,
}

/// What is gone after a crash.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Loss {
    /// The process alone was killed.
    Nothing,
    /// Names were journalled, but not the bytes of files that were not synced.
    UnsyncedBytes,
    AllUnsynced,
}

/// It gives every lock to everyone.
#[derive(Clone, Debug)]
pub(crate) struct MemoryDisk(Arc<Mutex<State>>);

impl MemoryDisk {
    pub(crate) fn new() -> Self {
        Self::of(vec![Node::default()])
    }

    fn of(nodes: Vec<Node>) -> Self {
        Self(Arc::new(Mutex::new(State { nodes, ..State::default() })))
    }

    fn copy(&self, failing: Option<u64>, history: Option<Vec<Vec<Node>>>) -> Self {
        let nodes = self.0.lock().unwrap().nodes.clone();
        Self(Arc::new(Mutex::new(State { nodes, operations: 0, failing, history })))
    }

    /// A copy whose operation with this number, from 0, fails.
    pub(crate) fn failing(&self, operation: u64) -> Self {
        self.copy(Some(operation), None)
    }

    /// A copy that remembers enough for [`MemoryDisk::crashes`].
    pub(crate) fn recording(&self) -> Self {
        self.copy(None, Some(Vec::new()))
    }

    /// Every path, with the size of its file.
    pub(crate) fn files(&self) -> Vec<(PathBuf, usize)> {
        let (state, mut files) = (self.0.lock().unwrap(), Vec::new());
        let mut unvisited = vec![(PathBuf::new(), 0)];
        while let Some((path, node)) = unvisited.pop() {
            let Content { bytes, entries } = &state.nodes[node].now;
            unvisited.extend(entries.iter().map(|(name, &child)| (path.join(name), child)));
            files.push((path, bytes.len()));
        }
        files
    }

    pub(crate) fn operations(&self) -> u64 {
        self.0.lock().unwrap().operations
    }

    /// What a crash would have left before each operation and after the last, without repeats.
    pub(crate) fn crashes(&self, loss: Loss) -> Vec<Self> {
        let left = |Node { now, synced }: &Node| {
            let left = match loss {
                Loss::Nothing => now.clone(),
                Loss::UnsyncedBytes => Content { bytes: synced.bytes.clone(), ..now.clone() },
                Loss::AllUnsynced => synced.clone(),
            };
            Node { now: left.clone(), synced: left }
        };
        let state = self.0.lock().unwrap();
        let moments = state.history.iter().flatten().chain([&state.nodes]);
        let images = moments.map(|nodes| nodes.iter().map(left).collect_vec());
        images.dedup_by(|a, b| looks_the_same(a, b, 0)).map(Self::of).collect()
    }

    fn operate(&self) -> io::Result<MutexGuard<'_, State>> {
        let mut guard = self.0.lock().unwrap();
        let state = &mut *guard;
        state.history.iter_mut().for_each(|history| history.push(state.nodes.clone()));
        let fails = state.failing == Some(state.operations);
        state.operations += 1;
        if fails { Err(io::Error::from_raw_os_error(EIO)) } else { Ok(guard) }
    }
}

/// Whether all that can be reached from a node is the same.
fn looks_the_same(a: &[Node], b: &[Node], node: usize) -> bool {
    a[node] == b[node] && a[node].now.entries.values().all(|&child| looks_the_same(a, b, child))
}

impl State {
    fn find(&self, path: &Path) -> io::Result<usize> {
        let mut names = path.iter().filter(|&name| name != ".");
        let node = names.try_fold(0, |node, name| self.nodes[node].now.entries.get(name).copied());
        node.ok_or_else(|| ErrorKind::NotFound.into())
    }

    fn siblings(&mut self, path: &Path) -> io::Result<&mut BTreeMap<OsString, usize>> {
        let parent = self.find(path.parent().unwrap())?;
        Ok(&mut self.nodes[parent].now.entries)
    }

    fn add(&mut self, path: &Path) -> io::Result<usize> {
        let node = self.nodes.len();
        self.siblings(path)?.insert(path.file_name().unwrap().into(), node);
        self.nodes.push(Node::default());
        Ok(node)
    }

    fn sync(&mut self, node: usize) {
        self.nodes[node].synced = self.nodes[node].now.clone();
    }
}

impl Disk for MemoryDisk {
    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let state = self.operate()?;
        Ok(state.nodes[state.find(folder)?].now.entries.keys().cloned().collect())
    }

    fn open(&self, path: &Path) -> io::Result<Handle> {
        Ok(Arc::new(MemoryFile(self.clone(), self.operate()?.find(path)?)))
    }

    fn create(&self, path: &Path) -> io::Result<Handle> {
        let mut state = self.operate()?;
        Ok(Arc::new(MemoryFile(self.clone(), state.find(path).or_else(|_| state.add(path))?)))
    }

    fn create_folder(&self, path: &Path) -> io::Result<()> {
        let mut state = self.operate()?;
        match state.find(path) {
            Ok(_) => Err(ErrorKind::AlreadyExists.into()),
            Err(_) => state.add(path).map(drop),
        }
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        let mut state = self.operate()?;
        let node = state.find(from)?;
        if state.find(to).is_ok_and(|old| !state.nodes[old].now.entries.is_empty()) {
            return Err(ErrorKind::DirectoryNotEmpty.into());
        }
        state.siblings(to)?.insert(to.file_name().unwrap().into(), node);
        state.siblings(from)?.remove(from.file_name().unwrap());
        Ok(())
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        let removed = self.operate()?.siblings(path)?.remove(path.file_name().unwrap());
        removed.map(drop).ok_or_else(|| ErrorKind::NotFound.into())
    }

    fn sync_folder(&self, path: &Path) -> io::Result<()> {
        let mut state = self.operate()?;
        state.find(path).map(|node| state.sync(node))
    }

    fn try_lock(&self, _: &Path) -> io::Result<Option<Lock>> {
        self.operate().map(|_| Some(Box::new(()) as Lock))
    }
}

struct MemoryFile(MemoryDisk, usize);

impl DiskFile for MemoryFile {
    fn size(&self) -> io::Result<u64> {
        Ok(self.0.operate()?.nodes[self.1].now.bytes.len() as u64)
    }

    fn read_at(&self, at: u64, bytes: &mut [u8]) -> io::Result<usize> {
        let state = self.0.operate()?;
        io::Read::read(&mut state.nodes[self.1].now.bytes.get(at as usize..).unwrap_or(&[]), bytes)
    }

    fn write_at(&self, at: u64, bytes: &[u8]) -> io::Result<()> {
        let (mut state, end) = (self.0.operate()?, at as usize + bytes.len());
        let file = Arc::make_mut(&mut state.nodes[self.1].now.bytes);
        file.resize(file.len().max(end), 0);
        file[at as usize..end].copy_from_slice(bytes);
        Ok(())
    }

    fn sync(&self) -> io::Result<()> {
        self.0.operate().map(|mut state| state.sync(self.1))
    }
}
