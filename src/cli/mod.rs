//! The command line: one file for each command.

mod calc;
mod check;
mod diff;
mod explain;
mod init;
mod passby;
mod run;
mod screen_line;
mod screen_yard;
mod shared;
mod walls;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::base::error::Result;
use crate::report::record::VERSION;

/// Maps railroad noise, and counts the homes, schools and people inside the contours.
#[derive(Parser)]
#[command(
    name = "railnoise",
    after_help = "Example:\n  railnoise init example\n  railnoise run example/study.toml --out results\n\n\
    Exit codes: 0 done, 1 could not finish, 2 wrong usage or bad input, 3 another run holds the folder."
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
    Diff(diff::Arguments),
    Walls(walls::Arguments),
    Passby(passby::Arguments),
    Calc(calc::Arguments),
    /// Estimate the people exposed without a map, as the EPA's 1987 study does
    #[command(
        subcommand,
        after_help = "Example:\n  railnoise screen line --ldn 66.3 --miles 8000 --density 2500"
    )]
    Screen(Screen),
    /// Print a script that completes commands and flags in a shell
    #[command(
        after_help = "Example:\n  railnoise completions bash > ~/.local/share/bash-completion/completions/railnoise"
    )]
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

#[derive(Subcommand)]
enum Screen {
    Line(screen_line::Arguments),
    Yard(screen_yard::Arguments),
}

/// What goes to standard output.
fn execute(command: Command) -> Result<String> {
    match command {
        Command::Init(arguments) => arguments.execute(),
        Command::Check(arguments) => arguments.execute(),
        Command::Run(arguments) => arguments.execute(),
        Command::Explain(arguments) => arguments.execute(),
        Command::Diff(arguments) => arguments.execute(),
        Command::Walls(arguments) => arguments.execute(),
        Command::Passby(arguments) => arguments.execute(),
        Command::Calc(arguments) => arguments.execute(),
        Command::Screen(Screen::Line(arguments)) => arguments.execute(),
        Command::Screen(Screen::Yard(arguments)) => arguments.execute(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "railnoise", &mut script);
            Ok(String::from_utf8_lossy(&script).into_owned())
        }
    }
}

pub(crate) fn main() -> ExitCode {
    let [gdal, proj] = crate::input::versions();
    let matches = Arguments::command()
        .version(&*format!("{VERSION} (GDAL {gdal}, PROJ {proj})").leak())
        .get_matches();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    match execute(arguments.command).map(|text| std::io::stdout().write_all(text.as_bytes())) {
        // A reader such as `head` may stop early.
        Ok(Err(cause)) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            shared::tell(format!("error: could not print the results: {cause}"));
            ExitCode::FAILURE
        }
        Ok(_) => ExitCode::SUCCESS,
        Err(error) => {
            shared::tell(&error);
            error.exit_code().into()
        }
    }
}
