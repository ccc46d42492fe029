//! What a person sees on stderr: messages, progress, and names made safe to print.

pub mod failure;
pub mod progress;
pub mod report;
pub mod text;
