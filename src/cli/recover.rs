//! `adjudica recover`.

use std::path::PathBuf;

use anyhow::Result;

use super::output::print_line;
use super::progress::with_progress;
use crate::operations::recover::{Damage, Recover};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The damaged project; it is only read
    project: PathBuf,
    /// The project file to create
    #[arg(short, long, value_name = "NEW")]
    output: PathBuf,
}

pub fn run(Args { project, output }: Args) -> Result<()> {
    let recover = Recover { project, output };
    print_line(with_progress("Recovering", |control| recover.run(control))?.join("\n"))
}

/// To follow the text of the error.
pub fn advice(damage: Damage) -> String {
    let project = damage.project.unwrap_or_else(|| "PROJECT".into());
    let project = project.display();
    format!("\nTo save what is intact as a new project: adjudica recover {project} -o NEW.adjudica")
}
