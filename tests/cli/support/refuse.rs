//! Having the kernel refuse system calls, as a failing disk or a simpler file system would.

use std::{env, panic, thread};

use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
    SeccompRule,
};

/// A system call, and the conditions under which it is refused; none means always.
pub type Call = (i64, Vec<SeccompRule>);

pub fn every(call: i64) -> Call {
    (call, Vec::new())
}

pub fn open_with(flags: i32) -> Call {
    let has_flags = SeccompCmpOp::MaskedEq(flags as u64);
    let condition = SeccompCondition::new(2, SeccompCmpArgLen::Dword, has_flags, flags as u64);
    (libc::SYS_openat, vec![SeccompRule::new(vec![condition.unwrap()]).unwrap()])
}

/// The start of a command line under which `call` fails with `errno`, for the file at `path` only.
pub fn failing_at(path: &str, call: &str, errno: &str) -> String {
    format!("strace -fqq -o /dev/null -P \"$(realpath {path})\" -e inject={call}:error={errno}")
}

/// Runs `work` on a thread for which, and for whose child processes, `calls` fail with `errno`.
pub fn refusing<T: Send>(calls: Vec<Call>, errno: i32, work: impl FnOnce() -> T + Send) -> T {
    let filter = SeccompFilter::new(
        calls.into_iter().collect(),
        SeccompAction::Allow,
        SeccompAction::Errno(errno as u32),
        env::consts::ARCH.try_into().unwrap(),
    );
    let program: BpfProgram = filter.unwrap().try_into().unwrap();
    let filtered = || {
        seccompiler::apply_filter(&program).unwrap();
        work()
    };
    thread::scope(|scope| scope.spawn(filtered).join().unwrap_or_else(|e| panic::resume_unwind(e)))
}

/// Runs `work` as on a file system that cannot make unnamed files.
pub fn without_unnamed_files<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    refusing(vec![open_with(libc::O_TMPFILE)], libc::EOPNOTSUPP, work)
}

/// Runs `test` with unnamed files, and again with the temporary names that stand in for them.
pub fn with_each_kind_of_draft(test: impl Fn() + Sync) {
    test();
    without_unnamed_files(&test);
}
