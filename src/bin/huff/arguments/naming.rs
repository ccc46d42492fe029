//! What archives are called.

use crate::files::Suffix;

#[derive(clap::Args)]
pub struct Naming {
    /// End the names of archives with SUFFIX instead of .huf
    #[arg(short = 'S', long, default_value_t, hide_default_value = true)]
    #[arg(allow_hyphen_values = true)]
    pub suffix: Suffix,
}
