//! What only the library offers. All that is public here is promised for good.

mod run;

pub use self::run::Run;
