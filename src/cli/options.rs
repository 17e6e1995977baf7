//! The transforms' options, merged from the configuration, a step and `--set`.

use anyhow::{Result, anyhow};
use toml::{Table, Value};

use super::catalog::Catalog;
use super::spelling;
use crate::transforms::{self, Options};

/// Later tables win, option by option. Each has been checked.
pub fn merged<'a>(tables: impl IntoIterator<Item = &'a Table>) -> Result<Options> {
    let mut merged = Table::new();
    for table in tables {
        merge(&mut merged, table);
    }
    merged.retain(|key, _| transforms::ALL.iter().any(|transform| transform.name == key));
    Ok(merged.try_into()?)
}

fn merge(base: &mut Table, overrides: &Table) {
    for (key, value) in overrides {
        match (base.get_mut(key), value) {
            (Some(Value::Table(inner)), Value::Table(more)) => merge(inner, more),
            _ => drop(base.insert(key.clone(), value.clone())),
        }
    }
}

/// The table that one `--set` stands for.
pub fn parse_assignment(assignment: &str) -> Result<Table> {
    let failure = |message: String| anyhow!("--set {assignment}: {message}");
    let (key, written) = assignment
        .split_once('=')
        .filter(|(key, _)| key.contains('.'))
        .ok_or_else(|| failure("expected TRANSFORM.OPTION=VALUE".into()))?;
    let keys: Vec<&str> = key.split('.').map(str::trim).collect();
    Catalog::built_in().check_name(keys[0]).map_err(failure)?;
    let mut messages = Vec::new();
    for value in readings(written.trim()) {
        let nest = |value, key: &&str| Value::Table(Table::from_iter([((*key).to_owned(), value)]));
        let nested = keys.iter().rev().fold(value, nest);
        match nested.clone().try_into::<Options>() {
            Ok(_) => return Ok(nested.try_into()?),
            Err(error) => messages.push(spelling::with_suggestion(error.message())),
        }
    }
    // A wrong type says less than a reading that got as far as the value.
    let most_telling = messages.iter().find(|message| !message.starts_with("invalid type")).or(messages.first());
    Err(failure(most_telling.cloned().unwrap_or_default()))
}

/// A value on the command line needs no quotes or brackets, so its type is whichever fits.
fn readings(written: &str) -> impl Iterator<Item = Value> {
    let list = Value::Array(written.split(',').map(|item| item.trim().into()).collect());
    let entry = written
        .split_once('=')
        .map(|(key, value)| Value::Table(Table::from_iter([(key.trim().to_owned(), value.trim().into())])));
    written.parse().ok().into_iter().chain([written.into()]).chain(entry).chain([list])
}
