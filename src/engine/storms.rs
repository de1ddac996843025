//! Storms that come at random.

use super::clock::Clock;
use super::random::RandomStream;
use crate::model::coast::Span;
use crate::model::parameters::Parameters;

const STREAM: u64 = u64::from_le_bytes(*b"tempests");

/// They have a stream of their own, so a seed has the same storms whatever lives on the coast.
/// The stream begins anew when the rate changes and at each introduction, which lets a run skip
/// the storms on an empty coast.
#[derive(Clone, Debug)]
pub struct RandomStorms {
    pub random: RandomStream,
    pub next: Clock,
}

impl RandomStorms {
    pub fn after(time: f64, seed: u64, rate: f64) -> Self {
        let mut random = RandomStream::keyed([STREAM, seed, time.to_bits()]);
        Self { next: Clock::after(time, random.exponential() / rate), random }
    }

    /// The patches that the next storm clears. The one after it becomes the next.
    pub fn take(&mut self, parameters: &Parameters) -> Span {
        let middle = self.random.index(parameters.patches);
        self.next.add(self.random.exponential() / parameters.storm_rate);
        parameters.coast().swath(middle, parameters.storm_width)
    }
}
