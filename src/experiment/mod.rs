//! Plans of runs, the worker pool and statistics.

pub mod stats;
