//! The time of the next proposal.

/// A sum of waiting times that keeps what rounding drops (Kahan), so that time still advances
/// when each wait is too small to change it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Clock {
    pub time: f64,
    pub carry: f64,
}

impl Clock {
    /// Strictly after `now`, so that the state at `now` does not depend on what follows it.
    pub fn after(now: f64, wait: f64) -> Self {
        Self { time: (now + wait).max(now.next_up()), carry: 0.0 }
    }

    #[inline]
    pub fn add(&mut self, wait: f64) {
        let step = wait + self.carry;
        let later = self.time + step;
        self.carry = step - (later - self.time);
        self.time = later;
    }

    /// Whether a run that stands at `now` can have this clock.
    pub fn can_follow(self, now: f64) -> bool {
        let small_carry = self.carry.abs() <= self.time * f64::EPSILON;
        self.time >= now && (small_carry || self.time == f64::INFINITY)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_below_the_last_digit_still_add_up() {
        let mut clock = Clock::after(1e15, 1.0);
        (0..1_000_000).for_each(|_| clock.add(1e-5));
        assert!((clock.time - 1e15 - 11.0).abs() < 0.2, "{clock:?}");
    }
}
