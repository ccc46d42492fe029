//! The layout of `--help`. Each command's `after_help` has a paragraph of examples, and any notes.

use clap::Command;

const HEADING: &str = "Examples:\n";

/// A command's lines of examples, and the paragraphs of its notes, each on one line.
pub fn examples_and_notes(command: &Command) -> (String, Vec<String>) {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let (examples, notes): (Vec<&str>, Vec<&str>) =
        text.split_terminator("\n\n").partition(|paragraph| paragraph.starts_with(HEADING));
    let unwrapped = |note: &str| note.replace('\n', " ");
    (examples.concat().replace(HEADING, ""), notes.into_iter().map(unwrapped).collect())
}

/// Makes the help of `huff` and of each of its commands lead with the examples.
pub fn laid_out(mut huff: Command) -> Command {
    huff.build();
    lead_with_examples(huff).mut_subcommands(lead_with_examples)
}

fn lead_with_examples(command: Command) -> Command {
    let (examples, notes) = examples_and_notes(&command);
    if examples.is_empty() {
        return command;
    }
    let style = *command.get_styles().get_header();
    let after = if notes.is_empty() { "" } else { "{after-help}" };
    command
        .before_help(format!("{style}Examples:{style:#}\n{examples}"))
        .after_help(notes.join("\n\n"))
        .help_template(format!(
            "{{about}}\n\n{{before-help}}{{usage-heading}} {{usage}}\n\n{{all-args}}{after}"
        ))
}
