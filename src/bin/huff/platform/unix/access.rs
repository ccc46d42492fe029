//! Owners and modes.

use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

use crate::platform::{Acl, set_acl};

const SET_USER_ID: u32 = 0o4000;
const SET_GROUP_ID: u32 = 0o2000;

pub fn mode(metadata: &Metadata) -> u32 {
    metadata.mode() & 0o7777
}

pub fn owner_and_group(metadata: &Metadata) -> (u32, u32) {
    (metadata.uid(), metadata.gid())
}

/// Gives `file`, now described by `own`, the group, ACL and mode of `source`, but only the
/// `allowed` bits. Where one of them cannot carry over, nobody gets more than the source allowed.
pub fn copy_access(
    source: &Metadata,
    acl: Option<&Acl>,
    allowed: u32,
    file: &File,
    own: &Metadata,
) -> io::Result<()> {
    let mut mode = mode(source) & allowed;
    // Setting an ACL would grant, for a moment, what `allowed` takes away.
    let keeps_acl = mode == self::mode(source);
    let has_group = own.gid() == source.gid() || fchown(file, None, Some(source.gid())).is_ok();
    if !has_group {
        // Under another group, allow only what the source allowed its group and others alike.
        let common = (mode >> 3) & mode & 0o7;
        mode = (mode & 0o5700) | (common << 3) | common;
    }
    // Without its ACL a mode misleads: the group's bits are only a limit, and the ACL may shut out
    // some of the others.
    if (acl.is_some() && !(has_group && keeps_acl)) || set_acl(file, acl).is_err() {
        mode &= !0o077;
    }
    if own.uid() != source.uid() {
        mode &= !SET_USER_ID;
    }
    if acl.is_none() && mode == self::mode(own) {
        return Ok(());
    }
    file.set_permissions(Permissions::from_mode(mode))
}

/// Gives `file` the owner of `source`, where that is allowed. It comes last, because a process that
/// may give a file away need not be allowed to change, link or rename it afterwards.
pub fn copy_owner(source: &Metadata, file: &File, own: &Metadata) {
    if own.uid() == source.uid() {
        return;
    }
    let Ok(before) = file.metadata() else { return };
    let mode = mode(&before) | (mode(source) & SET_USER_ID);
    // A change of owner clears these two bits.
    if fchown(file, Some(source.uid()), None).is_ok() && mode & (SET_USER_ID | SET_GROUP_ID) != 0 {
        let _ = file.set_permissions(Permissions::from_mode(mode));
    }
}
