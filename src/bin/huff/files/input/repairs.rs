//! Remembering that the library made up for damage with parity, so that the user can be told.

use std::sync::{Arc, Mutex};

use huf::Options;

use super::Input;

/// The offset of the first such damage since it was last taken.
#[derive(Clone, Default)]
pub struct RepairNotice(Arc<Mutex<Option<u64>>>);

impl RepairNotice {
    pub fn attach(&self, options: Options) -> Options {
        let first = Arc::clone(&self.0);
        options.on_repair(move |offset| _ = first.lock().map(|mut it| *it.get_or_insert(offset)))
    }

    pub fn take(&self) -> Option<u64> {
        self.0.lock().ok()?.take()
    }

    pub fn warn(&self, archive: &Input) {
        if let Some(offset) = self.take() {
            let (name, fix) = (&archive.source.name, format!("huff repair {}", archive.argument()));
            warning!(
                "{name}: damaged at offset {offset}, which its parity made up for; run `{fix}`"
            );
        }
    }
}
