//! The key `e`: the user edits a change's result, and keeps their text until it parses.

use std::collections::BTreeMap;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use super::Offer;
use super::keyboard::Keyboard;
use crate::change::FileId;
use crate::cli::terminal;
use crate::engine::{Amendment, Stage};
use crate::report::printable;
use crate::source::{SourceFile, Text, Unreadable};
use crate::write::interrupt;

/// The user's texts for the change on the screen.
#[derive(Default)]
pub struct Drafts(BTreeMap<FileId, Amendment>);

impl Drafts {
    /// `None` sends the user back to the question.
    pub fn edit(&mut self, keyboard: &Keyboard, offer: &Offer) -> Result<Option<(Stage, Vec<Amendment>)>> {
        let files: Vec<&SourceFile> =
            offer.proposal.files().into_iter().filter_map(|id| offer.result.project.file(id)).collect();
        let mut items: Vec<String> = files.iter().map(|file| printable(&file.path)).collect();
        let mut default = files.iter().position(|file| file.id == offer.proposal.anchor.file).unwrap_or(0);
        loop {
            let Some(chosen) = keyboard.choose("Edit which file? (Esc goes back)", &items, default)? else {
                return Ok(None);
            };
            if let Some(file) = files.get(chosen)
                && !self.open(file)
            {
                return Ok(None);
            }
            let Some(result) = self.applied_to(offer) else { return Ok(None) };
            if files.len() == 1 || chosen == files.len() {
                return Ok(Some((result, self.0.values().cloned().collect())));
            }
            items.resize(files.len() + 1, "Done: accept the change as edited".to_owned());
            default = files.len();
        }
    }

    /// Whether the editor gave a text back.
    fn open(&mut self, file: &SourceFile) -> bool {
        let proposed = file.text().map_or("", |text| text.as_str());
        // Ctrl-C inside the editor is the editor's business.
        let deferral = interrupt::defer();
        let edited = run_editor(self.0.get(&file.id).map_or(proposed, |draft| &draft.edited), file.name());
        interrupt::dismiss(deferral);
        match edited {
            Ok(edited) if edited.trim().is_empty() => {
                terminal::say("The text came back empty, so the edit is dropped.")
            }
            Ok(edited) if edited == proposed && self.0.is_empty() => terminal::say("The text came back unchanged."),
            Ok(edited) => {
                self.0.insert(file.id, Amendment { file: file.id, proposed: proposed.to_owned(), edited });
                return true;
            }
            Err(error) => terminal::complain(&format!("{error:#}")),
        }
        false
    }

    fn applied_to(&self, offer: &Offer) -> Option<Stage> {
        self.0.values().try_fold(offer.result.clone(), |stage, amendment| {
            let explain = |problem: &Unreadable| {
                let path = stage.project.file(amendment.file).map_or("", |file| &file.path);
                terminal::complain(&format!("{path}:{}: {}", problem.line, problem.message));
                terminal::say("Your text is kept: e opens it again. y accepts the change without it.");
            };
            stage.amend(amendment).inspect_err(explain).ok()
        })
    }
}

/// The copy has the file's own name, and an editor that fails, as after Vim's `:cq`, edits nothing.
fn run_editor(text: &str, name: &str) -> Result<String> {
    let configured = ["VISUAL", "EDITOR"]
        .into_iter()
        .filter_map(|variable| env::var(variable).ok())
        .find(|value| !value.trim().is_empty());
    let editor = configured.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.to_owned());
    let words = shlex::split(&editor)
        .filter(|_| !std::path::Path::new(&editor).is_file())
        .unwrap_or_else(|| vec![editor.clone()]);
    let (program, flags) = words.split_first().context("EDITOR names no program")?;
    let folder = tempfile::tempdir()?;
    let copy = folder.path().join(name);
    fs::write(&copy, text)?;
    let status = Command::new(program)
        .args(flags)
        .arg(&copy)
        .status()
        .with_context(|| format!("cannot run the editor `{editor}`"))?;
    ensure!(status.success(), "the editor `{editor}` failed ({status}), so the edit is dropped");
    Ok(Text::decode(fs::read(&copy)?, false).as_str().to_owned())
}
