mod downloads;
mod tiny;
mod vectors;

pub use tiny::tiny_model;
