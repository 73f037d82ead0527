//! The QGIS project: which layers it shows, in which groups, and where its map opens.

use std::io::{Cursor, Write};
use std::path::Path;

use typed_index_collections::TiSlice;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::format::{DOCTYPE, VERSION};
use super::layer_tree::{LayerTree, Visibility};
use super::rules::LayerView;
use crate::base::error::{Result, Writing};
use crate::geometry::bounds::Bounds;
use crate::geometry::length;
use crate::input::{Crs, RegisteredCrs};
use crate::output::gpkg::WrittenLayer;
use crate::output::text::escape_xml;
use crate::propagation::SourceModel;
use crate::report::Results;
use crate::report::layers::{GeometryType, Schema};
use crate::study::ids::ScenarioId;

/// The layers of a scenario's group, from the top down.
const SCENARIO_LAYERS: [&str; 9] = [
    "receptors",
    "crossings",
    "sources",
    "source_lines",
    "barriers",
    "segments",
    "vibration",
    "contours",
    "census",
];
/// The margin of the first view, as a share of its diagonal.
const VIEW_MARGIN: f64 = 0.03;

/// Writes the project as a `.qgz` file. `rasters` names the GeoTIFF of each scenario, or is empty.
pub(crate) fn write(
    results: Results<'_>,
    layers: &[WrittenLayer],
    rasters: &TiSlice<ScenarioId, String>,
    system: &RegisteredCrs,
    path: &Path,
) -> Result<()> {
    let project = Project {
        results,
        layers,
        rasters,
        system,
    };

    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file("noise.qgs", SimpleFileOptions::default())
        .writing(path)?;
    archive
        .write_all(project.to_xml().as_bytes())
        .writing(path)?;
    let bytes = archive.finish().writing(path)?.into_inner();

    std::fs::write(path, bytes).writing(path)
}

/// What a project is made from.
struct Project<'a> {
    results: Results<'a>,
    layers: &'a [WrittenLayer],
    rasters: &'a TiSlice<ScenarioId, String>,
    system: &'a RegisteredCrs,
}

