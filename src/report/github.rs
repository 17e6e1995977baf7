//! Workflow commands, which GitHub Actions shows as annotations.

use std::io::{self, Write};

use super::Report;

pub(super) fn write(report: &Report<'_>, out: &mut impl Write) -> io::Result<()> {
    for change in &report.findings.changes {
        let (file, title) = (property(&change.place.file), property(&format!("refactor ({})", change.transform)));
        writeln!(
            out,
            "::warning file={file},line={},col={},title={title}::{}",
            change.place.line,
            change.place.column,
            data(&change.title)
        )?;
    }
    for problem in report.problems {
        writeln!(
            out,
            "::warning file={},line={},title=refactor::{}",
            property(&problem.file),
            problem.line,
            data(&problem.message)
        )?;
    }
    Ok(())
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
