//! Whether a method's name or comments say that it shares its value on purpose.

use std::sync::LazyLock;

use heck::ToSnakeCase;
use regex::Regex;

use super::reasons::SHARING_INTENDED;
use crate::change::Skip;
use crate::java::{Method, Model, layout, syntax};

static IN_NAME: LazyLock<Regex> = LazyLock::new(|| {
    let anywhere = "internal|live|mutable|modifiable|backing|underlying|unsafe|raw|uncloned|(no|without)_(copy|clone)";
    Regex::new(&format!("(^|_)({anywhere})(_|$)|_(ref|reference|direct|directly|shared)$")).expect("a fixed pattern")
});

static IN_COMMENT: LazyLock<Regex> = LazyLock::new(|| {
    let phrases = [
        r"live|backed by|backing|write-through|by reference|same (array|list|map|set|instance|object)",
        r"(not?|never|without|\w+n't|avoids?|rather than|instead of)( (a|an|be|make|makes|making|return|need|to|defensive|defensively))* (cop(y|ied|ying|ies)|clon(e|ed|ing)|snapshot)",
        r"(changes|modifications|updates)\b[\w ,]*\b(reflected|visible|affects?|writes? through)",
        r"(internal|underlying|actual|mutable|modifiable|shared) (\w+ )?(array|list|map|set|collection|buffer|view)",
        r"(may|can|free to) (modify|mutate|add to)|(is|are) shared|(intentionally|deliberately) (shared|exposed|mutable)",
    ];
    Regex::new(&format!(r"(?i-u)\b({})\b", phrases.join("|"))).expect("a fixed pattern")
});

/// Whether the doc comment promises a result that cannot be changed, which a copy could.
pub fn promises_immutable(method: Method<'_>) -> bool {
    static PROMISE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i-u)(unmodifiable|immutable|read-only)[\s*]+(\w+ )?(list|set|map|collection|view)")
            .expect("a fixed pattern")
    });
    syntax::doc_comment(method.node).is_some_and(|comment| PROMISE.is_match(comment.text()))
}

pub fn check_not_meant<'p>(model: &Model<'p>, method: Method<'p>) -> Result<(), Skip> {
    let name = method.name();
    if !method.is_constructor() && IN_NAME.is_match(&name.to_snake_case()) {
        return Err(SHARING_INTENDED.skip(format!("the name `{name}` says that the sharing is meant")));
    }
    let declarations = model.declarations_leading_to(method).into_iter().filter_map(Method::declaration);
    let above = declarations.flat_map(|declaration| {
        let first = layout::with_leading_comments(declaration);
        std::iter::successors(Some(first), |node| node.next_sibling()).take_while(|node| node.is_comment())
    });
    let inside = method.declaration().into_iter().flat_map(|node| node.descendants()).filter(|node| node.is_comment());
    for comment in above.chain(inside) {
        let words: Vec<&str> = comment.text().split_whitespace().filter(|word| *word != "*" && *word != "//").collect();
        if let Some(phrase) = IN_COMMENT.find(&words.join(" ")) {
            let message = format!("a comment on `{name}` says \"{}\"", phrase.as_str());
            return Err(SHARING_INTENDED.skip(message).because_of(comment));
        }
    }
    Ok(())
}
