mod change;
mod engine;
mod go;
mod java;
mod source;
mod transforms;

fn main() {}
