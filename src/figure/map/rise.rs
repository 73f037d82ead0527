//! The map of where a scenario raises the level, with the land and the receptors that it brings
//! inside the contour.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::backdrop::{self, BackdropLayer, MapKind};
use super::canvas::MapCanvas;
use super::contours::ContourLayer;
use super::labels::{Label, anchors_along};
use super::overview::draw_sparse_mileposts;
use super::rise_profile::{RISE_OFFSET_FT, RiseClass, RiseProfile};
use super::viewport::Viewport;
use super::{fixed_features, track};
use crate::base::error::Result;
use crate::base::format::{count, grouped, short, some_of};
use crate::exposure::Assessment;
use crate::figure::drawing::{Drawing, Pen};
use crate::figure::exposure_status::ExposureStatus;
use crate::figure::font::Font;
use crate::figure::legend::LegendEntry;
use crate::figure::markers;
use crate::figure::symbology::{ContourChange, contour_change_style, rise_pens};
use crate::geometry::area::{Area, unsnap};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, length};
use crate::report::palette::{INK, NEWLY_EXPOSED};
use crate::study::ids::{LevelId, ScenarioId, SubSegmentId};
use crate::study::inputs::{Receptor, ReceptorKind};

/// Beyond this many feet to the point, the contours would be hidden under the band on the track.
const CONTOURS_UP_TO: f64 = 100.0;
/// The map is fitted to points of the track that are no farther apart than this.
const FITTED_SPACING_FT: f64 = 1_000.0;
/// The map shows at least this far around the middle of what changes.
const LEAST_RADIUS_FT: f64 = 1_000.0;
/// It is fitted to the land that changes this far beyond the track and the receptors that do...
const LAND_MARGIN_FT: f64 = 3_000.0;
/// ...unless those are farther apart than this, when its own margin is wide enough.
const LAND_FITTED_UP_TO_FT: f64 = 60_000.0;
/// Of the residences in a square of the page with this side, one is drawn.
const DOT_SPACING: f64 = 1.0;
/// Past this many, schools and the like are dots as residences are, and the sheets name them.
const MOST_INSTITUTIONS: usize = 30;
/// A longer list would be tiresome to listen to.
const MOST_SPOKEN: usize = 8;
const STRIP_PEN: Pen = Pen::solid(INK, 0.5);
const COUNT_FONT: Font = Font::bold(7.0);
const NAME_FONT: Font = Font::regular(6.5);

/// One scenario against the baseline.
pub(crate) struct RiseMap<'a> {
    assessment: Assessment<'a>,
    profile: &'a RiseProfile,
    /// Under the sub-segments that they are counted in. The longest list comes first.
    newly_inside: Vec<(SubSegmentId, Vec<&'a Receptor>)>,
    no_longer_inside: Vec<&'a Receptor>,
}

impl<'a> RiseMap<'a> {
    pub(crate) fn new(assessment: Assessment<'a>, profile: &'a RiseProfile) -> Self {
        let ldn = assessment.marked_level();
        let mut by_sub_segment: BTreeMap<SubSegmentId, Vec<&Receptor>> = BTreeMap::new();
        let mut no_longer_inside = Vec::new();

        if let Some(levels) = assessment.receptor_levels() {
            for (id, receptor) in levels.receptors().iter_enumerated() {
                let after = levels.level(profile.scenario, id);
                let was_inside = levels.level(ScenarioId::BASELINE, id).reaches(ldn);
                match (was_inside, after.reaches(ldn)) {
                    (false, true) => by_sub_segment
                        .entry(after.sub_segment)
                        .or_default()
                        .push(receptor),
                    (true, false) => no_longer_inside.push(receptor),
                    _ => {}
                }
            }
        }

        let mut newly_inside = Vec::from_iter(by_sub_segment);
        newly_inside.sort_by_key(|(_, receptors)| Reverse(receptors.len()));
        Self {
            assessment,
            profile,
            newly_inside,
            no_longer_inside,
        }
    }

