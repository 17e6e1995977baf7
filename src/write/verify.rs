//! Runs the user's command on the result, and finds the changes that make it fail.

use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};

use super::interrupt;

pub enum Verdict {
    Passes,
    /// With what the command printed.
    Fails(String),
}

/// Runs `command` through the shell, in `root`.
pub fn run_command(command: &str, root: &Path) -> Result<Verdict> {
    interrupt::check()?;
    // A pipe would stay open for as long as a build daemon that inherited it.
    let mut output = tempfile::tempfile().context("cannot create a file for the command's output")?;
    let (shell, flags): (_, &[&str]) = if cfg!(windows) { ("cmd", &["/C"]) } else { ("sh", &["-c", "--"]) };
    let mut child = Command::new(shell)
        .args(flags)
        .arg(command)
        .current_dir(root)
        .stdin(Stdio::null())
        .stdout(output.try_clone()?)
        .stderr(output.try_clone()?)
        .spawn()
        .with_context(|| format!("cannot run `{command}`"))?;
    let status = loop {
        let status = child.try_wait()?;
        // An interrupt reaches the command first; its death must not pass for a verdict.
        std::thread::sleep(Duration::from_millis(10));
        if let Err(interrupted) = interrupt::check() {
            let _ = child.kill().and_then(|()| child.wait());
            return Err(interrupted.into());
        }
        if let Some(status) = status {
            break status;
        }
    };
    if status.success() {
        return Ok(Verdict::Passes);
    }
    let mut printed = Vec::new();
    output.rewind()?;
    output.read_to_end(&mut printed)?;
    Ok(Verdict::Fails(format!("{}\n({status})", String::from_utf8_lossy(&printed).trim_end()).trim_start().to_owned()))
}

pub struct Bisection<T> {
    /// The command passes with these.
    pub kept: Vec<T>,
    /// Each with the output of a run that it made fail.
    pub culprits: Vec<(T, String)>,
}

/// `test` is known to pass with no changes. It is only tried on prefixes, so a change is never
/// tried without the earlier ones that it needs; a culprit costs about log2(n) runs.
pub fn bisect<T>(mut changes: Vec<T>, mut test: impl FnMut(&[T]) -> Result<Verdict>) -> Result<Bisection<T>> {
    let mut culprits = Vec::new();
    let mut passing = 0;
    while passing < changes.len() {
        let Verdict::Fails(mut output) = test(&changes)? else { break };
        let mut failing = changes.len();
        while failing - passing > 1 {
            let middle = passing.midpoint(failing);
            match test(&changes[..middle])? {
                Verdict::Passes => passing = middle,
                Verdict::Fails(printed) => (failing, output) = (middle, printed),
            }
        }
        culprits.push((changes.remove(passing), output));
    }
    Ok(Bisection { kept: changes, culprits })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn culprits_and_runs(count: u32, breaks: impl Fn(&[u32]) -> bool) -> (Vec<u32>, usize) {
        let mut runs = 0;
        let found = bisect((0..count).collect(), |changes| {
            runs += 1;
            Ok(if breaks(changes) { Verdict::Fails(String::new()) } else { Verdict::Passes })
        })
        .unwrap();
        assert!(!breaks(&found.kept));
        (found.culprits.into_iter().map(|(change, _)| change).collect(), runs)
    }

    #[test]
    fn one_culprit_costs_a_logarithm() {
        for bad in [0, 1, 511, 700, 1023] {
            let (culprits, runs) = culprits_and_runs(1024, |changes| changes.contains(&bad));
            assert_eq!(culprits, [bad]);
            assert!(runs <= 12, "{runs} runs");
        }
    }

    #[test]
    fn of_two_changes_that_fail_only_together_one_stays() {
        assert_eq!(culprits_and_runs(9, |changes| changes.contains(&2) && changes.contains(&6)).0, [6]);
    }

    #[test]
    fn every_change_can_be_a_culprit() {
        assert_eq!(culprits_and_runs(3, |changes| !changes.is_empty()).0, [0, 1, 2]);
    }
}
