//! Tars: their window, their catalogue, and taking members out.

use crate::seeking::Meter;
use crate::{MIB, at_level, blocks_of, compressed, samples};
use huf::{Base, Compressor, Decompressor, Encoder, Error, Member, Options};
use std::io::{Cursor, Read, Write};
use std::sync::LazyLock;

pub fn tar_of<N: AsRef<str>>(files: impl IntoIterator<Item = (N, Vec<u8>)>) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, content) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        builder.append_data(&mut header, name.as_ref(), &content[..]).unwrap();
    }
    builder.into_inner().unwrap()
}

/// 12,000 members with long names, in 35 MB. Their entries make two pieces.
pub fn files() -> Vec<(String, Vec<u8>)> {
    let text = samples::text(8 * MIB);
    let name = |number| format!("srv/{}/{}/file-{number}", number / 100, "deep/".repeat(22));
    Vec::from_iter(
        (0..12_000).map(|n| (name(n).replace("//", "/"), text[n * 600..][..n % 2500].to_vec())),
    )
}

static LARGE: LazyLock<(Vec<u8>, Vec<u8>)> = LazyLock::new(|| {
    let tar = tar_of(files());
    assert!(tar.len() > 32 * MIB);
    (compressed(&at_level(3).parity(1), &tar), tar)
});

pub fn members(options: &Options, archive: &[u8]) -> huf::Result<Vec<Member>> {
    let mut members = Vec::new();
    let each = |member: &Member| members.push(member.clone());
    Decompressor::new(options).list_members_seeking(Cursor::new(archive), each).map(|()| members)
}

fn scanned(archive: &[u8]) -> huf::Result<Vec<Member>> {
    let mut members = Vec::new();
    Decompressor::new(&Options::new())
        .list_members(archive, |it| members.push(it.clone()))
        .map(|()| members)
}

fn extracted(archive: &[u8], names: &[&str]) -> huf::Result<Vec<(String, Vec<u8>)>> {
    let mut part = Vec::new();
    Decompressor::new(&Options::new()).extract_members(Cursor::new(archive), names, &mut part)?;
    let mut part = tar::Archive::new(&part[..]);
    let read = |entry: std::io::Result<tar::Entry<_>>| {
        let (mut entry, mut content) = (entry.unwrap(), Vec::new());
        entry.read_to_end(&mut content).unwrap();
        (String::from_utf8(entry.path_bytes().to_vec()).unwrap(), content)
    };
    Ok(part.entries().unwrap().map(read).collect())
}

fn catalogue_headers(archive: &[u8]) -> Vec<usize> {
    Vec::from_iter((0..archive.len() - 4).filter(|&at| archive[at..].starts_with(b"\x89Hc\x9c")))
}

#[test]
fn a_tar_of_more_than_one_block_gets_a_window_unless_something_speaks_against_it() {
    let file = samples::noise(3 * MIB);
    let tar = tar_of([("a", file.clone()), ("b", samples::text(2 * MIB)), ("c", file.clone())]);
    let window = |options: Options, input: &[u8]| {
        huf::list(Cursor::new(compressed(&options, input))).unwrap().window
    };
    assert!(compressed(&at_level(3), &tar).len() < 4 * MIB + MIB / 2);
    assert_eq!(window(at_level(4), &tar), Some(64 << 20));
    assert_eq!(window(at_level(1).long(20), &tar), Some(1 << 20));
    for options in [
        at_level(2),
        at_level(3).no_long(),
        at_level(3).rsyncable(true),
        at_level(3).max_window(1 << 20),
    ] {
        assert_eq!(window(options, &tar), None);
    }
    assert_eq!([&tar[1..], &tar[..3 * MIB]].map(|it| window(at_level(3), it)), [None; 2]);
    let mut limited = Compressor::new(&at_level(3).max_window(1 << 20));
    assert!(limited.compress_stream(&tar[..], std::io::sink()).unwrap().lacks_window);
}

#[test]
fn the_catalogue_gives_what_a_scan_does_and_reads_little() {
    let (archive, tar) = &*LARGE;
    let listing = huf::list(Cursor::new(archive)).unwrap();
    assert!(listing.has_catalogue && listing == huf::list_blocks(&archive[..], |_| {}).unwrap());
    assert_eq!(catalogue_headers(archive).len(), 3);
    let listed = members(&Options::new(), archive).unwrap();
    assert!(listed == scanned(archive).unwrap());
    assert!(listed.iter().map(|it| &it.name[..]).eq(files().iter().map(|it| it.0.as_bytes())));
    assert!(huf::decompress(archive).unwrap() == *tar);

    let (mut meter, wanted) = (Meter(Cursor::new(archive), 0), &files()[100..200]);
    Decompressor::new(&Options::new())
        .extract_members(&mut meter, &["srv/1"], std::io::sink())
        .unwrap();
    assert!(meter.1 < archive.len() / 4 && extracted(archive, &["./srv/1/"]).unwrap() == wanted);
}

#[test]
fn every_way_to_write_gives_the_same_catalogue() {
    let ((archive, tar), options) = (&*LARGE, at_level(3).parity(1).threads(2));
    let mut encoder = Encoder::with_options(Vec::new(), &options);
    tar.chunks(100_003).for_each(|chunk| encoder.write_all(chunk).unwrap());
    let (mut stored, read_at) =
        (Vec::new(), |buffer: &mut [u8], at: u64| (&tar[at as usize..]).read(buffer));
    Compressor::new(&options).compress_at(read_at, tar.len() as u64, &mut stored).unwrap();
    assert!(encoder.finish().unwrap() == *archive && stored == *archive);
}

