//! Remembers answers for all threads. They are computed outside the lock.

use std::cell::Cell;
use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use rustc_hash::{FxHashMap, FxHashSet};

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For questions that never lead back to themselves.
pub struct Cache<K, V>(Mutex<FxHashMap<K, V>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Cache(Mutex::default())
    }
}

impl<K: Hash + Eq, V: Clone> Cache<K, V> {
    pub fn get_or_compute(&self, key: K, compute: impl FnOnce() -> V) -> V {
        if let Some(known) = lock(&self.0).get(&key) {
            return known.clone();
        }
        let value = compute();
        lock(&self.0).entry(key).or_insert(value).clone()
    }
}

thread_local!(static CYCLES_MET: Cell<u64> = const { Cell::new(0) });

/// For questions that can lead back to themselves. Whatever depends on such a cycle gets the default
/// answer, wherever the cycle was entered, so answers do not depend on the order of questions.
pub struct CyclicCache<K, V> {
    /// `None` marks an answer that depends on a cycle.
    known: Cache<K, Option<V>>,
    running: Mutex<FxHashSet<(ThreadId, K)>>,
}

impl<K, V> Default for CyclicCache<K, V> {
    fn default() -> Self {
        CyclicCache { known: Cache::default(), running: Mutex::default() }
    }
}

impl<K: Hash + Eq + Copy, V: Clone + Default> CyclicCache<K, V> {
    pub fn get_or_compute(&self, key: K, compute: impl FnOnce() -> V) -> V {
        let answer = self.known.get_or_compute(key, || {
            let question = (thread::current().id(), key);
            if !lock(&self.running).insert(question) {
                return None;
            }
            let cycles_before = CYCLES_MET.get();
            let value = compute();
            lock(&self.running).remove(&question);
            (CYCLES_MET.get() == cycles_before).then_some(value)
        });
        answer.unwrap_or_else(|| {
            CYCLES_MET.set(CYCLES_MET.get() + 1);
            V::default()
        })
    }
}
