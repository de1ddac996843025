//! Gives each distinct thing the next number.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::Hash;

use foldhash::fast::RandomState;

use crate::base::cast;

#[derive(Debug)]
pub struct Numbering<T>(HashMap<T, u32, RandomState>);

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<T: Hash + Eq> Numbering<T> {
    pub fn of(&mut self, thing: T) -> u32 {
        let next = cast::to_u32(self.0.len());
        *self.0.entry(thing).or_insert(next)
    }

    /// As [`Self::of`], but copies the thing only if it is new.
    pub fn of_borrowed<B: Hash + Eq + ?Sized>(&mut self, thing: &B) -> u32
    where
        T: Borrow<B> + for<'a> From<&'a B>,
    {
        self.0.get(thing).copied().unwrap_or_else(|| self.of(thing.into()))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The things in the order of their numbers.
    pub fn into_list(self) -> Vec<T> {
        let mut numbered: Vec<(T, u32)> = self.0.into_iter().collect();
        numbered.sort_unstable_by_key(|&(_, number)| number);
        numbered.into_iter().map(|(thing, _)| thing).collect()
    }
}
