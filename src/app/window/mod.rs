//! The application: it runs a frame, and passes each key, request and result to whom it is for.

mod frame;
mod workspace;

pub use frame::App;
