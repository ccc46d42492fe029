//! The `huff` command, tested through the real binary with faults brought about for real.
//!
//! The faults need Linux: `/dev/full`, `/proc` and seccomp filters.

#![cfg(target_os = "linux")]

mod attributes;
mod backup_page;
mod backups;
mod bad_input;
mod base;
mod chains;
mod changing_source;
mod convert;
mod defaults;
mod descriptors;
mod existing_output;
mod faults;
mod forged;
mod gzip_form;
mod help;
mod limits;
mod list;
mod long;
mod many_files;
mod members;
mod neighbours;
mod other_flags;
mod pass_through;
mod permissions;
mod pipes;
mod range;
mod recover;
mod repair;
mod round_trip;
mod signals;
mod sizes;
mod slips;
#[path = "../samples/strict.rs"]
mod strict;
mod support;
mod tables;
mod terminal;
mod usage;
mod verify;
