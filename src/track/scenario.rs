//! Lays out the scenarios of a study, step by step.

use std::collections::BTreeMap;
use std::sync::Arc;

use typed_index_collections::{TiSlice, TiVec};

use super::context::{LayoutContext, TrackInputs};
use super::horns::{self, HornZones};
use super::layout::TrackLayout;
use super::network::Network;
use super::referencing::Referencing;
use super::{barriers, elevation, shared_track, sharing_notes, sidings, stretches};
use crate::acoustics::model::AcousticModel;
use crate::base::format::{count, grouped};
use crate::base::log::Log;
use crate::geometry::Point;
use crate::study::ids::{BarrierId, ScenarioId, SourceId};
use crate::study::inputs::{Barrier, FixedSource, ScenarioInputs};
use crate::study::settings::{CrossingSettings, PropagationKind, ScenarioSettings, TrackSettings};

/// All that makes or screens sound in one scenario, in its place.
#[derive(Debug)]
pub(crate) struct ScenarioLayout {
    pub track: TrackLayout,
    pub horns: HornZones,
    /// The idling locomotives of the sidings, then the scenario's own sources.
    pub sources: TiVec<SourceId, FixedSource>,
    pub barriers: TiVec<BarrierId, Barrier>,
}

/// The settings that [`lay_out`] uses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LayoutSettings<'a> {
    pub track: &'a TrackSettings,
    pub crossings: &'a CrossingSettings,
    pub scenarios: &'a TiSlice<ScenarioId, ScenarioSettings>,
    /// Decides only whether routes that share track are warned of.
    pub propagation: PropagationKind,
}

/// Lays out every scenario. `describe` puts a place into words for a message.
///
/// A scenario that has errors may be left out, so the result is of use only if `log` has none.
pub(crate) fn lay_out(
    settings: LayoutSettings<'_>,
    track: TrackInputs<'_>,
    scenarios: TiVec<ScenarioId, ScenarioInputs>,
    model: &AcousticModel,
    describe: &dyn Fn(Point) -> String,
    log: &mut Log,
) -> TiVec<ScenarioId, ScenarioLayout> {
    let operations = scenarios.iter().flat_map(|inputs| &inputs.operations);
    let context = LayoutContext::new(track, operations, settings.track, describe);
    log.note(
        settings.track.input.files_location(),
        format!(
            "{}, {} miles",
            count(track.lines.len(), "line"),
            grouped(context.track_miles, 1)
        ),
    );

    let mut builder = ScenarioBuilder {
        settings,
        context,
        model,
        networks: BTreeMap::new(),
    };
    let mut layouts = TiVec::new();
    for (scenario, inputs) in settings.scenarios.iter().zip(scenarios) {
        if let Some(layout) = builder.build(scenario, inputs, log) {
            layouts.push(layout);
        }
    }
    layouts
}

/// What is kept from one scenario to the next.
struct ScenarioBuilder<'a> {
    settings: LayoutSettings<'a>,
    context: LayoutContext<'a>,
    model: &'a AcousticModel,
    /// Scenarios that refer to the track in the same way share a network. `None` if it has errors.
    networks: BTreeMap<Referencing, Option<Arc<Network>>>,
}

impl ScenarioBuilder<'_> {
    /// `None` if its operations cannot be put on the track.
    fn build(
        &mut self,
        scenario: &ScenarioSettings,
        inputs: ScenarioInputs,
        log: &mut Log,
    ) -> Option<ScenarioLayout> {
        if inputs.operations.is_empty() {
            return None;
        }
        let Some(referencing) = Referencing::choose(&inputs.operations, &self.context) else {
            log.error(
                &scenario.operations.files_location(),
                "nothing ties these rows to the track",
                "Give the rows `begin` and `end`, and the track M values, `begin` and `end` fields \
                 or a [mileposts] layer; or give both a `sub_segment`.",
            );
            return None;
        };
        let network = self.network(referencing, log)?;
        let context = &self.context;

        let errors_before = log.error_count();
        let operations = inputs.operations.into();
        let track = stretches::lay_out_operations(network, operations, referencing, context, log);
        if log.error_count() > errors_before {
            return None;
        }
        note_miles(&scenario.name, &track, referencing, log);
        if context.shares_trains {
            sharing_notes::note_sharing(&scenario.name, &track, referencing, context, log);
        }

        let rules = self.settings.crossings;
        let horns =
            horns::place_crossings(&inputs.crossings, &track, rules, scenario, context, log);
        if !self.settings.propagation.adds_sources() {
            shared_track::warn_of_shared_track(&track, log);
        }
        if rules.input.is_none() && scenario.crossings.is_none() {
            log.note(&scenario.name, "no crossings are given, so no horn sounds");
        }

        let mut sources = sidings::idling_locomotives(
            &inputs.sidings,
            scenario.idling,
            &track,
            self.model,
            context,
            log,
        );
        sources.extend(inputs.sources);
        horns::warn_of_missing_wayside_horns(&horns, &sources, rules.snap_ft, log);
        barriers::check_clear_of_track(&inputs.barriers, &track, context, log);
        elevation::report_gaps(&track, &sources, context, log);
        elevation::check_rails(&track, context, log);

        Some(ScenarioLayout {
            track,
            horns,
            sources: sources.into(),
            barriers: inputs.barriers.into(),
        })
    }

    /// Builds a network the first time that it is needed, so that its errors are reported once.
    fn network(&mut self, referencing: Referencing, log: &mut Log) -> Option<Arc<Network>> {
        let build = || referencing.build_network(&self.context, log).map(Arc::new);
        self.networks
            .entry(referencing)
            .or_insert_with(build)
            .clone()
    }
}

fn note_miles(scenario_name: &str, track: &TrackLayout, referencing: Referencing, log: &mut Log) {
    let miles: f64 = track.sub_segments.keys().map(|id| track.miles(id)).sum();
    let note = format!(
        "{} on {} miles, laid by {}",
        count(track.sub_segments.len(), "sub-segment"),
        grouped(miles, 1),
        referencing.description()
    );
    log.note(scenario_name, note);

    let tunnel_miles = track.tunnel_miles();
    if tunnel_miles > 0.0 {
        let miles = grouped(tunnel_miles, 2);
        let note = format!("{miles} of those miles are in tunnels, and are silent");
        log.note(scenario_name, note);
    }
}
