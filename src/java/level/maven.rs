//! The level that a POM and its parents set.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use roxmltree::{Document, Node, ParsingOptions};

use super::parse_version;
use crate::source::Project;

/// Parents and properties can refer to each other in a circle.
const MAX_STEPS: usize = 32;

/// What the POMs say, where the nearest wins. The compiler plugin's settings have keys of their own.
type Settings = BTreeMap<String, String>;

pub fn level(project: &Project, folder: &Path) -> Option<u32> {
    let mut settings = Settings::new();
    let mut next = Some(folder.join("pom.xml"));
    for _ in 0..MAX_STEPS {
        let Some(pom) = next.take() else { break };
        let Some(document) = parse(project, &pom) else { break };
        read_settings(document.root_element(), &mut settings);
        next = parent_pom(project, &pom, document.root_element());
    }
    let keys = ["<release>", "maven.compiler.release", "<boot>", "<source>", "maven.compiler.source", "<toolchain>"];
    let mut values = keys.iter().filter_map(|key| settings.get(*key)).map(|value| expand(value, &settings));
    parse_version(&values.find(|value| !value.is_empty())?)
}

fn parse<'a>(project: &'a Project, pom: &Path) -> Option<Document<'a>> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(project.build_text(pom)?.trim_start(), options).ok()
}

fn at_path<'a, 'input>(from: Node<'a, 'input>, path: &str) -> Option<Node<'a, 'input>> {
    path.split('/').try_fold(from, |node, name| node.children().find(|child| child.has_tag_name(name)))
}

fn text_at<'a>(from: Node<'a, '_>, path: &str) -> Option<&'a str> {
    at_path(from, path)?.text().map(str::trim)
}

fn read_settings(pom: Node<'_, '_>, settings: &mut Settings) {
    let mut set = |key: &str, value: Option<&str>| {
        if let Some(value) = value {
            settings.entry(key.to_owned()).or_insert_with(|| value.trim().to_owned());
        }
    };
    for property in at_path(pom, "properties").iter().flat_map(Node::children).filter(Node::is_element) {
        set(property.tag_name().name(), property.text());
    }
    let lists = ["build/plugins", "build/pluginManagement/plugins"].map(|path| at_path(pom, path));
    for plugin in lists.iter().flatten().flat_map(Node::children) {
        let executions = at_path(plugin, "executions").into_iter().flat_map(|list| list.children());
        let main_execution = executions.filter(|execution| text_at(*execution, "id") == Some("default-compile"));
        for holder in main_execution.chain([plugin]) {
            if text_at(plugin, "artifactId") == Some("maven-compiler-plugin") {
                set("<release>", text_at(holder, "configuration/release"));
                set("<source>", text_at(holder, "configuration/source"));
                set("<toolchain>", text_at(holder, "configuration/jdkToolchain/version"));
            }
            set("<toolchain>", text_at(holder, "configuration/toolchains/jdk/version"));
        }
    }
    if text_at(pom, "parent/artifactId") == Some("spring-boot-starter-parent") {
        // From version 3 on, the parent sets the release, to 17 unless the property says otherwise.
        let sets_release = text_at(pom, "parent/version")
            .and_then(|version| version.split('.').next()?.parse::<u32>().ok())
            >= Some(3);
        set("java.version", Some(if sets_release { "17" } else { "8" }));
        set(if sets_release { "<boot>" } else { "maven.compiler.source" }, Some("${java.version}"));
    }
}

/// The POM at the relative path if it is the parent, or else the project's POM of that name.
fn parent_pom(project: &Project, pom: &Path, element: Node<'_, '_>) -> Option<PathBuf> {
    let wanted = text_at(element, "parent/artifactId")?;
    let relative = pom.parent()?.join(text_at(element, "parent/relativePath").unwrap_or(".."));
    let others =
        project.build_files().iter().filter(|path| path.ends_with("pom.xml")).map(|path| project.root().join(path));
    let is_parent = |path: &PathBuf| {
        project.build_text(path).is_some_and(|text| text.contains(wanted))
            && parse(project, path).is_some_and(|found| text_at(found.root_element(), "artifactId") == Some(wanted))
    };
    [relative.join("pom.xml"), relative].into_iter().chain(others).find(is_parent)
}

fn expand(value: &str, settings: &Settings) -> String {
    let mut value = value.to_owned();
    for _ in 0..MAX_STEPS {
        let reference = value.split_once("${").and_then(|(before, rest)| Some((before, rest.split_once('}')?)));
        let Some((before, (name, after))) = reference else { break };
        // The plugin's own properties are unset by default. Any other may come from a parent outside the root.
        let missing = if name.starts_with("maven.compiler.") { "" } else { "?" };
        value = format!("{before}{}{after}", settings.get(name).map_or(missing, String::as_str));
    }
    value
}
