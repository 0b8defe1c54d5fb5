//! A UIMA CAS with the DKPro types and a project's own, whether it was written as XMI or as JSON.

use std::borrow::Cow;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::corpus::{AnnotatorId, Head, LayerId, Sentence};
use crate::formats::base::error::{Result, quoted};
use crate::formats::part::standoff::{
    ByteOffsets, Extent, Standoff, is_built_in_span_layer, is_inceptions_own, is_remark,
};
use crate::formats::part::{Builder, labels_of};

/// What UIMA calls a feature structure: an annotation, or the text itself.
pub struct Structure<'a> {
    /// With `/` between its parts.
    pub package: Cow<'a, str>,
    pub name: &'a str,
    pub id: Cow<'a, str>,
    pub line: usize,
    /// A feature with several values comes once for each.
    pub features: Vec<(&'a str, Cow<'a, str>)>,
}

/// Begin and end, in the units that the file counts.
type SpanOffsets = (usize, usize);

impl Structure<'_> {
    fn get(&self, feature: &str) -> Option<&str> {
        self.features.iter().find(|(name, _)| *name == feature).map(|(_, value)| value.as_ref())
    }

    /// An offset of 0 may be left out.
    fn offsets(&self) -> Option<SpanOffsets> {
        let offset = |name| self.get(name).map_or(Some(0), |it| it.parse().ok());
        Some((offset("begin")?, offset("end")?))
    }

    /// The names and values of the features that an annotator filled in.
    fn filled_in(&self) -> impl Iterator<Item = (&str, &str)> {
        self.features.iter().map(|(name, value)| (*name, value.as_ref())).filter(|(name, value)| {
            !matches!(*name, "sofa" | "begin" | "end" | "Governor" | "Dependent")
                && !matches!(*name, "next" | "referenceRelation" if self.is_in_chain())
                && !is_inceptions_own(name)
                && !value.trim().is_empty()
        })
    }

    /// One end of a link is the annotation that lists it, and the other is its target.
    fn is_link(&self) -> bool {
        self.get("target").is_some() && self.get("sofa").is_none()
    }

    fn is_chain(&self) -> bool {
        self.get("first").is_some() && self.get("end").is_none()
    }

    fn is_in_chain(&self) -> bool {
        self.name.ends_with("Link")
    }

    /// What to call it, if it is someone's work that no layer takes.
    fn name_as_unread(&self) -> Option<String> {
        const PACKAGES: [&str; 6] =
            ["/semantics/", "/syntax/", "/ner/", "/anomaly/", "/transform/", "/discourse/"];
        let what = if self.is_link() {
            "links"
        } else if self.is_chain() {
            "coreference chains"
        } else if PACKAGES.iter().any(|package| self.package.contains(package)) {
            "spans"
        } else {
            return None;
        };
        Some(format!("{what} of {}", self.name))
    }

    /// Whether its type is the project's own, and it is an annotation and no link between two.
    fn is_custom(&self) -> bool {
        let is_of_a_framework = ["dkpro", "uima/", "/clarin/webanno/api", "ukp/inception"]
            .iter()
            .any(|it| self.package.contains(it));
        (self.package.contains("custom") || !is_of_a_framework && self.get("sofa").is_some())
            && !self.is_link()
            && !self.is_chain()
    }
}

/// The structures that matter here.
#[derive(Default)]
struct Cas<'a> {
    text: Option<&'a str>,
    sentences: Vec<(SpanOffsets, Option<&'a str>)>,
    tokens: Vec<(SpanOffsets, &'a Structure<'a>)>,
    tags: FxHashMap<SpanOffsets, Vec<&'a Structure<'a>>>,
    /// Lemmas and bundles of features.
    morphology: FxHashMap<(SpanOffsets, LayerId), Vec<&'a str>>,
    spans: Vec<&'a Structure<'a>>,
    /// By the id of the dependent.
    arcs: FxHashMap<&'a str, Vec<Dependency<'a>>>,
    custom_relations: Vec<&'a Structure<'a>>,
    enhanced_arc_count: usize,
    /// Those that nothing above has taken.
    others: Vec<&'a Structure<'a>>,
}

struct Dependency<'a> {
    /// The id of a token.
    governor: &'a str,
    relation: &'a str,
}

