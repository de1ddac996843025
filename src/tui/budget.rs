//! How much may go over the link, and when.

use std::time::{Duration, Instant};

use crate::base::cast::{self, ToF64};

/// The most bytes that go at once. With the rate at which they come back, that keeps any second
/// to 19 kB.
pub const BURST: usize = 9000;
const RATE: f64 = 10_000.0;
/// Steady frames leave so much for the answer to a key.
const RESERVE: usize = 3000;
/// Bytes a second for steady frames. A slower link than this is rare, so frames do not queue up in
/// it, where they could not be dropped.
const STEADY_RATE: f64 = 7000.0;
/// However many keys were pressed, a steady frame is due after this.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    /// The run has gone on.
    Steady,
    /// The user is waiting for it.
    Urgent,
}

impl Urgency {
    fn burst(self) -> usize {
        match self {
            Self::Steady => BURST - RESERVE,
            Self::Urgent => BURST,
        }
    }
}

fn time_for(bytes: usize, rate: f64) -> Duration {
    Duration::from_secs_f64(bytes.to_f64() / rate)
}

pub struct Budget {
    /// When all that was spent has come back.
    whole_at: Instant,
    next_steady: Instant,
}

impl Budget {
    pub fn new(now: Instant) -> Self {
        Self { whole_at: now, next_steady: now }
    }

    fn spent(&self, now: Instant) -> Duration {
        self.whole_at.saturating_duration_since(now)
    }

    /// In bytes.
    pub fn room(&self, urgency: Urgency, now: Instant) -> usize {
        urgency.burst().saturating_sub(cast::floor((self.spent(now).as_secs_f64() * RATE).ceil()))
    }

    /// Until there is room for so many bytes, or else as much room as there can be.
    pub fn wait_for(&self, bytes: usize, urgency: Urgency, now: Instant) -> Duration {
        self.spent(now).saturating_sub(time_for(urgency.burst().saturating_sub(bytes), RATE))
    }

    /// Until a steady frame may begin.
    pub fn pause(&self, now: Instant) -> Duration {
        self.next_steady.saturating_duration_since(now)
    }

    pub fn spend(&mut self, bytes: usize, now: Instant) {
        self.whole_at = self.whole_at.max(now) + time_for(bytes, RATE);
        let next_steady = self.next_steady.max(now) + time_for(bytes, STEADY_RATE);
        self.next_steady = next_steady.min(now + LONGEST_PAUSE);
    }
}
