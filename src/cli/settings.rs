//! Resolves the flags and the TOML files into the steps of a run. All bad input is found here,
//! before any source is read.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use toml::Table;

use super::arguments::Arguments;
use super::catalog::Catalog;
use super::documents::{Configuration, Document, Layer, RuleFile, Script, StepDefinition, Written};
use super::paths::{self, Filter, Globs, Scope};
use super::{git, options};
use crate::engine::Job;
use crate::report::Format;
use crate::source::{Project, SourceFile};
use crate::transforms::{Options, Refactoring};

pub struct Settings {
    pub scope: Scope,
    pub catalog: Catalog,
    /// What no step may edit.
    pub filter: Filter,
    /// A run without a script has one step.
    pub steps: Vec<Step>,
    pub including_build: Option<PathBuf>,
    /// With `--since`, the files where changes may start.
    changed_files: Option<BTreeSet<String>>,
    lists_edits: bool,
}

pub struct Step {
    /// "Step 2 of 3 (its name)"; `None` outside a script.
    pub label: Option<String>,
    pub verify: Option<String>,
    pub commit: Option<String>,
    refactorings: Vec<Refactoring>,
    options: Options,
    java_version: Option<u32>,
    keep_api: bool,
    keep_behavior: bool,
    /// Empty means everywhere.
    paths: Vec<PathBuf>,
    filter: Filter,
}

/// What every step is resolved against.
struct Context<'a> {
    arguments: &'a Arguments,
    root: &'a Path,
    catalog: &'a Catalog,
    configuration: Option<Layer<'a>>,
    /// How many of the catalog's entries the configuration's `transforms` chooses among.
    configured: usize,
    assignments: Vec<Table>,
}

impl Settings {
    pub fn resolve(arguments: &Arguments) -> Result<Settings> {
        let scope = Scope::resolve(arguments.root.as_deref(), &arguments.paths)?;
        let config_path = arguments.config.clone().or_else(|| scope.nearest_config()).filter(|_| !arguments.no_config);
        let config = config_path.as_deref().map(Document::read::<Configuration>).transpose()?;
        let script = arguments.script.as_deref().map(Document::read::<Script>).transpose()?;

        let mut catalog = Catalog::built_in();
        if let Some((document, config)) = &config {
            catalog.add_rules(document, &config.rule)?;
        }
        let configured = catalog.0.len();
        for path in &arguments.rules {
            let (document, file) = Document::read::<RuleFile>(path)?;
            ensure!(!file.rule.is_empty(), "{}: it has no [[rule]]", path.display());
            catalog.add_rules(&document, &file.rule)?;
        }
        if let Some((document, script)) = &script {
            catalog.add_rules(document, &script.rule)?;
        }
        for name in arguments.transforms.iter().chain(&arguments.skip) {
            catalog.check_name(name).map_err(|message| anyhow!(message))?;
        }

        let context = Context {
            arguments,
            root: &scope.root,
            catalog: &catalog,
            configuration: config.as_ref().map(|(document, config)| config.layer(document, &document.table)),
            configured,
            assignments: arguments
                .set
                .iter()
                .map(|assignment| options::parse_assignment(assignment))
                .collect::<Result<_>>()?,
        };
        let filter = context.filter()?;
        let steps = match &script {
            Some((document, script)) => context.script_steps(document, &script.step)?,
            None => vec![context.step(None)?],
        };
        Ok(Settings {
            including_build: paths::including_build(&scope.root),
            changed_files: arguments
                .since
                .as_deref()
                .map(|revision| git::changed_since(&scope.root, revision))
                .transpose()?,
            lists_edits: matches!(arguments.format, Format::Json | Format::Sarif),
            scope,
            catalog,
            filter,
            steps,
        })
    }

    pub fn job(&self, step: &Step, project: &Project) -> Job {
        let is_under = |file: &SourceFile, paths: &[PathBuf]| {
            paths.is_empty() || paths.iter().any(|path| file.location().starts_with(path))
        };
        let excluded: BTreeSet<_> =
            project.files().filter(|file| step.filter.excludes(file.location())).map(|file| file.id).collect();
        let languages: Vec<_> = step.refactorings.iter().flat_map(Refactoring::languages).collect();
        let may_start = |file: &&SourceFile| {
            file.is_editable_by_path()
                && file.language().is_some_and(|language| languages.contains(&language))
                && !excluded.contains(&file.id)
                && is_under(file, &self.scope.paths)
                && is_under(file, &step.paths)
                && self.changed_files.as_ref().is_none_or(|changed| changed.contains(&*file.path))
        };
        Job {
            refactorings: step.refactorings.clone(),
            options: step.options.clone(),
            java_version: step.java_version,
            keep_api: step.keep_api || self.including_build.is_some(),
            keep_behavior: step.keep_behavior,
            starts: project.files().filter(may_start).map(|file| file.id).collect(),
            excluded,
            lists_edits: self.lists_edits,
        }
    }
}

