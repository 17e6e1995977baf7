//! The project's files: finding them, their bytes and encodings, their parse trees, and which
//! file mentions which name.

mod abridge;
mod file;
mod flatten;
mod generated;
mod grammar;
mod index;
pub mod lexer;
mod node;
mod parse;
mod project;
mod query;
mod repair;
pub mod suppression;
mod text;
mod tree;
pub mod walk;

pub use file::{Access, FileKind, SourceFile, Unreadable};
pub use grammar::Language;
pub use lexer::word_offsets;
pub use node::{Node, NodeId};
pub use project::{PerFile, Project};
pub use text::{ByteEdit, Text};
pub use tree::{Tree, late_fault_count};
