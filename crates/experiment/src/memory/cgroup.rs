//! The memory that Linux's control groups leave to this process.
//!
//! Slurm, systemd and containers each put a process some levels down a tree of groups, and a limit
//! on any group above it applies. See `cgroups(7)`.

use std::fs;
use std::path::{Path, PathBuf};

/// One version of the interface, by the names that it uses.
struct Version {
    file_system: &'static str,
    /// Version 1 has a tree for each controller; version 2 has one tree, and names none.
    controller: Option<&'static str>,
    limit_file: &'static str,
    /// The key in `memory.stat` of what the group holds and cannot give back, unlike cached files.
    in_use: &'static str,
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: Some("memory"),
        limit_file: "memory.limit_in_bytes",
        in_use: "total_rss",
    },
    Version { file_system: "cgroup2", controller: None, limit_file: "memory.max", in_use: "anon" },
];

/// The bytes left under the tightest limit. `process` is our folder in `/proc`.
pub(super) fn room(process: &Path) -> Option<u64> {
    let read = |name| fs::read(process.join(name)).ok();
    let (groups, mounts) = (read("cgroup")?, read("mountinfo")?);
    let [groups, mounts] = [&groups, &mounts].map(|bytes| String::from_utf8_lossy(bytes));
    let room_in_tree = |version: &Version| {
        let group = version.own_group(&groups)?;
        let folders = mounts.lines().flat_map(|mount| version.folders(mount, group));
        folders.flatten().filter_map(|folder| version.room_in(&folder)).min()
    };
    VERSIONS.iter().filter_map(room_in_tree).min()
}

impl Version {
    /// From lines such as `4:cpu,memory:/slurm/job_7`.
    fn own_group<'a>(&self, groups: &'a str) -> Option<&'a Path> {
        groups.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            let wanted = self.controller.unwrap_or_default();
            controllers.split(',').any(|name| name == wanted).then(|| Path::new(group))
        })
    }

    /// The folders of `group` and of those above it, as far as this line of `mountinfo` shows them.
    /// A container may mount only its own branch.
    fn folders(&self, mount: &str, group: &Path) -> Option<Vec<PathBuf>> {
        let (place, kind) = mount.split_once(" - ")?;
        let (file_system, options) = (kind.split(' ').next()?, kind.rsplit(' ').next()?);
        let has = |controller| options.split(',').any(|option| option == controller);
        if file_system != self.file_system || !self.controller.is_none_or(has) {
            return None;
        }
        let mut paths = place.split(' ').skip(3).map(|path| path.replace("\\040", " "));
        let (branch, top) = (paths.next()?, PathBuf::from(paths.next()?));
        let below = group.strip_prefix(branch).ok()?;
        Some(below.ancestors().map(|level| top.join(level)).collect())
    }

    fn room_in(&self, folder: &Path) -> Option<u64> {
        let read = |name| fs::read_to_string(folder.join(name)).ok();
        let limit: u64 = read(self.limit_file)?.trim().parse().ok()?;
        let in_use = read("memory.stat").and_then(|lines| number_after(self.in_use, &lines));
        Some(limit.saturating_sub(in_use.unwrap_or(0)))
    }
}

/// The second word of the line whose first word is `key`.
pub(super) fn number_after(key: &str, lines: &str) -> Option<u64> {
    lines.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        words.next().filter(|&word| word == key).and_then(|_| words.next()?.parse().ok())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The room in a mock of `/proc/self` and its mounts, where `@` stands for the mock's folder.
    fn room_in(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text.replace('@', root.path().to_str().unwrap())).unwrap();
        }
        room(root.path())
    }

    #[test]
    fn a_limit_on_a_slurm_job_binds_its_tasks() {
        let files = [
            ("cgroup", "0::/slurm/job_7/step_0/task_0\n"),
            ("mountinfo", "30 23 0:26 / @/v2 rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"),
            ("v2/slurm/memory.max", "9000\n"),
            ("v2/slurm/job_7/memory.max", "5000\n"),
            ("v2/slurm/job_7/memory.stat", "anon_thp 7\nanon 1000\nfile 3000\n"),
            ("v2/slurm/job_7/step_0/task_0/memory.max", "max\n"),
            ("v2/slurm/job_8/memory.max", "10\n"),
        ];
        assert_eq!(room_in(&files), Some(4000));
    }

    #[test]
    fn version_1_is_read_from_the_tree_of_its_memory_controller() {
        let mounts = "1 0 0:1 / @/cpu rw - cgroup cgroup rw,cpu\n\
                      2 0 0:2 /pod @/my\\040memory rw - cgroup cgroup rw,blkio,memory\n";
        let files = [
            ("cgroup", "5:cpu:/\n4:blkio,memory:/pod/job\n0::/\n"),
            ("mountinfo", mounts),
            ("cpu/memory.limit_in_bytes", "10\n"),
            ("my memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("my memory/job/memory.limit_in_bytes", "5000\n"),
            ("my memory/job/memory.stat", "rss 1\ntotal_rss 2000\n"),
        ];
        assert_eq!(room_in(&files), Some(3000));
    }

    #[test]
    fn without_a_limit_there_is_no_answer() {
        let mounts = ("mountinfo", "30 23 0:26 / @/v2 rw - cgroup2 none rw\n");
        assert_eq!(room_in(&[("cgroup", "0::/a\n"), mounts, ("v2/a/memory.max", "max\n")]), None);
        assert_eq!(room_in(&[]), None);
    }
}
