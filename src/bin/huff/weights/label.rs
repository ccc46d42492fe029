//! Labels, as a person types them or a report shows them.

/// Reads a label with its escapes.
///
/// Spaces around it are dropped, unless they are all there is. A backslash that starts no escape
/// stands for itself.
pub fn parse(written: &str) -> Vec<u8> {
    let mut rest = if written.trim().is_empty() { written } else { written.trim() };
    let mut label = Vec::new();
    while let Some(first) = rest.chars().next() {
        let literal = || (first.to_string().into_bytes(), first.len_utf8());
        let (bytes, length) = escape(rest).unwrap_or_else(literal);
        label.extend(bytes);
        rest = &rest[length..];
    }
    label
}

/// What the escape at the start of `text` means, and how long it is.
fn escape(text: &str) -> Option<(Vec<u8>, usize)> {
    if text.starts_with('␣') {
        return Some((vec![b' '], '␣'.len_utf8()));
    }
    match text.strip_prefix('\\')?.as_bytes() {
        [b'n', ..] => Some((vec![b'\n'], 2)),
        [b'r', ..] => Some((vec![b'\r'], 2)),
        [b't', ..] => Some((vec![b'\t'], 2)),
        [mark @ (b'\\' | b',' | b'='), ..] => Some((vec![*mark], 2)),
        [b'x', ..] => Some((vec![u8::from_str_radix(text.get(2..4)?, 16).ok()?], 4)),
        [b'u', b'{', rest @ ..] => {
            let digits = rest.iter().take(7).position(|&byte| byte == b'}')?;
            let character = char::from_u32(u32::from_str_radix(&text[3..3 + digits], 16).ok()?)?;
            Some((character.to_string().into_bytes(), digits + 4))
        }
        _ => None,
    }
}
