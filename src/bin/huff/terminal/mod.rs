//! What a person sees on stderr: messages, progress, and names made safe to print.

/// Says what the user will want to know, even in a script, unless `-q` was given.
macro_rules! note {
    ($($text:tt)*) => { $crate::terminal::report::note(format_args!($($text)*)) };
}

macro_rules! warning {
    ($($text:tt)*) => { note!("warning: {}", format_args!($($text)*)) };
}

pub mod progress;
pub mod report;
pub mod stderr;
pub mod text;
