//! `railnoise init`: writes out one of the examples that are built into the program.

use std::fs;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use super::parsers::keyword;
use crate::base::error::{Error, Result, Writing};
use crate::base::words::keywords;

static DATA: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/data");
static CONFIG: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/config");

const STUDY_FILE: &str = "study.toml";
const CALC_FILE: &str = "calc.csv";
const SCREEN_YARD_FILE: &str = "screen-yard.toml";

keywords! {
    /// What `--example` chooses from.
    Example, "an example" {
        Line = "line",
        AppendixG = "appendix-g",
        Yard = "yard",
        Hills = "hills",
        Screening = "screening",
    }
}

/// Write an example study, ready to run and to edit
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    railnoise init example\n  \
    railnoise init --example yard my-yard")]
pub(super) struct Arguments {
    /// The folder to write it in
    dir: PathBuf,
    /// A line with towns; that line as Appendix G modelled it; a hump yard with a wall; a village
    /// with terrain and buildings; or templates for `calc` and `screen yard`
    #[arg(long, default_value = "line", value_parser = keyword::<Example>())]
    example: Example,
}

impl Arguments {
    pub(super) fn execute(self) -> Result<String> {
        let files = self.example_files();
        if let Some(file) = files.iter().rfind(|file| file.conflicts()) {
            return Err(Error::usage(
                format!(
                    "{} is there already, and is not the example's",
                    file.path.display()
                ),
                "Give a new folder. Nothing was written.",
            ));
        }

        for ExampleFile { path, content } in &files {
            if !path.exists() {
                fs::create_dir_all(path.parent().unwrap_or(&self.dir)).writing(path)?;
                fs::write(path, content).writing(path)?;
            }
        }
        Ok(self.next_steps())
    }

    /// The example's layers, and then the files that the user edits.
    fn example_files(&self) -> Vec<ExampleFile> {
        let mut files = Vec::new();
        match self.example {
            Example::Line => {
                files.extend(layers("line", &self.dir));
                files.extend(template("line.toml", self.dir.join(STUDY_FILE)));
            }
            Example::AppendixG => {
                files.extend(layers("line", &self.dir));
                files.extend(template("appendix-g.toml", self.dir.join(STUDY_FILE)));
            }
            Example::Yard => {
                files.extend(layers("yard", &self.dir));
                files.extend(template("yard.toml", self.dir.join(STUDY_FILE)));
            }
            Example::Hills => {
                files.extend(layers("hills", &self.dir));
                files.extend(template("hills.toml", self.dir.join(STUDY_FILE)));
            }
            Example::Screening => {
                files.extend(template(CALC_FILE, self.dir.join(CALC_FILE)));
                files.extend(template(SCREEN_YARD_FILE, self.dir.join(SCREEN_YARD_FILE)));
            }
        }
        files
    }

    fn next_steps(&self) -> String {
        match self.example {
            Example::Screening => format!(
                "Wrote the templates. Next:\n  railnoise calc {}\n  railnoise screen yard {}\n",
                self.dir.join(CALC_FILE).display(),
                self.dir.join(SCREEN_YARD_FILE).display()
            ),
            _ => format!(
                "Wrote the example. Its places and people are made up. Next:\n  \
                 railnoise run {} --out results\n",
                self.dir.join(STUDY_FILE).display()
            ),
        }
    }
}

/// A file that is to be written.
struct ExampleFile {
    path: PathBuf,
    content: Vec<u8>,
}

impl ExampleFile {
    /// Whether something else is at its path already.
    fn conflicts(&self) -> bool {
        let is_taken = self.path.symlink_metadata().is_ok();
        is_taken && !fs::read(&self.path).is_ok_and(|found| found == self.content)
    }
}

/// The files of one folder of [`DATA`], to go in `data` under `destination`.
fn layers(folder: &str, destination: &Path) -> Vec<ExampleFile> {
    let Some(folder) = DATA.get_dir(folder) else {
        return Vec::new();
    };
    folder
        .files()
        .filter_map(|file| {
            Some(ExampleFile {
                path: destination.join("data").join(file.path().file_name()?),
                content: file.contents().to_vec(),
            })
        })
        .collect()
}

/// One file of [`CONFIG`], to be written at `path`.
fn template(name: &str, path: PathBuf) -> Option<ExampleFile> {
    let text = CONFIG.get_file(name)?.contents_utf8()?;
    // In the source tree a study's layers are in a folder of ../data, and here in data.
    let text = text
        .replace("../data/line/", "data/")
        .replace("../data/yard/", "data/")
        .replace("../data/hills/", "data/");
    Some(ExampleFile {
        path,
        content: text.into_bytes(),
    })
}
