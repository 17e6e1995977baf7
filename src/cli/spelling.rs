//! Suggests the nearest valid spelling.

/// "; did you mean `x`?", or the valid names if none is near. It completes an error message.
pub fn suggestion<S: AsRef<str>>(written: &str, known: impl IntoIterator<Item = S>) -> String {
    let known: Vec<String> = known.into_iter().map(|name| name.as_ref().to_owned()).collect();
    match nearest(written, &known) {
        Some(name) => format!("; did you mean `{name}`?"),
        None if known.is_empty() || known.len() > 16 => String::new(),
        None => format!("; expected one of `{}`", known.join("`, `")),
    }
}

pub fn nearest<'k>(written: &str, known: &'k [String]) -> Option<&'k String> {
    let written = written.to_lowercase();
    let likeness = |name: &String| {
        let name = name.to_lowercase();
        let is_part = written.len() > 3 && name.contains(&written);
        strsim::normalized_damerau_levenshtein(&written, &name).max(if is_part { 0.6 } else { 0.0 })
    };
    let scored = known.iter().rev().map(|name| (likeness(name), name)).filter(|(score, _)| *score >= 0.5);
    scored.max_by(|left, right| left.0.total_cmp(&right.0)).map(|(_, name)| name)
}

/// Rewrites serde's "unknown field `x`, expected one of `a`, `b`" to suggest one.
pub fn with_suggestion(serde_message: &str) -> String {
    let message = serde_message.lines().next().unwrap_or_default();
    let mut names = message.split('`').skip(1).step_by(2);
    let noun = [("unknown field", "key"), ("unknown variant", "value")]
        .into_iter()
        .find(|(start, _)| message.starts_with(start));
    match noun.zip(names.next()) {
        Some(((_, noun), written)) => format!("unknown {noun} `{written}`{}", suggestion(written, names)),
        None => message
            .replace("usize", "a whole number")
            .replace("u64", "a whole number")
            .replace("u32", "a whole number")
            .replace("a sequence", "a list"),
    }
}
