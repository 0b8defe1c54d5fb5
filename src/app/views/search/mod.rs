//! Search: a request, its hits, and a change to all of them.

mod query_panel;
mod results;
mod view;

pub use view::SearchView;
