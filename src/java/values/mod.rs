use std::marker::PhantomData;

#[derive(Default)]
pub struct Caches<'p>(PhantomData<&'p ()>);
