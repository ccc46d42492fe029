//! Mending a group by what is left of its record.

use super::{LABEL, Label, Shape, code};
use crate::wire::checksum;

/// How a group was damaged.
#[derive(Clone, Copy)]
pub(crate) struct Damage {
    /// The bytes of the group that were wrong.
    pub bytes: usize,
    /// The shards that were lost, those of the parity included.
    pub shards: usize,
}

/// Makes `group` match the checksum in `label`, which is any intact one of its record. The record
/// may be damaged or cut short. Where that cannot be done, `group` is left as it was.
pub(crate) fn mend(group: &mut [u8], record: &[u8], label: &Label) -> Option<Damage> {
    let (shape, shard_size) = (label.shape, label.shape.shard_size());
    let (fragments, parity): (Vec<_>, Vec<_>) = (0..shape.packets())
        .map(|number| intact_parts(record, number, label).unwrap_or_default())
        .unzip();
    let usable = parity.iter().flatten().count();
    let mut damage = Damage { bytes: 0, shards: shape.packets() - usable };
    if checksum(group) == label.group_checksum {
        return Some(damage);
    }
    let lost: Vec<bool> = match shard_checksums(shape, &fragments) {
        Some(sums) => group
            .chunks(shard_size)
            .zip(sums.as_chunks().0)
            .map(|(shard, &sum)| checksum(shard) != u32::from_le_bytes(sum))
            .collect(),
        // A burst that took half of the record can have reached only the end of the group.
        None => (0..shape.shards()).map(|number| number + usable >= shape.shards()).collect(),
    };
    let count = lost.iter().filter(|&&is_lost| is_lost).count();
    if count > usable {
        return None;
    }
    let shards = group.chunks(shard_size).zip(&lost);
    let before: Vec<Option<Vec<u8>>> =
        shards.map(|(shard, is_lost)| is_lost.then(|| shard.to_vec())).collect();
    let is_mended = code::restore(group, shard_size, &lost, &parity).is_some()
        && checksum(group) == label.group_checksum;

    for (shard, before) in group.chunks_mut(shard_size).zip(before) {
        match before {
            Some(before) if is_mended => {
                let bytes = before.iter().zip(shard).filter(|(old, new)| old != new).count();
                damage =
                    Damage { bytes: damage.bytes + bytes, shards: damage.shards + bytes.min(1) };
            }
            Some(before) => shard.copy_from_slice(&before),
            None => {}
        }
    }
    is_mended.then_some(damage)
}

type Part<'a> = Option<&'a [u8]>;

/// The fragment and the shard of a packet, each if it matches its checksum.
fn intact_parts<'a>(
    record: &'a [u8],
    number: usize,
    known: &Label,
) -> Option<(Part<'a>, Part<'a>)> {
    let Label { shape, group_checksum, .. } = *known;
    let packet = record.get(number * shape.packet_size()..)?;
    let label = Label::read(packet)
        .ok()
        .filter(|it| (it.shape, it.number, it.group_checksum) == (shape, number, group_checksum))?;
    Some(parts_after(&label, packet))
}

fn parts_after<'a>(label: &Label, packet: &'a [u8]) -> (Part<'a>, Part<'a>) {
    let part = |range, sum| packet.get(range).filter(|&bytes: &&[u8]| checksum(bytes) == sum);
    let middle = LABEL + label.shape.fragment_size();
    (
        part(LABEL..middle, label.fragment_checksum),
        part(middle..label.shape.packet_size(), label.shard_checksum),
    )
}

/// Whether the packet that starts with this label has its whole fragment and shard.
pub(crate) fn is_intact_packet(label: &Label, packet: &[u8]) -> bool {
    matches!(parts_after(label, packet), (Some(_), Some(_)))
}

fn shard_checksums(shape: Shape, fragments: &[Part]) -> Option<Vec<u8>> {
    let (needed, size) = (shape.needed_fragments(), shape.fragment_size());
    let mut checksums = vec![0; needed * size];
    code::restore(&mut checksums, size, &vec![true; needed], fragments).map(|()| checksums)
}
