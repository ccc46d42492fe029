//! Scanning a tar: the library finds the same members as the reference, and the same faults.

use huf::{Decompressor, Error, Level, Options};

use crate::builder::tar::{END, GNU, Header, file, hard_link, long, member, pax, sparse};
use crate::library::{compress, members_seeking, shown, shown_member};
use crate::reference::{Members, scan};
use crate::samples::Random;

/// Asserts that both of the library's scans agree with the reference's, and gives that.
fn agreed_scan(name: &str, tar: &[u8]) -> Members {
    let scanned = scan(tar);
    let options = Options::new().level(Level::new(1).unwrap()).block_size(1000 + tar.len() / 4);
    let (archive, mut members) = (compress(tar, &options), Vec::new());
    let each = |member: &huf::Member| members.push(shown_member(member));
    let streamed = Decompressor::new(&options).list_members(&archive[..], each).map(|()| members);
    for result in [streamed, members_seeking(&options, &archive)] {
        let agrees = match &result {
            Ok(members) => scanned.verdict.is_ok() && *members == shown(&scanned.valid),
            Err(error) => scanned.verdict.is_err() && matches!(error, Error::BadTar { .. }),
        };
        assert!(
            agrees,
            "{name}: {:?} and {:?} against {result:?}",
            scanned.verdict,
            shown(&scanned.valid)
        );
    }
    scanned
}

fn sized(size: &[u8]) -> Vec<u8> {
    Header::new(b'0', "sized", 0).with(124, size).and(b"123456789")
}

fn extended(records: &[u8]) -> Vec<u8> {
    [member(b'x', "pax", records), file("short", b"text")].concat()
}

