//! Everything that depends on the operating system.
//!
//! Two choices are made here. Owners, modes and signals come from `unix` or `not_unix`; unnamed
//! files and the other short cuts come from `linux` or `not_linux`.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(not(target_os = "linux"))]
mod not_linux;
#[cfg(not(unix))]
mod not_unix;
#[cfg(unix)]
mod unix;

#[cfg(target_os = "linux")]
pub use linux::*;
#[cfg(not(target_os = "linux"))]
pub use not_linux::*;
#[cfg(not(unix))]
pub use not_unix::*;
#[cfg(unix)]
pub use unix::*;
