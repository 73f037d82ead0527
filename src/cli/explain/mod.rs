//! `railnoise explain`: the level at a receptor or a place, term by term.

mod bands;
mod explanation;
mod plot;
mod vibration;

use std::path::PathBuf;

use explanation::Explanation;
use serde_json::{Value, json};
use vibration::explain_vibration;

use super::console::print_warnings;
use super::json::pretty_json;
use super::study::{StudyArguments, prepare_without_figures, receptors_near_track};
use crate::base::error::{Error, Result};
use crate::base::format::quoted;
use crate::base::log::{FileLocation, Log};
use crate::base::words::{key, nearest};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::input::{Crs, Frame, Plane};
use crate::pipeline::PreparedStudy;
use crate::study::inputs::{Receiver, Receptor};
use crate::study::settings::StudySettings;

/// The IDs that are searched for one like a mistyped ID.
const MAX_IDS_COMPARED: usize = 100_000;

/// Show the level at one receptor or place, term by term
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    railnoise explain example/study.toml --receptor H04700\n  \
    railnoise explain example/study.toml --at -86.0414,39.4883")]
pub(super) struct Arguments {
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
    #[arg(long, value_name = "LON,LAT", allow_hyphen_values = true, value_parser = parse_lon_lat)]
    at: Option<Point>,
    /// Draw the section through the loudest path, as PNG or SVG. It needs propagation by ISO 9613-2
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(super) fn execute(self) -> Result<String> {
        let mut settings = self.study.load()?;
        if let Some(path) = &self.plot {
            plot::check(&settings, path)?;
        }
        // Nobody is counted, so the census need not be read.
        settings.census = None;
        settings.impact.epa = false;
        let study = prepare_without_figures(&mut settings)?;

        let receivers = self.receivers(&study)?;
        let plane = &study.frame.plane;
        if let Some(path) = &self.plot {
            let places = receivers.iter().map(|place| (place.name(), place.receiver));
            plot::save(&study, places, path)?;
        }

        if self.json {
            let places: Vec<Value> = receivers
                .iter()
                .map(|receiver| receiver.to_json(plane))
                .collect();
            return Ok(pretty_json(&json!({
                "method": settings.model.method,
                "shape": settings.contours.shape,
                "places": places,
            })));
        }
        let texts: Vec<String> = receivers
            .iter()
            .map(|receiver| receiver.to_text(plane, &settings))
            .collect();
        Ok(texts.join("\n"))
    }

    /// The place that `--at` gives, or each receptor that `--receptor` names.
    fn receivers<'a>(&self, study: &'a PreparedStudy) -> Result<Vec<Place<'a>>> {
        let explain = |at: Point, receptor: Option<&'a Receptor>| {
            let receiver = receptor.map_or(Receiver::at(at), Receptor::receiver);
            let scenarios = study
                .fields
                .iter()
                .map(|field| Explanation::new(field, receiver, &study.frame.plane));
            let mut scenarios: Vec<Explanation> = scenarios.collect();
            let vibration = explain_vibration(study, at, receptor);
            for (scenario, vibration) in scenarios.iter_mut().zip(vibration) {
                scenario.vibration = Some(vibration);
            }
            Place {
                receiver,
                receptor,
                scenarios,
            }
        };

        if let Some(lon_lat) = self.at {
            let at = project_near_track(lon_lat, &study.frame)?;
            return Ok(vec![explain(at, None)]);
        }

        let id = self.receptor.as_deref().unwrap_or_default();
        let receptors = find_receptors(id, receptors_near_track(study))?;
        Ok(receptors
            .into_iter()
            .map(|receptor| explain(receptor.at, Some(receptor)))
            .collect())
    }
}

/// A point, with its level explained in each scenario.
struct Place<'a> {
    receiver: Receiver,
    /// `None` for a place that was given by its coordinates.
    receptor: Option<&'a Receptor>,
    scenarios: Vec<Explanation>,
}

impl Place<'_> {
    fn name(&self) -> String {
        match self.receptor {
            Some(receptor) => format!("Receptor {} ({})", quoted(&receptor.id), receptor.kind),
            None => "The place".into(),
        }
    }

    fn to_text(&self, plane: &Plane, settings: &StudySettings) -> String {
        let name = self.name();
        let mut output = format!(
            "{name} at {}; method {}, shape {}\n",
            plane.describe(self.receiver.at),
            settings.model.method,
            settings.contours.shape
        );
        for scenario in &self.scenarios {
            output += &scenario.to_string();
            output.extend(scenario.vibration.as_ref().map(ToString::to_string));
        }
        output
    }

    fn to_json(&self, plane: &Plane) -> Value {
        let lon_lat = plane.to_lon_lat(self.receiver.at);
        json!({
            "receptor_id": self.receptor.map(|receptor| receptor.id.as_str()),
            "kind": self.receptor.map(|receptor| receptor.kind.to_string()),
            "lon": lon_lat.map(|at| at.x),
            "lat": lon_lat.map(|at| at.y),
            "scenarios": self.scenarios,
        })
    }
}

fn parse_lon_lat(text: &str) -> std::result::Result<Point, &'static str> {
    const HINT: &str = "give the longitude, a comma and the latitude, like -86.0414,39.4883";

    let parse_degrees = |text: &str, limit: f64| match text.trim().parse::<f64>() {
        Ok(degrees) if degrees.abs() <= limit => Ok(degrees),
        _ => Err(HINT),
    };
    let (lon, lat) = text.split_once(',').ok_or(HINT)?;
    Ok(point(parse_degrees(lon, 180.0)?, parse_degrees(lat, 90.0)?))
}

/// Takes a place from WGS 84 to the plane, and refuses one that is far from the track.
fn project_near_track(lon_lat: Point, frame: &Frame) -> Result<Point> {
    let mut log = Log::default();
    let location = FileLocation::file("--at");
    let transform =
        Crs::wgs84().and_then(|wgs84| frame.transform_from(&wgs84, &location, &mut log));
    print_warnings(&log, &[]);

    if let Ok(transform) = transform
        && let Some(at) = transform.exact(lon_lat)
        && let Some(track_buffer) = frame.track_buffer()
        && track_buffer.touches(&Bounds::at(at))
    {
        return Ok(at);
    }
    Err(Error::usage(
        format!(
            "{}, {} is over 10 miles from the track",
            lon_lat.x, lon_lat.y
        ),
        "Give the longitude first. It is negative in the US.",
    ))
}

/// Every receptor with an ID. If there is none, the error suggests a similar ID.
fn find_receptors<'a>(id: &str, receptors: &'a [Receptor]) -> Result<Vec<&'a Receptor>> {
    let wanted = key(id);
    let found: Vec<&Receptor> = receptors
        .iter()
        .filter(|receptor| key(&receptor.id) == wanted)
        .collect();
    if !found.is_empty() {
        return Ok(found);
    }

    let known_ids = receptors.iter().map(|receptor| receptor.id.as_str());
    let suggestion = match nearest(id, known_ids.take(MAX_IDS_COMPARED)) {
        Some(similar) => format!("Did you mean {}? ", quoted(similar)),
        None => String::new(),
    };
    Err(Error::usage(
        format!(
            "no receptor within earshot of the track has the ID {}",
            quoted(id)
        ),
        format!(
            "{suggestion}IDs are those of the `receptor_id` field. For any other place, use --at."
        ),
    ))
}
