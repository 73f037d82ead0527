//! Propagation by ISO 9613-2: sound powers, the losses on a path, and what the land was taken to be.

use super::stationary::fixed_sources;
use super::trains::train_sources;
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::iso9613::bands::NOMINAL_HZ;
use crate::acoustics::iso9613::voice::Voice;
use crate::acoustics::iso9613::{GroundMethod, IsoSettings};
use crate::acoustics::units::RECEIVER_HEIGHT;
use crate::base::format::{capital, count, grouped, short};
use crate::base::words::Keyword;
use crate::report::passage::{Basis, Passage};
use crate::report::prose::{distinct, listed};
use crate::report::results::Results;
use crate::report::scope::sounds_horns;
use crate::study::ids::ScenarioId;
use crate::study::settings::BuildingSettings;

pub(super) fn passages(results: Results<'_>, settings: &IsoSettings) -> [Passage; 3] {
    [
        sound_powers(results, settings),
        paths(results, settings),
        land(results),
    ]
}

fn sound_powers(results: Results<'_>, settings: &IsoSettings) -> Passage {
    let mut passage = Passage::new("Sound powers and spectra");
    let [lowest, .., highest] = NOMINAL_HZ.map(|hz| grouped(hz.into(), 0));
    passage.paragraph(format!(
        "Each source is given the sound power that yields its level at 100 ft, as set out above, on \
         flat, open ground beside straight track. That power is divided among the eight octave \
         bands from {lowest} to {highest} Hz. Below are the height of each source above the rails, \
         and its unweighted level in each band, in dB, of which only the differences count."
    ));

    let has_horns = results
        .assessment()
        .source_models()
        .iter()
        .any(|model| sounds_horns(model));
    let mut parts = distinct(train_sources(results).map(|(_, source)| source.part));
    parts.retain(|part| has_horns || *part != TrainPart::Horn);
    let describe = |part: &TrainPart| {
        let voice = Voice::of(*part, settings);
        let levels = voice.spectrum.0.map(short).join(", ").replace('-', "−");
        format!(
            "{}, {} ft: {levels}.",
            capital(part.name()),
            short(voice.height.0)
        )
    };
    passage.list(parts.iter().map(describe));

    let mut stand_ins = Vec::new();
    for part in parts {
        let given = settings.given_for(part);
        let height = format!(
            "{} ft above the rails",
            short(Voice::of(part, settings).height.0)
        );
        passage.assume(
            format!("Height of the {part}"),
            height,
            Basis::of(given.height_ft.is_none()),
        );
        let spectrum = if given.spectrum.is_none() {
            "a stand-in"
        } else {
            "as given"
        };
        passage.assume(
            format!("Spectrum of the {part}"),
            spectrum,
            Basis::of(given.spectrum.is_none()),
        );
        if given.spectrum.is_none() {
            stand_ins.push(format!("the {part}"));
        }
    }
    if fixed_sources(results).any(|source| source.spectrum == source.kind.spectrum()) {
        stand_ins.push("the stationary sources that give no sound powers".into());
    }
    if !stand_ins.is_empty() {
        passage.paragraph(format!(
            "The spectra of {} are stand-ins, taken from European data or estimated. They are not \
             measurements of trains in the United States. They leave the level at 100 ft over open \
             ground as it is, but another plausible spectrum could change what a wall or a hill \
             takes off by 2 to 3 dB.",
            listed(&stand_ins)
        ));
    }
    passage
}

