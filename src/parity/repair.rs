//! Repairing a group from what is left of its record.

use super::{LABEL, Label, Shape, code};
use crate::wire::checksum;
use std::ops::Range;

/// How a group was damaged.
#[derive(Default)]
pub(crate) struct Damage {
    /// The number of bytes of the group that were wrong, and the shards that held them.
    pub bytes: usize,
    pub places: Vec<Range<usize>>,
    /// The number of shards that were lost, those of the parity included.
    pub shards: usize,
}

/// Whether a `record` that has just been written restores its `group` after the greatest loss that
/// it is meant to cover. If not, `group` may be left spoilt.
pub(crate) fn can_restore(group: &mut [u8], record: &[u8]) -> bool {
    let Ok(label) = Label::read(record) else { return false };
    let (shard_size, packets) = (label.shape.shard_size(), label.shape.packets());
    let is_of_group = label.shape.size == group.len() && label.group_checksum == checksum(group);
    group.chunks_mut(shard_size).take(packets).for_each(|shard| shard[0] ^= 1);
    is_of_group
        && repair(group, record, &label, packets).is_some_and(|it| it.shards == it.places.len())
}

/// Makes `group` match the checksum in `label`, which is any intact one of its record, by changing at
/// most `max_bytes`. The record may be damaged or cut short. On failure, `group` is left as it was.
pub(crate) fn repair(
    group: &mut [u8],
    record: &[u8],
    label: &Label,
    max_bytes: usize,
) -> Option<Damage> {
    let (shape, shard_size) = (label.shape, label.shape.shard_size());
    let parts_of = |number| {
        let packet = record.get(number * shape.packet_size()..)?;
        let own = Label::read(packet).ok().filter(|it| it.closing() == label.closing())?;
        (own.number == number).then(|| intact_parts(&own, packet))
    };
    let (fragments, parity): (Vec<_>, Vec<_>) =
        (0..shape.packets()).map(|number| parts_of(number).unwrap_or_default()).unzip();
    let usable = parity.iter().flatten().count();
    let mut damage = Damage { shards: shape.packets() - usable, ..Damage::default() };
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
    let size = group.len();
    let before: Vec<(Range<usize>, Vec<u8>)> = (0..lost.len())
        .filter(|&number| lost[number])
        .map(|number| number * shard_size..size.min((number + 1) * shard_size))
        .map(|place| (place.clone(), group[place].to_vec()))
        .collect();
    let is_restored = code::restore(group, shard_size, &lost, &parity).is_some()
        && checksum(group) == label.group_checksum;
    for (place, old) in &before {
        let wrong = old.iter().zip(&group[place.clone()]).filter(|(old, new)| old != new).count();
        damage.bytes += wrong;
        damage.places.extend((wrong > 0).then(|| place.clone()));
    }
    damage.shards += damage.places.len();
    if is_restored && damage.bytes <= max_bytes {
        return Some(damage);
    }
    before.into_iter().for_each(|(place, old)| group[place].copy_from_slice(&old));
    None
}

type Part<'a> = Option<&'a [u8]>;

/// The fragment and the shard of the packet that starts with `label`, each if it matches its checksum.
fn intact_parts<'a>(label: &Label, packet: &'a [u8]) -> (Part<'a>, Part<'a>) {
    let part = |range, sum| packet.get(range).filter(|&bytes: &&[u8]| checksum(bytes) == sum);
    let middle = LABEL + label.shape.fragment_size();
    let shard = part(middle..label.shape.packet_size(), label.shard_checksum);
    (part(LABEL..middle, label.fragment_checksum), shard)
}

/// Whether the packet that starts with this label has its whole fragment and shard.
pub(crate) fn is_intact_packet(label: &Label, packet: &[u8]) -> bool {
    matches!(intact_parts(label, packet), (Some(_), Some(_)))
}

fn shard_checksums(shape: Shape, fragments: &[Part]) -> Option<Vec<u8>> {
    let (needed, size) = (shape.needed_fragments(), shape.fragment_size());
    let mut checksums = vec![0; needed * size];
    code::restore(&mut checksums, size, &vec![true; needed], fragments).map(|()| checksums)
}
