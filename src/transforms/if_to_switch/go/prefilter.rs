//! Finds the chains that are long enough, by their tokens.

use crate::go::tokens::Tokens;
use crate::source::word_offsets;
use crate::transforms::Options;

pub fn prefilter(text: &str, options: &Options) -> Vec<usize> {
    else_chains(text, options.if_to_switch.min_branches.max(2) - 1)
}

/// The offset of the last `else` needed in each chain of `if` statements that has `count` of them.
fn else_chains(text: &str, count: usize) -> Vec<usize> {
    let continues_chain =
        |offset: usize| count < 2 || text[offset + "else".len()..].trim_start().starts_with(['i', '/']);
    if !word_offsets(text, "else").any(continues_chain) {
        return Vec::new();
    }
    let mut tokens = Tokens::of(text);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_each_chain_on_its_own() {
        assert_eq!(else_chains("if a { if b {} else if c {} } else {}\nif d {} else if e {}", 2).len(), 0);
        assert_eq!(else_chains("if a {} else if b == (T{}) { if c {} } else {}", 2).len(), 1);
    }
}
