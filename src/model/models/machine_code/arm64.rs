//! ARM64: the targets of `BL`, which count instructions, and of `ADRP`, which count 4 KiB pages.

/// The bits that say what an instruction is never change, so both directions pick the same ones.
#[inline(always)]
pub(super) fn convert<const TO_ABSOLUTE: bool>(code: &mut [u8]) {
    let shift = |field: u32, by: u32| match TO_ABSOLUTE {
        true => field.wrapping_add(by),
        false => field.wrapping_sub(by),
    };
    for (index, bytes) in code.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let (word, index) = (u32::from_le_bytes(*bytes), index as u32);
        let call = word & 0xfc00_0000 | shift(word, index) & 0x03ff_ffff;
        // ADRP has its lowest two bits at 29, and the other 19 at 5.
        let page = shift(word >> 29 & 3 | word >> 3 & 0x1f_fffc, index >> 10);
        let address = word & 0x9f00_001f | (page & 3) << 29 | (page & 0x1f_fffc) << 3;
        let other = if word & 0x9f00_0000 == 0x9000_0000 { address } else { word };
        *bytes = if word >> 26 == 0b10_0101 { call } else { other }.to_le_bytes();
    }
}
