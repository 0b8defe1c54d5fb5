//! Tables, figures and the HTML page. Returns text and bytes; writes no file.

pub mod agreement;
pub mod along;
mod along_page;
pub mod annotators;
pub mod appendix;
pub mod colours;
mod escape;
pub mod experiment;
pub mod feedback;
mod figure;
pub mod gold;
mod latex;
pub mod lessons;
mod page;
#[cfg(feature = "gui")]
mod png;
pub mod spans;
mod svg;
mod tables;

pub use figure::{
    Bars, Curves, Figure, HeatMeasure, Heatmap, HeatmapOptions, PlotPoint, Series, ticks,
};
pub use page::{Section, page};
