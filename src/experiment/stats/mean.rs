//! The arithmetic mean.

/// It is 0 for no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, n), it| (sum + it, n + 1.0));
    if count == 0.0 { 0.0 } else { sum / count }
}
