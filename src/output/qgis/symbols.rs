//! The pieces of a QGIS style: symbols, rules and labels. Sizes are in millimetres.

use super::format::legend_text;
use crate::output::text::escape_xml;
use crate::report::palette::{Colour, INK, PAPER};

const OPAQUE: u8 = 255;
const TRANSPARENT: u8 = 0;
/// Millimetres for each unit of the palette's dash patterns.
const DASH_UNIT_MM: f64 = 0.5;

fn rgba([red, green, blue]: Colour, alpha: u8) -> String {
    format!("{red},{green},{blue},{alpha}")
}

/// One layer of a symbol. The later layers of a symbol are drawn over the earlier.
#[derive(Clone)]
pub(super) struct SymbolLayer {
    /// "marker", "line" or "fill".
    symbol_type: &'static str,
    class: &'static str,
    /// Each with its name.
    options: Vec<(&'static str, String)>,
}

pub(super) fn marker(shape: &str, size_mm: f64, fill: Colour, outline: Colour) -> SymbolLayer {
    SymbolLayer {
        symbol_type: "marker",
        class: "SimpleMarker",
        options: vec![
            ("name", shape.into()),
            ("size", size_mm.to_string()),
            ("color", rgba(fill, OPAQUE)),
            ("outline_color", rgba(outline, OPAQUE)),
            ("outline_width", "0.2".into()),
        ],
    }
}

/// A marker with nothing inside its outline.
pub(super) fn hollow_marker(shape: &str, size_mm: f64, outline: Colour) -> SymbolLayer {
    let mut layer = marker(shape, size_mm, outline, outline);
    layer.options.retain(|(name, _)| *name != "color");
    layer.options.push(("color", rgba(PAPER, TRANSPARENT)));
    layer
}

/// `dashes` are the lengths of dashes and gaps in turn. Without any, the line is solid.
pub(super) fn line(colour: Colour, width_mm: f64, dashes: &[f64]) -> SymbolLayer {
    let lengths_mm: Vec<String> = dashes
        .iter()
        .map(|dash| (dash * DASH_UNIT_MM).to_string())
        .collect();

    SymbolLayer {
        symbol_type: "line",
        class: "SimpleLine",
        options: vec![
            ("line_color", rgba(colour, OPAQUE)),
            ("line_width", width_mm.to_string()),
            ("use_custom_dash", u8::from(!dashes.is_empty()).to_string()),
            ("customdash", lengths_mm.join(";")),
            ("capstyle", "flat".into()),
        ],
    }
}

/// `pattern` is "solid", "no" or a hatching such as "b_diagonal".
pub(super) fn fill(colour: Colour, alpha: u8, pattern: &str) -> SymbolLayer {
    SymbolLayer {
        symbol_type: "fill",
        class: "SimpleFill",
        options: vec![
            ("color", rgba(colour, alpha)),
            ("style", pattern.into()),
            ("outline_style", "no".into()),
        ],
    }
}

impl SymbolLayer {
    /// QGIS draws the layers of a higher `pass` later.
    fn to_xml(&self, pass: usize) -> String {
        let class = self.class;
        let mut xml = format!(r#"<layer class="{class}" enabled="1" pass="{pass}" locked="0">"#);
        xml += r#"<Option type="Map">"#;
        for (name, value) in &self.options {
            xml += &format!(r#"<Option type="QString" name="{name}" value="{value}"/>"#);
        }
        xml + "</Option></layer>"
    }
}

/// A class of features: its entry in the legend, the expression that selects it, and its symbol.
pub(super) struct Rule {
    label: String,
    filter: String,
    symbol: Vec<SymbolLayer>,
}

impl Rule {
    pub(super) fn new(
        label: impl Into<String>,
        filter: impl Into<String>,
        symbol: impl Into<Vec<SymbolLayer>>,
    ) -> Self {
        Self {
            label: label.into(),
            filter: filter.into(),
            symbol: symbol.into(),
        }
    }

    /// `index` is the rule's position in its renderer, which also names its symbol.
    fn rule_xml(&self, index: usize) -> String {
        let key = rule_key(index + 1);
        let label = escape_xml(&legend_text(&self.label));
        let filter = escape_xml(&self.filter);
        format!(r#"<rule key="{key}" symbol="{index}" label="{label}" filter="{filter}"/>"#)
    }

    fn symbol_xml(&self, index: usize) -> String {
        let kind = self.symbol[0].symbol_type;
        let mut xml =
            format!(r#"<symbol name="{index}" type="{kind}" alpha="1" clip_to_extent="1">"#);
        for layer in &self.symbol {
            xml += &layer.to_xml(index);
        }
        xml + "</symbol>"
    }
}

/// QGIS knows each rule by a UUID. Numbers in their place keep the file the same from run to run.
fn rule_key(number: usize) -> String {
    format!("{{00000000-0000-0000-0000-{number:012}}}")
}

/// A rule-based renderer. Later rules are drawn on top.
pub(super) fn renderer_xml(rules: &[Rule]) -> String {
    let mut xml = String::from(r#"<renderer-v2 type="RuleRenderer" symbollevels="1">"#);

    xml += &format!(r#"<rules key="{}">"#, rule_key(0));
    for (index, rule) in rules.iter().enumerate() {
        xml += &rule.rule_xml(index);
    }
    xml += "</rules><symbols>";
    for (index, rule) in rules.iter().enumerate() {
        xml += &rule.symbol_xml(index);
    }
    xml + "</symbols></renderer-v2>"
}

/// Where a label goes, by QGIS's code for it.
#[derive(Clone, Copy)]
pub(super) enum Placement {
    AroundPoint = 0,
    AlongLine = 2,
    AlongOutline = 7,
}

/// How the features of a layer are labelled.
pub(super) struct Labels {
    /// The QGIS expression that gives the text.
    pub expression: &'static str,
    pub placement: Placement,
    /// Labels show at scales larger than 1 to this.
    pub max_scale_denominator: u32,
}

impl Labels {
    pub(super) fn to_xml(&self) -> String {
        format!(
            concat!(
                r#"<labeling type="simple"><settings calloutType="simple">"#,
                r#"<text-style fieldName="{expression}" isExpression="1" fontSize="8" "#,
                r#"fontSizeUnit="Point" textColor="{text_colour}" textOpacity="1">"#,
                r#"<text-buffer bufferDraw="1" bufferSize="0.7" bufferSizeUnits="MM" "#,
                r#"bufferColor="{halo_colour}" bufferOpacity="1"/></text-style><text-format/>"#,
                r#"<placement placement="{placement}" placementFlags="10" dist="1" "#,
                r#"distUnits="MM" priority="5" repeatDistance="150" repeatDistanceUnits="MM"/>"#,
                r#"<rendering drawLabels="1" scaleVisibility="1" scaleMin="1" "#,
                r#"scaleMax="{scale}" obstacle="0" fontMaxPixelSize="10000"/>"#,
                r#"</settings></labeling>"#,
            ),
            expression = escape_xml(self.expression),
            text_colour = rgba(INK, OPAQUE),
            halo_colour = rgba(PAPER, OPAQUE),
            placement = self.placement as u8,
            scale = self.max_scale_denominator,
        )
    }
}
