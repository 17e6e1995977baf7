//! Writing so that nothing is lost: the lock, the journal, the transaction, undo and verify.

mod digest;
pub mod interrupt;
mod journal;
mod replace;
mod transaction;
mod undo;
pub mod verify;
mod workspace;

pub use transaction::Transaction;
pub use undo::undo;
pub use workspace::Workspace;
