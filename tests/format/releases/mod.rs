//! The archives in `tests/releases`, which the real encoder of each release wrote. They are frozen:
//! every later release must open them, so do not change or remove one.
//!
//! To add a release, give it a row in `RELEASES`, see that `inputs.rs` has something for each of
//! its models, and run `HUF_FREEZE=path/to/huff cargo test --test format releases::`.

mod freeze;
mod inputs;

use std::collections::BTreeSet;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Once;
use std::{env, fs};

use huf::Model::{self, Bytes, Code, Deltas, Fields, Planes, Repeats, Slots, Words};
use huf::{Base, Decompressor, Options};

use crate::library::{Decoders, first_predictor, models, starts_with_utf16, table};
use crate::reference::{self, Lengths, crc};

struct Release {
    version: &'static str,
    archives: usize,
    models: &'static [Model],
    narrows_utf16: bool,
    /// Each model that has predictors, with each of them.
    predictors: &'static [(u8, u8)],
}

const RELEASES: [Release; 5] = [
    Release {
        version: "0.1.0",
        archives: 26,
        models: &[Bytes, Planes, Repeats],
        narrows_utf16: false,
        predictors: &[],
    },
    Release {
        version: "0.2.0",
        archives: 26,
        models: &[Bytes, Planes, Repeats, Fields],
        narrows_utf16: true,
        predictors: &[],
    },
    Release {
        version: "0.3.0",
        archives: 36,
        models: &[Bytes, Planes, Repeats, Fields, Words, Slots, Code, Model::Base, Deltas],
        narrows_utf16: true,
        predictors: &[(6, 0), (6, 1), (11, 0), (11, 1)],
    },
    Release {
        version: "0.4.0",
        archives: 39,
        models: &[Bytes, Planes, Repeats, Fields, Words, Slots, Code, Model::Base, Deltas],
        narrows_utf16: true,
        predictors: &[(6, 0), (6, 1), (11, 0), (11, 1)],
    },
    Release {
        version: "0.5.0",
        archives: 42,
        models: &[Bytes, Planes, Repeats, Fields, Words, Slots, Code, Model::Base, Deltas],
        narrows_utf16: true,
        predictors: &[(6, 0), (6, 1), (11, 0), (11, 1)],
    },
];

/// The shared table, which the release trained.
const TABLE: &str = "table.huft";

/// The base of the archives that need one.
const BASE: &str = "base.bin";

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/releases")
}

/// An archive's name ends with its original's size and CRC, so that originals need not be kept.
fn ending_for(original: &[u8]) -> String {
    format!(".{}.{:08x}.huf", original.len(), crc(original))
}

impl Release {
    fn folder(&self) -> PathBuf {
        static FREEZE: Once = Once::new();
        if let Some(huff) = env::var_os("HUF_FREEZE") {
            FREEZE.call_once(|| freeze::add_release(huff.as_ref()));
        }
        root().join(self.version)
    }

    fn table(&self) -> Lengths {
        reference::read_table(&fs::read(self.folder().join(TABLE)).unwrap()).unwrap()
    }

    fn base(&self) -> Vec<u8> {
        fs::read(self.folder().join(BASE)).unwrap_or_default()
    }

    /// Each with its path.
    fn archives(&self) -> Vec<(String, Vec<u8>)> {
        let paths = fs::read_dir(self.folder()).unwrap().map(|entry| entry.unwrap().path());
        let read = |path: PathBuf| (path.display().to_string(), fs::read(path).unwrap());
        paths.filter(|path| !path.ends_with(TABLE) && !path.ends_with(BASE)).map(read).collect()
    }
}

#[test]
fn each_release_has_archives_in_every_model_that_it_writes() {
    for release in RELEASES {
        let (archives, version) = (release.archives(), release.version);
        assert_eq!(archives.len(), release.archives, "{version}");
        let used: BTreeSet<Model> = archives.iter().flat_map(|(_, bytes)| models(bytes)).collect();
        assert_eq!(used, release.models.iter().copied().collect(), "{version}");
        let mut wide = archives.iter().filter(|(path, _)| path.contains("utf-16"));
        assert_eq!(wide.any(|(_, bytes)| starts_with_utf16(bytes)), release.narrows_utf16);
        let alone = archives
            .iter()
            .filter(|(_, bytes)| huf::decompress(bytes).is_ok_and(|it| !it.is_empty()));
        let predictors = BTreeSet::from_iter(alone.filter_map(|(_, bytes)| first_predictor(bytes)));
        assert_eq!(Vec::from_iter(predictors), release.predictors, "{version}");
        assert!(archives.iter().map(|(_, bytes)| bytes.len()).sum::<usize>() < 200_000);
    }
    assert_eq!(fs::read_dir(root()).unwrap().count(), RELEASES.len());
}

#[test]
fn every_archive_opens_whole_by_range_and_in_a_rescue() {
    for release in RELEASES {
        let mut decoders = Decoders::with_base(Some(release.table()), &release.base());
        let options = Options::new().table(table(&release.table())).base(Base::new(release.base()));
        let mut decompressor = Decompressor::new(&options);
        for (path, archive) in release.archives() {
            let original = decoders.agreed_verdict(&path, &archive).expect(&path);
            assert!(path.ends_with(&ending_for(&original)), "{path}");

            let (start, mut part) = (original.len() / 3 * 2, Vec::new());
            let range = start as u64..original.len() as u64;
            decompressor.decompress_range_seeking(Cursor::new(&archive), range, &mut part).unwrap();
            assert!(part == original[start..], "{path}");

            let mut saved = Cursor::new(Vec::new());
            let recovery = decompressor.recover(&archive[..], &mut saved).unwrap();
            assert!(recovery.lost.is_empty() && saved.into_inner() == original, "{path}");
        }
    }
}
