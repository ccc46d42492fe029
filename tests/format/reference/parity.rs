//! "Parity".

use super::erasure::recovery_shards;
use super::input::{Input, crc};
use super::{Verdict, must};

const MARKER: [u8; 4] = [0x89, 0x48, 0x70, 0x9C];
const LABEL: usize = 30;
const MAX_GROUP: usize = 42_991_616;

/// What a record is made from.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    pub bytes: &'a [u8],
    pub percent: u8,
    pub turn: u8,
}

/// The sizes in a record.
pub struct Sizes {
    pub shard: usize,
    pub shards: usize,
    pub packets: usize,
    pub fragment: usize,
    pub record: usize,
}

impl Sizes {
    pub fn new(g: usize, percent: u8, turn: u8) -> Sizes {
        let shard = (6..=12).map(|power| 1 << power).rfind(|s| s * s <= 16 * g).unwrap_or(64);
        let shards = g.div_ceil(shard);
        let share = (g * (10 * usize::from(percent) + 3) / 1000) as i64;
        let budget = share + [-69_632, 800, 66_336][usize::from(turn)];
        let packets = ((budget - 30 - 8 * shards as i64) / (shard as i64 + 94)).max(1) as usize;
        let fragment = (4 * shards).div_ceil(packets.div_ceil(2)).next_multiple_of(64);
        let bare = packets * (LABEL + fragment + shard) + LABEL;
        let record = if turn > 0 { bare } else { (g + bare).next_multiple_of(4096) - g };
        Sizes { shard, shards, packets, fragment, record }
    }
}

impl Group<'_> {
    pub fn sizes(self) -> Sizes {
        Sizes::new(self.bytes.len(), self.percent, self.turn)
    }

    pub fn record(self) -> Vec<u8> {
        let sizes = self.sizes();
        let crcs = self.bytes.chunks(sizes.shard).map(crc);
        let table: Vec<u8> = crcs.flat_map(u32::to_le_bytes).collect();
        let fragments = recovery_shards(&table, sizes.fragment, sizes.packets);
        let shards = recovery_shards(self.bytes, sizes.shard, sizes.packets);
        let (mut record, group_crc) = (Vec::new(), crc(self.bytes));
        for (number, (fragment, shard)) in fragments.into_iter().zip(shards).enumerate() {
            record.extend(self.label(number, [group_crc, crc(&fragment), crc(&shard)]));
            record.extend([fragment, shard].concat());
        }
        record.extend(self.label(sizes.packets, [group_crc, 0, 0]));
        record.resize(sizes.record, 0);
        record
    }

    pub fn label(self, number: usize, crcs: [u32; 3]) -> Vec<u8> {
        let mut label = [&MARKER[..], &[self.percent, self.turn]].concat();
        let fields = [self.bytes.len() as u32, number as u32].into_iter().chain(crcs);
        label.extend(fields.flat_map(u32::to_le_bytes));
        label.extend(crc(&label).to_le_bytes());
        label
    }
}

/// Reads the records of one frame.
pub struct Parity {
    percent: u8,
    group_start: usize,
    records: usize,
    checks_all: bool,
}

impl Parity {
    /// Reads the announcement of the frame at `start`, if it has one.
    pub fn announced(input: &mut Input, start: usize, checks_all: bool) -> Verdict<Option<Parity>> {
        if !input.is_at(&MARKER) {
            return Ok(None);
        }
        let mut label = read_label(input)?;
        let percent = label.u8()?;
        must((1..=100).contains(&percent), "the percentage is from 1 to 100")?;
        must(label.rest() == [0; 21], "the rest of the announcement is 0")?;
        Ok(Some(Parity { percent, group_start: start, records: 0, checks_all }))
    }

    /// Reads the record that may stand before a block, a piece or the end record.
    pub fn inner_record(&mut self, input: &mut Input) -> Verdict<()> {
        if input.is_at(&MARKER) { self.record(input, false) } else { Ok(()) }
    }

    pub fn record(&mut self, input: &mut Input, is_last: bool) -> Verdict<()> {
        let turn = match (is_last, self.records) {
            (false, _) => 0,
            (true, 0) => 1,
            (true, _) => 2,
        };
        self.records += 1;
        let group = Group { bytes: input.since(self.group_start), percent: self.percent, turn };
        must(group.bytes.len() <= MAX_GROUP, "a group is within the limit")?;
        let start = input.position();
        let mut label = read_label(input)?;
        must(label.u8()? == self.percent, "a label has the announced percentage")?;
        must(label.u8()? == turn, "a label has the turn of its record")?;
        must(label.u32()? as usize == group.bytes.len(), "a label has the size of its group")?;
        must(label.u32()? == 0, "the first label has the number 0")?;
        let rest = input.take(group.sizes().record - LABEL)?;
        let closing = group.label(group.sizes().packets, [label.u32()?, 0, 0]);
        must(!is_last || rest.ends_with(&closing), "the last record has its closing label")?;
        self.group_start = input.position();
        must(!self.checks_all || input.since(start) == group.record(), "a group fixes its record")
    }
}

/// Gives the fields between a label's marker and its last CRC.
fn read_label<'a>(input: &mut Input<'a>) -> Verdict<Input<'a>> {
    let label = input.take(LABEL - 4)?;
    must(label[..4] == MARKER, "a label starts with its marker")?;
    must(input.u32()? == crc(label), "a label matches its CRC")?;
    Ok(Input::new(&label[4..]))
}
