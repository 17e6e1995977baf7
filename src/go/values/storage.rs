//! What a value is made of: its size, and the values that lie within it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::go::Model;
use crate::go::members::Field;
use crate::go::syntax;
use crate::go::types::{Basic, Type};
use crate::source::Node;

const WORD: u64 = 8;

/// A generic type can hold ever larger instances of itself.
const MAX_PARTS: usize = 2000;

#[derive(Clone, Copy)]
struct Layout {
    size: u64,
    alignment: u64,
}

const NOTHING: Layout = Layout { size: 0, alignment: 1 };

impl<'p> Model<'p> {
    /// In bytes, on a 64-bit target. A part that is unknown counts as nothing.
    pub fn least_size(&self, of: &Type<'p>) -> u64 {
        self.layout(of, &mut FxHashMap::default()).size
    }

    fn layout(&self, of: &Type<'p>, known: &mut FxHashMap<Type<'p>, Layout>) -> Layout {
        let words = |count| Layout { size: count * WORD, alignment: WORD };
        let aligned = |size| Layout { size, alignment: size };
        match of {
            Type::Named(..) if known.contains_key(of) || known.len() > MAX_PARTS => *known.get(of).unwrap_or(&NOTHING),
            Type::Named(..) => {
                known.insert(of.clone(), NOTHING);
                let builds = self.underlying_per_build(of);
                let least = builds.iter().map(|it| self.layout(it, known)).min_by_key(|it| it.size).unwrap_or(NOTHING);
                known.insert(of.clone(), least);
                least
            }
            Type::Basic(Basic::Bool | Basic::Int8 | Basic::Uint8) => aligned(1),
            Type::Basic(Basic::Int16 | Basic::Uint16) => aligned(2),
            Type::Basic(Basic::Int32 | Basic::Uint32 | Basic::Float32) => aligned(4),
            Type::Basic(Basic::Complex64) => Layout { size: 8, alignment: 4 },
            Type::Basic(Basic::String | Basic::Complex128) | Type::Interface(_) => words(2),
            Type::Basic(_) | Type::Pointer(_) | Type::Map(..) | Type::Channel(..) | Type::Function(_) => words(1),
            Type::Slice(_) => words(3),
            Type::Array(length, element) => {
                let element = self.layout(element, known);
                Layout { size: element.size.saturating_mul(length.unwrap_or_default()), ..element }
            }
            Type::Struct(written) => {
                let pad = |size: u64, alignment| size.checked_next_multiple_of(alignment).unwrap_or(size);
                let whole = self.fields(written).iter().fold(NOTHING, |before, field| {
                    let Layout { size, alignment } = self.layout(&self.type_of_field(field), known);
                    Layout {
                        size: pad(before.size, alignment).saturating_add(size),
                        alignment: alignment.max(before.alignment),
                    }
                });
                Layout { size: pad(whole.size, whole.alignment), ..whole }
            }
            _ => NOTHING,
        }
    }

    /// The type itself, and those of the fields and array elements that are copied with it.
    pub fn parts_of(&self, whole: &Type<'p>) -> Vec<Type<'p>> {
        self.types_below(whole, |part| match part {
            Type::Struct(written) => self.fields(written).iter().map(|field| self.type_of_field(field)).collect(),
            Type::Array(_, element) => vec![Type::clone(element)],
            _ => Vec::new(),
        })
    }

    /// The type itself, and those of the values that reflection can take out of it. What a pointer
    /// points to is looked into, but not listed.
    pub(super) fn open_parts_of(&self, whole: &Type<'p>) -> Vec<Type<'p>> {
        let is_open = |field: &&Field<'p>| field.is_embedded || syntax::is_exported(field.name.text());
        self.types_below(whole, |part| match part {
            Type::Struct(written) => {
                self.fields(written).iter().filter(is_open).map(|it| self.type_of_field(it)).collect()
            }
            Type::Array(_, element) | Type::Slice(element) => vec![Type::clone(element)],
            Type::Map(key, value) => vec![Type::clone(key), Type::clone(value)],
            Type::Pointer(target) => self.underlying_per_build(target),
            _ => Vec::new(),
        })
    }

    fn types_below(&self, whole: &Type<'p>, inside: impl Fn(&Type<'p>) -> Vec<Type<'p>>) -> Vec<Type<'p>> {
        let mut found = vec![whole.clone()];
        let mut seen = FxHashSet::from_iter([whole.clone()]);
        for position in 0..MAX_PARTS {
            let Some(next) = found.get(position) else { break };
            let structures = self.underlying_per_build(next);
            found.extend(structures.iter().flat_map(&inside).filter(|part| seen.insert(part.clone())));
        }
        found
    }

    /// The name of a type within this one that must not be copied, as in `sync.Mutex`.
    pub fn lock_in(&self, whole: &Type<'p>) -> Option<String> {
        self.parts_of(whole).iter().find_map(|part| match part {
            Type::Named(name, _) if name.text() == "noCopy" => Some("noCopy marker".to_owned()),
            Type::Named(name, _) if !matches!(self.underlying(part), Type::Interface(_)) => {
                let path = self.import_path(self.package_of(*name)?)?;
                synchronizer(&path, name.text())
            }
            Type::Opaque { path, name } if *name != "Locker" => synchronizer(path, name),
            _ => None,
        })
    }
}

pub fn is_synchronizing(import_path: &str) -> bool {
    matches!(import_path, "sync" | "sync/atomic")
}

fn synchronizer(path: &str, name: &str) -> Option<String> {
    (is_synchronizing(path) && syntax::is_exported(name))
        .then(|| format!("{}.{name}", path.trim_start_matches("sync/")))
}

impl<'p> Type<'p> {
    /// Whether it is the defined type of that name, with any type arguments.
    pub fn is_named(&self, type_name: Node<'p>) -> bool {
        matches!(self, Type::Named(name, _) if *name == type_name)
    }
}
