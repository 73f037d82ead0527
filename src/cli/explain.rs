//! `railnoise explain`.

use std::fmt::Write;

use serde::Serialize;
use serde_json::json;

use super::shared::{StudyArguments, json, read_without_figures, working};
use crate::acoustics::units::Decibels;
use crate::base::error::{Error, Result};
use crate::base::format::{grouped, quoted, round, short};
use crate::base::log::{FileLocation, Log};
use crate::base::words::{key, nearest};
use crate::exposure::receptors::reported;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::input::coordinates::crs::Crs;
use crate::pipeline::prepare::Prepared;
use crate::propagation::SoundField;
use crate::propagation::working::Contribution;

/// Show the level at one receptor or place, term by term
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  railnoise explain example/study.toml --receptor H04700\n  railnoise explain example/study.toml --at -86.0414,39.4883"
)]
pub(crate) struct Arguments {
    #[command(flatten)]
    study: StudyArguments,
    /// The ID of a receptor. Every receptor with that ID is shown
    #[arg(
        long,
        value_name = "ID",
        required_unless_present = "at",
        conflicts_with = "at"
    )]
    receptor: Option<String>,
    /// A place, in degrees (WGS 84)
    #[arg(long, value_name = "LON,LAT", allow_hyphen_values = true, value_parser = degrees)]
    at: Option<Point>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn degrees(text: &str) -> std::result::Result<Point, &'static str> {
    let pair = text
        .split_once(',')
        .and_then(|(x, y)| Some(point(x.trim().parse().ok()?, y.trim().parse().ok()?)));
    pair.filter(|at| at.x.abs() <= 180.0 && at.y.abs() <= 90.0)
        .ok_or("give the longitude, a comma and the latitude, like -86.0414,39.4883")
}

#[derive(Default, Serialize)]
struct Explanation {
    scenario: String,
    /// `None` if the scenario makes no sound.
    ldn: Option<f64>,
    sub_segment: Option<String>,
    milepost: Option<f64>,
    distance_ft: Option<f64>,
    sources: Vec<Contribution>,
    /// What the sources that are not listed add.
    remainder_db: f64,
}

fn explain(field: &SoundField, at: Point) -> Explanation {
    let scenario = field.source_model.name.clone();
    let Some(heard) = field.sampler().level_at(at) else {
        return Explanation {
            scenario,
            ..Explanation::default()
        };
    };
    let working = field.working(at, &heard);
    Explanation {
        scenario,
        ldn: reported(heard.energy),
        sub_segment: Some(
            field.source_model.layout.track.sub_segments[heard.loudest as usize]
                .id
                .clone(),
        ),
        milepost: field
            .abreast(at, &heard)
            .and_then(|spot| field.milepost(spot))
            .map(|milepost| round(milepost, 3)),
        distance_ft: Some(round(heard.nearest.feet, 2)),
        sources: working.sources,
        remainder_db: round(-Decibels::from_energy(1.0 - working.remainder).0, 3),
    }
}

impl Explanation {
    fn print(&self, out: &mut String) -> std::fmt::Result {
        let Some(ldn) = self.ldn else {
            return writeln!(out, "\n== {}: no trains or sources\n", self.scenario);
        };
        writeln!(out, "\n== {}: Ldn {ldn:.2} dBA", self.scenario)?;
        let milepost = self
            .milepost
            .map(|milepost| format!(", milepost {}", short(milepost)))
            .unwrap_or_default();
        let (id, feet) = (
            self.sub_segment.as_deref().unwrap_or_default(),
            grouped(self.distance_ft.unwrap_or_default(), 1),
        );
        writeln!(
            out,
            "Loudest sub-segment {id}{milepost}. The nearest source is {feet} ft away.\n"
        )?;
        for source in &self.sources {
            let title = format!(
                "{}, at {} ft\n  {}",
                source.name,
                grouped(source.distance_ft, 1),
                source.given
            );
            writeln!(out, "{}", working(&title, &source.terms, "Ldn"))?;
        }
        let parts: Vec<String> = self
            .sources
            .iter()
            .map(|source| format!("{:.2}", source.ldn))
            .collect();
        let rest = (self.remainder_db.abs() >= 0.005).then(|| {
            format!(
                ", and {:+.2} dB for fainter and farther sources",
                self.remainder_db
            )
        });
        writeln!(
            out,
            "Total, adding energies: {}{} = {ldn:.2} dBA",
            parts.join(" ⊕ "),
            rest.unwrap_or_default()
        )
    }
}

