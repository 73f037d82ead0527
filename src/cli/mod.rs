//! The command line: one module for each command, and a few that they share.
//!
//! Each command has its `Arguments`, whose doc comments are its help text. Their `execute` returns
//! what goes to standard output.

mod calc;
mod check;
mod compare;
mod console;
mod diff;
mod explain;
mod init;
mod json;
mod parsers;
mod passby;
mod run;
mod screen;
mod study;
mod terms;
mod walls;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use clap_complete::Shell;
use console::print_message;

use crate::base::error::Result;
use crate::report::record::VERSION;

/// Maps railroad noise, and counts the homes, schools and people inside the contours.
#[derive(Parser)]
#[command(
    name = "railnoise",
    after_help = "Example:\n  \
        railnoise init example\n  \
        railnoise run example/study.toml --out results\n\n\
        Exit codes: 0 done, 1 could not finish, 2 wrong usage or bad input, \
        3 another run holds the folder."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Init(init::Arguments),
    Check(check::Arguments),
    Run(run::Arguments),
    Explain(explain::Arguments),
    Compare(compare::Arguments),
    Diff(diff::Arguments),
    Walls(walls::Arguments),
    Passby(passby::Arguments),
    Calc(calc::Arguments),
    /// Estimate the people exposed without a map, as the EPA's 1987 study does
    #[command(
        subcommand,
        after_help = "Example:\n  railnoise screen line --ldn 66.3 --miles 8000 --density 2500"
    )]
    Screen(screen::Command),
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  \
        railnoise completions bash > ~/.local/share/bash-completion/completions/railnoise")]
    Completions {
        /// The shell to complete for
        shell: Shell,
    },
}

impl Command {
    /// Returns what goes to standard output.
    fn execute(self) -> Result<String> {
        match self {
            Self::Init(arguments) => arguments.execute(),
            Self::Check(arguments) => arguments.execute(),
            Self::Run(arguments) => arguments.execute(),
            Self::Explain(arguments) => arguments.execute(),
            Self::Compare(arguments) => arguments.execute(),
            Self::Diff(arguments) => arguments.execute(),
            Self::Walls(arguments) => arguments.execute(),
            Self::Passby(arguments) => arguments.execute(),
            Self::Calc(arguments) => arguments.execute(),
            Self::Screen(command) => command.execute(),
            Self::Completions { shell } => Ok(completion_script(shell)),
        }
    }
}

/// Runs the command that the arguments of this process name.
pub(crate) fn main() -> ExitCode {
    match parse_arguments().command.execute() {
        Ok(output) => print_output(&output),
        Err(error) => {
            print_message(&error);
            error.exit_code().into()
        }
    }
}

/// Ends the process after `--help` or `--version`, or on wrong usage.
fn parse_arguments() -> Arguments {
    let libraries = crate::input::versions();
    let version = format!(
        "{VERSION} (GDAL {}, PROJ {})",
        libraries.gdal, libraries.proj
    );
    // clap takes only a text that lives as long as the program.
    let version: &'static str = version.leak();

    let matches = Arguments::command().version(version).get_matches();
    Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}

fn print_output(output: &str) -> ExitCode {
    match std::io::stdout().write_all(output.as_bytes()) {
        Ok(()) => ExitCode::SUCCESS,
        // A reader such as `head` may stop early.
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(cause) => {
            print_message(format!("error: could not print the results: {cause}"));
            ExitCode::FAILURE
        }
    }
}

fn completion_script(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "railnoise", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}
