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
            let (flag, help) = match digit {
                '1' => (flag.long("fast"), "Plain Huffman coding, as fast as it goes"),
                '2' => (flag, "Also adaptive codes and number planes"),
                '3' => (flag, "Also repeats and the columns of tables"),
                '4' => (flag, "Also words, the numbers in logs, and machine code"),
                '9' => (flag.long("best"), "Search hardest; -5 to -8 lie in between"),
                _ => return flag.hide(true),
            };
            let is_default = digit.to_digit(10) == Some(Level::DEFAULT.get().into());
            flag.help(format!("{help}{}", if is_default { " (default)" } else { "" }))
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
