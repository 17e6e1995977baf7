//! The level that Gradle scripts set. They are programs, so this reads only the usual spellings.

use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

use super::{parse_version, up_to_repository};
use crate::source::Project;

const MAX_INDIRECTIONS: usize = 4;

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a fixed pattern")
}

/// In the order in which they win. Each captures the expression that gives the level.
static SETTINGS: LazyLock<[Regex; 3]> = LazyLock::new(|| {
    [
        r#"(?:\boptions\s*[.{]\s*release\s*=|\brelease\s*\.set\s*\(|--release["'][\s,<]*)\s*([^\n;}]+)"#,
        r"\b[sS]ourceCompatibility\s*[=( ]\s*(?:targetCompatibility\s*=\s*)?([^\n;}]+)",
        r"\b(?:JavaLanguageVersion\s*\.\s*of|jvmToolchain)\s*\(([^\n;}]+)",
    ]
    .map(pattern)
});
static COMMENT: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?m)(^|\s)(?://.*|/\*(?s:.*?)\*/)"));
static VERSION: LazyLock<Regex> = LazyLock::new(|| pattern(r#"(?:VERSION_|^|[("'\s])(\d+(?:[._]\d+)?)\b"#));
static WORD: LazyLock<Regex> = LazyLock::new(|| pattern(r"[A-Za-z_][\w-]*"));
static PLUGIN: LazyLock<Regex> = LazyLock::new(|| pattern(r#"\b(?:id|plugin)\s*[(:=]?\s*["']([\w.-]+)["']"#));
static OTHER_TASK: LazyLock<Regex> = LazyLock::new(|| pattern(r"\bcompile\w+Java\b"));
static SHARED_BLOCK: LazyLock<Regex> = LazyLock::new(|| pattern(r"\b(?:allprojects|subprojects|configure)\b"));

pub fn level(project: &Project, folder: &Path) -> Option<u32> {
    let read = |folder: &Path, names: &[&str]| -> String {
        let texts = names.iter().filter_map(|name| project.build_text(folder.join(name)));
        texts.map(|text| without_other_tasks(&COMMENT.replace_all(text, "$1")) + "\n").collect()
    };
    let mut folders = up_to_repository(folder);
    let top = folders.iter().position(|folder| !read(folder, &["settings.gradle", "settings.gradle.kts"]).is_empty());
    folders.truncate(top.map_or(folders.len(), |top| top + 1));
    let scripts: Vec<String> =
        folders.iter().map(|folder| read(folder, &["build.gradle", "build.gradle.kts"])).collect();
    let plugins = convention_plugins(scripts.first()?, |names| read(folders.last().unwrap_or(&folder), names));
    let properties = folders.iter().map(|folder| read(folder, &["gradle.properties", "gradle/libs.versions.toml"]));
    let definitions: String = scripts.iter().chain(&plugins).cloned().chain(properties).collect();
    // A script above sets the level of this one only in a block for its subprojects.
    let inherited = scripts.iter().skip(1).flat_map(|script| shared_blocks(script));
    let applying: Vec<&str> =
        scripts.first().into_iter().chain(&plugins).map(String::as_str).chain(inherited).collect();
    let setting = SETTINGS.iter().find_map(|setting| {
        let values = |script| setting.captures_iter(script).filter_map(|found| Some(found.get(1)?.as_str())).collect();
        applying.iter().map(|script| values(script)).find(|values: &Vec<&str>| !values.is_empty())
    });
    setting?.into_iter().map(|value| evaluate(value, &definitions, MAX_INDIRECTIONS)).min()?
}

/// The build's own plugins that a script applies, directly or through one another.
fn convention_plugins(script: &str, read_at_top: impl Fn(&[&str]) -> String) -> Vec<String> {
    let applied_by =
        |script: &str| -> Vec<String> { PLUGIN.captures_iter(script).map(|found| found[1].to_owned()).collect() };
    let (mut ids, mut plugins) = (applied_by(script), Vec::new());
    while let Some(id) = ids.get(plugins.len()) {
        let in_build = |build| {
            ["groovy/{}.gradle", "kotlin/{}.gradle.kts"]
                .map(|file| format!("{build}/src/main/{}", file.replace("{}", id)))
        };
        let paths = ["buildSrc", "build-logic"].map(in_build).concat();
        let plugin = read_at_top(&paths.iter().map(String::as_str).collect::<Vec<_>>());
        let further: Vec<String> = applied_by(&plugin).into_iter().filter(|id| !ids.contains(id)).collect();
        ids.extend(further);
        plugins.push(plugin);
    }
    plugins
}

fn shared_blocks(script: &str) -> impl Iterator<Item = &str> {
    SHARED_BLOCK.find_iter(script).map(|keyword| up_to_end_of_block(&script[keyword.end()..]))
}

/// Drops what configures a task such as `compileTestJava`, whose level may be higher.
fn without_other_tasks(mut script: &str) -> String {
    let mut kept = String::new();
    while let Some(task) = OTHER_TASK.find(script) {
        kept += &script[..task.start()];
        let rest = &script[task.end()..];
        let line = rest.lines().next().unwrap_or_default();
        if kept.rsplit('\n').next().is_some_and(|before| before.contains("compileJava")) {
            script = rest;
            continue;
        }
        let length = if line.contains('{') { up_to_end_of_block(rest).len() + 1 } else { line.len() };
        script = rest.get(length..).unwrap_or_default();
    }
    kept + script
}

fn up_to_end_of_block(text: &str) -> &str {
    let mut depth = 0;
    let closes = |letter| {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        letter == '}' && depth == 0
    };
    text.split(closes).next().unwrap_or(text)
}

/// The version that an expression spells, or that a variable or property in it is set to.
fn evaluate(expression: &str, definitions: &str, indirections: usize) -> Option<u32> {
    if let Some(found) = VERSION.captures(expression) {
        return parse_version(&found[1].replace('_', "."));
    }
    WORD.find_iter(expression).filter(|_| indirections > 0).find_map(|word| {
        let offsets = crate::source::word_offsets(definitions, word.as_str());
        let mut values = offsets
            .filter_map(|offset| definitions[offset + word.len()..].lines().next()?.trim_start().strip_prefix('='));
        evaluate(values.next()?.trim(), definitions, indirections - 1)
    })
}
