//! What a file imports and declares, read from its tokens. It costs a small part of a parse, and
//! tells which files are worth one.

use std::iter::Peekable;

use memchr::memchr;

use crate::source::lexer::{block_comment_length, is_word_byte, quoted_length};
use crate::source::word_offsets;

/// Words, string literals, single marks and line breaks. Comments are left out.
struct Tokens<'p> {
    text: &'p str,
    offset: usize,
}

impl<'p> Iterator for Tokens<'p> {
    type Item = &'p str;

    fn next(&mut self) -> Option<&'p str> {
        loop {
            let rest = self.text.as_bytes().get(self.offset..)?;
            let (length, is_token) = match rest {
                [] => return None,
                [b' ' | b'\t' | b'\r', ..] => (1, false),
                [b'/', b'/', ..] => (memchr(b'\n', rest).unwrap_or(rest.len()), false),
                [b'/', b'*', ..] => (block_comment_length(rest), false),
                [b'`', body @ ..] => (memchr(b'`', body).map_or(rest.len(), |end| end + 2), true),
                [b'"' | b'\'', ..] => (quoted_length(rest, &rest[..1]), true),
                _ => (rest.iter().position(|&byte| !is_word_byte(byte)).unwrap_or(rest.len()).max(1), true),
            };
            self.offset += length;
            if is_token {
                return self.text.get(self.offset - length..self.offset);
            }
        }
    }
}

fn is_word(token: &str) -> bool {
    token.bytes().next().is_some_and(is_word_byte)
}

#[derive(Default)]
pub struct Header<'p> {
    /// The comments before the package clause.
    pub preamble: &'p str,
    pub package: &'p str,
    pub imports: Vec<&'p str>,
    pub has_dot_import: bool,
}

impl<'p> Header<'p> {
    pub fn read(text: &'p str) -> Header<'p> {
        let mut tokens = Tokens { text, offset: 0 };
        if tokens.find(|token| *token != "\n") != Some("package") {
            return Header::default();
        }
        let preamble = &text[..tokens.offset];
        let package = tokens.find(|token| *token != "\n").unwrap_or_default();
        let mut header = Header { preamble, package, ..Header::default() };
        for token in tokens.take_while(|token| !matches!(*token, "func" | "type" | "var" | "const")) {
            header.has_dot_import |= token == ".";
            header.imports.extend(token.starts_with(['"', '`']).then(|| token.trim_matches(['"', '`'])));
        }
        header
    }
}

/// It may list too much, never too little.
#[derive(Default)]
pub struct Outline<'p> {
    pub names: Vec<&'p str>,
    pub aliases: Vec<&'p str>,
    /// The name of the receiver's type, and that of the method.
    pub methods: Vec<(&'p str, &'p str)>,
    /// Of every interface, also one without a name or inside a function.
    pub interface_methods: Vec<&'p str>,
}

#[derive(Clone, Copy, PartialEq)]
enum Bracket<'p> {
    /// The parentheses after that keyword.
    Group(&'p str),
    Interface,
    Other,
}

