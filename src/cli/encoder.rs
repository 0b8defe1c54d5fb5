//! What `--encoder` does before any work.

use anyhow::Result;

use super::output::tell;
use super::progress::with_progress;
use crate::control::Control;
use crate::encoder::EncoderName;
use crate::words;

/// Downloads the encoder unless it is on this machine. To name it is to agree to that.
pub fn fetch_if_missing(name: &EncoderName) -> Result<()> {
    let size = name.download_size(&Control::default())?;
    if size > 0 {
        tell(format_args!("downloading the encoder {}: {}", name.in_full(), words::size(size)));
    }
    with_progress("Downloading", |control| name.download(control))
}