impl<'a> Cas<'a> {
    fn of(structures: &'a [Structure<'a>]) -> Self {
        let mut cas = Self::default();
        for own in structures {
            let offsets = own.offsets().unwrap_or((1, 0));
            let is_segment = own.package.contains("/segmentation/");
            let mut add_value_on = |layer: LayerId| {
                cas.morphology.entry((offsets, layer)).or_default().extend(own.get("value"))
            };
            match own.name {
                "Sofa" if cas.text.is_none() || own.get("sofaID") == Some("_InitialView") => {
                    cas.text = own.get("sofaString")
                }
                "Sentence" if is_segment => cas.sentences.push((offsets, own.get("id"))),
                "Token" if is_segment => cas.tokens.push((offsets, own)),
                "Lemma" if is_segment => add_value_on(LayerId::LEMMA),
                "MorphologicalFeatures" => add_value_on(LayerId::FEATS),
                "Sofa" | "LayerDefinition" | "FeatureDefinition" => {}
                // Each tag and each relation may have a type of its own.
                _ if own.package.contains("/lexmorph/type/pos") => {
                    cas.tags.entry(offsets).or_default().push(own)
                }
                _ if own.package.contains("/syntax/type/dependency") => {
                    if own.get("flavor") == Some("enhanced") {
                        cas.enhanced_arc_count += 1;
                    } else if let Some(dependent) = own.get("Dependent") {
                        let governor = own.get("Governor").unwrap_or("");
                        let relation = own.get("DependencyType").unwrap_or("");
                        cas.arcs
                            .entry(dependent)
                            .or_default()
                            .push(Dependency { governor, relation });
                    }
                }
                _ if own.is_custom() && own.get("Governor").is_some() => {
                    cas.custom_relations.push(own)
                }
                name if own.is_custom() || is_built_in_span_layer(name) => cas.spans.push(own),
                _ => cas.others.push(own),
            }
        }
        cas.sentences.sort_by_key(|&(offsets, _)| offsets);
        cas.tokens.sort_by_key(|&(offsets, _)| offsets);
        cas
    }

    fn add_span_layers(
        &self,
        offsets: &ByteOffsets,
        standoff: &mut Standoff,
        builder: &mut Builder,
    ) -> Result<()> {
        let lists_of_links = self.features_that_list_links();
        for own in &self.spans {
            builder.line = own.line;
            let place = if own.get("begin").is_none() && own.get("end").is_none() {
                Extent::WholeDocument
            } else {
                let bytes = own.offsets().and_then(|(begin, end)| offsets.bytes(begin..end));
                Extent::of(bytes.ok_or_else(|| {
                    builder.error(format!(
                        "the offsets of a span of {} do not fit the text",
                        quoted(own.name)
                    ))
                })?)
            };
            let layer = standoff.layers.entry(own.name.to_owned()).or_default();
            let is_label = |&(name, _): &(&str, &str)| !lists_of_links.contains(&(own.name, name));
            for (name, value) in own.filled_in().filter(is_label) {
                layer.add_value(name, &place, value);
            }
            layer.annotations.push(place);
        }
        Ok(())
    }

    /// By the names of their type and their own. Only their values tell them from numbers.
    fn features_that_list_links(&self) -> FxHashSet<(&'a str, &'a str)> {
        let links = self.others.iter().filter(|it| it.is_link() || it.name == "FSArray");
        let ids: FxHashSet<&str> = links.map(|it| &*it.id).collect();
        let mut has_only_ids: FxHashMap<(&str, &str), bool> = FxHashMap::default();
        for &own in &self.spans {
            for (name, value) in own.filled_in() {
                *has_only_ids.entry((own.name, name)).or_insert(true) &=
                    value.split_whitespace().all(|id| ids.contains(id));
            }
        }
        has_only_ids.into_iter().filter(|&(_, has)| has).map(|(feature, _)| feature).collect()
    }

    /// Without dependencies, a custom layer of relations between tokens or their tags is the arcs.
    fn add_custom_arcs(&mut self, builder: &mut Builder) {
        let layers =
            self.custom_relations.iter().map(|own| own.name).sorted().dedup().collect_vec();
        if layers.is_empty() {
            return;
        }
        let mut token_ids: FxHashMap<&str, &str> = FxHashMap::default();
        for &(offsets, token) in &self.tokens {
            let anchors = self.tags.get(&offsets).into_iter().flatten().copied().chain([token]);
            token_ids.extend(anchors.map(|anchor| (&*anchor.id, &*token.id)));
        }
        for layer in layers {
            let relations = self.custom_relations.iter().copied().filter(|it| it.name == layer);
            let arc = |own: &'a Structure<'a>| {
                let token = |end: &str| token_ids.get(own.get(end)?).copied();
                let labels = own.filled_in().filter(|(name, _)| !is_remark(name));
                let relation = labels.min().map_or("", |(_, value)| value);
                Some((token("Dependent")?, Dependency { governor: token("Governor")?, relation }))
            };
            match relations.clone().map(arc).collect::<Option<Vec<_>>>() {
                Some(arcs) if self.arcs.is_empty() => {
                    for (dependent, arc) in arcs {
                        self.arcs.entry(dependent).or_default().push(arc);
                    }
                    builder.warn(format!("the relations of {} were read as arcs", quoted(layer)));
                }
                _ => builder.unread(&format!("relations of {layer}"), relations.count()),
            }
        }
    }
}

