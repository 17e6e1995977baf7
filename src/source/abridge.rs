//! Parsing is most of a run's time, so the parser gets an abridged text: comments are emptied, and
//! so are the bodies that nothing has asked for yet.

use std::ops::Range;

use super::Language;
use super::lexer::{Region, regions};

/// Leaving out a shorter body saves less than parsing it later costs.
const MIN_BODY_BYTES: usize = 40;

pub(super) struct Abridged {
    pub text: String,
    /// Pairs of an offset of `text` and the file's offset for it, wherever their distance changes.
    shifts: Vec<(usize, usize)>,
    /// The file's ranges, braces included, that stand as `{}`.
    pub bodies: Vec<Range<usize>>,
}

impl Abridged {
    pub fn whole(source: &str) -> Abridged {
        Abridged { text: source.to_owned(), shifts: vec![(0, 0)], bodies: Vec::new() }
    }

    /// A file without the bodies that the sorted ranges `wanted` do not reach into.
    pub fn outline(source: &str, language: Language, wanted: &[Range<usize>]) -> Abridged {
        let (comments, mut bodies) = comments_and_bodies(source, language);
        bodies.retain(|body| {
            let next = wanted.partition_point(|range| range.end <= body.start);
            body.len() >= MIN_BODY_BYTES && wanted.get(next).is_none_or(|range| range.start >= body.end)
        });
        let mut cuts: Vec<Range<usize>> = comments.into_iter().chain(bodies.iter().cloned()).collect();
        cuts.sort_by_key(|cut| cut.start);
        Abridged { bodies, ..Abridged::cut("", source, 0..source.len(), cuts, "") }
    }

    /// One body, in just enough code to be parsed by itself. Offsets before it mean nothing.
    pub fn body(source: &str, body: Range<usize>, (before, after): (&str, &str)) -> Abridged {
        let comments = regions(&source[body.clone()]).filter(|(region, _)| *region == Region::Comment);
        let cuts = comments.map(|(_, range)| body.start + range.start..body.start + range.end).collect();
        Abridged::cut(before, source, body, cuts, after)
    }

    fn cut(before: &str, source: &str, window: Range<usize>, cuts: Vec<Range<usize>>, after: &str) -> Abridged {
        let mut text = before.to_owned();
        let mut shifts = vec![(0, 0), (text.len(), window.start)];
        let mut copied = window.start;
        for cut in cuts {
            let stand_in = match source.as_bytes()[cut.clone()] {
                _ if cut.start < copied => continue,
                [b'/', b'*', .., b'*', b'/'] => "/**/",
                [b'/', b'/', ..] => "//",
                [b'{', ..] => "{}",
                _ => continue,
            };
            text += &source[copied..cut.start];
            text += stand_in;
            shifts.push((text.len(), cut.end));
            copied = cut.end;
        }
        text += &source[copied..window.end];
        text += after;
        Abridged { text, shifts, bodies: Vec::new() }
    }

    pub fn file_offset(&self, offset: usize) -> usize {
        let (own, file) = self.shifts[self.shifts.partition_point(|&(own, _)| own <= offset) - 1];
        file + (offset - own)
    }

    /// For ranges that come in the order of their starts. `passed` carries the search from one to the next.
    pub fn file_range(&self, range: Range<usize>, passed: &mut usize) -> Range<usize> {
        while self.shifts.get(*passed + 1).is_some_and(|&(own, _)| own <= range.start) {
            *passed += 1;
        }
        let (own, file) = self.shifts[*passed];
        let spans_cut = self.shifts.get(*passed + 1).is_some_and(|&(next, _)| next <= range.end);
        file + (range.start - own)..if spans_cut { self.file_offset(range.end) } else { file + (range.end - own) }
    }

    /// The inverse of `file_offset`. What was left out lies at the last byte of its stand-in.
    pub fn own_offset(&self, offset: usize) -> usize {
        let next = self.shifts.partition_point(|&(_, file)| file <= offset);
        let (own, file) = self.shifts[next - 1];
        (own + (offset - file)).min(self.shifts.get(next).map_or(usize::MAX, |&(own, _)| own - 1))
    }
}

/// The code that must stand before and after a body of this kind for it to parse.
pub(super) fn frame_of(language: Language, kind: &str) -> Option<(&'static str, &'static str)> {
    Some(match (language, kind) {
        (Language::Java, "block") => ("", "\n"),
        (Language::Java, "constructor_body") => ("class A{A()", "}"),
        (Language::Java, "class_body") => ("class A", "\n"),
        (Language::Java, "switch_block") => ("switch(a)", "\n"),
        (Language::Java, "array_initializer") => ("int a=", ";"),
        (Language::Java, "element_value_array_initializer") => ("@A(", ")class A{}"),
        (Language::Go, "block") => ("func a()", "\n"),
        (Language::Go, "literal_value") => ("var a=A", "\n"),
        _ => return None,
    })
}

/// Every comment, and the outermost bodies of functions and initializers.
fn comments_and_bodies(source: &str, language: Language) -> (Vec<Range<usize>>, Vec<Range<usize>>) {
    let (mut comments, mut bodies) = (Vec::new(), Vec::new());
    let (mut depth, mut body_start) = (0_usize, 0);
    for (region, range) in regions(source) {
        if region == Region::Comment {
            comments.push(range);
        } else if region == Region::Code {
            let code = &source[range.clone()];
            for brace in memchr::memchr2_iter(b'{', b'}', code.as_bytes()) {
                match (code.as_bytes()[brace], depth) {
                    (b'{', 0) if opens_body(code[..brace].trim_ascii_end(), language) => {
                        (depth, body_start) = (1, range.start + brace)
                    }
                    (_, 0) => {}
                    (b'{', _) => depth += 1,
                    _ => {
                        depth -= 1;
                        bodies.extend((depth == 0).then(|| body_start..range.start + brace + 1));
                    }
                }
            }
        }
    }
    (comments, bodies)
}

/// A wrong guess costs time only: the parse of the outline tells what each body really is.
fn opens_body(before: &str, language: Language) -> bool {
    match language {
        Language::Go => !before.is_empty() && !before.ends_with("struct") && !before.ends_with("interface"),
        Language::Java => {
            let header = before.rsplit([')', ';', '{', '}']).next().unwrap_or_default().trim_ascii_start();
            before.ends_with([')', '=', ']']) || header == "static" || header.starts_with("throws")
        }
    }
}
