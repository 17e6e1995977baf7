//! `--list`, `--explain` and `--generate`.

use std::collections::BTreeSet;
use std::io::{self, Write};

use anyhow::{Result, bail};
use clap::CommandFactory;
use clap_complete::Shell;

use super::arguments::{Arguments, Generated};
use super::catalog::Catalog;
use super::spelling;
use crate::change::Reason;
use crate::engine;
use crate::report::printable;
use crate::source::Language;
use crate::transforms::{Refactoring, rule};

pub fn list(catalog: &Catalog) -> String {
    let width = catalog.names().map(str::len).max().unwrap_or(0);
    let line = |refactoring: &Refactoring| {
        let languages: Vec<&str> = refactoring.languages().map(Language::name).collect();
        format!("{:width$}  {:8}  {}\n", refactoring.name(), languages.join(", "), printable(refactoring.summary()))
    };
    catalog.0.iter().map(line).collect()
}

pub fn explain(catalog: &Catalog, name: &str) -> Result<String> {
    match catalog.0.iter().find(|refactoring| refactoring.name() == name) {
        Some(refactoring @ Refactoring::BuiltIn(transform)) => {
            let codes: BTreeSet<&str> = refactoring
                .languages()
                .flat_map(|language| refactoring.reasons(language))
                .map(|reason| reason.code)
                .collect();
            let codes = Vec::from_iter(codes).join("`, `");
            return Ok(format!(
                "{}\n## Skip reasons\n\n{}",
                transform.manual,
                wrapped(&format!("`refactor --explain REASON` describes each of `{codes}`."), "")
            ));
        }
        Some(Refactoring::Rule(rule)) => {
            return Ok(printable(&format!(
                "# {}\n\n{}\n\nYour own {} rule, which rewrites the matches of:\n\n{}\n",
                rule.name,
                rule.title,
                rule.language.name(),
                rule.query.trim()
            )));
        }
        None => {}
    }
    let reasons = all_reasons();
    let sections: Vec<String> = reasons
        .iter()
        .filter(|(_, reason)| reason.code == name)
        .map(|(user, reason)| format!("\n{user}:\n{}", wrapped(reason.explanation, "  ")))
        .collect();
    if sections.is_empty() {
        let known = catalog.names().chain(reasons.iter().map(|(_, reason)| reason.code));
        bail!("`{name}` is neither a transform nor a skip reason{}", spelling::suggestion(name, known));
    }
    Ok(format!("# {name}\n{}", sections.concat()))
}

/// Each with who gives it.
fn all_reasons() -> Vec<(String, &'static Reason)> {
    let mut all = Vec::new();
    let mut add =
        |user: &str, reasons: &[&'static Reason]| all.extend(reasons.iter().map(|&reason| (user.to_owned(), reason)));
    add("Any transform", engine::reasons::ALL);
    add("Your own rules", rule::reasons::ALL);
    for refactoring in Refactoring::built_in() {
        for language in refactoring.languages() {
            add(&format!("{} ({})", refactoring.name(), language.name()), refactoring.reasons(language));
        }
    }
    all
}

fn wrapped(text: &str, indentation: &str) -> String {
    textwrap::fill(
        text,
        textwrap::Options::new(80)
            .initial_indent(indentation)
            .subsequent_indent(indentation)
            .word_splitter(textwrap::WordSplitter::NoHyphenation),
    ) + "\n"
}

pub fn generate(kind: Generated, out: &mut impl Write) -> io::Result<()> {
    let shell = match kind {
        Generated::Man => return clap_mangen::Man::new(Arguments::command()).render(out),
        Generated::CompleteBash => Shell::Bash,
        Generated::CompleteZsh => Shell::Zsh,
        Generated::CompleteFish => Shell::Fish,
        Generated::CompletePowershell => Shell::PowerShell,
    };
    // The parser takes any name, since rules add their own; completions offer the built-in ones.
    let offer = |names: Vec<&'static str>| move |flag: clap::Arg| flag.value_parser(names);
    let transforms: Vec<&str> = crate::transforms::ALL.iter().map(|transform| transform.name).collect();
    let topics: BTreeSet<&str> =
        all_reasons().iter().map(|(_, reason)| reason.code).chain(transforms.clone()).collect();
    let mut command = Arguments::command()
        .mut_arg("transforms", offer(transforms.clone()))
        .mut_arg("skip", offer(transforms))
        .mut_arg("explain", offer(Vec::from_iter(topics)));
    // The generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "refactor", &mut script);
    out.write_all(&script)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_reason_and_transform_has_a_page() {
        let catalog = Catalog::built_in();
        for (user, reason) in all_reasons() {
            assert!(reason.code.chars().all(|letter| letter.is_ascii_lowercase() || letter == '-'), "{}", reason.code);
            assert!(reason.explanation.len() > 40 && reason.explanation.ends_with('.'), "{}", reason.code);
            assert!(explain(&catalog, reason.code).unwrap().contains(&user), "{}", reason.code);
        }
        for name in catalog.names() {
            let page = explain(&catalog, name).unwrap();
            for heading in ["## What it does", "## Why", "## Example", "## Safety", "## Skip reasons"] {
                assert!(page.contains(heading), "{name} lacks {heading}");
            }
        }
    }
}
