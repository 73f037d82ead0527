//! The `monitors` layer: the measured and the predicted Ldn at each site.

use super::builder::LayerBuilder;
use super::layer::{GeometryType, Layer, Shape};
use crate::exposure::validation::SiteComparison;
use crate::report::results::Results;
use crate::study::ids::ScenarioId;

pub(super) fn monitors(results: Results<'_>) -> Layer<'_> {
    let mut layer = LayerBuilder::<&SiteComparison>::new("monitors", "Monitors");
    layer.scenario(move |_| results.scenario_name(ScenarioId::BASELINE));
    layer.text("id", "Site", |site| &*site.monitor.id);
    layer.real("ldn", "Measured Ldn (dBA)", 3, |site| site.monitor.ldn);
    layer.real("predicted", "Predicted Ldn (dBA)", 3, |site| {
        site.predicted.ldn()
    });
    layer.real(
        "difference_db",
        "Predicted minus measured (dB)",
        3,
        |site| site.difference_db(),
    );
    layer.boolean("used", "In the statistics", |site| site.is_used());
    layer.text("reason", "Why it is left out", |site| {
        Some(site.exclusion?.reason())
    });

    layer.text("sub_segment", "Loudest sub-segment", move |site| {
        Some(results.sub_segment_name(ScenarioId::BASELINE, site.sub_segment()?))
    });
    layer.real("milepost", "Milepost", 3, |site| site.predicted.milepost());
    layer.real(
        "distance_ft",
        "Distance to the nearest source (ft)",
        2,
        |site| site.predicted.distance_ft(),
    );
    layer.real("shielding_db", "Shielding (dB)", 2, |site| {
        site.predicted.shielding_db()
    });
    layer.real("train_share", "Trains' share of the energy", 3, |site| {
        site.train_share()
    });

    let sites = results.validation().into_iter().flat_map(|all| &all.sites);
    layer.build(GeometryType::Points, sites.collect(), |site| {
        Shape::Point(site.monitor.at)
    })
}
