//! `adjudica man-page`: one page for the program and all its commands.

use std::io::{self, Write};

use anyhow::Result;
use clap::{Arg, Command};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::output::print_bytes;

const CLOSING_SECTIONS: [(&str, &str); 3] = [
    ("EXIT STATUS", "0 on success, 1 for bad input, and 2 for bad usage."),
    (
        "ENVIRONMENT",
        "ADJUDICA_DATA names the data folder, which otherwise is ~/.local/share/adjudica on Linux. \
         ADJUDICA_CACHE names the folder for encoders' vectors, which otherwise is ~/.cache/adjudica. \
         HF_HOME and HF_ENDPOINT say where encoders are kept, and where they come from.",
    ),
    (
        "FILES",
        "The data folder holds the window's settings.json, its log adjudica.log, and the projects \
         that have not been saved elsewhere.",
    ),
];

pub fn run(cli: Command) -> Result<()> {
    print_bytes(&page(cli)?)
}

fn page(cli: Command) -> io::Result<Vec<u8>> {
    let mut cli = cli.disable_help_subcommand(true);
    cli.build();
    let mut page = Vec::new();
    let program = Man::new(with_usage_of_help(&cli)).title("ADJUDICA").manual("User Commands");
    // An empty argument would be dropped, and the rest of the title would move up.
    let program = program.date("\"\"");
    program.render_title(&mut page)?;
    // A flag must not be hyphenated at the end of a line.
    Roff::new().control("nh", []).control("ad", ["l"]).to_writer(&mut page)?;
    program.render_name_section(&mut page)?;
    program.render_synopsis_section(&mut page)?;
    program.render_description_section(&mut page)?;
    program.render_options_section(&mut page)?;
    Roff::new().control("SH", ["COMMANDS"]).to_writer(&mut page)?;
    for command in cli.get_subcommands() {
        write_command(command, &cli, &mut page)?;
    }
    for (heading, text) in CLOSING_SECTIONS {
        Roff::new().control("SH", [heading]).text([roman(text)]).to_writer(&mut page)?;
    }
    Ok(page)
}

/// The generator's own synopsis lists every flag, but without the values that they take.
fn with_usage_of_help(command: &Command) -> Command {
    let mut command = command.clone();
    let usage = command.render_usage().to_string();
    command.override_usage(usage.trim_start_matches("Usage:").trim().to_owned())
}

/// The options that the program itself has are described once, at the top of the page.
fn write_command(command: &Command, program: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let is_described_above = |arg: &Arg| {
        let is_same = |own: &Arg| own.get_id() == arg.get_id() && own.get_help() == arg.get_help();
        arg.get_id() == "help" || program.get_arguments().any(is_same)
    };
    let name = command.get_bin_name().unwrap_or(command.get_name());
    Roff::new().control("SS", [name]).to_writer(page)?;

    let own_options = Man::new(with_usage_of_help(command).mut_args(|arg| {
        let is_hidden = arg.is_hide_set() || is_described_above(&arg);
        arg.hide(is_hidden)
    }));
    let mut sections = Vec::new();
    own_options.render_description_section(&mut sections)?;
    own_options.render_synopsis_section(&mut sections)?;
    own_options.render_options_section(&mut sections)?;
    for line in String::from_utf8_lossy(&sections).lines() {
        // A command is a subsection, so its own sections become paragraphs.
        writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
    }

    let mut shared = command.get_arguments().filter(|arg| is_described_above(arg));
    if let Some(heading) = shared.find_map(Arg::get_help_heading) {
        let text = format!("It also takes the options under {}.", heading.to_uppercase());
        Roff::new().control("PP", []).text([roman(text)]).to_writer(page)?;
    }
    command.get_subcommands().try_for_each(|inner| write_command(inner, program, page))
}
