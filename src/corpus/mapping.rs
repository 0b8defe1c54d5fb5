//! A corpus as its label maps show it. Sentences, tokens and spans stay where they are, so every
//! site keeps its meaning.

use std::convert::Infallible;
use std::sync::Arc;

use itertools::Itertools;

use super::label_map::{LabelMap, mapped_value};
use super::labels::{Label, LabelSet};
use super::layers::LayerId;
use super::token_labels::TokenLabels;
use super::whole::{Corpus, Mapping};

impl Corpus {
    pub fn label_maps(&self) -> &[LabelMap] {
        self.mapping.as_ref().map_or(&[], |mapping| &mapping.maps)
    }

    /// With the labels that the files have.
    pub fn unmapped(&self) -> &Self {
        self.mapping.as_ref().map_or(self, |mapping| &mapping.unmapped)
    }

    /// The `maps` take the place of any that it has.
    pub fn with_label_maps(mut self, maps: Vec<LabelMap>) -> Self {
        let unmapped = match self.mapping.take() {
            Some(mapping) => Arc::unwrap_or_clone(mapping).unmapped,
            None => self,
        };
        if maps.is_empty() {
            return unmapped;
        }
        let mut mapped = unmapped.clone();
        mapped.apply_maps(&maps);
        if let Some(others) = &mut mapped.others {
            Arc::make_mut(others).work.apply_maps(&maps);
        }
        Self { mapping: Some(Arc::new(Mapping { maps, unmapped })), ..mapped }
    }

    /// The order outlasts the maps.
    pub fn set_label_order(&mut self, layer: LayerId, order: &[String]) {
        self.layers[layer].label_order = order.to_vec();
        if let Some(mapping) = &mut self.mapping {
            Arc::make_mut(mapping).unmapped.set_label_order(layer, order);
        }
    }

    fn apply_maps(&mut self, maps: &[LabelMap]) {
        for layer in self.layers.ids() {
            if maps.iter().any(|map| map.layer == self.layers[layer].name) {
                self.apply_maps_to_layer(maps, layer);
            }
        }
    }

    /// The layer keeps only the labels that still occur.
    fn apply_maps_to_layer(&mut self, maps: &[LabelMap], layer: LayerId) {
        let (before, mut labels) = (self.layers[layer].clone(), LabelSet::default());
        // Table 0 is for all who have no map of their own, so that a crowd needs few tables.
        let mut owners = vec![None];
        let mut table_of = Vec::new();
        for name in &self.annotators {
            if maps.iter().any(|map| map.annotator.as_ref() == Some(name)) {
                table_of.push(owners.len());
                owners.push(Some(name.as_str()));
            } else {
                table_of.push(0);
            }
        }
        let mut tables = vec![vec![None; before.labels.len()]; owners.len()];
        let mut map_label = |table: usize, label: &mut Label| {
            let name = before.labels.name(*label);
            *label = *tables[table][label.index()].get_or_insert_with(|| {
                labels.intern_freely(&mapped_value(maps, &before, owners[table], name))
            });
        };
        for sentence in &mut self.sentences {
            for own in &mut sentence.annotations {
                let table = table_of[own.annotator.index()];
                change_labels(&mut own.labels, layer, |label| map_label(table, label));
            }
            if let Some(result) = &mut sentence.result {
                change_labels(result, layer, |label| map_label(0, label));
            }
            for remark in sentence.remarks.iter_mut().filter(|remark| remark.layer == layer) {
                remark.acceptable.iter_mut().for_each(|label| map_label(0, label));
            }
        }
        let steps = before.label_order.iter().map(|step| mapped_value(maps, &before, None, step));
        let order = steps.unique().collect();
        (self.layers[layer].labels, self.layers[layer].label_order) = (labels, order);
    }
}

/// Changes each label of the layer, be it of a token, a text or a span.
pub fn change_labels(labels: &mut TokenLabels, layer: LayerId, mut change: impl FnMut(&mut Label)) {
    labels.labels_mut(layer).for_each(&mut change);
    if let Some(column) = labels.spans_mut(layer) {
        let Ok(()) = column.try_relabel(|label| {
            change(label);
            Ok::<(), Infallible>(())
        });
    }
}
