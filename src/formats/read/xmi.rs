//! UIMA CAS XMI with the DKPro types, as INCEpTION and WebAnno write it.

use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;

use crate::corpus::{AnnotatorId, Head, LayerId, Sentence};
use crate::formats::error::Result;
use crate::formats::part::{Builder, labels_of};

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
    arcs: FxHashMap<&'a str, Vec<Node<'a, 'a>>>,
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
                    if let Some(dependent) = node.attribute("Dependent").filter(|_| is_basic) {
                        cas.arcs.entry(dependent).or_default().push(node);
                    }
                }
                _ if package.contains("/custom") && !node.has_attribute("Governor") => {
                    cas.custom.push((span, node));
                }
                _ => {}
            }
        }
        cas.sentences.sort_by_key(|&(span, _)| span);
        cas.tokens.sort_by_key(|&(span, _)| span);
        cas
    }

    /// Without parts of speech, the first feature of the first custom layer is the tag.
    fn tag_feature(&mut self, builder: &mut Builder) -> &'a str {
        let features = self.custom.iter().flat_map(|&(_, node)| {
            let names = node.attributes().filter(|it| it.namespace().is_none()).map(|it| it.name());
            let names = names.filter(|name| !matches!(*name, "sofa" | "begin" | "end"));
            names.map(move |name| (node.tag_name().name(), name))
        });
        let Some((layer, feature)) = features.min().filter(|_| self.tags.is_empty()) else {
            return "coarseValue";
        };
        builder.warn(format!(
            "there is no part-of-speech layer, so {layer}.{feature} was read as the tag"
        ));
        for &((begin, end), node) in self.custom.iter().filter(|it| it.1.tag_name().name() == layer)
        {
            let first = self.tokens.partition_point(|(token, _)| token.0 < begin);
            for (token, _) in self.tokens[first..].iter().take_while(|(token, _)| token.1 <= end) {
                self.tags.entry(*token).or_default().push(node);
            }
        }
        feature
    }
}

/// `id`, as opposed to `xmi:id`.
fn own_attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|it| it.name() == name && it.namespace().is_none()).map(|it| it.value())
}

fn xmi_id<'a>(node: Node<'a, '_>) -> &'a str {
    node.attribute(("http://www.omg.org/XMI", "id")).unwrap_or("")
}

pub fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let document = Document::parse(text.trim_start()).map_err(|error| {
        builder.line = error.pos().row as usize;
        builder.error(format!("this is not well-formed XML: {error}"))
    })?;
    let mut cas = Cas::of(&document);
    let Some(units) = cas.text.take().filter(|_| !cas.tokens.is_empty()) else {
        return Err(builder.error("of XML, only UIMA CAS XMI with a text and tokens can be read"));
    };
    builder.add_annotator(None)?;
    if !builder.reads_every_layer() {
        cas.morphology.clear();
    }
    let features = [(LayerId::TAG, cas.tag_feature(builder)), (LayerId::XPOS, "PosValue")];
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
                let relation = arc.attribute("DependencyType").unwrap_or("");
                labels.set_label(index, LayerId::ARC, builder.label(LayerId::ARC, relation)?);
                let head = match arc.attribute("Governor").and_then(|id| places.get(id)) {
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
