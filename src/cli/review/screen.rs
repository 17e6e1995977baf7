//! Shows one change, a screenful at a time. It only appends, so the terminal's own scrollback works.

use std::io::{self, Write};

use console::{Term, style};

use super::keyboard::{Key, Scroll, is_interactive};
use crate::cli::terminal::{say, say_styled};
use crate::engine::{Proposal, Stage};
use crate::report::{counted, highlight, printable, summary};

const KEYS: &str = "Accept? [y,n,a,s,b,r,e,q,?]";

pub struct Screen {
    lines: Vec<String>,
    shown: usize,
    /// "3 of 41", repeated in the prompt for when the heading has scrolled away.
    position: String,
}

impl Screen {
    pub fn show(
        before: &Stage,
        proposal: &Proposal,
        after: &Stage,
        (number, total): (usize, usize),
        step: Option<&str>,
    ) -> Screen {
        let position = format!("{number} of {total}");
        let mut files = before.project.differences(&after.project);
        files.sort_by_key(|(file, _)| file.id != proposal.anchor.file);
        let step = step.map(|label| format!("{}, ", printable(label))).unwrap_or_default();
        let heading =
            format!("── {step}{position} · {} · {}", proposal.refactoring.name(), counted(files.len(), "file"));
        let mut lines = vec![
            String::new(),
            style(heading).cyan().bold().for_stderr().to_string(),
            style(printable(&proposal.change.title)).bold().for_stderr().to_string(),
            printable(&summary::place(&before.locate(&proposal.anchor))),
        ];
        let tags = [
            (proposal.change.changes_api, "api: code outside the root that uses this may have to change too"),
            (proposal.change.changes_behavior, "behavior: this alters what the program does"),
        ];
        lines.extend(
            tags.iter()
                .filter(|(applies, _)| *applies)
                .map(|(_, meaning)| style(meaning).yellow().for_stderr().to_string()),
        );
        lines.push(String::new());
        for (old, new) in files {
            // Of the two lines that name the file, one is enough here.
            let diff = highlight::file_lines(old, new, console::colors_enabled_stderr()).into_iter().skip(2);
            lines.push(style(printable(&old.path)).bold().underlined().for_stderr().to_string());
            lines.extend(diff.map(|line| line.replace('\t', "    ")));
        }
        let mut screen = Screen { lines, shown: 0, position };
        screen.scroll(Scroll::Page);
        screen
    }

    pub fn scroll(&mut self, scroll: Scroll) {
        let (height, width) = Term::stderr().size();
        let mut rows_left = match scroll {
            _ if !is_interactive() => usize::MAX,
            Scroll::Line => 1,
            Scroll::Page | Scroll::Top => usize::from(height).saturating_sub(1).max(1),
        };
        if matches!(scroll, Scroll::Top) {
            self.shown = 0;
        }
        let first = self.shown;
        while let Some(line) = self.lines.get(self.shown) {
            let line = if is_interactive() { wrapped(line, width.into()) } else { line.clone() };
            let rows = line.split('\n').count();
            if rows > rows_left && self.shown > first {
                break;
            }
            say_styled(&line);
            rows_left = rows_left.saturating_sub(rows);
            self.shown += 1;
        }
    }

    pub fn prompt(&self) {
        let more = match self.lines.len() - self.shown {
            0 => String::new(),
            hidden => format!("{} ", style(format!("Space: {} more", counted(hidden, "line"))).reverse().for_stderr()),
        };
        let _ = write!(io::stderr(), "{more}{} ", style(format!("({}) {KEYS}", self.position)).bold().for_stderr());
    }

    /// Ends the prompt's line with the answer, or clears it for more of the diff.
    pub fn echo(&self, key: Option<&Key>) {
        match key {
            Some(Key::Letter(letter)) => say(&letter.to_string()),
            Some(Key::Scroll(_)) => drop(Term::stderr().clear_line()),
            Some(Key::Other) | None => say(""),
        }
    }
}

/// The terminal would continue a long line in the column of `+` and `-`.
fn wrapped(line: &str, width: usize) -> String {
    const CONTINUATION: &str = "   ↪ ";
    let (mut result, mut column) = (String::new(), 0);
    for (part, is_style) in console::AnsiCodeIterator::new(line) {
        for letter in part.chars() {
            let cells = if is_style { 0 } else { console::measure_text_width(letter.encode_utf8(&mut [0; 4])) };
            if cells > 0 && column + cells > width {
                result.extend(["\n", CONTINUATION]);
                column = CONTINUATION.chars().count();
            }
            result.push(letter);
            column += cells;
        }
    }
    result
}

pub fn hint() {
    say("Press y to accept, n to reject, or ? for all keys.");
}

pub fn help() {
    say("\
y  accept this change            a  accept the rest of this transform
n  reject this change            s  skip the rest of this transform
b  go back one change            r  rename what the change brings
e  edit the result in $EDITOR    q  stop, and write what was accepted
Space, Down: more of a long change. Up: its start again.
Nothing is written until the end. Ctrl-C writes nothing.");
}
