//! Groups: like cases as a concordance, decided together.

mod listing;
mod rows;
mod view;

pub use view::GroupsView;
