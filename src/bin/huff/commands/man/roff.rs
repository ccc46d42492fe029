//! Writing a manual page, from text with the little Markdown that the reference uses.

/// mandoc asks for source lines of at most 80 bytes.
const WIDTH: usize = 78;

pub struct Page {
    text: String,
    /// A paragraph break right after a heading is an error of style.
    is_at_heading: bool,
}

impl Page {
    pub fn new(title: &str, date: &str, source: &str) -> Self {
        // Neither hyphenation nor justification, which would break up flags and spread them out.
        let text = format!(".TH {title} 1 {date} \"{source}\" \"User Commands\"\n.nh\n.ad l\n");
        Self { text, is_at_heading: false }
    }

    pub fn into_text(self) -> String {
        self.text
    }

    pub fn section(&mut self, heading: &str) {
        self.text += &format!(".SH \"{}\"\n", heading.to_uppercase());
        self.is_at_heading = true;
    }

    pub fn paragraph(&mut self, text: &str) {
        self.begin_paragraph();
        self.fill(text);
    }

    pub fn item(&mut self, term: &str, meaning: &str) {
        self.is_at_heading = false;
        self.text += &format!(".TP\n\\&{}\n", styled(term.trim()));
        self.fill(meaning);
    }

    pub fn verbatim(&mut self, lines: &str) {
        self.begin_paragraph();
        let lines: String = lines.lines().map(|line| format!("\\&{}\n", escaped(line))).collect();
        self.text += &format!(".nf\n{lines}.fi\n");
    }

    /// Takes `##` headings, tables of two columns, indented code and paragraphs.
    pub fn markdown(&mut self, text: &str) {
        for block in text.split("\n\n") {
            if let Some(heading) = block.strip_prefix("## ") {
                self.section(heading);
            } else if block.starts_with("    ") {
                self.verbatim(&block.replace("\n    ", "\n  ")[2..]);
            } else if block.starts_with('|') {
                let rows = block.lines().skip(2).map(|row| row.trim_matches('|'));
                for (term, meaning) in rows.filter_map(|row| row.split_once(" | ")) {
                    self.item(term, meaning);
                }
            } else {
                self.paragraph(block);
            }
        }
    }

    fn begin_paragraph(&mut self) {
        if !std::mem::take(&mut self.is_at_heading) {
            self.text += ".PP\n";
        }
    }

    fn fill(&mut self, text: &str) {
        let mut line = String::new();
        for word in styled(text).split_whitespace() {
            if !line.is_empty() && line.len() + 1 + word.len() > WIDTH {
                self.text += &(std::mem::take(&mut line) + "\n");
            }
            line += match line.is_empty() {
                true if word.starts_with('.') => "\\&",
                true => "",
                false => " ",
            };
            line += word;
        }
        self.text += &(line + "\n");
    }
}

/// Sets `code` in bold, and keeps only the text of a link.
fn styled(text: &str) -> String {
    let mut text = text.to_owned();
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
