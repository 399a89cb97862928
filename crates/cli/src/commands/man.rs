//! `man`.

use std::io;

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::arguments::examples;
use crate::exit::{Exit, Result};
use crate::output::print_lines;

pub(super) fn command() -> Command {
    Command::new("man")
        .about("Print the manual page, with every command and flag")
        .after_help(examples(&["man | man -l -", "man > ~/.local/share/man/man1/queens.1"]))
}

/// One page holds all of `program`, so that there is one file to install.
pub(super) fn run(program: Command) -> Result<Exit> {
    let mut program = program.disable_help_subcommand(true).bin_name("queens");
    program.build();
    let man = Man::new(program.clone()).manual("Queens manual");
    let mut page = render(&man, &[Man::render_title, Man::render_name_section])?;
    // A flag must not be hyphenated.
    page += ".nh\n.ad l\n";
    page += &render(&man, &[Man::render_synopsis_section, Man::render_options_section])?;
    page += &closing_text(&program);
    for command in program.get_subcommands() {
        let about = command.get_about().unwrap_or_default().to_string();
        let title = format!("QUEENS {}", command.get_name().to_uppercase());
        page += &Roff::new().control("SH", [&*title]).text([roman(about)]).to_roff();
        let man = Man::new(command.clone());
        let sections = render(&man, &[Man::render_synopsis_section, Man::render_options_section])?;
        page += &(sections + &closing_text(command)).replace("\n.SH ", "\n.SS ");
    }
    print_lines(page.lines().map(escape_unicode))?;
    Ok(Exit::Done)
}

type Section = fn(&Man, &mut dyn io::Write) -> io::Result<()>;

fn render(man: &Man, sections: &[Section]) -> io::Result<String> {
    let mut bytes = Vec::new();
    sections.iter().try_for_each(|section| section(man, &mut bytes))?;
    String::from_utf8(bytes).map_err(io::Error::other)
}

/// What follows the flags in the help, with its lines kept as they are.
fn closing_text(command: &Command) -> String {
    let text = command.get_after_help().unwrap_or_default().to_string();
    let mut roff = Roff::new();
    roff.control("PP", []).control("nf", []);
    text.lines().for_each(|line| _ = roff.text([roman(line)]));
    roff.control("fi", []).to_roff()
}

/// troff reads its input as Latin-1.
fn escape_unicode(line: &str) -> String {
    let escape = |letter: char| match letter.is_ascii() {
        true => letter.to_string(),
        false => format!("\\[u{:04X}]", u32::from(letter)),
    };
    line.chars().map(escape).collect()
}
