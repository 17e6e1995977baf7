use crate::change::{Edit, Import};
use crate::source::{Project, Tree};

/// Answers questions about one snapshot of the project, lazily, from any thread.
pub struct Model<'p> {
    pub project: &'p Project,
}

impl<'p> Model<'p> {
    pub fn new(project: &'p Project) -> Model<'p> {
        Model { project }
    }

    /// The further edits of `tree` that add the `wanted` imports which it lacks, and remove those
    /// that `edits` leave unused. `edits` are sorted and disjoint.
    pub fn import_edits(&self, _tree: &'p Tree, _edits: &[Edit], _wanted: &[&Import]) -> Vec<Edit> {
        Vec::new()
    }
}

/// The edits of `text` that restore gofmt's alignment around `touched`, the ranges of `text` that
/// edits of `before` have just written. The results are sorted and disjoint.
pub fn realign(_before: &Tree, _text: &str, _touched: &[std::ops::Range<usize>]) -> Vec<Edit> {
    Vec::new()
}