impl Project<'_> {
    fn to_xml(&self) -> String {
        let title = escape_xml(self.results.title());
        let crs = crs_xml(self.system);
        let units = map_units(&self.system.crs);
        let LayerTree {
            tree_xml,
            definitions_xml,
            ..
        } = self.layer_tree(&crs);
        let Bounds { min, max } = self.first_view();
        let [west, south, east, north] = [min.x, min.y, max.x, max.y];

        format!(
            "{DOCTYPE}\n\
             <qgis version=\"{VERSION}\" projectname=\"{title}\">\
             <title>{title}</title><projectCrs>{crs}</projectCrs>\n\
             <layer-tree-group>{tree_xml}</layer-tree-group>\n\
             <mapcanvas name=\"theMapCanvas\"><units>{units}</units><extent>\
             <xmin>{west}</xmin><ymin>{south}</ymin><xmax>{east}</xmax><ymax>{north}</ymax>\
             </extent><rotation>0</rotation><destinationsrs>{crs}</destinationsrs></mapcanvas>\n\
             <projectlayers>{definitions_xml}</projectlayers>\n\
             <properties><Paths><Absolute type=\"bool\">false</Absolute></Paths>\
             <SpatialRefSys><ProjectionsEnabled type=\"int\">1</ProjectionsEnabled>\
             </SpatialRefSys></properties>\n\
             <projectMetadata><title>{title}</title></projectMetadata>\n\
             <ProjectViewSettings><DefaultViewExtent \
             xmin=\"{west}\" ymin=\"{south}\" xmax=\"{east}\" ymax=\"{north}\">\
             {crs}</DefaultViewExtent></ProjectViewSettings></qgis>\n"
        )
    }

    /// The monitors; a group for each scenario, with the last on top; then the shielding zones, and
    /// the tables.
    fn layer_tree<'crs>(&self, crs_xml: &'crs str) -> LayerTree<'crs> {
        let results = self.results;
        let mut tree = LayerTree::new(crs_xml);
        let view = LayerView::all_scenarios(results);

        if let Some(layer) = self.find_layer("monitors") {
            tree.add_vector(view, &layer.schema, Visibility::Shown);
        }
        for scenario in results.scenarios().rev() {
            let is_shown = scenario == results.last_scenario() || scenario == ScenarioId::BASELINE;
            tree.add_group(
                results.scenario_name(scenario),
                Visibility::shown_if(is_shown),
                |tree| self.add_scenario_layers(tree, scenario),
            );
        }

        if let Some(layer) = self.find_layer("shielding") {
            tree.add_vector(view, &layer.schema, Visibility::Shown);
        }
        tree.add_group("Tables", Visibility::Hidden, |tree| {
            for WrittenLayer { schema, .. } in self.layers {
                if schema.geometry == GeometryType::None {
                    tree.add_vector(view, schema, Visibility::Hidden);
                }
            }
        });
        tree
    }

    fn add_scenario_layers(&self, tree: &mut LayerTree<'_>, scenario: ScenarioId) {
        let results = self.results;
        let view = LayerView::one_scenario(results, scenario);
        // A baseline that lies under another scenario shows only its contours.
        let shows_details = scenario != ScenarioId::BASELINE || scenario == results.last_scenario();

        for name in SCENARIO_LAYERS {
            if let Some(WrittenLayer { schema, .. }) = self.find_layer(name)
                && has_features(schema, results.source_model(scenario))
            {
                let visibility = match name {
                    "contours" => Visibility::Shown,
                    "census" => Visibility::Hidden,
                    _ => Visibility::shown_if(shows_details),
                };
                tree.add_vector(view, schema, visibility);
            }
        }

        if let Some(file) = self.rasters.get(scenario) {
            tree.add_raster(file, results.quietest_receptor());
        }
    }

    /// What the map shows when the project is opened: the track and its contours.
    fn first_view(&self) -> Bounds {
        let bounds = ["segments", "contours"]
            .into_iter()
            .filter_map(|name| self.find_layer(name))
            .map(|layer| layer.bounds)
            .fold(Bounds::EMPTY, Bounds::with);
        bounds.grown(VIEW_MARGIN * length(bounds.size()))
    }

    fn find_layer(&self, name: &str) -> Option<&WrittenLayer> {
        self.layers.iter().find(|layer| layer.schema.name == name)
    }
}

/// Whether a layer is worth listing for the scenario that has these sources.
fn has_features(schema: &Schema, source_model: &SourceModel) -> bool {
    let mut sources = source_model.fixed_sources().iter();
    match schema.name {
        "sources" => sources.any(|source| source.points.len() == 1),
        "source_lines" => sources.any(|source| source.points.len() != 1),
        "barriers" => !source_model.barriers().is_empty(),
        _ => schema.row_count > 0,
    }
}

fn crs_xml(system: &RegisteredCrs) -> String {
    let authority_code = match &system.authority {
        Some(authority) => escape_xml(&format!("{}:{}", authority.name, authority.code)),
        None => String::new(),
    };
    let wkt = escape_xml(&system.crs.definition);
    let proj4 = escape_xml(&system.proj4);
    let name = escape_xml(&system.crs.name);
    let is_geographic = system.crs.is_geographic;

    format!(
        "<spatialrefsys><wkt>{wkt}</wkt><proj4>{proj4}</proj4><authid>{authority_code}</authid>\
         <description>{name}</description><geographicflag>{is_geographic}</geographicflag>\
         </spatialrefsys>"
    )
}

/// QGIS's word for the units of a coordinate system.
fn map_units(crs: &Crs) -> &'static str {
    if crs.is_geographic {
        "degrees"
    } else if crs.metres_per_unit == 1.0 {
        "meters"
    } else {
        "feet"
    }
}