/// Each is one member, and the string is its name.
pub fn valid() -> Vec<(String, Vec<u8>)> {
    let (full, deep) = ("n".repeat(100), "deep/".repeat(120));
    let prefixed = || Header::new(b'0', "name", 0).with(345, b"prefix");
    let (short, link) = (|| file("short", b"text"), || hard_link("link", "short"));
    let x = |records: &[&str]| pax(b'x', records);
    [
        ("plain", vec![file("plain", &[7; 513])]),
        (&full[..], vec![file(&full, &[])]),
        ("", vec![file("", b"text")]),
        ("prefix/name", vec![prefixed().and(&[])]),
        ("name", vec![prefixed().with(257, GNU).and(&[])]),
        ("name", vec![prefixed().with(257, &[0; 8]).and(&[])]),
        ("name", vec![prefixed().with(263, b"01").and(&[])]),
        ("é", vec![Header::new(b'0', "é", 0).summed_as(|byte| (byte as i8).into(), &[])]),
        ("sized", vec![sized(b"\x80\0\0\0\0\0\0\0\0\0\0\x09")]),
        ("sized", vec![sized(b"        11 \0")]),
        ("sized", vec![sized(b"000000000011")]),
        ("sized", vec![sized(b"11\0garbage")]),
        ("folder/", vec![Header::new(b'5', "folder/", 4096).and(&[])]),
        ("folder/", vec![x(&["size=9"]), member(b'5', "folder/", &[])]),
        ("symbolic", vec![member(b'2', "symbolic", b"text")]),
        ("unknown", vec![member(b'Z', "unknown", b"text")]),
        ("link", vec![Header::new(b'1', "link", 9).with(157, full.as_bytes()).and(&[])]),
        ("link", vec![x(&["size=9"]), Header::new(b'1', "link", 0).and(b"123456789")]),
        ("link", vec![x(&["linkpath=far/away"]), link()]),
        (&deep, vec![long(b'L', &deep), short()]),
        (&deep, vec![long(b'K', &deep[5..]), long(b'L', &deep), link()]),
        ("short", vec![long(b'K', "unused"), short()]),
        ("cut", vec![long(b'L', "cut\0off"), short()]),
        ("second", vec![long(b'L', "first"), long(b'L', "second"), short()]),
        ("second", vec![long(b'L', "first"), x(&["path=second"]), short()]),
        ("second", vec![x(&["path=first"]), long(b'L', "second"), short()]),
        ("second", vec![x(&["path=first", "path=second"]), short()]),
        ("first", vec![x(&["path=first"]), x(&["mtime=1"]), short()]),
        ("link", vec![x(&["linkpath=first"]), long(b'K', "second"), link()]),
        ("a=b\nc", vec![x(&["comment=\n\n", "path=a=b\nc"]), short()]),
        ("cut", vec![x(&["path=cut\0off"]), short()]),
        ("short", vec![x(&["path="]), short()]),
        ("short", vec![long(b'L', "first"), x(&["path="]), short()]),
        ("short", vec![x(&["GNU.sparse.name=", "path=made/up"]), short()]),
        ("link", vec![x(&["linkpath="]), link()]),
        ("link", vec![long(b'K', "first"), long(b'K', ""), link()]),
        ("name", vec![extended(b"13 path=name\n\0\0")]),
        ("name", vec![extended(b"13 path=name\n\x0013 path=late\n")]),
        ("short", vec![long(b'L', ""), short()]),
        ("short", vec![x(&[]), short()]),
        ("big", vec![x(&["size=600"]), Header::new(b'0', "big", 1).and(&[7; 600])]),
        ("big", vec![x(&["size=600"]), long(b'L', "big"), Header::new(b'0', "", 1).and(&[7; 600])]),
        ("real", vec![x(&["GNU.sparse.name=real", "path=made/up"]), short()]),
        ("real", vec![x(&["path=made/up", "GNU.sparse.name=real"]), short()]),
        ("real", vec![x(&["GNU.sparse.name=real"]), x(&["path=made/up"]), short()]),
        ("second", vec![x(&["GNU.sparse.name=first"]), long(b'L', "second"), short()]),
        ("holes", vec![sparse("holes", 0, b"text")]),
        ("holes", vec![sparse("holes", 1, &[])]),
        ("holes", vec![sparse("holes", 3, &[7; 600])]),
        ("no-map", vec![Header::new(b'S', "no-map", 0).with(482, &[1]).and(&[])]),
        ("pax", vec![pax(b'g', &["path=unused", "size=9999"])]),
        ("global", vec![long(b'L', "global"), member(b'g', "pax", b"no records")]),
    ]
    .map(|(name, pieces)| (name.to_string(), pieces.concat()))
    .into()
}

#[test]
fn every_kind_of_member() {
    let last = file("last", b"text");
    for (number, (name, member)) in valid().into_iter().enumerate() {
        for end in [&[][..], &END, &[&END[..], b"anything"].concat()] {
            let scanned = agreed_scan(
                &format!("member {number} {name:.20}"),
                &[&member, &last, end].concat(),
            );
            let names = Vec::from_iter(scanned.valid.iter().map(|member| &member.name[..]));
            assert_eq!((scanned.verdict, names), (Ok(()), vec![name.as_bytes(), b"last"]));
        }
    }
}

