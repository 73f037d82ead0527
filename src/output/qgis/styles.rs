//! The style of each vector layer in QGIS: its renderer, its labels and the aliases of its fields.

use super::format::{DOCTYPE, VERSION};
use super::rules::LayerView;
use super::symbols::Placement::{AlongLine, AlongOutline, AroundPoint};
use super::symbols::{Labels, renderer_xml};
use crate::output::text::escape_xml;
use crate::report::Results;
use crate::report::layers::Schema;

/// The QML that is stored in the GeoPackage as a layer's default style.
pub(crate) fn default_style(results: Results<'_>, schema: &Schema) -> String {
    format!(
        concat!(
            r#"{doctype}<qgis version="{version}" styleCategories="Symbology|Labeling|Fields" "#,
            r#"labelsEnabled="1">{style}</qgis>"#,
        ),
        doctype = DOCTYPE,
        version = VERSION,
        style = style_xml(LayerView::all_scenarios(results), schema),
    )
}

/// The elements of a style, for a QML file or for a layer of the project.
pub(super) fn style_xml(view: LayerView<'_>, schema: &Schema) -> String {
    let mut xml = String::new();
    if let Some(rules) = view.rules(schema.name) {
        xml += &renderer_xml(&rules);
    }
    if let Some(labels) = labels(schema.name) {
        xml += &labels.to_xml();
    }
    xml + &aliases_xml(schema)
}

/// `None` for a table.
fn labels(layer: &str) -> Option<Labels> {
    let (expression, placement, max_scale_denominator) = match layer {
        "contours" => (r#""level" || ' dBA'"#, AlongOutline, 8_000),
        "receptors" => (
            "CASE WHEN \"kind\" != 'residence' \
             THEN \"receptor_id\" || ', ' || round(\"ldn\") || ' dBA' END",
            AroundPoint,
            12_000,
        ),
        "census" => (r#"round("population") || ' people'"#, AroundPoint, 5_000),
        "segments" => (r#""sub_segment""#, AlongLine, 2_000_000),
        "crossings" => (r#"coalesce("name", "crossing_id")"#, AroundPoint, 25_000),
        "sources" => (r#""name""#, AroundPoint, 12_000),
        "source_lines" => (r#""name""#, AlongLine, 12_000),
        "barriers" => (
            r#""name" || ', ' || "height_ft" || ' ft'"#,
            AlongLine,
            25_000,
        ),
        "shielding" => (r#""condition""#, AlongOutline, 25_000),
        "monitors" => (
            "\"id\" || CASE WHEN \"used\" \
             THEN ', ' || if(round(\"difference_db\", 1) > 0, '+', '') \
             || format_number(\"difference_db\", 1) || ' dB' ELSE '' END",
            AroundPoint,
            250_000,
        ),
        _ => return None,
    };
    Some(Labels {
        expression,
        placement,
        max_scale_denominator,
    })
}

fn aliases_xml(schema: &Schema) -> String {
    let mut xml = String::from("<aliases>");
    // Field 0 is the feature ID.
    for (index, column) in (1..).zip(&schema.columns) {
        let field = &column.name;
        let alias = escape_xml(&column.alias);
        xml += &format!(r#"<alias index="{index}" field="{field}" name="{alias}"/>"#);
    }
    xml + "</aliases>"
}
