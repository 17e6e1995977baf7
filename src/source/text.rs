//! A file's bytes, and the working text that everything else reads in their place.
//!
//! The working text is UTF-8, has no byte-order mark, and ends every line with `\n`. Edits to it
//! are translated back to the bytes, so no model or transform has to know how a file was saved.

use std::ops::Range;
use std::sync::OnceLock;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// In a file that is not UTF-8, the byte `b` reads as the letter `STAND_IN + b`.
const STAND_IN: u32 = 0x100;

pub struct Text {
    working: String,
    /// `None` where the bytes are the working text.
    saved: Option<Saved>,
    line_starts: OnceLock<Vec<u32>>,
}

struct Saved {
    bytes: Vec<u8>,
    /// Pairs of a working offset and its offset in the bytes, wherever their distance changes.
    shifts: Vec<(u32, u32)>,
    is_legacy: bool,
    lacks_final_newline: bool,
}

/// Replaces a range of a file's bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ByteEdit {
    pub range: Range<usize>,
    pub bytes: Vec<u8>,
}

impl Text {
    pub fn decode(bytes: Vec<u8>, lone_cr_ends_line: bool) -> Text {
        if let Some(encoding) = utf16_encoding(&bytes) {
            // Such a file is never edited, but the names in it still block changes.
            let working = format!("{}\n", encoding.decode(&bytes).0);
            let saved = Saved { bytes, shifts: vec![(0, 0)], is_legacy: true, lacks_final_newline: false };
            return Text { working, saved: Some(saved), line_starts: OnceLock::new() };
        }
        let is_plain =
            !bytes.starts_with(BYTE_ORDER_MARK) && bytes.ends_with(b"\n") && memchr::memchr(b'\r', &bytes).is_none();
        let (bytes, is_legacy) = match String::from_utf8(bytes) {
            Ok(working) if is_plain => return Text { working, saved: None, line_starts: OnceLock::new() },
            Ok(text) => (text.into_bytes(), false),
            Err(error) => (error.into_bytes(), true),
        };
        let start = if bytes.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let mut shifts = vec![(0, start as u32)];
        let mut working = Vec::with_capacity(bytes.len() + 1);
        let mut second_bytes = if is_legacy { ascii_second_bytes(&bytes) } else { Vec::new() }.into_iter().peekable();
        for (offset, &byte) in bytes.iter().enumerate().skip(start) {
            if byte == b'\n' && offset > 0 && bytes[offset - 1] == b'\r' {
                shifts.push((working.len() as u32, offset as u32 + 1));
            } else if byte == b'\r' && (lone_cr_ends_line || bytes.get(offset + 1) == Some(&b'\n')) {
                working.push(b'\n');
            } else if is_legacy && (!byte.is_ascii() || second_bytes.next_if_eq(&offset).is_some()) {
                let letter = char::from_u32(STAND_IN + u32::from(byte)).unwrap_or_default();
                working.extend(letter.encode_utf8(&mut [0; 4]).bytes());
                shifts.push((working.len() as u32, offset as u32 + 1));
            } else {
                working.push(byte);
            }
        }
        let lacks_final_newline = !working.ends_with(b"\n");
        if lacks_final_newline {
            working.push(b'\n');
        }
        Text {
            working: String::from_utf8_lossy(&working).into_owned(),
            saved: Some(Saved { bytes, shifts, is_legacy, lacks_final_newline }),
            line_starts: OnceLock::new(),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.working
    }

    pub fn bytes(&self) -> &[u8] {
        self.saved.as_ref().map_or(self.working.as_bytes(), |saved| &saved.bytes)
    }

    pub fn has_legacy_encoding(&self) -> bool {
        self.saved.as_ref().is_some_and(|saved| saved.is_legacy)
    }

    pub fn is_utf16(&self) -> bool {
        utf16_encoding(self.bytes()).is_some()
    }

    /// Counts from 1.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start as usize <= offset)
    }

