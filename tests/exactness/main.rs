//! The evidence that the engine samples the model's own distribution.
#![allow(clippy::cast_precision_loss, clippy::disallowed_methods, clippy::unwrap_used)]

mod closed_forms;
#[path = "../support/direct.rs"]
mod direct;
mod master_equation;
mod means;
mod tools;
