//! Reading and writing files for the window, always in the background.

pub mod loading;
pub mod writing;