    /// Counts characters from 1.
    pub fn column_of(&self, offset: usize) -> usize {
        let start = self.line_starts()[self.line_of(offset) - 1] as usize;
        self.working.get(start..offset).map_or(0, |before| before.chars().count()) + 1
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let later = memchr::memchr_iter(b'\n', self.working.as_bytes()).map(|newline| newline as u32 + 1);
            std::iter::once(0).chain(later).collect()
        })
    }

    /// The edit of the bytes that does what this edit of the working text does, or `None` if the
    /// file's encoding may lack a character of `text`.
    pub fn encode_edit(&self, range: Range<usize>, text: &str) -> Option<ByteEdit> {
        let Some(saved) = &self.saved else {
            return Some(ByteEdit { range, bytes: text.into() });
        };
        let mut text = text.to_owned();
        if saved.lacks_final_newline && range.end == self.working.len() {
            // The newline that only the working text has moves to the new end.
            if range.is_empty() {
                text.insert(0, '\n');
            }
            text.truncate(text.strip_suffix('\n').unwrap_or(&text).len());
        }
        let range = saved.byte_offset(range.start)..saved.byte_offset(range.end);
        let text = text.replace('\n', saved.line_end_near(range.start));
        let bytes =
            if saved.is_legacy { text.chars().map(legacy_byte).collect::<Option<_>>()? } else { text.into_bytes() };
        Some(ByteEdit { range, bytes })
    }
}

impl Saved {
    fn byte_offset(&self, working_offset: usize) -> usize {
        let passed = self.shifts.partition_point(|&(working, _)| working as usize <= working_offset);
        let (working, saved) = self.shifts[passed - 1];
        (saved as usize + working_offset - working as usize).min(self.bytes.len())
    }

    /// Line ends may be mixed, so new lines follow the line that they are put into.
    fn line_end_near(&self, offset: usize) -> &'static str {
        let next = memchr::memchr(b'\n', &self.bytes[offset..]).map(|distance| offset + distance);
        match next.or_else(|| memchr::memrchr(b'\n', &self.bytes)) {
            Some(newline) if self.bytes[..newline].ends_with(b"\r") => "\r\n",
            None if self.bytes.contains(&b'\r') => "\r",
            _ => "\n",
        }
    }
}

fn utf16_encoding(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => Some(encoding_rs::UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => Some(encoding_rs::UTF_16BE),
        _ => None,
    }
}

fn legacy_byte(letter: char) -> Option<u8> {
    let code = u32::from(letter);
    u8::try_from(if letter.is_ascii() { code } else { code.checked_sub(STAND_IN)? }).ok()
}

/// The offsets of bytes that look like ASCII but are the second half of a character, such as the
/// `\` of Shift-JIS's 表. Empty unless the file is valid in a double-byte encoding.
fn ascii_second_bytes(bytes: &[u8]) -> Vec<usize> {
    let decoded =
        |encoding: &'static encoding_rs::Encoding| encoding.decode_without_bom_handling_and_without_replacement(bytes);
    let is_gbk = decoded(encoding_rs::GBK).is_some();
    // Chinese often passes for Shift-JIS, but then reads as mostly half-width kana.
    let is_shift_jis = decoded(encoding_rs::SHIFT_JIS).is_some_and(|text| {
        let half_width = text.chars().filter(|letter| ('\u{ff61}'..='\u{ff9f}').contains(letter)).count();
        !is_gbk || half_width * 3 <= text.chars().filter(|letter| !letter.is_ascii()).count()
    });
    // Latin-1 text can pass for double-byte by chance, but hardly ever has two high bytes in a row.
    let is_dense = bytes.windows(2).any(|pair| !pair[0].is_ascii() && (!pair[1].is_ascii() || pair[0] < 0xa0));
    let starts_pair: fn(u8) -> bool = if is_dense && is_shift_jis {
        |byte| matches!(byte, 0x81..=0x9f | 0xe0..=0xfc)
    } else if is_dense && is_gbk {
        |byte| byte > 0x80
    } else {
        return Vec::new();
    };
    let mut offsets = Vec::new();
    let mut rest = bytes.iter().enumerate();
    while let Some((_, &byte)) = rest.next() {
        if starts_pair(byte) {
            offsets.extend(rest.next().filter(|(_, second)| second.is_ascii()).map(|(offset, _)| offset));
        }
    }
    offsets
}
