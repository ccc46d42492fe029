//! Everything that depends on the operating system.
//!
//! Two choices are made here. Descriptors, owners, modes and signals come from `unix` or
//! `windows`; unnamed files, ACLs and the other extras come from `linux` or `not_linux`.

#[allow(unsafe_code, reason = "stable Rust has no safe way to learn of a failed allocation")]
mod allocator;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(not(target_os = "linux"))]
mod not_linux;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub use allocator::Allocator;
#[cfg(target_os = "linux")]
pub use linux::*;
#[cfg(not(target_os = "linux"))]
pub use not_linux::*;
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;
