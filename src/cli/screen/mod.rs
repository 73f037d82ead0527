//! `railnoise screen`: the EPA's estimates of exposure, which need no map.

mod impact;
mod line;
mod national;
mod yard;
mod yard_report;

use crate::base::error::Result;

// A doc comment here would become help text.
#[derive(clap::Subcommand)]
pub(super) enum Command {
    Line(line::Arguments),
    Yard(yard::Arguments),
}

impl Command {
    pub(super) fn execute(self) -> Result<String> {
        match self {
            Self::Line(arguments) => arguments.execute(),
            Self::Yard(arguments) => arguments.execute(),
        }
    }
}
