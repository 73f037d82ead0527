//! The QGIS project, and the default styles in the GeoPackage.

mod styles;
mod symbols;

use std::io::Write;
use std::path::Path;

use styles::View;

use super::gpkg::{self, Written};
use super::xml;
use crate::base::error::{Result, Writing};
use crate::geometry::bounds::Bounds;
use crate::geometry::length;
use crate::input::coordinates::crs::Registration;
use crate::report::Results;
use crate::report::layers::{Geometry, Schema};

/// The oldest version that the files are written for.
const VERSION: &str = "3.22.0";
const DOCTYPE: &str = "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>";
/// The layers of a scenario's group, from the top down.
const STACK: [&str; 8] = [
    "receptors",
    "crossings",
    "sources",
    "source_lines",
    "barriers",
    "segments",
    "contours",
    "census",
];

/// A layer's default style.
pub(crate) fn qml(results: Results<'_>, schema: &Schema) -> String {
    let elements = View {
        results,
        scenario: None,
    }
    .elements(schema);
    format!(
        r#"{DOCTYPE}<qgis version="{VERSION}" styleCategories="Symbology|Labeling|Fields" labelsEnabled="1">{elements}</qgis>"#
    )
}

/// A text in SQLite's SQL. QGIS cuts a layer's source at each bar and tidies it as a path, so text with a bar or a
/// slash is spelt in hexadecimal.
fn sql(text: &str) -> String {
    if text.contains(|c: char| matches!(c, '|' | '/' | '\\') || c.is_control()) {
        format!(
            "CAST(X'{}' AS TEXT)",
            text.bytes()
                .map(|byte| format!("{byte:02x}"))
                .collect::<String>()
        )
    } else {
        format!("'{}'", text.replace('\'', "''"))
    }
}

struct Project {
    system: String,
    tree: String,
    layers: String,
    count: usize,
}

fn checked(is_shown: bool) -> &'static str {
    if is_shown {
        "Qt::Checked"
    } else {
        "Qt::Unchecked"
    }
}

impl Project {
    fn add(&mut self, title: &str, source: &str, attributes: &str, elements: &str, is_shown: bool) {
        self.count += 1;
        let (id, title, source) = (
            format!("railnoise_layer_{:04}", self.count),
            xml(title),
            xml(source),
        );
        let provider = if attributes.contains("raster") {
            "gdal"
        } else {
            "ogr"
        };
        self.tree += &format!(
            r#"<layer-tree-layer id="{id}" name="{title}" source="{source}" providerKey="{provider}" checked="{}" expanded="{}"/>"#,
            checked(is_shown),
            u8::from(is_shown)
        );
        self.layers += &format!(
            r#"<maplayer {attributes}><id>{id}</id><datasource>{source}</datasource><layername>{title}</layername><srs>{}</srs><provider encoding="UTF-8">{provider}</provider>{elements}</maplayer>"#,
            self.system
        );
    }

