//! `railnoise init`.

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use super::shared::word;
use crate::base::error::{Error, Result, Writing};
use crate::base::words::keywords;

static DATA: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/data");
static CONFIG: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/config");

keywords! {
    Example, "an example" { Line = "line", AppendixG = "appendix-g", Yard = "yard", Screening = "screening" }
}

/// Write an example study, ready to run and to edit
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  railnoise init example\n  railnoise init --example yard my-yard"
)]
pub(crate) struct Arguments {
    /// The folder to write it in
    dir: PathBuf,
    /// A line with towns; that line as Appendix G modelled it; a hump yard with a wall; or templates for `calc` and `screen yard`
    #[arg(long, default_value = "line", value_parser = word::<Example>())]
    example: Example,
}

impl Arguments {
    pub(crate) fn execute(self) -> Result<String> {
        let (layers, templates): (&str, &[(&str, &str)]) = match self.example {
            Example::Line => ("line", &[("line.toml", "study.toml")]),
            Example::AppendixG => ("line", &[("appendix-g.toml", "study.toml")]),
            Example::Yard => ("yard", &[("yard.toml", "study.toml")]),
            Example::Screening => (
                "none",
                &[
                    ("calc.csv", "calc.csv"),
                    ("screen-yard.toml", "screen-yard.toml"),
                ],
            ),
        };
        let layers = DATA
            .get_dir(layers)
            .into_iter()
            .flat_map(Dir::files)
            .filter_map(|file| {
                Some((
                    Path::new("data").join(file.path().file_name()?),
                    file.contents(),
                ))
            });
        // In the project a study file finds its layers in ../data/line or ../data/yard, and here in data.
        let templates = templates.iter().filter_map(|(ours, name)| {
            Some((PathBuf::from(name), CONFIG.get_file(ours)?.contents_utf8()?))
        });
        let templates = templates.map(|(name, text)| {
            (
                name,
                text.replace("../data/line/", "data/")
                    .replace("../data/yard/", "data/")
                    .into_bytes(),
            )
        });
        let files: Vec<(PathBuf, Vec<u8>)> = layers
            .map(|(name, bytes)| (name, bytes.to_vec()))
            .chain(templates)
            .map(|(name, bytes)| (self.dir.join(name), bytes))
            .collect();
        let is_in_the_way = |(path, bytes): &&(PathBuf, Vec<u8>)| {
            path.symlink_metadata().is_ok() && std::fs::read(path).ok().as_ref() != Some(bytes)
        };
        if let Some((path, _)) = files.iter().rfind(is_in_the_way) {
            return Err(Error::usage(
                format!(
                    "{} is there already, and is not the example's",
                    path.display()
                ),
                "Give a new folder. Nothing was written.",
            ));
        }
        for (path, bytes) in files.iter().filter(|(path, _)| !path.exists()) {
            std::fs::create_dir_all(path.parent().unwrap_or(&self.dir))
                .and_then(|()| std::fs::write(path, bytes))
                .writing(path)?;
        }
        let file = |name: &str| self.dir.join(name).display().to_string();
        Ok(match self.example {
            Example::Screening => format!(
                "Wrote the templates. Next:\n  railnoise calc {}\n  railnoise screen yard {}\n",
                file("calc.csv"),
                file("screen-yard.toml")
            ),
            _ => format!(
                "Wrote the example. Its places and people are made up. Next:\n  railnoise run {} --out results\n",
                file("study.toml")
            ),
        })
    }
}
