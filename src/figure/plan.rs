//! Which figures a study gets. This is settled before any is drawn.

use std::collections::BTreeSet;
use std::ops::Range;

use super::axes::round_step;
use super::charts::{distance, width};
use super::drawing::POINTS_PER_INCH;
use super::font::can_draw;
use super::legend::Standing;
use super::map::frames::{Frame, Frames, stations};
use super::map::overview::SHEETS_PER_INDEX;
use super::map::sheet::{possible_keys, standing};
use super::page::Plate;
use crate::base::error::{Error, Result};
use crate::base::format::{grouped, quoted, short, some_of};
use crate::base::limits::SHEETS;
use crate::base::log::{Log, WarningCode};
use crate::exposure::Assessment;
use crate::input::backdrop::Backdrop;
use crate::propagation::SoundField;
use crate::study::inputs::ReceptorKind;
use crate::study::settings::{FigureSettings, Sheets};

/// Sheets are no longer counted past this.
const MOST_COUNTED: usize = 400 * SHEETS;

pub(crate) enum Figure {
    /// Of some sheets.
    Index(Range<usize>),
    Sheet(usize),
    /// Of some panels.
    Width(Range<usize>),
    Distance(Range<usize>),
}

pub(crate) struct Plan<'a> {
    pub(super) settings: &'a FigureSettings,
    pub(super) backdrop: &'a Backdrop,
    pub(super) plate: Plate,
    pub(super) frames: Vec<Frame>,
    pub(super) widths: Vec<width::Panel<'a>>,
    pub(super) sub_segments: Vec<&'a str>,
    /// In the order of their numbers.
    pub(super) figures: Vec<Figure>,
}

/// `count` things in even runs of at most `most`.
fn runs(count: usize, most: usize) -> impl Iterator<Item = Range<usize>> {
    let parts = count.div_ceil(most);
    (0..parts).map(move |i| i * count / parts..(i + 1) * count / parts)
}

/// Sheets show all of the track, and every source and exposed receptor beside it.
fn frames(
    settings: &FigureSettings,
    study: Assessment<'_>,
    plate: &Plate,
    log: &mut Log,
) -> Result<Vec<Frame>> {
    let feet_per_point = settings.scale_ft / POINTS_PER_INCH;
    let mut frames = Frames::new(plate.body, feet_per_point);
    study
        .source_models
        .iter()
        .rev()
        .for_each(|scene| frames.cover(stations(scene, feet_per_point), MOST_COUNTED));
    let mut exposed = BTreeSet::new();
    let sources = study
        .source_models
        .iter()
        .flat_map(|scene| &scene.layout.sources)
        .flat_map(|source| &source.points)
        .map(|at| (*at, false));
    let receptors = study.receptors.into_iter().flat_map(|audience| {
        let is_exposed = move |i: &usize| {
            standing(audience, *i, study.settings.contours.levels[0]) != Standing::Outside
        };
        (0..audience.receptors.len())
            .filter(is_exposed)
            .map(|i| (audience.receptors[i].at, true))
    });
    let mut is_counted = frames.count() <= MOST_COUNTED;
    for (at, is_receptor) in sources.chain(receptors) {
        is_counted &= exposed.len() <= 4 * SHEETS;
        if !is_counted {
            break;
        }
        exposed.extend(Some(frames.showing(at)).filter(|_| is_receptor));
    }
    let is_everywhere = settings.sheets == Sheets::All || study.receptors.is_none();
    if is_everywhere && settings.sheets == Sheets::Exposed {
        let message = "`sheets = \"exposed\"` needs receptors, so sheets are drawn everywhere";
        log.warn(
            WarningCode::IgnoredSetting,
            &study.settings.location,
            message,
            "Add [[receptors]], or remove `sheets`.",
        );
    }
    let wanted = if is_everywhere {
        frames.count()
    } else {
        exposed.len()
    };
    if wanted <= SHEETS && is_counted {
        return Ok(frames.keep(|i| is_everywhere || exposed.contains(&i)));
    }
    let scale = round_step(1.2 * settings.scale_ft * frames.count() as f64 / SHEETS as f64);
    let only_exposed = if is_everywhere {
        ", `sheets = \"exposed\"`"
    } else {
        ""
    };
    let number = if is_counted || (is_everywhere && wanted <= MOST_COUNTED) {
        format!("about {}", grouped(wanted as f64, 0))
    } else {
        "too many".into()
    };
    Err(Error::usage(
        format!(
            "{}: at 1 in = {} ft there would be {number} map sheets, and the limit is {SHEETS}",
            study.settings.location,
            short(settings.scale_ft)
        ),
        format!(
            "Under [figures], set `scale_ft = {}`{only_exposed} or `page = \"tabloid\"`.",
            short(scale)
        ),
    ))
}

