//! What the build files say about injection: versions, `-parameters`, and `lombok.config`.

use std::path::{Path, PathBuf};

use regex::Regex;

use crate::java::Model;
use crate::java::level::up_to_repository;
use crate::source::{Node, Tree};

const BUILD_FILES: [&str; 6] = [
    "pom.xml",
    "build.gradle",
    "build.gradle.kts",
    "gradle.properties",
    "gradle/libs.versions.toml",
    "settings.gradle",
];

/// Each is followed by its version, in a POM, a Gradle script or a version catalog.
const SPRING: &str = r"spring-(?:framework-bom|context|core|beans|webmvc|web)";
const BOOT: &str = r"spring-boot(?:-starter-parent|-dependencies|-starter(?:-web)?)?|org\.springframework\.boot";
const GUICE: &str = r"guice(?:-bom)?";

#[derive(Clone, Copy, Default)]
pub struct Build {
    spring: Option<(u32, u32)>,
    guice: Option<(u32, u32)>,
    has_parameter_names: bool,
}

impl<'p> Model<'p> {
    fn build(&self, tree: &'p Tree) -> Build {
        let module = self.module_of(tree.path());
        self.injection.builds.get(module, || {
            let folders = self.folders_above(module);
            let texts =
                folders.iter().flat_map(|folder| BUILD_FILES.map(|name| self.project.build_text(folder.join(name))));
            let text: String = texts.flatten().collect();
            let by_boot = version(&text, BOOT).map(|boot| (boot.0 + 3, if boot < (1, 4) { 2 } else { 3 }));
            let boot_plugin =
                ["spring-boot-starter-parent", "org.springframework.boot'", "org.springframework.boot\")"];
            let asks =
                ["<parameters>true", "compiler.parameters>true", ">-parameters<", "'-parameters'", "\"-parameters\""];
            Build {
                spring: version(&text, SPRING).or(by_boot),
                guice: version(&text, GUICE),
                has_parameter_names: asks.iter().any(|sign| text.contains(sign))
                    || by_boot >= Some((5, 0)) && boot_plugin.iter().any(|sign| text.contains(sign)),
            }
        })
    }

    /// The nearest first.
    fn folders_above(&self, folder: &str) -> Vec<PathBuf> {
        let start = self.project.root().join(folder);
        up_to_repository(&start).into_iter().map(Path::to_path_buf).collect()
    }

    /// Whether the class files keep the names of parameters.
    pub fn has_parameter_names(&self, tree: &'p Tree) -> bool {
        self.build(tree).has_parameter_names
    }

    /// Before 4.3, Spring calls no unmarked constructor that has parameters.
    pub fn has_early_spring(&self, tree: &'p Tree) -> bool {
        self.build(tree).spring.is_some_and(|version| version < (4, 3))
    }

    /// Spring 7 and Guice 7 read no annotation from `javax`.
    pub fn is_ignored_by_container(&self, annotation: Node<'p>) -> bool {
        let build = self.build(annotation.tree());
        self.annotation_names(annotation).iter().any(|name| name.starts_with("javax."))
            && [build.spring, build.guice].iter().flatten().any(|(major, _)| *major >= 7)
    }

    /// Whether Lombok copies this annotation from a field to the parameter that it makes of it.
    pub fn is_copied_by_lombok(&self, annotation: Node<'p>) -> bool {
        let folder = annotation.tree().path().rsplit_once('/').map_or("", |(folder, _)| folder);
        let names = self.annotation_names(annotation);
        let configs = self
            .folders_above(folder)
            .into_iter()
            .filter_map(|folder| self.project.build_text(folder.join("lombok.config")));
        for config in configs {
            let lines: Vec<String> = config.lines().map(|line| line.split_whitespace().collect()).collect();
            for line in lines.iter().rev() {
                let names_it =
                    |key: &str| line.strip_prefix(key).is_some_and(|name| names.iter().any(|own| own == name));
                if names_it("lombok.copyableAnnotations+=") {
                    return true;
                }
                if names_it("lombok.copyableAnnotations-=") || line == "clearlombok.copyableAnnotations" {
                    return false;
                }
            }
            if lines.iter().any(|line| line.eq_ignore_ascii_case("config.stopBubbling=true")) {
                break;
            }
        }
        false
    }
}

/// The major and minor version after the first mention of the artifact that has one.
fn version(text: &str, artifact: &str) -> Option<(u32, u32)> {
    let in_coordinates = r"(?:</artifactId>\s*<version>|:)(?:\$\{?([A-Za-z0-9_.-]+)|([0-9][0-9.]*))";
    let by_key = r#"["']\)?\s*,?\s*version(?:\.ref)?\s*[:=(]?\s*["']\$?\{?([A-Za-z0-9_.-]+)"#;
    let mention = Regex::new(&format!(r#"[>:"'](?:{artifact})(?:{in_coordinates}|{by_key})"#)).ok()?;
    let numbers = |written: &str| {
        let mut parts = written.split(['.', '-']).map(str::parse);
        Some((parts.next()?.ok()?, parts.next().and_then(Result::ok).unwrap_or(0)))
    };
    let property = |name: &str| {
        let definition = Regex::new(&format!(r#"{}(?:>|\s*=\s*["']?)([0-9][0-9.]*)"#, regex::escape(name))).ok()?;
        numbers(definition.captures(text)?.get(1)?.as_str())
    };
    mention
        .captures_iter(text)
        .filter_map(|found| found.iter().skip(1).flatten().next())
        .find_map(|written| numbers(written.as_str()).or_else(|| property(written.as_str())))
}
