//! What a file imports and declares, read from its tokens. It costs a small part of a parse, and
//! tells which files are worth one.

use std::iter::Peekable;

use super::tokens::{Tokens, is_word};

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
        let mut tokens = Tokens::of(text);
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
        let mut tokens = Tokens::of(text).peekable();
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
}