fn check_glyphs(study: Assessment<'_>, log: &mut Log) {
    let settings = study.settings;
    let scenes = study.source_models.iter();
    let names = scenes.flat_map(|scene| {
        let crossings = scene
            .layout
            .horns
            .crossings
            .iter()
            .filter_map(|placed| placed.crossing.name.as_deref());
        let fixtures = scene
            .layout
            .sources
            .iter()
            .map(|source| &source.name)
            .chain(scene.layout.barriers.iter().map(|barrier| &barrier.name));
        scene
            .layout
            .track
            .sub_segments
            .iter()
            .map(|own| &own.id)
            .chain(fixtures)
            .chain([&scene.name])
            .map(String::as_str)
            .chain(crossings)
    });
    let receptors = study
        .receptors
        .into_iter()
        .flat_map(|audience| &audience.receptors)
        .filter(|receptor| receptor.kind != ReceptorKind::Residence);
    let names = names
        .chain(receptors.map(|receptor| receptor.id.as_str()))
        .chain([settings.title.as_str()]);
    let missing: BTreeSet<String> = names.filter(|name| !can_draw(name)).map(quoted).collect();
    if !missing.is_empty() {
        let message = format!(
            "the built-in font lacks some characters of {}, which the figures show as boxes",
            some_of(missing, 5)
        );
        log.warn(
            WarningCode::MissingGlyph,
            &settings.location,
            message,
            "Use Latin, Greek or Cyrillic letters.",
        );
    }
}

impl<'a> Plan<'a> {
    /// The part of a plan that can warn or fail.
    pub(crate) fn sheets(
        settings: &FigureSettings,
        study: Assessment<'_>,
        backdrop: &Backdrop,
        log: &mut Log,
    ) -> Result<(Plate, Vec<Frame>)> {
        let plate = Plate::new(
            study.settings,
            settings,
            &possible_keys(study, backdrop),
            true,
            true,
        );
        let frames = frames(settings, study, &plate, log)?;
        check_glyphs(study, log);
        Ok((plate, frames))
    }

    pub(crate) fn new(
        settings: &'a FigureSettings,
        study: Assessment<'a>,
        fields: &[SoundField],
        backdrop: &'a Backdrop,
        log: &mut Log,
    ) -> Result<Self> {
        let (plate, frames) = Self::sheets(settings, study, backdrop, log)?;
        let (widths, sub_segments) = (width::panels(study, fields), distance::sub_segments(study));
        let mut figures: Vec<Figure> = runs(frames.len(), SHEETS_PER_INDEX)
            .map(Figure::Index)
            .collect();
        if figures.len() != 1 {
            // The whole study comes first, with no sheet numbered.
            figures.insert(0, Figure::Index(0..0));
        }
        figures.extend((0..frames.len()).map(Figure::Sheet));
        figures.extend(runs(widths.len(), width::PANELS).map(Figure::Width));
        figures.extend(runs(sub_segments.len(), distance::PANELS).map(Figure::Distance));
        Ok(Self {
            settings,
            backdrop,
            plate,
            frames,
            widths,
            sub_segments,
            figures,
        })
    }
}
