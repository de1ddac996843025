//! The patches that the storms, or the introductions, of one moment have dealt with.

use std::collections::BTreeMap;
use std::ops::Range;

/// Ranges that do not touch, as their ends by their starts.
#[derive(Default)]
pub struct Done(BTreeMap<usize, usize>);

impl Done {
    /// Adds some patches, and gives those of them that are new, in order.
    pub fn add(&mut self, patches: Range<usize>) -> Vec<Range<usize>> {
        let before = self.0.range(..=patches.end).rev().map(|(&start, &end)| start..end);
        let met: Vec<_> = before.take_while(|done| done.end >= patches.start).collect();
        let (mut new, mut next, mut joined) = (Vec::new(), patches.start, patches.clone());
        for done in met.into_iter().rev() {
            self.0.remove(&done.start);
            new.push(next..done.start);
            next = done.end;
            joined = joined.start.min(done.start)..joined.end.max(done.end);
        }
        self.0.insert(joined.start, joined.end);
        new.push(next..patches.end);
        new.retain(|part| !part.is_empty());
        new
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::RandomStream;

    #[test]
    fn each_patch_is_given_once() {
        let mut random = RandomStream::keyed([1]);
        for _ in 0..200 {
            let (mut done, mut seen) = (Done::default(), [false; 60]);
            for _ in 0..12 {
                let start = random.index(45);
                let patches = start..start + random.index(16);
                let is_new = |&patch: &usize| !std::mem::replace(&mut seen[patch], true);
                let new: Vec<usize> = patches.clone().filter(is_new).collect();
                assert_eq!(done.add(patches).into_iter().flatten().collect::<Vec<_>>(), new);
            }
        }
    }
}
