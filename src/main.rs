mod change;
mod go;
mod java;
mod source;
mod transforms;

fn main() {}
