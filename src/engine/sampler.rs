//! What the event loop asks of a method of drawing events.

use super::population::{Happening, Listener};
use super::world::World;

/// It hears of every change to the population, whoever makes it.
pub trait Sampler: Listener {
    /// Makes one proposal, and carries it out if it is accepted.
    fn propose(&mut self, world: &mut World) -> Option<Happening>;

    /// The rate of proposals after a change to the world.
    fn rate_after_event(&mut self, world: &World) -> f64;

    /// The rate of proposals after one that came to nothing.
    fn rate_after_miss(&mut self, world: &World) -> f64;
}
