//! Telling the shape of a text table from a few of its lines.

use crate::model::models::fields::MAX_COLUMNS;
use crate::model::models::fields::split::{Dialect, Scanner};

/// The usual separators, each with how much one of them in a line counts for. Commas and spaces
/// also occur inside values.
const SEPARATORS: [(u8, usize); 5] = [(b'\t', 6), (b';', 6), (b'|', 6), (b',', 3), (b' ', 1)];

/// Another sign is tried as the separator if it makes at least this many columns.
const OTHER_COLUMNS: usize = 4;

/// A first few lines rule most text out. More of them then settle the number of columns.
const FEW: usize = 8;
const MANY: usize = 32;

/// The most lines in a row of several, as in FASTQ, and the rows of that kind that a sample must show.
const MAX_PERIOD: usize = 32;
const PERIODS: usize = 3;

/// The search for lines gives up where they are longer than this many bytes.
const MAX_LINE: usize = 16 << 10;

const LINES: Dialect = Dialect { separator: b'\n', line_end: b'\n', is_quoted: false };

#[derive(Clone, Copy, Default)]
struct Line {
    start: usize,
    end: usize,
    values: usize,
    first_end: usize,
}

/// The first `N` whole lines that are not empty, and the number of those found.
#[inline(always)]
fn lines<const N: usize>(bytes: &[u8], dialect: Dialect) -> ([Line; N], usize) {
    let (mut lines, mut count, mut line) = ([Line::default(); N], 0, Line::default());
    // Lines too short to count must not make the search run on to the end of the block.
    let mut deadline = MAX_LINE;
    for mut marks in Scanner::new(bytes, dialect) {
        while marks.cuts != 0 {
            if line.values == 0 {
                line.first_end = marks.start + marks.cuts.trailing_zeros() as usize + 1;
            }
            let through_end = marks.line_ends ^ marks.line_ends.wrapping_sub(1);
            line.values += (marks.cuts & through_end).count_ones() as usize;
            if marks.line_ends == 0 {
                break;
            }
            line.end = marks.start + marks.line_ends.trailing_zeros() as usize + 1;
            if line.start > 0 && (line.end - line.start > 4 || dialect == LINES) {
                (lines[count], count, deadline) = (line, count + 1, line.end + MAX_LINE);
                if count == N {
                    return (lines, N);
                }
            }
            line = Line { start: line.end, ..Line::default() };
            (marks.cuts, marks.line_ends) =
                (marks.cuts & !through_end, marks.line_ends & !through_end);
        }
        if marks.start > deadline {
            break;
        }
    }
    (lines, count)
}

/// The dialect and the number of columns of the table at the front of `bytes`, if there is one.
#[inline(always)]
pub(super) fn guess(bytes: &[u8]) -> Option<(Dialect, usize)> {
    let (few @ [.., last], count) = lines::<FEW>(bytes, LINES);
    let line_end = if count > 0 { b'\n' } else { b'\r' };
    let sample = &bytes[..bytes.len().min(last.end.max(MAX_LINE * usize::from(count < FEW)))];
    if count < FEW && !sample.contains(&b'\r') {
        return None;
    }
    let has_quotes = sample.contains(&b'"');
    let mut best = (0, None);
    let other = steady_sign(bytes, &few[..count]).map(|sign| (sign, 1));
    for (separator, weight) in SEPARATORS.into_iter().chain(other) {
        if separator == b' '
            && best.1.is_none()
            && let Some(period) = period(bytes)
        {
            return Some((LINES, period));
        }
        for is_quoted in [true, false].into_iter().take(1 + usize::from(has_quotes)) {
            let dialect = Dialect { separator, line_end, is_quoted };
            if let Some(columns) = columns(bytes, dialect) {
                if (columns - 1) * weight > best.0 {
                    best = ((columns - 1) * weight, Some((dialect, columns)));
                }
                break;
            }
        }
    }
    best.1
}

/// The commonest sign of those that most of `lines` have equally often, apart from the usual
/// separators and the signs that belong to numbers or come in pairs.
fn steady_sign(bytes: &[u8], lines: &[Line]) -> Option<u8> {
    let mut counts = [[0u16; FEW]; 128];
    for (number, line) in lines.iter().enumerate() {
        for &byte in bytes[line.start..line.end].iter().filter(|byte| byte.is_ascii()) {
            counts[usize::from(byte)][number] += 1;
        }
    }
    let is_sign =
        |byte: &u8| !byte.is_ascii_alphanumeric() && !b"\0\t\n\r ;|,.-_\"'()[]{}<>".contains(byte);
    let frequent = |&sign: &u8| {
        counts[usize::from(sign)].iter().any(|&count| usize::from(count) + 1 >= OTHER_COLUMNS)
    };
    let usual = |sign: u8| {
        let (count, agreeing) = commonest(counts[usize::from(sign)].into_iter().map(usize::from));
        (count + 1 >= OTHER_COLUMNS && agreeing > FEW * 3 / 4).then_some((count, sign))
    };
    (0..128).filter(frequent).filter(is_sign).filter_map(usual).max().map(|(_, sign)| sign)
}

