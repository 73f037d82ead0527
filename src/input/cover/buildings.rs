//! Building outlines, with the elevations of their roofs.

use std::ops::RangeInclusive;

use geo::orient::Direction;
use geo::{Orient, Polygon, RemoveRepeatedPoints};

use crate::acoustics::units::METRES_PER_FOOT;
use crate::base::format::{count, grouped, short};
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::geometry::area::{Vertex, snap};
use crate::geometry::curve_position;
use crate::geometry::terrain::Terrain;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::format::Theme;
use crate::input::reader::{Reader, Request, SpatialFilter};
use crate::input::shielding_zones::{TAG_FIELDS, is_grounds};
use crate::input::table::field::{Field, number, quantity, text};
use crate::input::table::row::Row;
use crate::study::inputs::{Building, Buildings};
use crate::study::settings::BuildingSettings;

const FEET: &[&str] = &["ft", "feet"];
const METRES: &[&str] = &["m", "metres", "meters"];
pub(in crate::input) static HEIGHT_FIELDS: [Field; 5] = [
    quantity("roof_elevation_ft", "", FEET),
    quantity("roof_elevation_m", "", METRES),
    quantity("height_ft", "", FEET),
    quantity("height_m", "", METRES),
    number(
        "storeys",
        "stories; building_levels, num_floors, num_story, floors, levels",
    )
    .unless_ambiguous(),
];
/// A plain `height` is in metres in some files and in feet in others, so it is only looked for.
const HEIGHT_WITHOUT_UNIT: Field = text("height", "").unless_ambiguous().ignoring_errors();

/// Surveys write 0, -1 or -9999 for a height that they do not know.
const HEIGHT_RANGE: RangeInclusive<f64> = -99_999.0..=2_000.0;
const ELEVATION_RANGE: RangeInclusive<f64> = -1_000.0..=20_000.0;
/// Half of the buildings of any town are higher than something in this range, and half are lower.
const PLAUSIBLE_MEDIAN_FT: RangeInclusive<f64> = 8.0..=150.0;
/// Fewer buildings than this may be of any height.
const ENOUGH_FOR_A_MEDIAN: usize = 20;

/// A higher roof is more likely to be measured from the sea than from the ground.
const HIGH_ROOF_FT: f64 = 100.0;

/// What a row says of the roof, in feet.
#[derive(Clone, Copy)]
enum Roof {
    Elevation(f64),
    Height(f64),
    Storeys(f64),
    Unknown,
}

/// The buildings so far, and what is to be said of them.
#[derive(Default)]
struct Collected {
    buildings: Vec<Building>,
    /// Of those that give an elevation or a height.
    given_heights_ft: Vec<f64>,
    by_storeys: usize,
    by_default: usize,
    /// Of those two kinds, how many have a `height` that could not be used.
    with_height_without_unit: usize,
    /// The highest roof that is given as an elevation, if there is no terrain.
    highest_without_terrain_ft: f64,
    /// Outlines that are not of buildings.
    grounds: usize,
}

pub(super) fn read_buildings(
    reader: Reader<'_>,
    settings: &BuildingSettings,
    is_near: SpatialFilter<'_>,
    terrain: Option<&Terrain>,
    log: &mut Log,
) -> Buildings {
    let input = &settings.input;
    let mut fields = [&HEIGHT_FIELDS[..], &TAG_FIELDS].concat();
    if !input
        .fields
        .values()
        .any(|column| column.eq_ignore_ascii_case("height"))
    {
        fields.push(HEIGHT_WITHOUT_UNIT);
    }
    let request = Request {
        theme: Theme::Buildings,
        ..Request::layer(input, &fields, GeometryTypes::POLYGONS).within(is_near)
    };

    let errors_before = log.error_count();
    let mut collected = Collected::default();
    let summary = reader.read(request, log, |row| {
        collected.add_row(row, settings, terrain)
    });

    let location = input.files_location();
    if collected.buildings.is_empty() && summary.rows > 0 && log.error_count() == errors_before {
        let fix = "Check the `file`, `layer` and `where` of [buildings].";
        log.warn(
            WarningCode::EmptyInput,
            &location,
            "no building lies near the track",
            fix,
        );
    }
    collected.report(&location, settings, log);

    let mut buildings = collected.buildings;
    let repeats = remove_repeats(&mut buildings);
    if repeats > 0 {
        log.note(
            &location,
            format!(
                "left out {} with the outline of another, and no higher",
                count(repeats, "building")
            ),
        );
    }
    Buildings::new(buildings, collected.by_default)
}

/// Keeps the highest of those with one outline, or it would reflect twice. Returns how many went.
fn remove_repeats(buildings: &mut Vec<Building>) -> usize {
    let corners = |building: &Building| {
        let mut corners: Vec<Vertex> = building.rings().flatten().map(|at| snap(*at)).collect();
        corners.sort_unstable();
        corners.dedup();
        corners
    };
    let given = buildings.len();
    buildings.sort_by(|a, b| b.roof_ft.total_cmp(&a.roof_ft));
    buildings.sort_by_cached_key(|building| {
        (
            curve_position(building.bounds().centre()),
            corners(building),
        )
    });
    buildings.dedup_by_key(|building| corners(building));
    given - buildings.len()
}

