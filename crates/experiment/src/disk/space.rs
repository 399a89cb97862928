//! How much more a disk can take.

use std::path::Path;

/// The bytes that `folder` could come to hold: those in its files, and those still free. It need not
/// exist yet. `None` if the system will not say.
pub(crate) fn room_for(folder: &Path) -> Option<u64> {
    let files = folder.read_dir().into_iter().flatten().flatten();
    let held: u64 = files.filter_map(|file| Some(file.metadata().ok()?.len())).sum();
    let folder = std::path::absolute(folder).ok()?;
    Some(held + free_bytes(folder.ancestors().find(|path| path.is_dir())?)?)
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn free_bytes(folder: &Path) -> Option<u64> {
    use std::os::unix::ffi::OsStrExt;

    let path = std::ffi::CString::new(folder.as_os_str().as_bytes()).ok()?;
    let mut facts = std::mem::MaybeUninit::<libc::statvfs>::uninit();
    // SAFETY: the path ends in a zero, and `facts` is read only after the call has filled it.
    let facts = unsafe {
        (libc::statvfs(path.as_ptr(), facts.as_mut_ptr()) == 0).then(|| facts.assume_init())
    }?;
    // Some network file systems report no size at all.
    (facts.f_blocks > 0).then_some((facts.f_bavail as f64 * facts.f_frsize as f64) as u64)
}

#[cfg(windows)]
#[allow(unsafe_code)]
fn free_bytes(folder: &Path) -> Option<u64> {
    use std::os::windows::ffi::OsStrExt;
    use std::ptr::null_mut;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetDiskFreeSpaceExW(
            path: *const u16,
            ours: *mut u64,
            all: *mut u64,
            free: *mut u64,
        ) -> i32;
    }
    let (path, mut ours): (Vec<u16>, u64) =
        (folder.as_os_str().encode_wide().chain([0]).collect(), 0);
    // SAFETY: the path ends in a zero, and the totals that are not wanted may be null.
    let done = unsafe { GetDiskFreeSpaceExW(path.as_ptr(), &raw mut ours, null_mut(), null_mut()) };
    (done != 0).then_some(ours)
}