    fn add_vector(&mut self, view: View<'_>, schema: &Schema, is_shown: bool) {
        let subset = view.scenario.map(|scenario| {
            format!(
                "|subset=\"scenario\" = {}",
                sql(&view.results.source_model(scenario).name)
            )
        });
        let source = format!(
            "./{}|layername={}{}",
            gpkg::FILE,
            schema.name,
            subset.unwrap_or_default()
        );
        let geometry = ["No geometry", "Point", "Line", "Polygon"][schema.geometry as usize];
        self.add(
            schema.title,
            &source,
            &format!(r#"type="vector" geometry="{geometry}" labelsEnabled="1""#),
            &view.elements(schema),
            is_shown,
        );
    }

    fn group(&mut self, name: &str, is_shown: bool, fill: impl FnOnce(&mut Self)) {
        self.tree += &format!(
            r#"<layer-tree-group name="{}" checked="{}" expanded="{}">"#,
            xml(name),
            checked(is_shown),
            u8::from(is_shown)
        );
        fill(self);
        self.tree += "</layer-tree-group>";
    }
}

fn spatial_ref(system: &Registration) -> String {
    let code = system
        .authority
        .as_ref()
        .map(|(name, code)| format!("{name}:{code}"))
        .unwrap_or_default();
    let [wkt, proj4, code, name] = [
        &system.crs.definition,
        &system.proj4,
        &code,
        &system.crs.name,
    ]
    .map(|text| xml(text));
    format!(
        "<spatialrefsys><wkt>{wkt}</wkt><proj4>{proj4}</proj4><authid>{code}</authid><description>{name}</description><geographicflag>{}</geographicflag></spatialrefsys>",
        system.crs.geographic
    )
}

/// `rasters` names the GeoTIFF of each scenario, if there are any.
pub(crate) fn write(
    results: Results<'_>,
    layers: &[Written],
    rasters: &[String],
    system: &Registration,
    path: &Path,
) -> Result<()> {
    let mut project = Project {
        system: spatial_ref(system),
        tree: String::new(),
        layers: String::new(),
        count: 0,
    };
    let (last, find) = (results.scenarios().end - 1, |name: &str| {
        layers.iter().find(|layer| layer.schema.name == name)
    });
    for scenario in results.scenarios().rev() {
        let laid = &results.source_model(scenario).layout;
        let has_rows = |schema: &&Schema| match schema.name {
            "sources" | "source_lines" => laid
                .sources
                .iter()
                .any(|source| (source.points.len() == 1) == (schema.name == "sources")),
            "barriers" => !laid.barriers.is_empty(),
            _ => schema.rows > 0,
        };
        project.group(
            &results.source_model(scenario).name,
            scenario == last || scenario == 0,
            |project| {
                for schema in STACK
                    .iter()
                    .filter_map(|name| Some(&find(name)?.schema))
                    .filter(has_rows)
                {
                    let is_shown = schema.name == "contours"
                        || (schema.name != "census" && (scenario > 0 || scenario == last));
                    project.add_vector(
                        View {
                            results,
                            scenario: Some(scenario),
                        },
                        schema,
                        is_shown,
                    );
                }
                if let Some(file) = rasters.get(scenario) {
                    project.add(
                        "Ldn (dBA)",
                        &format!("./{file}"),
                        r#"type="raster""#,
                        &styles::raster(results.study.settings.quietest_receptor()),
                        false,
                    );
                }
            },
        );
    }
    let whole = View {
        results,
        scenario: None,
    };
    find("shielding")
        .into_iter()
        .for_each(|layer| project.add_vector(whole, &layer.schema, true));
    project.group("Tables", false, |project| {
        layers
            .iter()
            .filter(|layer| layer.schema.geometry == Geometry::None)
            .for_each(|layer| project.add_vector(whole, &layer.schema, false));
    });

    let line = ["segments", "contours"]
        .into_iter()
        .filter_map(find)
        .map(|layer| layer.bounds)
        .fold(Bounds::EMPTY, Bounds::with);
    let Bounds { min, max } = line.grown(0.03 * length(line.size()));
    let Project {
        system: crs,
        tree,
        layers,
        ..
    } = project;
    let (title, units) = (
        xml(&results.study.settings.title),
        if system.crs.geographic {
            "degrees"
        } else if system.crs.metres == 1.0 {
            "meters"
        } else {
            "feet"
        },
    );
    let extent = format!(
        r#"xmin="{}" ymin="{}" xmax="{}" ymax="{}""#,
        min.x, min.y, max.x, max.y
    );
    let document = format!(
        r#"{DOCTYPE}
<qgis version="{VERSION}" projectname="{title}"><title>{title}</title><projectCrs>{crs}</projectCrs>
<layer-tree-group>{tree}</layer-tree-group>
<mapcanvas name="theMapCanvas"><units>{units}</units><extent><xmin>{}</xmin><ymin>{}</ymin><xmax>{}</xmax><ymax>{}</ymax></extent><rotation>0</rotation><destinationsrs>{crs}</destinationsrs></mapcanvas>
<projectlayers>{layers}</projectlayers>
<properties><Paths><Absolute type="bool">false</Absolute></Paths><SpatialRefSys><ProjectionsEnabled type="int">1</ProjectionsEnabled></SpatialRefSys></properties>
<projectMetadata><title>{title}</title></projectMetadata>
<ProjectViewSettings><DefaultViewExtent {extent}>{crs}</DefaultViewExtent></ProjectViewSettings></qgis>
"#,
        min.x, min.y, max.x, max.y
    );
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive
        .start_file("noise.qgs", zip::write::SimpleFileOptions::default())
        .writing(path)?;
    archive.write_all(document.as_bytes()).writing(path)?;
    std::fs::write(path, archive.finish().writing(path)?.into_inner()).writing(path)
}
