//! Which arguments are inputs, and where their outputs go.

use std::path::PathBuf;

use super::WrongUsage;
use crate::files::{Direction, Plan, Replace, STANDARD_STREAM, Suffix, USUAL_SUFFIX};

// Where outputs go, and what becomes of the files that are there already.
#[derive(clap::Args)]
pub struct Placement {
    /// Write to FILE
    #[arg(short, long, value_name = "FILE", conflicts_with = "stdout")]
    pub output: Option<PathBuf>,
    /// Write to stdout; every argument is then an input
    #[arg(short = 'c', long, alias = "to-stdout")]
    pub stdout: bool,
    /// Replace an output; allow archives on a terminal
    #[arg(short, long)]
    pub force: bool,
    /// Remove each source once its output is safely on disk
    #[arg(long = "rm", overrides_with = "keep")]
    pub remove: bool,
    /// Keep each source (the default)
    #[arg(short, long)]
    keep: bool,
    /// Write long runs of zeros out, rather than leave holes
    #[arg(long, hide = true)]
    no_sparse: bool,
    #[command(flatten)]
    pub naming: Naming,
}

#[derive(clap::Args)]
pub struct Naming {
    /// End the names of archives with SUFFIX instead of .huf
    #[arg(short = 'S', long, default_value = USUAL_SUFFIX, hide_default_value = true)]
    #[arg(allow_hyphen_values = true)]
    pub suffix: Suffix,
}

// The files of a command that takes an input and an output, or else several inputs.
#[derive(clap::Args)]
pub struct Operands {
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Every argument is an input, with its output beside it
    #[arg(short, long, conflicts_with = "output", requires = "files")]
    pub multiple: bool,
    /// Like -m, and go through folders, following no symlinks
    #[arg(short, long, conflicts_with = "output", requires = "files")]
    pub recursive: bool,
    #[arg(skip)]
    pub is_gzip_form: bool,
}

impl Placement {
    /// Sorts the files into inputs and output.
    pub fn plan(&self, direction: Direction, operands: &Operands) -> Result<Plan, WrongUsage> {
        let Operands { ref files, multiple, recursive, is_gzip_form } = *operands;
        let Self { ref output, stdout, force, remove, .. } = *self;
        let all_inputs = stdout || multiple || recursive;
        let (inputs, output, replace) = match &files[..] {
            [input, second] if !all_inputs && output.is_none() => {
                let replace = match direction {
                    Direction::Compress => Replace::OnlyArchives,
                    _ => Replace::NoArchives { has_multiple_flag: true },
                };
                (vec![input.clone()], Some(second.clone()), replace)
            }
            [_, _, ..] if !all_inputs || output.is_some() => {
                let advice =
                    "with -m and no -o each input gets its own, and -c writes all to stdout";
                return Err(WrongUsage(format!(
                    "too many files for one input and one output; {advice}"
                )));
            }
            files => {
                let to_stdout = stdout || direction == Direction::Extract;
                let replace = match output {
                    Some(_) => Replace::Anything,
                    None if recursive => Replace::OnlyFiles,
                    None => Replace::NoDisks,
                };
                let output = output.clone().or(to_stdout.then(|| STANDARD_STREAM.into()));
                (or_stdin(files), output, replace)
            }
        };
        Ok(Plan {
            direction,
            inputs,
            input_ids: Default::default(),
            output,
            replace,
            suffix: self.naming.suffix.clone(),
            pass_through: false,
            holes: !self.no_sparse,
            parity: None,
            skips_archives: is_gzip_form && !force,
            is_live: false,
            recursive,
            force,
            remove,
        })
    }
}

/// The files given, or stdin if there are none.
pub fn or_stdin(files: &[PathBuf]) -> Vec<PathBuf> {
    if files.is_empty() { vec![STANDARD_STREAM.into()] } else { files.to_vec() }
}
