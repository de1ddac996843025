//! Which sampler draws the events.

use super::thinning::{Joint, Split, Thinning};
use super::world::World;

#[derive(Debug)]
pub enum Method {
    Joint(Box<Thinning<Joint>>),
    Split(Box<Thinning<Split>>),
}

/// Compiles `work` for each kind of sampler, so that the event loop has no dynamic calls.
macro_rules! with_sampler {
    ($method:expr, $sampler:ident => $work:expr) => {
        match $method {
            $crate::engine::method::Method::Joint($sampler) => $work,
            $crate::engine::method::Method::Split($sampler) => $work,
        }
    };
}
pub(super) use with_sampler;

impl Method {
    /// The choice depends on the rates alone, and not on how the scenario spells them.
    pub fn new(world: &mut World) -> Self {
        if world.rates.are_the_papers() {
            Self::Joint(Box::new(Thinning::new(world)))
        } else {
            Self::Split(Box::new(Thinning::new(world)))
        }
    }
}
