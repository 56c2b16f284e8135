//! The manual page, made from the definitions in `args`.

use std::io::{self, Write};

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

const EXIT_STATUS: &str = "0 on success, 1 on any failure, 2 on wrong usage, and 141 after a closed pipe.";
const ENVIRONMENT: [(&str, &str); 2] = [
    ("HUFF_KERNEL", "The instructions to use: portable, avx2, avx512 or neon. All write the same bytes."),
    ("NO_COLOR", "Turns colour off."),
];

/// One page for the command and all its subcommands, so that there is one file to install.
pub(super) fn man_page(command: Command) -> io::Result<Vec<u8>> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let man = Man::new(command.clone()).source(concat!("huff ", env!("CARGO_PKG_VERSION")));
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    write_examples(&command, &mut page)?;
    for subcommand in command.get_subcommands() {
        write_subcommand(subcommand, &mut page)?;
    }
    let mut roff = Roff::new();
    roff.control("SH", ["EXIT STATUS"]).text([roman(EXIT_STATUS)]).control("SH", ["ENVIRONMENT"]);
    for (name, meaning) in ENVIRONMENT {
        roff.control("TP", []).text([bold(name)]).text([roman(meaning)]);
    }
    roff.to_writer(&mut page)?;
    Ok(page)
}

fn write_subcommand(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let title = format!("HUFF {}", command.get_name().to_uppercase());
    Roff::new().control("SH", [title.as_str()]).to_writer(page)?;
    let man = Man::new(command.clone());
    let mut sections = Vec::new();
    man.render_synopsis_section(&mut sections)?;
    man.render_description_section(&mut sections)?;
    man.render_options_section(&mut sections)?;
    write_examples(command, &mut sections)?;
    // What would be the sections of its own page are subsections here.
    page.write_all(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").as_bytes())
}

fn write_examples(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let Some(help) = command.get_after_long_help().or(command.get_after_help()) else { return Ok(()) };
    let mut roff = Roff::new();
    roff.control("SH", ["EXAMPLES"]).control("nf", []);
    for line in help.to_string().lines().filter(|&line| line != "Examples:") {
        roff.text([roman(line.strip_prefix("  ").unwrap_or(line))]);
    }
    roff.control("fi", []).to_writer(page)
}