/// A receptor's ID and kind.
type Identity = (String, String);

impl Arguments {
    /// Each place, with its receptor's ID and kind if it has them.
    fn places(&self, prepared: &Prepared) -> Result<Vec<(Point, Option<Identity>)>> {
        if let Some(at) = self.at {
            let mut log = Log::default();
            let transform = Crs::wgs84().and_then(|degrees| {
                prepared
                    .frame
                    .entry(&degrees, &FileLocation::file("--at"), &mut log)
            });
            super::shared::tell_warnings(&log, &[]);
            let is_near = |at: &Point| {
                prepared
                    .frame
                    .neighbourhood
                    .get()
                    .is_some_and(|land| land.touches(&Bounds::at(*at)))
            };
            let found = transform
                .ok()
                .and_then(|transform| transform.exact(at))
                .filter(is_near);
            let far = || {
                Error::usage(
                    format!("{}, {} is over 10 miles from the track", at.x, at.y),
                    "Give the longitude first. It is negative in the US.",
                )
            };
            return Ok(vec![(found.ok_or_else(far)?, None)]);
        }
        let (id, all) = (
            self.receptor.as_deref().unwrap_or_default(),
            prepared
                .surroundings
                .receptors
                .iter()
                .flat_map(|receptors| &receptors.near),
        );
        let wanted = key(id);
        let found: Vec<_> = all
            .clone()
            .filter(|receptor| key(&receptor.id) == wanted)
            .map(|r| (r.at, Some((r.id.to_string(), r.kind.to_string()))))
            .collect();
        if found.is_empty() {
            let hint = nearest(id, all.take(100_000).map(|receptor| receptor.id.as_str()))
                .map(|id| format!("Did you mean {}? ", quoted(id)));
            let fix = format!(
                "{}IDs are those of the `receptor_id` field. For any other place, use --at.",
                hint.unwrap_or_default()
            );
            return Err(Error::usage(
                format!(
                    "no receptor within earshot of the track has the ID {}",
                    quoted(id)
                ),
                fix,
            ));
        }
        Ok(found)
    }

    pub(crate) fn execute(self) -> Result<String> {
        let mut settings = self.study.load()?;
        settings.census = None;
        settings.impact.epa = false;
        let prepared = read_without_figures(&mut settings)?;
        let (mut out, mut values) = (String::new(), Vec::new());
        for (at, receptor) in self.places(&prepared)? {
            let scenarios: Vec<Explanation> = prepared
                .fields
                .iter()
                .map(|field| explain(field, at))
                .collect();
            let name = receptor.as_ref().map_or("The place".into(), |(id, kind)| {
                format!("Receptor {} ({kind})", quoted(id))
            });
            let (method, shape) = (settings.model.method, settings.contours.shape);
            out += &format!(
                "{}{name} at {}; method {method}, shape {shape}\n",
                if out.is_empty() { "" } else { "\n" },
                prepared.frame.plane.describe(at)
            );
            // Writing to a string does not fail.
            let _ = scenarios
                .iter()
                .try_for_each(|scenario| scenario.print(&mut out));
            let (degrees, (id, kind)) = (prepared.frame.plane.to_degrees(at), receptor.unzip());
            values.push(json!({ "receptor_id": id, "kind": kind, "lon": degrees.map(|at| at.x), "lat": degrees.map(|at| at.y), "scenarios": scenarios }));
        }
        Ok(if self.json {
            json(
                &json!({ "method": settings.model.method, "shape": settings.contours.shape, "places": values }),
            )
        } else {
            out
        })
    }
}
