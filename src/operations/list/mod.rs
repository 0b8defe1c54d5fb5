//! What a project holds, in the types that programs read.

pub mod cases;
pub mod hits;
pub mod setup;
pub mod sites;
pub mod sources;
