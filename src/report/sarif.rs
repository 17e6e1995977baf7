//! SARIF 2.1.0: a result for each change, with its edits as a fix.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::Report;
use crate::engine::{ListedChange, ListedEdit, Problem};
use crate::transforms;

pub(super) fn log(report: &Report<'_>) -> Value {
    let changes = &report.findings.changes;
    let names: BTreeSet<&str> = changes.iter().map(|change| change.transform.as_str()).collect();
    json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "refactor",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": names.into_iter().map(rule).collect::<Vec<_>>(),
            }},
            "columnKind": "unicodeCodePoints",
            "invocations": [{
                "executionSuccessful": true,
                "toolExecutionNotifications": report.problems.iter().map(notification).collect::<Vec<_>>(),
            }],
            "results": changes.iter().map(result).collect::<Vec<_>>(),
        }],
    })
}

fn rule(name: &str) -> Value {
    match transforms::ALL.iter().find(|transform| transform.name == name) {
        Some(transform) => json!({
            "id": name,
            "shortDescription": {"text": transform.summary},
            "help": {"text": transform.summary, "markdown": transform.manual},
        }),
        None => json!({"id": name}),
    }
}

fn result(change: &ListedChange) -> Value {
    let mut result = json!({
        "ruleId": change.transform,
        "level": "warning",
        "message": message(&change.title),
        "locations": [location(&change.place.file, json!({"startLine": change.place.line, "startColumn": change.place.column}))],
        "partialFingerprints": {"refactorChangeId/v1": change.id},
        "properties": {"tags": change.tags},
    });
    // The edits of a later pass are not edits of the files on disk.
    if change.pass == 1 && !change.edits.is_empty() {
        let by_file = change.edits.chunk_by(|edit, next| edit.file == next.file);
        let artifact_change = |edits: &[ListedEdit]| json!({"artifactLocation": artifact(&edits[0].file), "replacements": edits.iter().map(replacement).collect::<Vec<_>>()});
        result["fixes"] = json!([{"description": message(&change.title), "artifactChanges": by_file.map(artifact_change).collect::<Vec<_>>()}]);
    }
    result
}

fn replacement(edit: &ListedEdit) -> Value {
    let (start, end) = (edit.positions.start, edit.positions.end);
    json!({
        "deletedRegion": {
            "startLine": start.0, "startColumn": start.1, "endLine": end.0, "endColumn": end.1,
            "byteOffset": edit.start, "byteLength": edit.end - edit.start,
        },
        "insertedContent": {"text": edit.replacement},
    })
}

fn notification(problem: &Problem) -> Value {
    json!({"level": "warning", "message": message(&problem.message), "locations": [location(&problem.file, json!({"startLine": problem.line}))]})
}

/// In a message, braces start placeholders and brackets start links.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}").replace("](", "\\](")})
}

fn location(file: &str, region: Value) -> Value {
    json!({"physicalLocation": {"artifactLocation": artifact(file), "region": region}})
}

fn artifact(file: &str) -> Value {
    let encoded = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            char::from(byte).into()
        } else {
            format!("%{byte:02X}")
        }
    };
    json!({"uri": file.bytes().map(encoded).collect::<String>(), "uriBaseId": "%SRCROOT%"})
}
