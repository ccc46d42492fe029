//! Having a release's own binary write its folder of archives.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::{BASE, TABLE, ending_for, inputs, root};
use crate::samples;

/// Does nothing if that release has a folder already.
pub fn add_release(huff: &Path) {
    let huff = std::path::absolute(huff).unwrap();
    let banner = Command::new(&huff).arg("--version").output().unwrap().stdout;
    let folder = root().join(str::from_utf8(&banner).unwrap().split_whitespace().nth(1).unwrap());
    if folder.exists() {
        return;
    }
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(BASE), &inputs::weights()[0]).unwrap();
    let run = |line: &str, original: &[u8]| {
        fs::write(folder.join("original"), original).unwrap();
        let status = Command::new(&huff).args(line.split(' ')).current_dir(&folder).status();
        assert!(status.unwrap().success(), "{line}");
        fs::remove_file(folder.join("original")).unwrap();
    };
    run(&format!("train original -o {TABLE}"), &samples::records(20_000));
    for (name, flags, original) in inputs::all() {
        run(&format!("compress {flags} original {name}{}", ending_for(&original)), &original);
    }
}