#[test]
fn every_rule_of_a_member() {
    let named = |size| [member(b'L', "long", &vec![b'n'; size]), file("short", &[])].concat();
    for (name, tar, is_valid) in [
        ("an extension and zeros", [&long(b'L', "name")[..], &END].concat(), true),
        ("the largest extension", named(2_097_152), true),
        ("a larger extension", named(2_097_153), false),
        ("an extension alone", long(b'L', "name"), false),
        ("too few zeros", vec![0; 511], false),
        ("no checksum", Header::new(b'0', "name", 0).0.to_vec(), false),
        ("a wrong checksum", Header::new(b'0', "name", 0).with(148, b"1").0.to_vec(), false),
        ("no size", Header::new(b'0', "name", 0).with(124, &[0; 12]).and(&[]), false),
        ("no size of a folder", Header::new(b'5', "name", 0).with(124, &[0; 12]).and(&[]), false),
        ("a size that is not octal", sized(b"00000000009"), false),
        ("a size with a space inside", sized(b"00000011 11"), false),
        ("a negative size", sized(&[0xFF; 12]), false),
        ("a size of 2^64 - 1", sized(b"\x80\0\0\0\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF"), false),
        ("a pax size that is no number", extended(b"12 size=4x4\n"), false),
        ("an empty pax size", extended(b"8 size=\n"), false),
        ("a record that is too short", extended(b"9 path=name\n"), false),
        ("a record that is too long", extended(b"99 path=name\n"), false),
        ("a record of length 0", extended(b"0 path=name\n"), false),
        ("a record with no length", extended(b"path=name\n"), false),
        ("a record with no value", extended(b"7 path\n"), false),
        ("a record with no line feed", extended(b"13 path=name!"), false),
        ("a plus sign", sized(b"+11\0"), false),
        ("a record one byte too short", extended(b"+11 size=+4\n"), false),
        ("signs in a record", extended(b"+12 size=+4\n"), false),
        ("a tab", sized(b"\t11\r\0"), false),
        ("a vertical tab", sized(b"\x0B11\0"), false),
        ("an empty key", extended(b"5 =a\n"), true),
        ("a record after a bad one", extended(b"7 path\n13 path=name\n"), false),
    ] {
        assert_eq!(agreed_scan(name, &tar).verdict.is_ok(), is_valid, "{name}");
    }
}

#[test]
fn an_empty_original_is_no_tar() {
    assert!(agreed_scan("nothing", &[]).verdict.is_err());
}

#[test]
fn a_size_in_base_256_has_no_bits_above_the_64th() {
    for high in [b"\x80\0\0\x01", b"\x81\0\0\0", b"\xFF\xFF\xFF\xFF"] {
        let tar = sized(&[&high[..], &9u64.to_be_bytes()].concat());
        assert!(agreed_scan(&format!("{high:02X?}"), &tar).verdict.is_err());
    }
}

#[test]
fn any_flag_but_0_continues_a_sparse_map() {
    for place in [512 + 504, 482] {
        let mut tar = sparse("holes", 2, b"text");
        tar[place] = b'1';
        let tar = Header(tar[..512].try_into().unwrap()).and(&tar[512..]);
        assert_eq!(agreed_scan(&format!("31 at {place}"), &tar).valid[0].extent, 0..2048);
    }
}

#[test]
fn a_cut_is_an_error_unless_it_is_between_members() {
    for (name, member) in valid() {
        for size in (1..member.len()).filter(|size| [0, 1, 511].contains(&(size % 512))) {
            assert!(
                agreed_scan(&format!("{name:.20}, cut to {size}"), &member[..size])
                    .verdict
                    .is_err(),
                "{name}, cut to {size}"
            );
        }
    }
}

#[test]
fn mutated_members_with_mended_checksums_give_the_same_scan() {
    let (mut random, mut accepted) = (Random(1), [0; 2]);
    for (number, (_, member)) in valid().into_iter().enumerate() {
        for _ in 0..60 {
            let mut tar = [&member[..], &file("last", b"text"), &END].concat();
            // The size, the type, the magic, the flag of a sparse map, and the start of any records.
            let fields = [124..136, 156..157, 257..265, 482..483, 512..540];
            let field = &fields[random.below(fields.len())];
            let place = field.start + random.below(field.len());
            tar[place] = random.choices(b"\0\0 \n=+-01578LKxgS\x80\xFF", 1)[0];
            // The high bytes of a size in base 256, and the flag of a sparse map, have their own tests.
            if tar[124] >= 0x80 && tar[124..128] != [0x80, 0, 0, 0] || tar[482] > 1 {
                continue;
            }
            let header = Header(tar[..512].try_into().unwrap()).and(&[]);
            tar[..512].copy_from_slice(&header);
            let name = format!("member {number} with {:02X} at {place}", tar[place]);
            accepted[usize::from(agreed_scan(&name, &tar).verdict.is_ok())] += 1;
        }
    }
    assert!(accepted.iter().all(|&count| count > 200), "{accepted:?}");
}
