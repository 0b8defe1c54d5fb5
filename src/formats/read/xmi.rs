//! UIMA CAS XMI with the DKPro types, as INCEpTION and WebAnno write it.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::{Captures, Regex};
use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;

use crate::corpus::{AnnotatorId, Head, LayerId, Sentence};
use crate::formats::error::{Result, quoted};
use crate::formats::part::{Builder, CustomFeature, labels_of};

/// In UTF-16 code units, as Java counts.
type Span = (usize, usize);

fn span(node: Node) -> Option<Span> {
    let offset = |name| node.attribute(name).map_or(Some(0), |it| it.parse().ok());
    Some((offset("begin")?, offset("end")?))
}

fn package<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().namespace().unwrap_or("")
}

/// The feature structures that matter here.
#[derive(Default)]
struct Cas<'a> {
    text: Option<Vec<u16>>,
    sentences: Vec<(Span, Option<&'a str>)>,
    tokens: Vec<(Span, Node<'a, 'a>)>,
    tags: FxHashMap<Span, Vec<Node<'a, 'a>>>,
    /// Lemmas and bundles of features.
    morphology: FxHashMap<(Span, LayerId), Vec<&'a str>>,
    custom: Vec<(Span, Node<'a, 'a>)>,
    /// By the id of the dependent.
    arcs: FxHashMap<&'a str, Vec<Arc<'a>>>,
    custom_relations: Vec<Node<'a, 'a>>,
}

struct Arc<'a> {
    /// The id of a token.
    governor: &'a str,
    relation: &'a str,
}

impl<'a> Cas<'a> {
    fn of(document: &'a Document<'a>) -> Self {
        let mut cas = Self::default();
        for node in document.root_element().children().filter(Node::is_element) {
            let (package, span) = (package(node), span(node).unwrap_or((1, 0)));
            let is_segment = package.contains("/segmentation/");
            match node.tag_name().name() {
                "Sofa"
                    if cas.text.is_none() || node.attribute("sofaID") == Some("_InitialView") =>
                {
                    cas.text = node.attribute("sofaString").map(|it| it.encode_utf16().collect());
                }
                "Sentence" if is_segment => cas.sentences.push((span, own_attribute(node, "id"))),
                "Token" if is_segment => cas.tokens.push((span, node)),
                "Lemma" if is_segment => {
                    cas.morphology
                        .entry((span, LayerId::LEMMA))
                        .or_default()
                        .extend(node.attribute("value"));
                }
                "MorphologicalFeatures" => {
                    cas.morphology
                        .entry((span, LayerId::FEATS))
                        .or_default()
                        .extend(node.attribute("value"));
                }
                // Each tag and each relation may have a type of its own.
                _ if package.contains("/lexmorph/type/pos") => {
                    cas.tags.entry(span).or_default().push(node);
                }
                _ if package.contains("/syntax/type/dependency") => {
                    let is_basic = node.attribute("flavor") != Some("enhanced");
                    if is_basic && let Some(dependent) = node.attribute("Dependent") {
                        let governor = node.attribute("Governor").unwrap_or("");
                        let relation = node.attribute("DependencyType").unwrap_or("");
                        cas.arcs.entry(dependent).or_default().push(Arc { governor, relation });
                    }
                }
                _ if package.contains("/custom") && node.has_attribute("Governor") => {
                    cas.custom_relations.push(node);
                }
                name if package.contains("/custom")
                    || CustomFeature::SPAN_LAYERS.contains(&name) =>
                {
                    cas.custom.push((span, node));
                }
                _ => {}
            }
        }
        cas.sentences.sort_by_key(|&(span, _)| span);
        cas.tokens.sort_by_key(|&(span, _)| span);
        cas
    }

    fn add_custom_features(&self, builder: &mut Builder) {
        builder.part.may_have_custom_layers = true;
        for &((begin, end), node) in &self.custom {
            let layer = node.tag_name().name();
            let first = self.tokens.partition_point(|(token, _)| token.0 < begin);
            let length =
                self.tokens[first..].iter().take_while(|(token, _)| token.1 <= end).count();
            let is_long = length != 1 || CustomFeature::SPAN_LAYERS.contains(&layer);
            for (name, value) in features(node) {
                let feature =
                    builder.part.custom_features.entry(format!("{layer}.{name}")).or_default();
                feature.annotations += 1;
                feature.long_annotations += usize::from(is_long);
                feature.labels.extend((first..first + length).map(|token| (token, value.into())));
            }
        }
    }

    /// Without dependencies, a custom layer of relations between tokens or their tags is the arcs.
    fn add_custom_arcs(&mut self, builder: &mut Builder) {
        let mut layers: Vec<&str> =
            self.custom_relations.iter().map(|node| node.tag_name().name()).collect();
        if layers.is_empty() {
            return;
        }
        layers.sort_unstable();
        layers.dedup();
        let mut token_ids: FxHashMap<&str, &str> = FxHashMap::default();
        for &(span, token) in &self.tokens {
            let anchors = self.tags.get(&span).into_iter().flatten().chain([&token]);
            token_ids.extend(anchors.map(|&anchor| (xmi_id(anchor), xmi_id(token))));
        }
        for layer in layers {
            let nodes = self.custom_relations.iter().filter(|it| it.tag_name().name() == layer);
            let arc = |&node: &Node<'a, 'a>| {
                let token = |end: &str| token_ids.get(node.attribute(end)?).copied();
                let labels = features(node).filter(|(name, _)| !CustomFeature::is_remark(name));
                let relation = labels.min().map_or("", |(_, value)| value);
                Some((token("Dependent")?, Arc { governor: token("Governor")?, relation }))
            };
            match nodes.map(arc).collect::<Option<Vec<_>>>() {
                Some(arcs) if self.arcs.is_empty() => {
                    for (dependent, arc) in arcs {
                        self.arcs.entry(dependent).or_default().push(arc);
                    }
                    builder.warn(format!("the relations of {} were read as arcs", quoted(layer)));
                }
                _ => builder.warn(format!("the relations of {} were not read", quoted(layer))),
            }
        }
    }
}