impl<'p> Outline<'p> {
    pub fn read(text: &'p str) -> Outline<'p> {
        let mut outline = Outline::default();
        let mut tokens = Tokens { text, offset: 0 }.peekable();
        let mut open = Vec::new();
        let mut previous = "\n";
        while let Some(token) = tokens.next() {
            let starts_item = matches!(previous, "\n" | ";" | "(" | "{");
            let keyword = matches!(previous, "type" | "var" | "const" | "func").then_some(previous);
            match (token, open.as_slice(), keyword) {
                ("\n", [], Some(_)) => continue,
                ("(", [], Some("func")) => outline.read_method(&mut tokens),
                ("(", [], Some(keyword)) => open.push(Bracket::Group(keyword)),
                ("{", ..) if previous == "interface" => open.push(Bracket::Interface),
                ("(" | "[" | "{", ..) => open.push(Bracket::Other),
                (")" | "]" | "}", ..) => open.truncate(open.len().saturating_sub(1)),
                _ if !is_word(token) => {}
                (_, [], Some(keyword)) => outline.read_names(token, keyword, &mut tokens),
                (_, [Bracket::Group(keyword)], _) if starts_item => outline.read_names(token, keyword, &mut tokens),
                (_, [.., Bracket::Interface], _) if starts_item && tokens.peek() == Some(&"(") => {
                    outline.interface_methods.push(token);
                }
                _ => {}
            }
            previous = token;
        }
        outline
    }

    fn read_names(&mut self, first: &'p str, keyword: &str, tokens: &mut Peekable<Tokens<'p>>) {
        self.names.push(first);
        if keyword == "type" && tokens.peek() == Some(&"=") {
            self.aliases.push(first);
        }
        while tokens.next_if_eq(&",").is_some() {
            while tokens.next_if_eq(&"\n").is_some() {}
            self.names.extend(tokens.next_if(|token| is_word(token)));
        }
    }

    /// Reads on from `func (`.
    fn read_method(&mut self, tokens: &mut Peekable<Tokens<'p>>) {
        let (mut depth, mut receiver, mut in_type_parameters) = (1, "", false);
        while depth > 0
            && let Some(token) = tokens.next()
        {
            match token {
                "(" => depth += 1,
                ")" => depth -= 1,
                "[" => in_type_parameters = true,
                _ if is_word(token) && !in_type_parameters => receiver = token,
                _ => {}
            }
        }
        if let Some(name) = tokens.next_if(|token| is_word(token) && *token != "interface") {
            self.methods.push((receiver, name));
        }
    }
}

/// The offset of the last `else` needed in each chain of `if` statements that has `count` of them.
pub fn else_chains(text: &str, count: usize) -> Vec<usize> {
    let continues_chain =
        |offset: usize| count < 2 || text[offset + "else".len()..].trim_start().starts_with(['i', '/']);
    if !word_offsets(text, "else").any(continues_chain) {
        return Vec::new();
    }
    let mut tokens = Tokens { text, offset: 0 };
    let (mut found, mut in_outer_blocks, mut so_far, mut previous) = (Vec::new(), Vec::new(), 0, "");
    while let Some(token) = tokens.next() {
        match token {
            "\n" => continue,
            "{" => in_outer_blocks.push(std::mem::take(&mut so_far)),
            "}" => so_far = in_outer_blocks.pop().unwrap_or_default(),
            "if" if previous != "else" => so_far = 0,
            "else" => {
                so_far += 1;
                found.extend((so_far == count).then_some(tokens.offset - 1));
            }
            _ => {}
        }
        previous = token;
    }
    found
}

/// The offset of each `bool` in the parameters of a function or method that is declared at the top level.
pub fn bool_parameters(text: &str) -> Vec<usize> {
    let ends_parameter = |offset: usize| text[offset + "bool".len()..].trim_start().starts_with([',', ')', '/']);
    if !word_offsets(text, "bool").any(ends_parameter) {
        return Vec::new();
    }
    let mut tokens = Tokens { text, offset: 0 };
    let (mut found, mut depth, mut in_parameters, mut previous) = (Vec::new(), 0_usize, false, "");
    while let Some(token) = tokens.next() {
        match token {
            "(" | "[" | "{" => {
                let follows_name =
                    previous == "]" || is_word(previous) && !matches!(previous, "func" | "var" | "const" | "type");
                in_parameters = if depth == 0 { token == "(" && follows_name } else { in_parameters };
                depth += 1;
            }
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            "bool" if depth == 1 && in_parameters && is_word(previous) => found.push(tokens.offset - 1),
            _ => {}
        }
        previous = token;
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_what_the_top_level_declares() {
        let outline = Outline::read(
            "package p\nvar a, b = f(c), `func d()`\nconst (\n\te = iota // g\n\th\n)\ntype I = interface{ m(); io.Reader }\n\
             func (q *queue[T]) push(item T) { var local int }\nfunc k() {}\n",
        );
        assert_eq!(outline.names, ["a", "b", "e", "h", "I", "k"]);
        assert_eq!(outline.aliases, ["I"]);
        assert_eq!(outline.methods, [("queue", "push")]);
        assert_eq!(outline.interface_methods, ["m"]);
    }

    #[test]
    fn counts_each_chain_on_its_own() {
        assert_eq!(else_chains("if a { if b {} else if c {} } else {}\nif d {} else if e {}", 2).len(), 0);
        assert_eq!(else_chains("if a {} else if b == (T{}) { if c {} } else {}", 2).len(), 1);
    }
}
