//! What happens to values.

#[derive(Default)]
pub struct Caches<'p>(std::marker::PhantomData<&'p ()>);
