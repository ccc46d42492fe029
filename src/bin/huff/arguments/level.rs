//! The flags `-1` to `-9`, of which the last one given counts.

use std::ffi::OsString;

use clap::{Arg, ArgAction, ArgMatches, Command};
use huf::Level;

const FLAGS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

pub struct LevelFlags(pub Level);

/// Turns zstd's `-10` to `-22` into `-9`. clap would read each digit as a level of its own.
pub fn cap_levels(arguments: &mut [OsString]) {
    // There `-12` may be the value of an option.
    if arguments.get(1).is_some_and(|command| command == "explain") {
        return;
    }
    for argument in arguments.iter_mut().take_while(|argument| *argument != "--") {
        let Some(flags) = argument.to_str().and_then(|text| text.strip_prefix('-')) else {
            continue;
        };
        let others = flags.trim_start_matches(|flag: char| flag.is_ascii_digit());
        if flags.len() - others.len() > 1 && !flags.starts_with('0') {
            *argument = format!("-9{others}").into();
        }
    }
}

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