impl Context<'_> {
    fn filter(&self) -> Result<Filter> {
        let mut filter = Filter::default();
        if let Some(layer) = &self.configuration {
            let location = paths::existing(&layer.document.path)?;
            // A configuration kept outside the project can only mean the root.
            add_globs(
                &mut filter,
                location
                    .parent()
                    .filter(|folder| folder.starts_with(self.root) || self.root.starts_with(folder))
                    .unwrap_or(self.root),
                layer,
            )?;
        }
        let globs =
            |flag, globs: &[String]| Globs::new(self.root, globs).map_err(|(_, message)| anyhow!("{flag}: {message}"));
        filter.add(globs("--include", &self.arguments.include)?, globs("--exclude", &self.arguments.exclude)?);
        Ok(filter)
    }

    fn script_steps(&self, document: &Document, definitions: &[StepDefinition]) -> Result<Vec<Step>> {
        ensure!(!definitions.is_empty(), "{}: it has no [[step]]", document.path.display());
        let tables = document
            .table
            .get("step")
            .and_then(toml::Value::as_array)
            .into_iter()
            .flatten()
            .filter_map(toml::Value::as_table);
        let resolve = |(index, (definition, table)): (usize, (&StepDefinition, &Table))| {
            let layer = definition.layer(document, table);
            let mut step = self.step(Some(&layer))?;
            let name = definition.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
            step.label = Some(format!("Step {} of {}{name}", index + 1, definitions.len()));
            let filled = |value: &Written| {
                Some(value.get_ref().clone())
                    .filter(|text| !text.trim().is_empty() && !text.contains('\0'))
                    .ok_or_else(|| document.error(value, "this must be text, and not empty"))
            };
            step.verify = definition.verify.as_ref().map(filled).transpose()?.or(step.verify);
            step.commit = definition.commit.as_ref().map(filled).transpose()?;
            for written in &definition.paths {
                let path = paths::existing(&self.root.join(written.get_ref()))
                    .map_err(|error| document.error(written, error.to_string()))?;
                ensure!(path.starts_with(self.root), document.error(written, "this path is outside the root"));
                step.paths.push(path);
            }
            add_globs(&mut step.filter, self.root, &layer)?;
            Ok(step)
        };
        definitions.iter().zip(tables).enumerate().map(resolve).collect()
    }

    fn step(&self, own: Option<&Layer<'_>>) -> Result<Step> {
        let layers: Vec<&Layer<'_>> = self.configuration.iter().chain(own).collect();
        for layer in &layers {
            for name in layer.transforms.into_iter().flatten().chain(layer.skip) {
                self.catalog.check_name(name.get_ref()).map_err(|message| layer.document.error(name, message))?;
            }
        }
        let chosen = self
            .catalog
            .0
            .iter()
            .enumerate()
            .filter(|(index, refactoring)| self.is_chosen(*index, refactoring.name(), own));
        Ok(Step {
            label: None,
            verify: self.arguments.verify.clone(),
            commit: None,
            refactorings: chosen.map(|(_, refactoring)| refactoring.clone()).collect(),
            options: options::merged(layers.iter().map(|layer| layer.table).chain(&self.assignments))?,
            java_version: self
                .arguments
                .java_version
                .or_else(|| layers.iter().rev().find_map(|layer| layer.java_version)),
            keep_api: self.arguments.keep_api || layers.iter().rev().find_map(|layer| layer.keep_api) == Some(true),
            keep_behavior: self.arguments.keep_behavior
                || layers.iter().rev().find_map(|layer| layer.keep_behavior) == Some(true),
            paths: Vec::new(),
            filter: Filter::default(),
        })
    }

    /// `-t` and a step's list each replace the configuration's choice, and narrow each other.
    fn is_chosen(&self, index: usize, name: &str, step: Option<&Layer<'_>>) -> bool {
        let lists = |names: &[Written]| names.iter().any(|listed| listed.get_ref() == name);
        let allows = |layer: &Layer<'_>| layer.transforms.is_none_or(lists) && !lists(layer.skip);
        let Arguments { transforms, skip, .. } = self.arguments;
        let by_flags = (transforms.is_empty() || transforms.iter().any(|listed| listed == name))
            && !skip.iter().any(|listed| listed == name);
        let is_overridden =
            !transforms.is_empty() || step.is_some_and(|step| step.transforms.is_some()) || index >= self.configured;
        by_flags && step.is_none_or(allows) && (is_overridden || self.configuration.as_ref().is_none_or(allows))
    }
}

fn add_globs(filter: &mut Filter, folder: &Path, layer: &Layer<'_>) -> Result<()> {
    let globs = |written: &[Written]| {
        Globs::new(folder, written.iter().map(Written::get_ref))
            .map_err(|(index, message)| layer.document.error(&written[index], message))
    };
    filter.add(globs(layer.include)?, globs(layer.exclude)?);
    Ok(())
}