impl Collected {
    /// Each polygon of a feature is a building.
    fn add_row(
        &mut self,
        row: &mut Row<'_>,
        settings: &BuildingSettings,
        terrain: Option<&Terrain>,
    ) {
        if is_grounds(row) {
            self.grounds += 1;
            return row.discard_log();
        }

        let roof = read_roof(row);
        for outline in row.shape.multi_polygon() {
            // The terrain ends where nothing is read.
            let Some(ground_ft) = mean_ground_ft(&outline, terrain) else {
                continue;
            };
            let height_ft = match roof {
                Roof::Elevation(elevation) => elevation - ground_ft,
                Roof::Height(height) => height,
                Roof::Storeys(storeys) => storeys * BuildingSettings::STOREY_FT,
                Roof::Unknown => settings.default_height_ft(),
            };
            if height_ft <= 0.0 {
                let message = format!(
                    "the roof is {} ft below the ground, so the building was left out",
                    grouped(-height_ft, 0)
                );
                let fix = "Give the elevation of the roof, and not its height. Check its unit, and that of [terrain].";
                return row.warn(WarningCode::Implausible, "", message, fix);
            }

            if terrain.is_none() && matches!(roof, Roof::Elevation(_)) {
                self.highest_without_terrain_ft = self.highest_without_terrain_ft.max(height_ft);
            }
            match roof {
                Roof::Elevation(_) | Roof::Height(_) => self.given_heights_ft.push(height_ft),
                Roof::Storeys(_) => self.by_storeys += 1,
                Roof::Unknown => self.by_default += 1,
            }
            if matches!(roof, Roof::Unknown) && row.has_value("height") {
                self.with_height_without_unit += 1;
            }
            self.buildings.push(Building {
                outline: outline.remove_repeated_points().orient(Direction::Default),
                roof_ft: ground_ft + height_ft,
            });
        }
    }

    fn report(&mut self, location: &FileLocation, settings: &BuildingSettings, log: &mut Log) {
        let default_ft = short(settings.default_height_ft());
        let note = format!(
            "{} near the track: {} with a height, {} at {} ft a storey, and {} at the default of {default_ft} ft",
            count(self.buildings.len(), "building"),
            grouped(self.given_heights_ft.len() as f64, 0),
            grouped(self.by_storeys as f64, 0),
            short(BuildingSettings::STOREY_FT),
            grouped(self.by_default as f64, 0),
        );
        log.note(location, note);
        if self.grounds > 0 {
            let features = count(self.grounds, "feature");
            log.note(
                location,
                format!("left out {features} tagged as grounds, with no `building`"),
            );
        }

        if self.with_height_without_unit > 0 {
            let message = format!(
                "`height` has no unit, so the default of {default_ft} ft took its place in {}",
                count(self.with_height_without_unit, "building")
            );
            let fix = "Add `fields = { height_m = \"height\" }` or `{ height_ft = \"height\" }` to [buildings]. \
                       OpenStreetMap, Overture and Microsoft's footprints use metres.";
            log.warn(WarningCode::AssumedValue, location, message, fix);
        }

        if self.highest_without_terrain_ft > 0.0 {
            let highest = grouped(self.highest_without_terrain_ft, 0);
            let message = format!(
                "without [terrain] the ground is at 0, so the roofs' elevations count as heights, of up to {highest} ft"
            );
            if self.highest_without_terrain_ft > HIGH_ROOF_FT {
                log.warn(
                    WarningCode::Implausible,
                    location,
                    message,
                    "Add a [terrain] section, or give heights.",
                );
            } else {
                log.note(location, message);
            }
        }

        let heights_ft = &mut self.given_heights_ft;
        heights_ft.sort_unstable_by(f64::total_cmp);
        if heights_ft.len() >= ENOUGH_FOR_A_MEDIAN {
            let median_ft = heights_ft[heights_ft.len() / 2];
            if !PLAUSIBLE_MEDIAN_FT.contains(&median_ft) {
                let message = format!(
                    "the median height of the buildings is {} ft",
                    grouped(median_ft, 0)
                );
                let fix = "Check the unit.";
                log.warn(WarningCode::Implausible, location, message, fix);
            }
        }
    }
}

/// An elevation counts before a height, and a height before storeys.
fn read_roof(row: &mut Row<'_>) -> Roof {
    let mut in_feet = |name: &str, range: RangeInclusive<f64>| {
        let feet = row.number(&format!("{name}_ft"), range.clone());
        let metres = row.number(&format!("{name}_m"), range);
        [feet, metres.map(|metres| metres / METRES_PER_FOOT)]
            .into_iter()
            .flatten()
    };
    let elevation = in_feet("roof_elevation", ELEVATION_RANGE).next();
    let height = in_feet("height", HEIGHT_RANGE).find(|height| *height > 0.0);
    let storeys = row
        .number("storeys", -99_999.0..=200.0)
        .filter(|storeys| *storeys > 0.0);

    let given = elevation.map(Roof::Elevation).or(height.map(Roof::Height));
    given
        .or(storeys.map(Roof::Storeys))
        .unwrap_or(Roof::Unknown)
}

/// At the corners. Without terrain, the ground is at 0. `None` beyond the terrain's corridor.
fn mean_ground_ft(outline: &Polygon, terrain: Option<&Terrain>) -> Option<f64> {
    let Some(terrain) = terrain else {
        return Some(0.0);
    };
    let corners = outline.exterior().0.get(1..)?;
    let sum: Option<f64> = corners.iter().map(|at| terrain.elevation(*at)).sum();
    Some(sum? / corners.len() as f64)
}
