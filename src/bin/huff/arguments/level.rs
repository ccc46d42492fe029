//! The flags `-1` to `-9`, of which the last one given counts.

use clap::{Arg, ArgAction};

const FLAGS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

#[derive(clap::Args)]
#[command(args = FLAGS.into_iter().zip('1'..).map(flag))]
pub struct LevelFlags {
    /// The number of the flag that counts
    #[arg(value_parser = clap::value_parser!(u8).range(1..=9))]
    #[arg(long, hide = true, default_value_ifs = FLAGS.map(|id| (id, "true", id)))]
    pub level: Option<u8>,
}

fn flag((id, digit): (&'static str, char)) -> Arg {
    let flag = Arg::new(id).short(digit).action(ArgAction::SetTrue).overrides_with_all(FLAGS);
    match digit {
        '1' => flag.long("fast").help("Plain Huffman coding, as fast as it goes"),
        '2' => flag.help("Also adaptive codes and number planes"),
        '3' => flag.help("Also repeats and the columns of tables"),
        '4' => flag.help("Also words, the numbers in logs, and machine code (default)"),
        '9' => flag.long("best").help("Search hardest; -5 to -8 lie in between"),
        _ => flag.hide(true),
    }
}
