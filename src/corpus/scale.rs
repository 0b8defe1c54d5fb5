//! The order of a layer's labels: as the user gave it, or as numbers.

use rustc_hash::FxHashMap;

use super::layers::Layer;

#[derive(Debug, Clone, PartialEq)]
pub struct Scale {
    /// Lowest first.
    pub labels: Vec<String>,
    /// Ascending, and each once. Labels such as `1` and `1.0` share one.
    pub values: Vec<f64>,
    /// Each label's index into `values`.
    places: FxHashMap<String, usize>,
    /// Whether the labels are their own values. Otherwise the steps between them are equal.
    pub is_numeric: bool,
    pub is_given_by_user: bool,
}

impl Scale {
    pub fn of(layer: &Layer) -> Option<Self> {
        if !layer.kind.can_be_ordered() {
            return None;
        }
        if !layer.label_order.is_empty() {
            return Some(Self::in_order(layer.label_order.clone(), true));
        }
        let mut numbered = Vec::new();
        for name in layer.labels.names() {
            numbered.push((number_in(name)?, name.clone()));
        }
        numbered.sort_by(|one, other| one.0.total_cmp(&other.0));
        Some(Self::in_order(numbered.into_iter().map(|(_, name)| name).collect(), false))
    }

    fn in_order(labels: Vec<String>, is_given_by_user: bool) -> Self {
        let mut numbers: Vec<f64> = labels.iter().map_while(|name| number_in(name)).collect();
        // A scale that runs from 5 down to 1 has the same distances as one that runs up.
        if numbers.first() > numbers.last() {
            numbers.iter_mut().for_each(|number| *number = -*number);
        }
        let is_numeric = numbers.len() == labels.len() && numbers.is_sorted();
        if !is_numeric {
            numbers = (0..labels.len()).map(|place| place as f64).collect();
        }
        let (mut values, mut places) = (Vec::new(), FxHashMap::default());
        for (name, number) in labels.iter().zip(numbers) {
            if values.last() != Some(&number) {
                values.push(number);
            }
            places.insert(name.clone(), values.len() - 1);
        }
        Self { labels, values, places, is_numeric, is_given_by_user }
    }

    /// `None` for a label that the order leaves out, such as “cannot tell”.
    pub fn place(&self, label: &str) -> Option<usize> {
        self.places.get(label).copied()
    }

    /// Of the `labels` that are on the scale. Steps that are no numbers count from 1.
    pub fn mean(&self, labels: &[&str]) -> Option<f64> {
        let value = |label: &&str| {
            let place = self.place(label)?;
            if self.is_numeric { number_in(label) } else { Some(place as f64 + 1.0) }
        };
        let values: Vec<f64> = labels.iter().filter_map(value).collect();
        (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
    }
}

fn number_in(label: &str) -> Option<f64> {
    let number: f64 = label.trim().replace('−', "-").parse().ok()?;
    // The square of a distance must stay finite too.
    if number.abs() < 1e100 { Some(number) } else { None }
}