#[inline(always)]
fn columns(bytes: &[u8], dialect: Dialect) -> Option<usize> {
    let (few, count) = lines::<FEW>(bytes, dialect);
    let (columns, agreeing) = commonest(few[..count].iter().map(|line| line.values));
    if (agreeing < FEW / 2 || columns < 2) && !is_log(&few[..count]) {
        return None;
    }
    let (many, count) = lines::<MANY>(bytes, dialect);
    let many = &many[..count];
    let (columns, agreeing) = commonest(many.iter().map(|line| line.values));
    // In programs, lines often agree in a separator at their end.
    let has_second = |line: &&Line| line.values == 2 && line.end - line.first_end > 2;
    let agreeing = if columns == 2 { many.iter().filter(has_second).count() } else { agreeing };
    let is_even =
        agreeing >= if is_weak(dialect, columns) { count - count / MANY } else { count / 2 };
    if is_even && count >= FEW && (2..=MAX_COLUMNS).contains(&columns) {
        return Some(columns);
    }
    let mut counts: Vec<usize> = many.iter().map(|line| line.values).collect();
    counts.sort_unstable();
    is_log(many).then(|| counts[count / 2].min(counts[count / 8] + 1).min(MAX_COLUMNS))
}

/// Whether lines of prose or of a program could have that shape by chance.
fn is_weak(dialect: Dialect, columns: usize) -> bool {
    columns == 2 || b" :/=".contains(&dialect.separator)
}

/// Whether the lines start with a value of one length, such as a date, and a few more follow.
fn is_log(lines: &[Line]) -> bool {
    let long = lines.iter().filter(|line| line.values >= 4);
    let (first, agreeing) = commonest(long.map(|line| line.first_end - line.start));
    first > 2 && agreeing * 8 >= lines.len().max(FEW) * 7
}

/// The number of lines in a row, if their first signs come round regularly. Lines that are all
/// numbers are a table of one column.
#[inline(always)]
fn period(bytes: &[u8]) -> Option<usize> {
    let (lines, count) = lines::<{ MAX_PERIOD * PERIODS }>(bytes, LINES);
    let text = |line: &Line| &bytes[line.start..line.end];
    let is_number = |line: &Line| text(line).iter().all(|byte| b"0123456789.-\r\n".contains(byte));
    if count >= MANY
        && lines[..count].iter().all(|line| line.end - line.start > 1 && is_number(line))
    {
        return Some(1);
    }
    let mut signs = [0; MAX_PERIOD * PERIODS];
    for (sign, line) in signs.iter_mut().zip(&lines[..count]) {
        *sign = *text(line).iter().find(|byte| !matches!(byte, b' ' | b'\t' | b'"' | b'<'))?;
    }
    let signs = &signs[..count];
    let alike = |lag: usize| signs.iter().zip(&signs[lag..]).filter(|(a, b)| a == b).count();
    let is_steady = |period: usize, phase: usize| {
        signs[phase..].iter().step_by(period).all(|&sign| sign == signs[phase])
    };
    let enough = (count / 2).max(2 * alike(1.min(count)));
    (2..=count / PERIODS).take_while(|_| enough < count).find(|&period| {
        alike(period) >= enough
            && (0..period).filter(|&phase| is_steady(period, phase)).count() + 2 >= period.max(3)
    })
}

/// Whether the lines at the front of `bytes` could belong to a table of that shape.
#[inline(always)]
pub(super) fn fit(bytes: &[u8], dialect: Dialect, columns: usize) -> bool {
    if dialect == LINES {
        let is_short = || {
            bytes.len() < MAX_LINE
                && lines::<{ MAX_PERIOD * PERIODS }>(bytes, LINES).1 < MANY.max(columns * PERIODS)
        };
        return period(bytes) == Some(columns) || is_short();
    }
    let (many, count) = lines::<MANY>(bytes, dialect);
    let agreeing = many.iter().filter(|line| line.values == columns).count();
    let is_at_end = count < MANY && bytes.len() < MAX_LINE;
    let needed = if is_weak(dialect, columns) { MANY - 2 } else { MANY * 3 / 8 };
    agreeing >= if is_at_end { 1 + count / 2 } else { needed }
        || dialect.separator == b' ' && is_log(&many[..count])
}

/// Whether the lines at the front of `bytes` all have just those columns, as a program's CSV does.
#[inline(always)]
pub(super) fn are_tidy(bytes: &[u8], dialect: Dialect, columns: usize) -> bool {
    dialect != LINES && !is_weak(dialect, columns) && are_even(bytes, dialect, columns)
}

/// Whether the lines at the front of `bytes` all have that number of columns.
#[inline(always)]
pub(super) fn are_even(bytes: &[u8], dialect: Dialect, columns: usize) -> bool {
    lines::<MANY>(bytes, dialect).0.iter().all(|line| line.values == columns)
}

/// The commonest number, and how often it occurs.
fn commonest(numbers: impl Iterator<Item = usize> + Clone) -> (usize, usize) {
    let counted = numbers
        .clone()
        .map(|number| (number, numbers.clone().filter(|&other| other == number).count()));
    counted.max_by_key(|&(number, count)| (count, number)).unwrap_or_default()
}