/// The names and values of the features that an annotator filled in.
fn features<'a>(node: Node<'a, 'a>) -> impl Iterator<Item = (&'a str, &'a str)> {
    let own = node.attributes().filter(|it| it.namespace().is_none());
    own.map(|it| (it.name(), it.value())).filter(|(name, value)| {
        !matches!(*name, "sofa" | "begin" | "end" | "Governor" | "Dependent")
            && !value.trim().is_empty()
    })
}

/// XML 1.1 lets a text hold control characters, and the parser knows only 1.0. Each becomes its
/// picture, such as ␌, which leaves the offsets as they are.
fn with_control_characters_pictured(text: &str) -> Cow<'_, str> {
    const PICTURE_OF_NULL: u32 = 0x2400;
    static REFERENCE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new("&#(?:x0*([01]?[0-9a-fA-F])|0*([0-9]{1,2}));").expect("the pattern is valid")
    });
    REFERENCE.replace_all(text, |reference: &Captures| {
        let code = match reference.get(1) {
            Some(digits) => u32::from_str_radix(digits.as_str(), 16),
            None => reference[2].parse(),
        };
        match code {
            Ok(code @ (1..=8 | 11 | 12 | 14..=31)) => format!("&#{};", PICTURE_OF_NULL + code),
            _ => reference[0].to_owned(),
        }
    })
}

/// `id`, as opposed to `xmi:id`.
fn own_attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|it| it.name() == name && it.namespace().is_none()).map(|it| it.value())
}

fn xmi_id<'a>(node: Node<'a, '_>) -> &'a str {
    node.attribute(("http://www.omg.org/XMI", "id")).unwrap_or("")
}

pub fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let text = with_control_characters_pictured(text);
    let document = Document::parse(text.trim_start()).map_err(|error| {
        builder.line = error.pos().row as usize;
        builder.error(format!("this is not well-formed XML: {error}"))
    })?;
    let mut cas = Cas::of(&document);
    let (Some(units), false) = (cas.text.take(), cas.tokens.is_empty()) else {
        return Err(builder.error("of XML, only UIMA CAS XMI with a text and tokens can be read"));
    };
    builder.add_annotator(None)?;
    if !builder.reads_every_layer() {
        cas.morphology.clear();
    }
    cas.add_custom_features(builder);
    cas.add_custom_arcs(builder);
    let features = [(LayerId::TAG, "coarseValue"), (LayerId::XPOS, "PosValue")];
    let line_ends: Vec<_> = memchr::memchr_iter(b'\n', text.trim_start().as_bytes()).collect();
    let sentence_of = |(begin, _): Span| cas.sentences.partition_point(|(span, _)| span.0 <= begin);
    for tokens in cas.tokens.chunk_by(|a, b| sentence_of(a.0) == sentence_of(b.0)) {
        builder.check_length(tokens.len())?;
        let id = sentence_of(tokens[0].0).checked_sub(1).and_then(|at| cas.sentences[at].1);
        let mut sentence = Sentence { id: id.map(String::from), ..Sentence::default() };
        let places: FxHashMap<_, _> = tokens.iter().map(|it| xmi_id(it.1)).zip(0..).collect();
        for (index, &(span, token)) in tokens.iter().enumerate() {
            builder.line = line_ends.partition_point(|&end| end < token.range().start) + 1;
            let Some(Ok(form)) = units.get(span.0..span.1).map(String::from_utf16) else {
                return Err(builder.error("a token's offsets do not fit the text"));
            };
            sentence.forms.push(builder.form(&form)?);
            let labels = labels_of(&mut sentence, AnnotatorId(0));
            let tags = cas.tags.remove(&span).unwrap_or_default();
            for (layer, feature) in features {
                let mut values: Vec<_> =
                    tags.iter().filter_map(|it| it.attribute(feature)).collect();
                values.dedup();
                if let Some(value) = builder.only(&values) {
                    labels.set_label(index, layer, builder.label(layer, value)?);
                }
            }
            for layer in [LayerId::LEMMA, LayerId::FEATS] {
                if let Some(value) =
                    cas.morphology.get(&(span, layer)).and_then(|it| builder.only(it))
                {
                    labels.set_label(index, layer, builder.label(layer, value)?);
                }
            }
            if let Some(arc) = cas.arcs.get(xmi_id(token)).and_then(|arcs| builder.only(arcs)) {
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
    if !cas.tags.is_empty() {
        builder.warn("tags that do not cover exactly one token were left out");
    }
    Ok(())
}
