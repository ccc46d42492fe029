//! Stores a new version of a price list as its difference from the old one.
//!
//!     cargo run --example base

use huf::{Base, Compressor, Decompressor, Options};

fn main() -> huf::Result<()> {
    let line = |item: u64| format!("item {item} costs {}\n", item.pow(3) % 99_991);
    let old: String = (0..20_000).map(line).collect();
    let new: String = old.replace("item 1234 costs", "item 1234 now costs");

    // `Base::stored` takes a file instead, and reads it only as needed.
    let options = Options::new().base(Base::new(old));
    let mut archive = Vec::new();
    Compressor::new(&options).compress(new.as_bytes(), &mut archive);
    let alone = huf::compress(new.as_bytes());
    println!("{} bytes alone, {} against the old version", alone.len(), archive.len());

    // Reading the archive takes the very same base.
    let mut restored = Vec::new();
    Decompressor::new(&options).decompress(&archive, &mut restored)?;
    assert_eq!(restored, new.as_bytes());
    Ok(())
}
