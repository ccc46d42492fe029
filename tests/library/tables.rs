//! Shared tables, in archives and for bare messages.

use crate::{compressed, samples};
use huf::{Counts, Decompressor, Error, Options, Table};

fn trained_on(sample: &[u8]) -> Table {
    let mut counts = Counts::new();
    counts.add(sample);
    Table::train(&counts)
}

const EVENT: &[u8] = br#"{"ID":40172,"XYZ":[0.25,117.5,-3.75],"OK":1}"#;

#[test]
fn short_english_needs_no_table_of_its_own() {
    assert!(huf::compress(b"Eerie eyes seen near lake.").len() <= 28);
    let prose =
        b"The river had risen in the night, and by morning the lower fields were under a foot of \
                  brown water. ";
    assert!(prose.len() == 100 && huf::compress(prose).len() <= 75);
}

#[test]
fn an_archive_needs_the_very_table_that_it_used() {
    let (table, other) = (trained_on(EVENT), trained_on(b"something else"));
    let archive = compressed(&Options::new().table(table.clone()), EVENT);
    assert!(archive.len() < huf::compress(EVENT).len());
    let mut out = Vec::new();
    let mut read_with =
        |options: Options| Decompressor::new(&options).decompress(&archive, &mut out);
    assert!(
        matches!(read_with(Options::new()), Err(Error::MissingTable { id }) if id == table.id())
    );
    let wrong = read_with(Options::new().table(other.clone()));
    assert!(
        matches!(wrong, Err(Error::WrongTable { needed, given }) if (needed, given) == (table.id(), other.id()))
    );
    read_with(Options::new().table(table)).unwrap();
    assert_eq!(out, EVENT);
}

#[test]
fn a_table_that_does_not_help_is_not_used() {
    let text = samples::text(5000);
    assert_eq!(compressed(&Options::new().table(trained_on(EVENT)), &text), huf::compress(&text));
}

#[test]
fn a_table_file_comes_back_and_any_damage_shows() {
    for table in [trained_on(EVENT), trained_on(b""), trained_on(b"a"), Table::english()] {
        let bytes = table.to_bytes();
        assert_eq!(Table::from_bytes(&bytes).unwrap(), table);
        for bit in 0..8 * bytes.len() {
            let mut flipped = bytes.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            assert!(
                Table::from_bytes(&flipped).is_err()
                    && Table::from_bytes(&bytes[..bit / 8]).is_err()
            );
        }
    }
}

#[test]
fn a_message_takes_its_codewords_and_one_bit_and_allocates_nothing() {
    let (mut coded, mut message) = (Vec::with_capacity(2 * 300 + 16), Vec::with_capacity(300));
    let buffers = (coded.as_ptr(), coded.capacity(), message.as_ptr(), message.capacity());
    for table in [trained_on(EVENT), trained_on(b"a"), Table::english()] {
        for (_, input) in (0..=300).flat_map(samples::all) {
            table.encode(&input, &mut coded);
            let bits: usize =
                input.iter().map(|&byte| usize::from(table.lengths()[usize::from(byte)])).sum();
            assert_eq!(coded.len(), bits / 8 + 1);
            table.decode(&coded, &mut message).unwrap();
            assert_eq!(message, input);
        }
    }
    assert_eq!((coded.as_ptr(), coded.capacity(), message.as_ptr(), message.capacity()), buffers);
}

#[test]
fn a_message_that_stops_inside_a_codeword_is_refused() {
    let mut message = vec![1];
    for coded in [&[][..], &[0], &[0x55, 0], &[0b111], &[0xff]] {
        assert!(matches!(Table::english().decode(coded, &mut message), Err(Error::BadMessage)));
        assert!(message.is_empty());
    }
}
