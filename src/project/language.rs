//! The code of a project's language, which the validator of Universal Dependencies asks for.

use std::path::Path;

use anyhow::{Result, ensure};

use super::file;
use super::upgrade::WriteTransaction;
use super::version::{FormatVersion, format_version};

const KEY: &str = "language";

pub fn read(project: &Path) -> Result<Option<String>> {
    let connection = file::connect(project)?;
    if format_version(&connection)? != FormatVersion::Four {
        return Ok(None);
    }
    Ok(file::read_meta_or_default(&connection, KEY)?)
}

/// It is no step of the history, since no figure or decision depends on it.
pub fn write(project: &Path, code: &str) -> Result<()> {
    let mut connection = file::connect(project)?;
    let mut transaction = WriteTransaction::begin(&mut connection)?;
    ensure!(
        format_version(transaction.for_reading())? == FormatVersion::Four,
        "its file has an earlier format, which is changed only when something is decided"
    );
    file::write_meta(transaction.for_writing(project)?, KEY, &code)?;
    transaction.commit()?;
    Ok(())
}
