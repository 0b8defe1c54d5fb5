//! Layers and values as the command line names them: what `cases` prints, `decide` takes.

use anyhow::{Context, Result, bail};

use crate::adjudication::{Adjudication, Choice, Intent, Site};
use crate::corpus::{LayerId, LayerKind};
use crate::project::{Project, layers};

/// The layer called `name`, if it is switched on.
pub fn layer_named(project: &Project, name: &str) -> Result<LayerId> {
    let path = project.path().display();
    let layer = match layers::named(&project.state().corpus, name) {
        Ok(layer) => layer,
        Err(error) if project.origin().has_every_layer => return Err(error.into()),
        Err(error) => bail!(
            "{error}. It was made without lemmas, features and extra columns: adjudica layers {path} --add"
        ),
    };
    if project.state().cases.switched_off.contains(&layer) {
        bail!("the layer {name} is switched off: adjudica layers {path} --on {name}");
    }
    Ok(layer)
}

/// A label as it is; an arc as `HEAD:RELATION`; a tokenisation as the name of an annotator.
pub fn text_of(state: &Adjudication, site: Site, choice: Choice) -> String {
    let name = |label| state.labels(site.layer).name(label).to_owned();
    match choice {
        Choice::Label(label) => name(label),
        Choice::Arc { head, relation } => {
            let halves = [head.map(|head| head.0.to_string()), relation.map(name)];
            halves.into_iter().flatten().collect::<Vec<_>>().join(":")
        }
        Choice::Tokenisation(version) => {
            let version = &state.corpus.sentence(site.sentence).tokenisations[usize::from(version)];
            state.corpus.annotator(version.annotators[0]).to_owned()
        }
    }
}

/// The inverse of [`text_of`].
pub fn intents_of(state: &Adjudication, site: Site, text: &str) -> Result<Vec<Intent>> {
    let type_label = |typed: &str| Intent::TypeLabel { sites: vec![site], typed: typed.to_owned() };
    Ok(match state.layers()[site.layer].kind {
        LayerKind::Tag | LayerKind::Text | LayerKind::Features => vec![type_label(text)],
        LayerKind::Arc => {
            let (before_colon, after_colon) = text.split_once(':').unwrap_or((text, ""));
            match before_colon.parse() {
                Ok(head) if after_colon.is_empty() => vec![Intent::ChooseHead { site, head }],
                Ok(head) => vec![Intent::ChooseHead { site, head }, type_label(after_colon)],
                Err(_) => vec![type_label(text)],
            }
        }
        LayerKind::Tokenisation => {
            let mut versions = state.corpus.sentence(site.sentence).tokenisations.iter();
            let version = versions.position(|it| {
                it.annotators.iter().any(|&who| state.corpus.annotator(who) == text)
            });
            let version = version
                .with_context(|| format!("no annotator of this sentence is called {text}"))?;
            vec![Intent::Choose(vec![(site, Choice::Tokenisation(version as u16))])]
        }
    })
}
