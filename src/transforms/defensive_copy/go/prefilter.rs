//! Finds in plain text the methods that may be getters.

use crate::transforms::Options;

/// Finds `) Name() Result {` where a `return` follows soon, of a variable or a field.
pub fn prefilter(text: &str, _options: &Options) -> Vec<usize> {
    const REACH: usize = 1000;
    let is_getter = |&start: &usize| {
        let method = &text[start..text.floor_char_boundary(start + REACH)];
        let Some((head, body)) = method.split_once(')').and_then(|(_, rest)| rest.trim_start().split_once('\n')) else {
            return false;
        };
        let Some((name, result)) = head.split_once("()") else { return false };
        let body = if head.contains("return") { head } else { body.split("\n}").next().unwrap_or(body) };
        let mut returned = body.split("return").skip(1).filter_map(|rest| rest.split(['\n', '}', '/', ';']).next());
        name.starts_with(char::is_uppercase)
            && !name.contains('(')
            && !result.trim_start().starts_with(['{', '*'])
            && !matches!(
                result.split_whitespace().next(),
                Some("string" | "int" | "bool" | "error" | "int64" | "uint64")
            )
            && returned.any(|value| {
                value.trim().chars().all(|it| it.is_alphanumeric() || "._()".contains(it)) && !value.contains("()")
            })
    };
    let starts = memchr::memmem::find_iter(text.as_bytes(), "\nfunc").map(|newline| newline + 1);
    starts.filter(|start| text[start + "func".len()..].trim_start().starts_with('(')).filter(is_getter).collect()
}
