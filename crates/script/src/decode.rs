//! From the bytes of a file to lines of text.

use std::char::REPLACEMENT_CHARACTER;
use std::ops::Range;

/// Decodes by the byte-order mark, or else by where the first character has zero bytes.
///
/// Bytes that are not text become U+FFFD. That is harmless in a comment, and the lexer refuses it elsewhere.
pub fn decode(bytes: &[u8]) -> String {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, _, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, _, _, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes),
        _ => {
            // Without a mark, UTF-16 shows in its ASCII characters, of which a script has many.
            let zeros = |parity: usize| {
                bytes.iter().take(256).skip(parity).step_by(2).filter(|&&byte| byte == 0).count()
            };
            let enough = bytes.len().min(256) / 16;
            match (zeros(0), zeros(1)) {
                (even, odd) if odd > enough.max(even) => utf16(bytes, u16::from_le_bytes),
                (even, odd) if even > enough.max(odd) => utf16(bytes, u16::from_be_bytes),
                _ => String::from_utf8_lossy(bytes).into_owned(),
            }
        }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(unit));
    characters.map(|character| character.unwrap_or(REPLACEMENT_CHARACTER)).chain(cut_short(rest)).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let (units, rest) = bytes.as_chunks();
    let characters = units.iter().map(|&bytes| char::from_u32(unit(bytes)));
    characters.map(|character| character.unwrap_or(REPLACEMENT_CHARACTER)).chain(cut_short(rest)).collect()
}

fn cut_short(rest: &[u8]) -> Option<char> {
    (!rest.is_empty()).then_some(REPLACEMENT_CHARACTER)
}

/// Where each line is, whichever system's line ends the text has.
pub fn lines(text: &str) -> Vec<Range<u32>> {
    let mut lines = Vec::new();
    let mut start = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
    for (end, ending) in text.match_indices(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}']) {
        if !(ending == "\n" && text[..end].ends_with('\r')) {
            lines.push(start as u32..end as u32);
        }
        start = end + ending.len();
    }
    if start < text.len() {
        lines.push(start as u32..text.len() as u32);
    }
    lines
}
