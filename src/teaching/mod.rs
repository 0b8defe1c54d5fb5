//! The real learners set up for a class: stepped side by side, or trained across a range of settings.

mod one_cost;
mod side_by_side;
mod simulated_annotators;
mod sweep;
#[cfg(test)]
mod tests;

pub use one_cost::raise_one_cost;
pub use side_by_side::{SideBySide, Steps, Stride};
pub use simulated_annotators::add_noise;
pub use sweep::{Estimate, Sweep};
