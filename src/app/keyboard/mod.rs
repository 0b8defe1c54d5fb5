//! Turns key presses into commands, one at a time and in order, however many a frame brings.

mod key_press;
mod key_queue;
mod routing;

pub use key_press::KeyPress;
pub use key_queue::KeyQueue;
pub use routing::{Focus, KeyHabits, Route, route};
