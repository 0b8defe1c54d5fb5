//! The adviser's estimates for one state of a project, and what is to be said about them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::layer_advice::LayerAdvice;
use super::layer_opinions::LayerOpinions;
use super::material::Material;
use super::most_to_learn::{self, Purpose};
use crate::adjudication::{Adjudication, Choice, Site};
use crate::control::{Cancelled, Control};
use crate::corpus::LayerId;
use crate::crowd::dawid_skene;
use crate::estimation::{Estimates, ImpactGroups};
use crate::words::count;

pub struct Advice {
    pub estimates: Arc<Estimates>,
    pub material: Arc<Material>,
    /// How many places people have decided on these layers.
    pub decision_count: usize,
    /// The cases that no person has decided, and whose suggestion those decisions have changed.
    /// Each has what the suggestion was without them.
    pub changed: Vec<(Site, Choice)>,
    /// Where nobody disagrees and nobody has decided, but the adviser doubts what stands. The
    /// most doubted come first.
    pub doubted: Vec<Site>,
    layers: BTreeMap<LayerId, Arc<LayerAdvice>>,
}

impl Advice {
    /// For every layer that is switched on.
    pub fn fit(
        state: &Adjudication,
        earlier: Option<&Self>,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        Self::fit_layers(state, &state.cases.layers, earlier, control)
    }

    /// `earlier` advice spares all the work that still holds, and does not change the outcome.
    pub fn fit_layers(
        state: &Adjudication,
        layers: &[LayerId],
        earlier: Option<&Self>,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let earlier = earlier.filter(|earlier| earlier.material.is_of(state));
        let material = match earlier {
            Some(earlier) => Arc::clone(&earlier.material),
            None => Arc::new(Material::of(state, control)?),
        };
        let steps_per_layer = 2 * dawid_skene::ITERATIONS as u64;
        control.begin(layers.len() as u64 * steps_per_layer);
        let (mut state, mut fitted) = (state.clone(), BTreeMap::new());
        for &layer in layers {
            let earlier = earlier.and_then(|earlier| earlier.layers.get(&layer));
            let opinions = match earlier {
                Some(earlier) if earlier.opinions.lend_labels_to(&mut state) => {
                    Arc::clone(&earlier.opinions)
                }
                _ => {
                    let opinions = LayerOpinions::gather(&state, layer, &material, control)?;
                    opinions.lend_labels_to(&mut state);
                    Arc::new(opinions)
                }
            };
            fitted.insert(layer, LayerAdvice::fit(&state, opinions, &material, earlier, control)?);
            control.advance(steps_per_layer / 2);
        }

        let mut changed: Vec<_> =
            fitted.values().flat_map(|layer| layer.changed.iter().cloned()).collect();
        changed
            .retain(|&(site, _)| state.cases.get(site).is_some() && state.is_left_to_a_model(site));
        changed.sort_by_key(|&(site, _)| site);
        let by_layer =
            fitted.iter().map(|(&layer, it)| (layer, Arc::clone(&it.estimates))).collect();
        let estimates = Estimates::of_layers(state, by_layer, material.warnings());
        Ok(Self {
            decision_count: fitted.values().map(|layer| layer.decisions.len()).sum(),
            doubted: estimates.doubted_sites(),
            estimates: Arc::new(estimates),
            material,
            changed,
            layers: fitted,
        })
    }

    /// `None` until there is a decision.
    pub fn describe_learning(&self) -> Option<String> {
        let (decisions, changed) =
            (count(self.decision_count, "decision"), count(self.changed.len(), "suggestion"));
        if self.decision_count == 0 {
            None
        } else {
            Some(format!("Your {decisions} changed {changed}."))
        }
    }

    pub fn doubted_on(&self, layer: Option<LayerId>) -> Vec<Site> {
        let is_on_it = |site: &Site| layer.is_none_or(|layer| layer == site.layer);
        self.doubted.iter().copied().filter(is_on_it).collect()
    }

    pub fn changes_in_groups(&self) -> ImpactGroups {
        ImpactGroups::of_changes(&self.estimates, &self.changed)
    }

    /// All that is worth a decision on `layer`, or on any, in the order in which to ask. `state` may
    /// be later than that of the estimates.
    pub fn most_to_learn(
        &self,
        state: &Adjudication,
        layer: Option<LayerId>,
    ) -> Vec<(Site, Purpose)> {
        let layers =
            self.layers.keys().copied().filter(|&own| layer.is_none_or(|wanted| wanted == own));
        most_to_learn::order(&self.estimates, state, &layers.collect::<Vec<_>>())
    }
}
