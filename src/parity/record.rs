//! Writing the record for a group.

use super::{Label, Shape, Turn, code};
use crate::wire::{Sink, checksum};

/// `group` must not be empty.
pub(crate) fn write_record(group: &[u8], percent: u8, turn: Turn, out: &mut Sink) {
    let shape = Shape { size: group.len(), percent, turn };
    let (shard_size, fragment_size, packets) =
        (shape.shard_size(), shape.fragment_size(), shape.packets());
    let mut checksums: Vec<u8> =
        group.chunks(shard_size).flat_map(|shard| checksum(shard).to_le_bytes()).collect();
    checksums.resize(shape.needed_fragments() * fragment_size, 0);
    let fragments = code::encode(&checksums, fragment_size, packets);
    let shards = code::encode(group, shard_size, packets);

    let group_checksum = checksum(group);
    let closing = (&[][..], &[][..]);
    let contents = fragments.chunks(fragment_size).zip(shards.chunks(shard_size)).chain([closing]);
    for (number, (fragment, shard)) in contents.enumerate() {
        let [fragment_checksum, shard_checksum] = [fragment, shard].map(checksum);
        Label { shape, number, group_checksum, fragment_checksum, shard_checksum }.write(out);
        out.put(fragment);
        out.put(shard);
    }
    out.append(shape.padding()).fill(0);
}