#[test]
fn a_damaged_catalogue_changes_no_answer() {
    let archive = compressed(&at_level(1), &LARGE.1);
    let (expected, headers) = (scanned(&archive).unwrap(), catalogue_headers(&archive));
    for place in [headers[0] + 50, headers[1] + 5, headers[1] + 50, headers[2]] {
        let mut damaged = archive.clone();
        damaged[place] ^= 1;
        assert!(
            members(&Options::new(), &damaged).unwrap() == expected
                && scanned(&damaged).unwrap() == expected
        );
        assert!(extracted(&damaged, &["srv/119"]).unwrap() == files()[11_900..]);
        assert!(
            Decompressor::new(&Options::new().check_parity(true))
                .decompress(&damaged, &mut Vec::new())
                .is_err()
        );
        assert!(
            Decompressor::new(&Options::new())
                .recover(&damaged[..], std::io::empty())
                .unwrap()
                .is_complete()
        );
    }
}

#[test]
fn a_tar_that_turns_to_garbage_is_compressed_exactly_and_listed_as_far_as_it_goes() {
    let (mut tar, all) = (LARGE.1.clone(), scanned(&LARGE.0).unwrap());
    let offset = all[11_900].extent.start;
    tar[offset as usize + 10] ^= 1;
    let cut = all[11_999].extent.end as usize - 1;
    for (input, faulty) in [(&tar[..], offset), (&LARGE.1[..cut], cut as u64), (&tar[1..], 0)] {
        let archive = compressed(&at_level(1), input);
        assert!(huf::decompress(&archive).unwrap() == input);
        for outcome in [members(&Options::new(), &archive), scanned(&archive)] {
            assert!(matches!(outcome, Err(Error::BadTar { offset }) if offset == faulty));
        }
    }
}

#[test]
fn a_hard_link_brings_its_target_and_a_name_all_its_members() {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, content) in
        [("a/x", "first"), ("a/y", "->a/x"), ("b/z", "->a/y"), ("a/x", "second"), ("ab", "")]
    {
        let mut header = tar::Header::new_ustar();
        header.set_size(content.len() as u64);
        match content.strip_prefix("->") {
            Some(target) => {
                header.set_size(0);
                header.set_entry_type(tar::EntryType::Link);
                builder.append_link(&mut header, name, target)
            }
            None => builder.append_data(&mut header, name, content.as_bytes()),
        }
        .unwrap();
    }
    let archive = huf::compress(&builder.into_inner().unwrap());
    let names = |wanted: &[&str]| {
        Vec::from_iter(extracted(&archive, wanted).unwrap().into_iter().map(|it| it.0))
    };
    assert_eq!(names(&["b"]), ["a/x", "a/y", "b/z"]);
    assert_eq!(names(&["a"]), ["a/x", "a/y", "a/x"]);
    assert_eq!(names(&["."]).len(), 5);
    assert!(
        matches!(extracted(&archive, &["ab", "aa"]), Err(Error::NoSuchMember { name }) if name == b"aa")
    );
}

#[test]
fn a_catalogue_never_makes_an_archive_pass_its_bound() {
    let noise = Vec::from_iter(samples::noise(34 * MIB).into_iter().map(|byte| byte.max(1)));
    let mut tar = Vec::new();
    for name in noise.chunks(2 * MIB) {
        let mut header = tar::Header::new_gnu();
        header.set_entry_type(tar::EntryType::GNULongName);
        header.set_size(name.len() as u64);
        header.set_cksum();
        tar.extend([header.as_bytes(), name, &tar_of([("x", Vec::new())])[..512]].concat());
    }
    let archive = compressed(&at_level(1), &tar);
    assert!(archive.len() <= at_level(1).compress_bound(tar.len()));
    assert_eq!(members(&Options::new(), &archive).unwrap().len(), 17);
}

#[test]
fn a_recovery_names_the_members_that_it_lost() {
    let all = scanned(&LARGE.0).unwrap();
    for tar in [&LARGE.1[..], &LARGE.1[..all[3000].extent.start as usize]] {
        let mut archive = compressed(&at_level(1).block_size(100_000), tar);
        let block = blocks_of(&archive).swap_remove(33);
        archive[block.compressed_offset as usize + 50] ^= 1;
        let recovery =
            Decompressor::new(&Options::new()).recover(&archive[..], std::io::empty()).unwrap();
        let hit = all.iter().filter(|it| it.extent.start < 3_400_000 && it.extent.end > 3_300_000);
        // Without a catalogue, only a header from before the gap can name a member.
        let known = hit.take(if tar.len() > 32 * MIB { usize::MAX } else { 1 });
        assert_eq!(recovery.lost_members, Vec::from_iter(known.map(|it| it.name.clone())));
    }
}

#[test]
fn a_night_with_no_change_is_tiny_and_its_catalogue_opens_with_either_form_of_the_base() {
    let ((archive, tar), expected) = (&*LARGE, scanned(&LARGE.0).unwrap());
    let bases = [Base::new(archive.clone()).unpacked(&Options::new()), Base::new(tar.clone())];
    for base in &bases {
        let night = compressed(&at_level(4).base(base.clone()), tar);
        assert!(night.len() < tar.len() / 10_000, "{}", night.len());
        assert!(huf::list(Cursor::new(&night)).unwrap().has_catalogue);
        // With its blocks destroyed, only the catalogue can answer.
        let mut hollow = night.clone();
        blocks_of(&night)
            .iter()
            .for_each(|block| hollow[block.compressed_offset as usize + 45] ^= 1);
        for other in &bases {
            assert!(members(&Options::new().base(other.clone()), &hollow).unwrap() == expected);
        }
    }
}
