//! The user's answers: single keys on a terminal, or one a line from standard input.

use std::io::{self, BufRead, IsTerminal};

use anyhow::{Context, Result};
use console::Term;
use dialoguer::{Input, Select};

use crate::cli::terminal;
use crate::write::interrupt::{self, Interrupted};

pub enum Key {
    Letter(char),
    Scroll(Scroll),
    Other,
}

#[derive(Clone, Copy)]
pub enum Scroll {
    Line,
    Page,
    Top,
}

pub struct Keyboard {
    terminal: Option<Term>,
}

pub fn is_interactive() -> bool {
    io::stdin().is_terminal() && io::stderr().is_terminal()
}

impl Keyboard {
    pub fn new() -> Keyboard {
        Keyboard { terminal: is_interactive().then(Term::stderr) }
    }

    /// The end of input counts as `q`.
    pub fn read_key(&self) -> Result<Key> {
        let Some(terminal) = &self.terminal else {
            return Ok(match next_line()?.as_deref().map(|line| line.to_lowercase()).as_deref() {
                None | Some("quit") => Key::Letter('q'),
                Some("yes") => Key::Letter('y'),
                Some("no") => Key::Letter('n'),
                Some(line) => line.parse().map_or(Key::Other, Key::Letter),
            });
        };
        #[cfg(unix)]
        let _wait = super::key_wait::KeyWait::until_pressed()?;
        Ok(match terminal.read_key_raw() {
            Ok(console::Key::CtrlC) => return Err(Interrupted.into()),
            Ok(console::Key::Char(' ') | console::Key::PageDown) => Key::Scroll(Scroll::Page),
            Ok(console::Key::Char('j') | console::Key::ArrowDown) => Key::Scroll(Scroll::Line),
            Ok(console::Key::Char('g' | 'k') | console::Key::ArrowUp | console::Key::PageUp | console::Key::Home) => {
                Key::Scroll(Scroll::Top)
            }
            Ok(console::Key::Char('\u{4}')) => Key::Letter('q'),
            Ok(console::Key::Char(letter)) => Key::Letter(letter.to_ascii_lowercase()),
            Ok(_) => Key::Other,
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Key::Letter('q'),
            Err(error) => return Err(failure(error)),
        })
    }

    /// Empty if the user gives nothing.
    pub fn read_line(&self, prompt: &str, current: &str) -> Result<String> {
        let prompt = format!("{prompt} [{current}]");
        let Some(terminal) = &self.terminal else {
            terminal::say(&format!("{prompt}:"));
            return Ok(next_line()?.unwrap_or_default());
        };
        let _deferral = interrupt::defer();
        let line: String = Input::new()
            .with_prompt(prompt)
            .allow_empty(true)
            .interact_text_on(terminal)
            .map_err(|error| failure(error.into()))?;
        Ok(line.trim().to_owned())
    }

    /// The index of the chosen item; without a terminal, `default`.
    pub fn choose(&self, prompt: &str, items: &[String], default: usize) -> Result<Option<usize>> {
        let Some(terminal) = self.terminal.as_ref().filter(|_| items.len() > 1) else { return Ok(Some(default)) };
        // The list hides the cursor, which an interrupt must not leave hidden.
        let _deferral = interrupt::defer();
        let chosen = Select::new().with_prompt(prompt).items(items).default(default).interact_on_opt(terminal);
        terminal.show_cursor()?;
        chosen.map_err(|error| failure(error.into()))
    }
}

fn failure(error: io::Error) -> anyhow::Error {
    if error.kind() == io::ErrorKind::Interrupted {
        Interrupted.into()
    } else {
        anyhow::Error::from(error).context("cannot read from the terminal")
    }
}

fn next_line() -> Result<Option<String>> {
    let mut line = Vec::new();
    let length = io::stdin().lock().read_until(b'\n', &mut line).context("cannot read standard input")?;
    Ok((length > 0).then(|| String::from_utf8_lossy(&line).trim().to_owned()))
}
