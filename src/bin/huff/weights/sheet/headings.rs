//! What the words in a heading say about its column.

/// A title, a subtitle, export details, the names and their units fit within this.
pub const MAX_HEADINGS: usize = 10;

const WEIGHTS: &str = "count frequency frequencies freq weight probability probabilities prob \
                       share percent percentage occurrence times";
/// These are headings only when they stand alone, and may be symbols too.
const SHORT_WEIGHTS: [&str; 5] = ["n", "p", "f", "w", "%"];
const SYMBOLS: &str = "symbol letter character char byte word digit token label";
const OTHERS: &str = "code codeword length bit index rank";
const TOTALS: [&str; 4] = ["total", "totals", "sum", "grand total"];

pub fn names_weights(heading: &str) -> bool {
    has_word(heading, WEIGHTS)
}

/// Also takes `n`, `p(x)` and the like, for a cell that is known to be a heading.
pub fn may_name_weights(heading: &str) -> bool {
    let start = heading.split(['(', '_']).next().unwrap_or(heading).trim().to_lowercase();
    names_weights(heading) || SHORT_WEIGHTS.contains(&start.as_str())
}

/// `word count` and `code word` do not.
pub fn names_symbols(heading: &str) -> bool {
    has_word(heading, SYMBOLS) && !names_weights(heading) && !names_neither(heading)
}

/// Whether it names something else that textbooks print, such as the codewords.
pub fn names_neither(heading: &str) -> bool {
    has_word(heading, OTHERS) && !names_weights(heading)
}

pub fn names_percentages(heading: &str) -> bool {
    heading.contains('%') || has_word(heading, "percent percentage")
}

/// With nothing else in it, such as `in thousands`.
pub fn names_whole_counts(heading: &str) -> bool {
    ["count", "counts", "occurrences"].iter().any(|name| heading.eq_ignore_ascii_case(name))
}

pub fn is_total(label: &str) -> bool {
    TOTALS.iter().any(|total| label.trim_end_matches(':').eq_ignore_ascii_case(total))
}

/// In the singular or the plural.
fn has_word(heading: &str, known: &str) -> bool {
    let heading = heading.to_lowercase();
    let mut words = heading.split(|mark: char| !mark.is_alphabetic());
    words.any(|word| {
        known.split(' ').any(|name| name == word || Some(name) == word.strip_suffix('s'))
    })
}