/// `units_in` says how many of the file's offsets a character takes.
pub fn read(
    structures: &[Structure],
    units_in: fn(char) -> usize,
    builder: &mut Builder,
) -> Result<()> {
    let mut cas = Cas::of(structures);
    let (Some(text), false) = (cas.text, cas.tokens.is_empty() && cas.spans.is_empty()) else {
        return Err(builder.error(
            "of XML and its like, only UIMA CAS XMI or JSON with a text and tokens can be read",
        ));
    };
    builder.add_annotator(None)?;
    if !builder.reads_every_layer() {
        cas.morphology.clear();
    }
    let offsets = ByteOffsets::of(text, units_in);
    let mut standoff = Standoff { text: text.to_owned(), ..Standoff::default() };
    cas.add_span_layers(&offsets, &mut standoff, builder)?;
    cas.add_custom_arcs(builder);
    builder.unread("enhanced arcs", cas.enhanced_arc_count);
    for what in cas.others.iter().filter_map(|own| own.name_as_unread()) {
        builder.unread(&what, 1);
    }
    let features = [(LayerId::TAG, "coarseValue"), (LayerId::XPOS, "PosValue")];
    let sentence_of =
        |(begin, _): SpanOffsets| cas.sentences.partition_point(|(own, _)| own.0 <= begin);
    for tokens in cas.tokens.chunk_by(|a, b| sentence_of(a.0) == sentence_of(b.0)) {
        builder.check_length(tokens.len())?;
        let id = sentence_of(tokens[0].0).checked_sub(1).and_then(|at| cas.sentences[at].1);
        let mut sentence = Sentence { id: id.map(String::from), ..Sentence::default() };
        let places: FxHashMap<&str, _> = tokens.iter().map(|it| &*it.1.id).zip(0..).collect();
        for (index, &(own, token)) in tokens.iter().enumerate() {
            builder.line = token.line;
            let Some(bytes) = offsets.bytes(own.0..own.1) else {
                return Err(builder.error("a token's offsets do not fit the text"));
            };
            sentence.forms.push(builder.form(&text[bytes.clone()])?);
            if index == 0 {
                standoff.segmentation.sentence_starts.push(bytes.start);
            }
            standoff.segmentation.tokens.push(bytes);
            let labels = labels_of(&mut sentence, AnnotatorId(0));
            let tags = cas.tags.remove(&own).unwrap_or_default();
            for (layer, feature) in features {
                let values = tags.iter().filter_map(|it| it.get(feature)).dedup().collect_vec();
                if let Some(value) = builder.only(&values) {
                    labels.set_label(index, layer, builder.label(layer, value)?);
                }
            }
            for layer in [LayerId::LEMMA, LayerId::FEATS] {
                if let Some(value) =
                    cas.morphology.get(&(own, layer)).and_then(|it| builder.only(it))
                {
                    labels.set_label(index, layer, builder.label(layer, value)?);
                }
            }
            if let Some(arc) = cas.arcs.get(&*token.id).and_then(|arcs| builder.only(arcs)) {
                labels.set_label(index, LayerId::ARC, builder.label(LayerId::ARC, arc.relation)?);
                let head = match places.get(arc.governor) {
                    // The root is drawn as a loop.
                    Some(&own) if own == index => Head::ROOT,
                    Some(&governor) => Head::of_token(governor),
                    None => Head(u16::MAX),
                };
                labels.set_head(index, Some(head));
            }
        }
        builder.push(sentence, None)?;
    }
    let misplaced_tags = cas.tags.values().map(Vec::len).sum();
    builder.unread("tags that do not cover exactly one token", misplaced_tags);
    builder.part.standoff = Some(standoff);
    Ok(())
}
