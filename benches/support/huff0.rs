//! huff0, the Huffman coder inside zstd, in the blocks that zstd gives it. It has no checksum.

use super::Coder;
use std::ffi::{c_int, c_uint};
use std::ptr::null_mut;

const BLOCK: usize = 128 << 10;
const TABLE_LOG: c_uint = 11;
const MAX_TABLE_LOG: u32 = 12;
const WORKSPACE: usize = 16 << 10;

// The `zstd` crate links these, though it does not declare them.
use zstd as _;

unsafe extern "C" {
    fn HUF_compress4X_repeat(
        out: *mut u8,
        out_size: usize,
        input: *const u8,
        size: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut u64,
        workspace_size: usize,
        old_table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;

    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        out: *mut u8,
        size: usize,
        coded: *const u8,
        coded_size: usize,
        workspace: *mut u64,
        workspace_size: usize,
        flags: c_int,
    ) -> usize;
}

fn bmi2_flag() -> c_int {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("bmi2").into();
    #[cfg(not(target_arch = "x86_64"))]
    0
}

#[derive(Default)]
pub struct Huff0 {
    coded: Vec<u8>,
    /// The coded size of each block: 1 for a run, and its own size if it is stored.
    sizes: Vec<usize>,
}

impl Coder for Huff0 {
    fn name(&self) -> String {
        "huff0".to_owned()
    }

    fn encode(&mut self, original: &[u8]) -> usize {
        self.coded.resize(original.len() + 2 * BLOCK, 0);
        self.sizes.clear();
        let (mut workspace, mut end) = ([0; WORKSPACE / 8], 0);
        for block in original.chunks(BLOCK) {
            let out = &mut self.coded[end..];
            // SAFETY: each pointer comes with the size of its buffer, and the old table is optional.
            let mut size = unsafe {
                HUF_compress4X_repeat(
                    out.as_mut_ptr(),
                    out.len(),
                    block.as_ptr(),
                    block.len(),
                    255,
                    TABLE_LOG,
                    workspace.as_mut_ptr(),
                    WORKSPACE,
                    null_mut(),
                    null_mut(),
                    bmi2_flag(),
                )
            };
            if size == 0 || size >= block.len() {
                size = block.len();
                out[..size].copy_from_slice(block);
            }
            self.sizes.push(size);
            end += size;
        }
        end
    }

    fn decode(&mut self, out: &mut Vec<u8>) {
        let (mut workspace, mut table) = ([0; WORKSPACE / 8], [0; 1 + (1 << MAX_TABLE_LOG)]);
        let mut rest = &self.coded[..];
        for (block, &size) in out.chunks_mut(BLOCK).zip(&self.sizes) {
            let coded = rest.split_off(..size).unwrap();
            if size == block.len() {
                block.copy_from_slice(coded);
            } else if size == 1 {
                block.fill(coded[0]);
            } else {
                table[0] = MAX_TABLE_LOG * 0x0100_0001;
                // SAFETY: each pointer comes with the size of its buffer; the table states its own.
                let decoded = unsafe {
                    HUF_decompress4X_hufOnly_wksp(
                        table.as_mut_ptr(),
                        block.as_mut_ptr(),
                        block.len(),
                        coded.as_ptr(),
                        size,
                        workspace.as_mut_ptr(),
                        WORKSPACE,
                        bmi2_flag(),
                    )
                };
                assert_eq!(decoded, block.len());
            }
        }
    }
}
