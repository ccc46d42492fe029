//! Writing a manual page, from text with the little Markdown that the reference uses.

pub fn title(name: &str, date: &str, source: &str) -> String {
    // Neither hyphenation nor justification, which would break up flags and spread them out.
    format!(".TH {name} 1 {date} \"{source}\" \"User Commands\"\n.nh\n.ad l\n")
}

pub fn section(heading: &str, body: &str) -> String {
    // A paragraph break right after a heading is an error of style.
    format!(".SH \"{}\"\n{}", heading.to_uppercase(), body.trim_start_matches(".PP\n"))
}

pub fn paragraph(text: &str) -> String {
    format!(".PP\n\\&{}\n", styled(text))
}

pub fn item(term: &str, meaning: &str) -> String {
    format!(".TP\n\\&{}\n\\&{}\n", styled(term), styled(meaning))
}

pub fn verbatim(lines: &str) -> String {
    let lines: String = lines.lines().map(|line| format!("\\&{}\n", escaped(line))).collect();
    format!(".PP\n.nf\n{lines}.fi\n")
}

/// Takes a heading, and after it tables of two columns, indented code and paragraphs.
pub fn markdown(topic: &str) -> String {
    let block = |block: &str| {
        let rows = block.lines().skip(2).filter_map(|row| row.trim_matches('|').split_once(" | "));
        match block.as_bytes() {
            [b' ', ..] => verbatim(&block.replace("\n    ", "\n  ")[2..]),
            [b'|', ..] => rows.map(|(term, meaning)| item(term, meaning)).collect(),
            _ => paragraph(block),
        }
    };
    let (heading, body) = topic.split_once("\n\n").unwrap_or_default();
    section(heading, &body.split("\n\n").map(block).collect::<String>())
}

/// Sets `code` in bold, and keeps only the text of a link.
fn styled(text: &str) -> String {
    let mut text = text.trim().replace('\n', " ");
    while let Some((before, rest)) = text.split_once("](")
        && let Some((before, label)) = before.rsplit_once('[')
        && let Some((_, after)) = rest.split_once(')')
    {
        text = [before, label, after].concat();
    }
    let pieces = text.split('`').map(escaped).enumerate();
    pieces
        .map(|(index, piece)| if index % 2 == 1 { format!("\\fB{piece}\\fR") } else { piece })
        .collect()
}

/// Keeps every character as typed, so that a command can be copied from the page.
fn escaped(text: &str) -> String {
    let escape = |character: char| match character {
        '\\' => "\\e".to_owned(),
        '-' => "\\-".to_owned(),
        '\'' => "\\(aq".to_owned(),
        '`' => "\\(ga".to_owned(),
        '~' => "\\(ti".to_owned(),
        _ if character.is_ascii() => character.to_string(),
        _ => format!("\\[u{:04X}]", u32::from(character)),
    };
    text.chars().map(escape).collect()
}
