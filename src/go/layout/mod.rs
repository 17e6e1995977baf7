//! The parts of gofmt's layout that edits can disturb.

mod alignment;
mod one_liners;
mod spacing;

pub use alignment::realign;
pub use one_liners::spread;
pub use spacing::respaced;
