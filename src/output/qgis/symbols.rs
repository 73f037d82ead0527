//! The pieces of a QGIS style: symbols, rules and labels. Sizes are in millimetres.

use crate::output::xml;
use crate::report::palette::{Colour, INK, PAPER};

fn rgba([red, green, blue]: Colour, alpha: u8) -> String {
    format!("{red},{green},{blue},{alpha}")
}

/// One layer of a symbol.
#[derive(Clone)]
pub(crate) struct Ink {
    /// "marker", "line" or "fill".
    family: &'static str,
    class: &'static str,
    options: Vec<(&'static str, String)>,
}

pub(crate) fn marker(shape: &str, size: f64, fill: Colour, outline: Colour) -> Ink {
    let options = [
        ("name", shape.into()),
        ("size", size.to_string()),
        ("color", rgba(fill, 255)),
        ("outline_color", rgba(outline, 255)),
        ("outline_width", "0.2".into()),
    ];
    Ink {
        family: "marker",
        class: "SimpleMarker",
        options: options.into(),
    }
}

impl Ink {
    /// The same marker with nothing inside its outline.
    pub(crate) fn hollow(mut self) -> Self {
        self.options.retain(|(name, _)| *name != "color");
        self.options.push(("color", rgba(PAPER, 0)));
        self
    }
}

pub(crate) fn line(colour: Colour, width: f64, dashes: &[f64]) -> Ink {
    let pattern = dashes
        .iter()
        .map(|dash| (dash * 0.5).to_string())
        .collect::<Vec<_>>()
        .join(";");
    let dashed = [
        ("use_custom_dash", u8::from(!dashes.is_empty()).to_string()),
        ("customdash", pattern),
        ("capstyle", "flat".into()),
    ];
    Ink {
        family: "line",
        class: "SimpleLine",
        options: [
            ("line_color", rgba(colour, 255)),
            ("line_width", width.to_string()),
        ]
        .into_iter()
        .chain(dashed)
        .collect(),
    }
}

/// `pattern` is "solid", "no" or a hatching such as "b_diagonal".
pub(crate) fn fill(colour: Colour, alpha: u8, pattern: &str) -> Ink {
    Ink {
        family: "fill",
        class: "SimpleFill",
        options: vec![
            ("color", rgba(colour, alpha)),
            ("style", pattern.into()),
            ("outline_style", "no".into()),
        ],
    }
}

/// A class of features. Later rules are drawn on top.
pub(crate) struct Rule {
    pub label: String,
    pub filter: String,
    pub inks: Vec<Ink>,
}

pub(crate) fn rule(
    label: impl Into<String>,
    filter: impl Into<String>,
    inks: impl Into<Vec<Ink>>,
) -> Rule {
    Rule {
        label: label.into(),
        filter: filter.into(),
        inks: inks.into(),
    }
}

/// A text in a QGIS expression.
pub(crate) fn literal(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('\'', "''");
    let spelt = |c: char| {
        if c.is_control() {
            format!("' || char({}) || '", u32::from(c))
        } else {
            c.to_string()
        }
    };
    format!("('{}')", escaped.chars().map(spelt).collect::<String>())
}

/// QGIS evaluates whatever stands between `[%` and `%]` in a legend. An invisible joiner keeps it as text.
fn legend_text(text: &str) -> String {
    text.replace("[%", "[\u{2060}%")
}

pub(crate) fn renderer(rules: &[Rule]) -> String {
    let (mut listed, mut symbols) = (String::new(), String::new());
    for (
        i,
        Rule {
            label,
            filter,
            inks,
        },
    ) in rules.iter().enumerate()
    {
        listed += &format!(
            r#"<rule key="{{00000000-0000-0000-0000-{:012}}}" symbol="{i}" label="{}" filter="{}"/>"#,
            i + 1,
            xml(&legend_text(label)),
            xml(filter)
        );
        symbols += &format!(
            r#"<symbol name="{i}" type="{}" alpha="1" clip_to_extent="1">"#,
            inks[0].family
        );
        for Ink { class, options, .. } in inks {
            let options: String = options
                .iter()
                .map(|(name, value)| {
                    format!(r#"<Option type="QString" name="{name}" value="{value}"/>"#)
                })
                .collect();
            symbols += &format!(
                r#"<layer class="{class}" enabled="1" pass="{i}" locked="0"><Option type="Map">{options}</Option></layer>"#
            );
        }
        symbols += "</symbol>";
    }
    format!(
        r#"<renderer-v2 type="RuleRenderer" symbollevels="1"><rules key="{{00000000-0000-0000-0000-000000000000}}">{listed}</rules><symbols>{symbols}</symbols></renderer-v2>"#
    )
}

#[derive(Clone, Copy)]
pub(crate) enum Placement {
    AroundPoint = 0,
    AlongLine = 2,
    AlongOutline = 7,
}

/// Labels by an expression, shown at scales larger than 1:`scale`.
pub(crate) fn labels(expression: &str, placement: Placement, scale: u32) -> String {
    format!(
        r#"<labeling type="simple"><settings calloutType="simple"><text-style fieldName="{}" isExpression="1" fontSize="8" fontSizeUnit="Point" textColor="{}" textOpacity="1"><text-buffer bufferDraw="1" bufferSize="0.7" bufferSizeUnits="MM" bufferColor="{}" bufferOpacity="1"/></text-style><text-format/><placement placement="{}" placementFlags="10" dist="1" distUnits="MM" priority="5" repeatDistance="150" repeatDistanceUnits="MM"/><rendering drawLabels="1" scaleVisibility="1" scaleMin="1" scaleMax="{scale}" obstacle="0" fontMaxPixelSize="10000"/></settings></labeling>"#,
        xml(expression),
        rgba(INK, 255),
        rgba(PAPER, 255),
        placement as u8
    )
}
