//! Giving a project's adviser a reference or an encoder, and taking them away.

use std::path::Path;

use anyhow::{Result, ensure};

use super::format2::adviser::{self, StoredAdviser};
use super::format2::history::{self, Action};
use super::origin::Origin;
use super::upgrade::WriteTransaction;
use super::version::{FormatVersion, format_version};
use super::{Changed, contents, file};
use crate::adjudication::reference_use::ReferenceUse;
use crate::adjudication::{Adjudication, Reference};
use crate::control::Control;
use crate::words::{count, listed};

/// What is to become of one thing that the adviser is given.
#[derive(Debug, Clone, Default, PartialEq)]
pub enum Given<T> {
    #[default]
    Keep,
    Remove,
    Set(T),
}

pub fn origin_of(project: &Path) -> Result<Origin> {
    Ok(contents::read_origin(&file::connect(project)?)?)
}

/// What the project has already is no change: nothing is then written, and nothing said.
pub fn change(
    project: &Path,
    reference: Given<Reference>,
    encoder: Given<String>,
    control: &Control,
) -> Result<Changed> {
    let mut connection = file::connect(project)?;
    let mut transaction = WriteTransaction::begin(&mut connection)?;
    let before = match format_version(transaction.for_reading())? {
        FormatVersion::One => StoredAdviser::default(),
        _ => adviser::read_stored(transaction.for_reading())?,
    };
    let (mut after, mut runs) = (before.clone(), Vec::new());
    match &reference {
        Given::Keep => {}
        Given::Remove => after.reference = None,
        Given::Set(reference) => {
            let stored;
            (stored, runs) = adviser::encode(reference, control)?;
            after.reference = Some(stored);
        }
    }
    match encoder {
        Given::Keep => {}
        Given::Remove => after.encoder = None,
        Given::Set(name) => after.encoder = Some(name),
    }
    let mut changed = Changed::default();
    if after == before {
        return Ok(changed);
    }
    let state = contents::read_state(transaction.for_reading(), control)?;
    if after.reference != before.reference {
        match &reference {
            Given::Set(reference) => changed = describe(reference, &state)?,
            _ => changed.summary.push("Saved. The adviser has no reference now.".into()),
        }
        adviser::write_runs(transaction.for_writing(project)?, &runs)?;
    }
    if after.encoder != before.encoder {
        changed.summary.push(match &after.encoder {
            Some(name) => format!("Saved. The adviser's encoder is {name}."),
            None => "Saved. The adviser has no encoder now.".into(),
        });
    }
    control.check()?;
    let connection = transaction.for_writing(project)?;
    adviser::write(connection, &after)?;
    history::append(connection, Action::ChangeLayers)?;
    Ok(Changed { backup: transaction.commit()?, ..changed })
}

fn describe(reference: &Reference, state: &Adjudication) -> Result<Changed> {
    let (name, usage) = (&reference.name, ReferenceUse::of(reference, &state.corpus));
    let [own, theirs] = [&reference.corpus, &state.corpus].map(|corpus| {
        let layers = corpus.layers_in_use().into_iter().map(|layer| &corpus.layers[layer]);
        listed(layers.map(|it| format!("{} ({})", it.name, listed(it.single_labels()))))
    });
    ensure!(
        !usage.layers.is_empty(),
        "{name} can serve no layer as a reference: it has {own}, and the project has {theirs}"
    );
    let summary = format!(
        "Saved. The adviser's reference is {name}, with {}. It serves {}.",
        count(usage.sentences - usage.left_out, state.corpus.sentence_noun()),
        listed(&usage.layers)
    );
    Ok(Changed { warnings: usage.warnings, ..Changed::saying(vec![summary], None) })
}
