//! experiment/stats