    fn newly_inside(&self) -> impl Iterator<Item = &'a Receptor> + Clone {
        let lists = self.newly_inside.iter();
        lists.flat_map(|(_, receptors)| receptors.iter().copied())
    }

    /// All that changes, in the plane: the track, the receptors and the land. The map need not show
    /// the rest of the study.
    pub(crate) fn points_to_show(&self, contours: &ContourLayer<'_>) -> Vec<Point> {
        let receptors = self
            .newly_inside()
            .chain(self.no_longer_inside.iter().copied());
        let mut points: Vec<Point> = receptors.map(|receptor| receptor.at).collect();
        let reaches = self.profile.reaches.iter();
        for reach in reaches.filter(|reach| reach.class != RiseClass::Level) {
            points.extend(&reach.line);
            let between = anchors_along(std::slice::from_ref(&reach.line), FITTED_SPACING_FT);
            points.extend(between.iter().map(|anchor| anchor.at));
        }
        if points.is_empty() {
            return points;
        }

        let bounds = Bounds::of(points.iter().copied());
        points.extend(Bounds::at(bounds.centre()).grown(LEAST_RADIUS_FT).corners());
        if length(bounds.size()) < LAND_FITTED_UP_TO_FT {
            for (change, area) in self.land(contours, &bounds.grown(LAND_MARGIN_FT)) {
                if change != ContourChange::Kept {
                    points.extend(area.rings().flatten().copied().map(unsnap));
                }
            }
        }
        points
    }

    /// The land in a rectangle that is inside the contour in both scenarios, and in only one.
    fn land(&self, contours: &ContourLayer<'_>, extent: &Bounds) -> [(ContourChange, Area); 3] {
        let assessment = self.assessment;
        let is_marked = |ldn: &f64| *ldn == assessment.marked_level();
        let level = assessment
            .levels()
            .position(is_marked)
            .unwrap_or(LevelId::LOWEST);
        let before = contours.area(ScenarioId::BASELINE, level, extent);
        let after = contours.area(self.profile.scenario, level, extent);

        let lost = before.clone().without(&after);
        let after = after.divided_by(&before);
        [
            (ContourChange::Kept, after.inside.without_slivers()),
            (ContourChange::Lost, lost.without_slivers()),
            (ContourChange::Gained, after.outside.without_slivers()),
        ]
    }

    /// Such as "12 receptors newly at 65 dBA Ldn or more, and 3 no longer". `None` if the study has
    /// no receptors.
    fn finding(&self) -> Option<String> {
        self.assessment.receptor_levels()?;
        let mut finding = format!(
            "{} newly at {} dBA Ldn or more",
            count(self.newly_inside().count(), "receptor"),
            short(self.assessment.marked_level())
        );
        if !self.no_longer_inside.is_empty() {
            let number = grouped(self.no_longer_inside.len() as f64, 0);
            finding += &format!(", and {number} no longer");
        }
        Some(finding)
    }

    pub(crate) fn subtitle(&self) -> String {
        let [before, after] = [ScenarioId::BASELINE, self.profile.scenario]
            .map(|scenario| self.assessment.scenario_name(scenario));
        match self.finding() {
            Some(finding) => format!("From {before} to {after}: {finding}"),
            None => format!("From {before} to {after}"),
        }
    }

    pub(crate) fn alt_text(&self) -> String {
        let miles_in = |class: RiseClass| {
            let reaches = self
                .profile
                .reaches
                .iter()
                .filter(|reach| reach.class == class);
            let miles: f64 = reaches.map(|reach| reach.miles).sum();
            (miles > 0.0).then(|| format!("{} {}", grouped(miles, 2), class.describe()))
        };
        let classes: Vec<String> = RiseClass::ALL
            .into_iter()
            .rev()
            .filter_map(miles_in)
            .collect();
        let mut text = format!(
            "Map of the change in Ldn. {}. Miles of track by the change at {} feet: {}.",
            self.subtitle(),
            short(RISE_OFFSET_FT),
            classes.join(", ")
        );

        if !self.newly_inside.is_empty() {
            let counts = self.newly_inside.iter().map(|(sub_segment, receptors)| {
                let number = grouped(receptors.len() as f64, 0);
                format!("{number} in {}", self.name_of(*sub_segment))
            });
            let counts = some_of(counts, MOST_SPOKEN);
            text += &format!(" Receptors newly inside, by sub-segment: {counts}.");
        }
        text
    }

    fn name_of(&self, sub_segment: SubSegmentId) -> &str {
        self.assessment
            .sub_segment_name(self.profile.scenario, sub_segment)
    }

    /// Every entry that the map might need.
    pub(crate) fn possible_legend_entries(&self, base: BackdropLayer<'_>) -> BTreeSet<LegendEntry> {
        let mut entries = backdrop::possible_legend_entries(self.assessment, base.backdrop);
        let reaches = self.profile.reaches.iter();
        entries.extend(reaches.map(|reach| LegendEntry::Rise(reach.class)));
        entries.extend(ContourChange::ALL.map(LegendEntry::ContourChange));
        entries.extend(
            self.newly_inside()
                .map(|receptor| LegendEntry::Receptor(receptor.kind)),
        );
        entries.extend(fixed_features::possible_legend_entries(self.assessment));
        entries.extend([
            LegendEntry::RiseHeading,
            LegendEntry::Strips,
            LegendEntry::OtherTrack,
            LegendEntry::Milepost,
            LegendEntry::ChangedReceptor(ExposureStatus::NewlyExposed),
            LegendEntry::ChangedReceptor(ExposureStatus::NoLongerExposed),
        ]);
        entries
    }

    /// Draws the map in one viewport, or in each of its strips. Fails if a raster cannot be read.
    pub(crate) fn draw(
        &self,
        page: &mut Drawing,
        strips: &[Viewport],
        base: BackdropLayer<'_>,
        contours: &ContourLayer<'_>,
    ) -> Result<BTreeSet<LegendEntry>> {
        let mut entries = BTreeSet::new();
        for strip in strips {
            entries.extend(self.draw_strip(page, *strip, base, contours)?);
        }
        if strips.len() > 1 {
            entries.insert(LegendEntry::Strips);
            for strip in strips {
                page.rectangle(strip.frame, None, STRIP_PEN);
            }
        }
        Ok(entries)
    }

    fn draw_strip(
        &self,
        page: &mut Drawing,
        viewport: Viewport,
        base: BackdropLayer<'_>,
        contours: &ContourLayer<'_>,
    ) -> Result<BTreeSet<LegendEntry>> {
        let mut canvas = MapCanvas::new(page, viewport);
        base.draw(&mut canvas, MapKind::Overview)?;

        let is_detailed = viewport.feet_per_point() <= CONTOURS_UP_TO;
        if is_detailed {
            self.draw_land(&mut canvas, contours);
        }
        track::lay_track(&mut canvas, self.assessment, base.backdrop);
        self.draw_band(&mut canvas);
        draw_sparse_mileposts(&mut canvas, self.assessment);
        if is_detailed {
            let model = &self.assessment.source_models()[self.profile.scenario];
            fixed_features::draw_sources_and_barriers(&mut canvas, std::slice::from_ref(model));
        }

        let no_longer_inside = self.no_longer_inside.iter().copied();
        draw_dots(
            &mut canvas,
            no_longer_inside,
            ExposureStatus::NoLongerExposed,
        );
        draw_dots(
            &mut canvas,
            self.newly_inside(),
            ExposureStatus::NewlyExposed,
        );
        self.label_counts(&mut canvas);
        self.draw_institutions(&mut canvas);
        Ok(canvas.finish())
    }

    fn draw_land(&self, canvas: &mut MapCanvas<'_>, contours: &ContourLayer<'_>) {
        for (change, area) in self.land(contours, &canvas.viewport.extent()) {
            let rings = canvas.viewport.project_area(&area);
            if !rings.is_empty() {
                canvas.add_to_legend(LegendEntry::ContourChange(change));
                let (fill, pen) = contour_change_style(change);
                canvas.page.rings(rings, fill, pen);
            }
        }
    }

    /// The track, darker and wider the more the level rises beside it.
    fn draw_band(&self, canvas: &mut MapCanvas<'_>) {
        let viewport = canvas.viewport;
        canvas.add_to_legend(LegendEntry::RiseHeading);
        for class in RiseClass::ALL {
            let reaches = self
                .profile
                .reaches
                .iter()
                .filter(|reach| reach.class == class);
            let lines: Vec<Vec<Point>> = reaches
                .flat_map(|reach| viewport.project_line(&reach.line))
                .collect();
            if !lines.is_empty() {
                canvas.add_to_legend(LegendEntry::Rise(class));
            }
            for pen in rise_pens(class) {
                canvas.page.lines(lines.clone(), pen);
            }
        }
    }

    fn draw_institutions(&self, canvas: &mut MapCanvas<'_>) {
        let institutions = self
            .newly_inside()
            .filter(|receptor| receptor.kind != ReceptorKind::Residence);
        if institutions.clone().count() > MOST_INSTITUTIONS {
            return;
        }
        let viewport = canvas.viewport;
        for receptor in institutions.filter(|receptor| viewport.shows(receptor.at, 0.0)) {
            let at = viewport.to_page(receptor.at);
            markers::draw_receptor(canvas.page, at, receptor.kind, ExposureStatus::NewlyExposed);
            canvas.add_to_legend(LegendEntry::Receptor(receptor.kind));
            canvas.protect_marker(at);
            canvas
                .labels
                .require(Label::new(&receptor.id, NAME_FONT, INK), at);
        }
    }

    /// Each count points to a receptor in the midst of those that it counts.
    fn label_counts(&self, canvas: &mut MapCanvas<'_>) {
        for (sub_segment, receptors) in &self.newly_inside {
            let on_page = receptors
                .iter()
                .map(|receptor| canvas.viewport.to_page(receptor.at));
            let mut points: Vec<Point> = on_page.collect();
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
            let middle = points[points.len() / 2];
            if !canvas.viewport.frame.holds(middle) {
                continue;
            }

            let number = grouped(receptors.len() as f64, 0);
            let text = format!("{number} in {}", self.name_of(*sub_segment));
            let label = Label::new(text, COUNT_FONT, NEWLY_EXPOSED);
            canvas.labels.require(label, middle);
        }
    }
}

fn draw_dots<'a>(
    canvas: &mut MapCanvas<'_>,
    receptors: impl Iterator<Item = &'a Receptor>,
    status: ExposureStatus,
) {
    let mut filled = FxHashSet::default();
    let mut dots = Vec::new();
    for receptor in receptors {
        let at = canvas.viewport.to_page(receptor.at);
        if canvas.viewport.frame.holds(at) && filled.insert(Bounds::cell_of(at, DOT_SPACING)) {
            dots.push(at);
            canvas.labels.keep_off([at]);
        }
    }

    if !dots.is_empty() {
        canvas.add_to_legend(LegendEntry::ChangedReceptor(status));
        markers::draw_small_receptors(canvas.page, &dots, status);
    }
}
