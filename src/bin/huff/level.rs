//! The flags `-1` to `-9`, of which the last one given counts.

use clap::{Arg, ArgAction, ArgMatches, Command};
use huf::Level;

const FLAGS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

pub struct LevelFlags(pub Level);

impl clap::Args for LevelFlags {
    fn augment_args(command: Command) -> Command {
        command.args(FLAGS.into_iter().zip('1'..).map(|(id, digit)| {
            let flag = Arg::new(id).short(digit).action(ArgAction::SetTrue);
            let flag = flag.overrides_with_all(FLAGS);
            match digit {
                '1' => flag.long("fast").help("Plain Huffman coding, as fast as it goes"),
                '2' => flag.help("Also adaptive codes and number planes (default)"),
                '3' => flag.help("Also find repeats; -4 to -8 search harder"),
                '9' => flag.long("best").help("Search hardest for repeats"),
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for LevelFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = FLAGS.into_iter().zip(1..).find(|(id, _)| matches.get_flag(id));
        Ok(Self(given.and_then(|(_, number)| Level::new(number)).unwrap_or(Level::DEFAULT)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
