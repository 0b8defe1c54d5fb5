//! A view is a state struct with a `ui` method. It holds no logic of its own.

pub mod adjudicate;
pub mod agreement;
pub mod check;
pub mod groups;
pub mod search;
pub mod start;
pub mod teach;
pub mod train;
mod validator;
