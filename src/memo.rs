//! Remembers a model's answers for all threads, also to questions that may lead back to themselves.

use std::cell::{Cell, RefCell};
use std::hash::{BuildHasher, Hash};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

const SHARDS: usize = 16;

/// Above the deepest tree, and far below what a worker's stack holds.
const MAX_OPEN_QUESTIONS: usize = 60_000;

/// Answers are computed outside the lock. One that a cycle cut short is not kept, because it
/// depends on where the cycle was entered, and so on the order of threads.
pub struct Memo<Key, Value>([Mutex<FxHashMap<Key, Value>>; SHARDS]);

impl<Key, Value> Default for Memo<Key, Value> {
    fn default() -> Self {
        Memo(std::array::from_fn(|_| Mutex::default()))
    }
}

impl<Key: Hash + Eq, Value: Clone> Memo<Key, Value> {
    /// For a question that cannot lead back to itself.
    pub fn get(&self, key: Key, compute: impl FnOnce() -> Value) -> Value {
        let hash = FxBuildHasher.hash_one(&key);
        let known = self.shard(hash).get(&key).cloned();
        known.unwrap_or_else(|| self.answer(key, hash, compute))
    }

    /// An answer that `get` has stored.
    pub fn known(&self, key: &Key) -> Option<Value> {
        self.shard(FxBuildHasher.hash_one(key)).get(key).cloned()
    }

    /// Gives `on_cycle` if this thread is already computing the same answer.
    pub fn get_acyclic(&self, key: Key, on_cycle: impl FnOnce() -> Value, compute: impl FnOnce() -> Value) -> Value {
        let hash = FxBuildHasher.hash_one(&key);
        let known = self.shard(hash).get(&key).cloned();
        known.unwrap_or_else(|| match OPEN.with_borrow_mut(|open| open.cuts(self.question(hash))) {
            true => on_cycle(),
            false => self.answer(key, hash, compute),
        })
    }

    fn answer(&self, key: Key, hash: u64, compute: impl FnOnce() -> Value) -> Value {
        let frame = Frame::enter(self.question(hash));
        let value = compute();
        if frame.is_whole() {
            self.shard(hash).insert(key, value.clone());
        }
        value
    }

    fn question(&self, hash: u64) -> Question {
        (std::ptr::from_ref(self).addr(), hash)
    }

    fn shard(&self, hash: u64) -> MutexGuard<'_, FxHashMap<Key, Value>> {
        self.0[(hash >> 32) as usize % SHARDS].lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Whatever depends on a cycle gets the default answer, wherever the cycle was entered. So unlike
/// with `Memo::get_acyclic`, every answer can be kept. `None` marks one that depends on a cycle.
pub struct CyclicMemo<Key, Value>(Memo<Key, Option<Value>>);

impl<Key, Value> Default for CyclicMemo<Key, Value> {
    fn default() -> Self {
        CyclicMemo(Memo::default())
    }
}

impl<Key: Hash + Eq, Value: Clone + Default> CyclicMemo<Key, Value> {
    pub fn get_or_default(&self, key: Key, compute: impl FnOnce() -> Value) -> Value {
        thread_local!(static CYCLES_MET: Cell<u64> = const { Cell::new(0) });
        let hash = FxBuildHasher.hash_one(&key);
        let known = self.0.shard(hash).get(&key).cloned();
        let answer = known.unwrap_or_else(|| {
            if OPEN.with_borrow(|open| open.depths.contains_key(&self.0.question(hash))) {
                return None;
            }
            let cycles_before = CYCLES_MET.get();
            self.0.answer(key, hash, || Some(compute()).filter(|_| CYCLES_MET.get() == cycles_before))
        });
        answer.unwrap_or_else(|| {
            CYCLES_MET.set(CYCLES_MET.get() + 1);
            Value::default()
        })
    }
}

/// A memo's address and a key's hash.
type Question = (usize, u64);

#[derive(Default)]
struct OpenQuestions {
    depths: FxHashMap<Question, usize>,
    depth: usize,
    /// The answers at this depth and deeper rest on a cut.
    cut_from: Option<usize>,
}

thread_local!(static OPEN: RefCell<OpenQuestions> = RefCell::default());

impl OpenQuestions {
    fn cuts(&mut self, question: Question) -> bool {
        let too_deep = (self.depth > MAX_OPEN_QUESTIONS).then_some(0);
        let Some(depth) = too_deep.or_else(|| self.depths.get(&question).copied()) else { return false };
        self.cut_from = Some(self.cut_from.map_or(depth, |earlier| earlier.min(depth)));
        true
    }
}

/// Closes its question when dropped, so that a panic leaves the thread usable.
struct Frame {
    question: Question,
    depth: usize,
    outer_cut: Option<usize>,
}

impl Frame {
    fn enter(question: Question) -> Frame {
        OPEN.with_borrow_mut(|open| {
            let depth = open.depth;
            open.depth += 1;
            open.depths.insert(question, depth);
            Frame { question, depth, outer_cut: open.cut_from.take() }
        })
    }

    fn is_whole(&self) -> bool {
        OPEN.with_borrow(|open| open.cut_from.is_none())
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        OPEN.with_borrow_mut(|open| {
            open.depth = self.depth;
            open.depths.remove(&self.question);
            let inner_cut = open.cut_from.filter(|&from| from < self.depth);
            open.cut_from = inner_cut.into_iter().chain(self.outer_cut).min();
        });
    }
}
