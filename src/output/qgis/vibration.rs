//! The symbols of the zones of vibration, and of the receptors in them.

use super::format::expression_literal;
use super::rules::LayerView;
use super::symbols::{Rule, fill, hollow_marker, line};
use crate::acoustics::vibration::{VibrationCategory, VibrationImpact};
use crate::base::words::Keyword;
use crate::exposure::vibration::Vibration;
use crate::report::palette::{BARRIER, GREY};

const HATCH_ALPHA: u8 = 170;

/// Only the zone of residences is hatched, so that the contours show through.
pub(super) fn zone_rules(view: LayerView<'_>, vibration: &Vibration) -> Vec<Rule> {
    let rule = |category: &VibrationCategory| {
        let (pattern, width_mm, dashes): (_, _, &[f64]) = match category {
            VibrationCategory::Residential => ("f_diagonal", 0.45, &[]),
            VibrationCategory::Institutional => ("no", 0.3, &[3.0, 1.5]),
            VibrationCategory::Sensitive => ("no", 0.3, &[0.6, 1.2]),
            _ => ("no", 0.3, &[3.0, 1.2, 0.6, 1.2]),
        };
        let name = expression_literal(category.name());
        Rule::new(
            category.heading(),
            view.top_filter(&format!(r#""category" = {name}"#)),
            [
                fill(BARRIER, HATCH_ALPHA, pattern),
                line(BARRIER, width_mm, dashes),
            ],
        )
    };
    vibration.zone_categories().iter().map(rule).collect()
}

/// Marks that are drawn over those of noise.
pub(super) fn receptor_rules(view: LayerView<'_>) -> [Rule; 2] {
    let marks = [
        (VibrationImpact::Impact, BARRIER),
        (VibrationImpact::Unknown, GREY),
    ];
    marks.map(|(impact, colour)| {
        Rule::new(
            impact.heading(),
            view.top_filter(&format!(r#""vibration_impact" = '{impact}'"#)),
            [hollow_marker("square", 3.2, colour)],
        )
    })
}
