//! Build constraints: which builds hold a file.

use std::iter::Peekable;

const SYSTEMS: &[&str] = &[
    "aix",
    "android",
    "darwin",
    "dragonfly",
    "freebsd",
    "hurd",
    "illumos",
    "ios",
    "js",
    "linux",
    "nacl",
    "netbsd",
    "openbsd",
    "plan9",
    "solaris",
    "wasip1",
    "windows",
    "zos",
];
const NOT_UNIX: &[&str] = &["", "js", "nacl", "plan9", "wasip1", "windows", "zos"];
const ARCHITECTURES: &[&str] = &[
    "386", "amd64", "amd64p32", "arm", "arm64", "arm64be", "armbe", "loong64", "mips", "mips64", "mips64le", "mipsle",
    "ppc", "ppc64", "ppc64le", "riscv", "riscv64", "s390", "s390x", "sparc", "sparc64", "wasm",
];

/// Every combination of tags is tried, so past this many the answer is assumed.
const MAX_FREE_TAGS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constraint<'p> {
    Tag(&'p str),
    Not(Box<Constraint<'p>>),
    All(Vec<Constraint<'p>>),
    Any(Vec<Constraint<'p>>),
}

impl<'p> Constraint<'p> {
    /// From the file's name and the comments before its package clause.
    pub(super) fn of_file(name: &'p str, preamble: &'p str, imports_c: bool) -> Constraint<'p> {
        let directives = |prefix| preamble.lines().filter_map(move |line| line.trim().strip_prefix(prefix));
        let mut parts: Vec<Constraint<'p>> = match directives("//go:build").next() {
            Some(line) => vec![parse(&mut tokens(line).peekable(), "|")],
            None => directives("// +build").map(parse_old_form).collect(),
        };
        parts.extend(imports_c.then_some(Constraint::Tag("cgo")));
        let stem = name.split('.').next().unwrap_or_default();
        let mut suffixes: Vec<&str> = stem.trim_end_matches("_test").split('_').skip(1).collect();
        parts.extend(suffixes.pop_if(|last| ARCHITECTURES.contains(last)).map(Constraint::Tag));
        parts.extend(suffixes.pop_if(|last| SYSTEMS.contains(last)).map(Constraint::Tag));
        Constraint::All(parts)
    }

    /// Whether every build that meets this constraint meets `other`.
    pub fn implies(&self, other: &Constraint<'p>) -> bool {
        self == other || !can_hold_together(&[self, &Constraint::Not(Box::new(other.clone()))])
    }

    pub fn tags(&self) -> Vec<&'p str> {
        match self {
            Constraint::Tag(tag) => vec![tag],
            Constraint::Not(inner) => inner.tags(),
            Constraint::All(parts) | Constraint::Any(parts) => parts.iter().flat_map(Constraint::tags).collect(),
        }
    }

    fn holds(&self, is_set: &impl Fn(&str) -> bool) -> bool {
        match self {
            Constraint::Tag(tag) => is_set(tag),
            Constraint::Not(inner) => !inner.holds(is_set),
            Constraint::All(parts) => parts.iter().all(|part| part.holds(is_set)),
            Constraint::Any(parts) => parts.iter().any(|part| part.holds(is_set)),
        }
    }
}

/// Whether one build may meet all of them.
pub fn can_hold_together(constraints: &[&Constraint<'_>]) -> bool {
    let mut tags: Vec<&str> = constraints.iter().flat_map(|constraint| constraint.tags()).collect();
    tags.sort_unstable();
    tags.dedup();
    // `""` stands for any that the constraints do not name, and `hurd` for any such Unix.
    let mut systems = vec!["", "hurd"];
    systems.extend(tags.extract_if(.., |tag| SYSTEMS.contains(tag)));
    let mut architectures = vec![""];
    architectures.extend(tags.extract_if(.., |tag| ARCHITECTURES.contains(tag)));
    tags.retain(|tag| *tag != "unix");
    let holds_on = |system: &str, architecture: &str| {
        (0..1_usize << tags.len()).any(|chosen| {
            let is_set = |tag: &str| match tags.iter().position(|free| *free == tag) {
                Some(bit) => chosen >> bit & 1 == 1,
                None => tag == architecture || system_has_tag(system, tag),
            };
            constraints.iter().all(|constraint| constraint.holds(&is_set))
        })
    };
    tags.len() > MAX_FREE_TAGS
        || systems.iter().any(|system| architectures.iter().any(|architecture| holds_on(system, architecture)))
}

fn system_has_tag(system: &str, tag: &str) -> bool {
    system == tag
        || tag == "unix" && !NOT_UNIX.contains(&system)
        || matches!((system, tag), ("android", "linux") | ("ios", "darwin") | ("illumos", "solaris"))
}

fn tokens(line: &str) -> impl Iterator<Item = &str> {
    const MARKS: [char; 5] = ['(', ')', '!', '&', '|'];
    let pieces = line.split_inclusive(MARKS).flat_map(|piece| {
        let (word, mark) = piece.split_at(piece.trim_end_matches(MARKS).len());
        [word.trim(), mark]
    });
    pieces.filter(|token| !token.is_empty())
}

/// Parses operands joined by the doubled `operator`.
fn parse<'p>(tokens: &mut Peekable<impl Iterator<Item = &'p str>>, operator: &str) -> Constraint<'p> {
    let mut parts = Vec::new();
    loop {
        parts.push(if operator == "|" { parse(tokens, "&") } else { parse_operand(tokens) });
        if tokens.next_if_eq(&operator).and_then(|_| tokens.next()).is_none() {
            return if operator == "|" { Constraint::Any(parts) } else { Constraint::All(parts) };
        }
    }
}

fn parse_operand<'p>(tokens: &mut Peekable<impl Iterator<Item = &'p str>>) -> Constraint<'p> {
    match tokens.next().unwrap_or_default() {
        "!" => Constraint::Not(Box::new(parse_operand(tokens))),
        "(" => {
            let inner = parse(tokens, "|");
            tokens.next();
            inner
        }
        tag => Constraint::Tag(tag),
    }
}

/// In `// +build a,b !c`, a blank means "or" and a comma "and".
fn parse_old_form(line: &str) -> Constraint<'_> {
    let term = |text| parse_operand(&mut tokens(text).peekable());
    Constraint::Any(line.split_whitespace().map(|all| Constraint::All(all.split(',').map(term).collect())).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(name: &'static str, preamble: &'static str) -> Constraint<'static> {
        Constraint::of_file(name, preamble, false)
    }

    #[test]
    fn a_name_constrains_as_a_directive_does() {
        let named = of("poll_linux_amd64_test.go", "");
        assert!(named.implies(&of("a.go", "//go:build unix && (amd64 || arm64)")));
        assert!(!named.implies(&of("a.go", "//go:build linux && cgo")));
        assert!(of("a.go", "").implies(&of("linux.go", "")));
    }

    #[test]
    fn systems_exclude_each_other_unless_one_extends_the_other() {
        let linux = of("a_linux.go", "");
        assert!(!can_hold_together(&[&linux, &of("a_windows.go", "")]));
        assert!(!can_hold_together(&[&linux, &of("a.go", "// +build !linux,cgo darwin")]));
        assert!(can_hold_together(&[&linux, &of("a_android.go", "")]));
    }
}