fn paths(results: Results<'_>, settings: &IsoSettings) -> Passage {
    let mut passage = Passage::new("Propagation over real ground");
    passage.paragraph(
        "The track is cut into short pieces, and each is a point source. Its level in each band \
         follows ISO 9613-2, with the rules of ISO/TR 17534-3. That is the level downwind, which \
         is taken in every direction at once. Lengths here are in metres.",
    );
    passage.equation("L = Lw − (20 log d + 11) − α d − Agr − Abar");
    let ground_clause = match settings.ground_method {
        GroundMethod::General => {
            "from the ground near the source, near the receptor and between them (section 7.3.1)"
        }
        GroundMethod::Alternative => {
            "from the mean height of the path, less the reflection near the source (section 7.3.2)"
        }
    };
    passage.definitions([
        ("Lw", "the sound power level of the piece, in dB".to_owned()),
        ("d", "the straight distance to the receptor".into()),
        (
            "α",
            "the absorption by the air, in dB for each metre".into(),
        ),
        ("Agr", format!("the effect of the ground, {ground_clause}")),
        (
            "Abar",
            "the screening by terrain, buildings and barriers (section 7.4)".into(),
        ),
    ]);

    passage.paragraph("Sound that passes over or round an obstacle loses:");
    passage.equation("Dz = 10 log(3 + (20/λ) C3 z Kmet)");
    passage.definitions([
        ("λ", "the wavelength"),
        (
            "z",
            "how much longer the bent path is than the straight one",
        ),
        ("C3", "1 for one edge, and up to 3 for several"),
        (
            "Kmet",
            "up to 1, and less on long paths, which the wind bends over the top",
        ),
    ]);
    passage.paragraph(
        "Over the top, Dz is at most 20 dB for one edge and 25 dB for several, and takes the place \
         of any loss by the ground. The paths round both sides of buildings and barriers are added \
         to that one.",
    );
    passage.paragraph(if settings.reflections {
        "The walls of buildings and barriers reflect the sound once (section 7.5)."
    } else {
        "Reflections from walls are not counted."
    });
    if settings.c0_db > 0.0 {
        passage.paragraph("For the weather over a year, each path then loses Cmet (section 8):");
        passage.equation(format!(
            "Cmet = {} max(0, 1 − 10 (hs + hr)/dp)",
            short(settings.c0_db)
        ));
        passage.definitions([
            ("hs, hr", "the heights of the source and the receptor"),
            ("dp", "their distance in plan"),
        ]);
    }

    assume_weather(&mut passage, settings);
    let model = &results.settings().model;
    let mut ground = format!(
        "G = {}, where 0 is hard and 1 is porous",
        short(model.ground_factor())
    );
    if results.settings().ground.is_some() {
        ground += ", except in the study's polygons";
    }
    let is_default = model.ground_factor() == 1.0 && results.settings().ground.is_none();
    passage.assume("Ground", ground, Basis::of(is_default));
    passage
}

fn assume_weather(passage: &mut Passage, settings: &IsoSettings) {
    let default = IsoSettings::default();
    let air = |settings: &IsoSettings| {
        format!(
            "{} °C and {}% humidity",
            short(settings.temperature_c),
            short(settings.humidity_percent)
        )
    };
    passage.assume(
        "Air",
        air(settings),
        Basis::of(air(settings) == air(&default)),
    );
    let wind = format!("downwind, with C0 = {} dB", short(settings.c0_db));
    passage.assume("Wind", wind, Basis::of(settings.c0_db == default.c0_db));
    let reflections = if settings.reflections { "one" } else { "none" };
    passage.assume("Reflections", reflections, Basis::of(!settings.reflections));
}

fn land(results: Results<'_>) -> Passage {
    let mut passage = Passage::new("Terrain and buildings");
    let study = results.settings();
    let baseline = results.source_model(ScenarioId::BASELINE);

    if let Some(terrain) = baseline.terrain() {
        let spacing = format!(
            "elevations about {} ft apart",
            grouped(terrain.resolution_ft, 0)
        );
        let rails = match study.track.z {
            Some(_) => "The rails are at the elevations that the track gives.",
            None => "The rails follow a smoothed line of that ground, and span its valleys.",
        };
        passage.paragraph(format!(
            "The ground has {spacing}, so a narrower cut or bank is blurred or missing. {rails}"
        ));
        passage.assume("Terrain", spacing, Basis::Study);
    } else {
        passage.paragraph("The ground is taken to be flat.");
        passage.assume("Terrain", "flat", Basis::Default);
    }

    if let Some(settings) = &study.buildings {
        let buildings = baseline.buildings();
        let default_ft = short(settings.default_height_ft());
        passage.paragraph(format!(
            "The model has {}, each a block with a flat roof. A storey is taken as {} ft, and the \
             number with neither a height nor storeys, which are taken as {default_ft} ft high, is {}. \
             A receptor that is a building is heard 3 ft outside its loudest wall, and its own \
             building neither screens nor reflects. So it may be counted inside a contour that \
             covers only a part of it.",
            count(buildings.all().len(), "building"),
            short(BuildingSettings::STOREY_FT),
            grouped(buildings.with_default_height as f64, 0),
        ));
        let basis = Basis::of(settings.given_default_height_ft.is_none());
        passage.assume(
            "Height of a building that gives none",
            format!("{default_ft} ft"),
            basis,
        );
        passage.assume(
            "Any receptor that is a building is heard at",
            "its loudest wall",
            Basis::Fixed,
        );
    }

    if let Some(levels) = results.receptor_levels() {
        let heights = levels
            .receptors()
            .iter()
            .map(|receptor| f64::from(receptor.height_ft));
        let lowest = heights
            .clone()
            .reduce(f64::min)
            .unwrap_or(RECEIVER_HEIGHT.0);
        let highest = heights.fold(lowest, f64::max);
        let range = distinct([lowest, highest].map(|feet| grouped(feet, 0))).join(" to ");
        let basis = Basis::of([lowest, highest] == [RECEIVER_HEIGHT.0; 2]);
        passage.assume(
            "Height of a receptor",
            format!("{range} ft above the ground"),
            basis,
        );
    }
    passage.assume(
        "Height of the contours",
        format!("{} ft above the ground", RECEIVER_HEIGHT.0),
        Basis::Fixed,
    );
    passage
}
