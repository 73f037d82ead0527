//! The sources and the barriers of one scenario, and what all scenarios share.

use std::sync::Arc;

use typed_index_collections::{TiSlice, TiVec};

use super::earshot::Earshot;
use super::fineness::{Care, Fineness};
use super::land::Landscape;
use super::land::obstacles::Obstacles;
use super::path::scene::Scene;
use super::runs::Runs;
use super::voices::{Calibration, Voices};
use crate::acoustics::iso9613::IsoSettings;
use crate::acoustics::units::Feet;
use crate::propagation::sources::index::SourceIndex;
use crate::propagation::sources::laws::LawId;
use crate::propagation::sources::silenced_horns::SilencedHorns;
use crate::propagation::sources::spans::Span;
use crate::study::ids::BarrierId;
use crate::study::inputs::Barrier;

/// The barriers of one scenario or more.
pub(super) struct Barriers {
    given: TiVec<BarrierId, Barrier>,
    walls: Obstacles,
}

impl Barriers {
    fn new(given: &TiSlice<BarrierId, Barrier>, landscape: &Landscape) -> Self {
        Self {
            given: given.to_vec(),
            walls: Obstacles::of_barriers(given, landscape),
        }
    }

    /// Whether no path could tell them from the others.
    fn are_like(&self, others: &Self) -> bool {
        let absorption = |barrier: &Barrier| barrier.absorption;
        self.walls == others.walls
            && self
                .given
                .iter()
                .map(absorption)
                .eq(others.given.iter().map(absorption))
    }
}

#[derive(Clone)]
pub(super) struct Scenario {
    pub sources: Arc<SourceIndex>,
    pub calibrations: TiVec<LawId, Calibration>,
    pub runs: Arc<Runs>,
    /// Scenarios with the same barriers have the same pointer.
    pub barriers: Arc<Barriers>,
}

impl Scenario {
    /// Some of its spans by themselves.
    pub(super) fn runs_of<'a>(&self, spans: impl IntoIterator<Item = &'a Span>) -> Runs {
        Runs::new(&self.sources.model, spans, &self.calibrations)
    }

    pub(super) fn without_horns(&self, horns: &SilencedHorns) -> Self {
        let all = self.sources.tree.spans.iter_enumerated();
        let kept = all.filter(|(id, _)| horns.spans.binary_search(id).is_err());
        let spans = kept.map(|(_, span)| span).chain(&horns.after.tree.spans);
        Self {
            runs: Arc::new(self.runs_of(spans)),
            ..self.clone()
        }
    }

    /// With one barrier at a height above the ground all along.
    pub(super) fn with_barrier_height(
        &self,
        id: BarrierId,
        height: Feet,
        landscape: &Landscape,
    ) -> Self {
        let mut given = self.barriers.given.clone();
        given[id].height = height;
        given[id].tops = None;
        Self {
            barriers: Arc::new(Barriers::new(&given, landscape)),
            ..self.clone()
        }
    }

    pub(super) fn barrier_walls(&self) -> &Obstacles {
        &self.barriers.walls
    }
}

/// All scenarios of a study, in their landscape.
pub(super) struct World {
    pub landscape: Landscape,
    pub voices: Voices,
    pub scenarios: Vec<Scenario>,
    /// That of a level which is wanted in full.
    pub full: Fineness,
}

impl World {
    /// `sources` has those of each scenario, of which there is one or more.
    pub(super) fn new(sources: &[Arc<SourceIndex>], settings: &IsoSettings) -> Self {
        let landscape = Landscape::new(sources[0].model.environment().clone(), settings);
        let mut voices = Voices::default();
        let mut scenarios: Vec<Scenario> = Vec::new();
        for sources in sources {
            let calibrations = voices.calibrate(&sources.model, &landscape.conditions);
            let own = Barriers::new(sources.model.barriers(), &landscape);
            let alike = scenarios
                .iter()
                .find(|earlier| earlier.barriers.are_like(&own));
            scenarios.push(Scenario {
                sources: sources.clone(),
                runs: Arc::new(Runs::new(
                    &sources.model,
                    &sources.tree.spans,
                    &calibrations,
                )),
                barriers: alike.map_or_else(|| Arc::new(own), |earlier| earlier.barriers.clone()),
                calibrations,
            });
        }
        Self {
            landscape,
            voices,
            scenarios,
            full: Fineness::FULL,
        }
    }

    pub(super) fn fineness(&self, care: Care) -> Fineness {
        match care {
            Care::Rough => Fineness::ROUGH,
            Care::Contour => Fineness::CONTOUR,
            Care::Full => self.full,
        }
    }

    pub(super) fn earshot<'a>(&'a self, runs: &'a Runs) -> Earshot<'a> {
        Earshot {
            landscape: &self.landscape,
            voices: &self.voices,
            runs,
        }
    }

    pub(super) fn scene<'a>(
        &'a self,
        scenario: &'a Scenario,
        has_buildings: bool,
        care: Care,
    ) -> Scene<'a> {
        Scene {
            landscape: &self.landscape,
            barriers: &scenario.barriers.given,
            barrier_walls: &scenario.barriers.walls,
            has_buildings,
            fineness: self.fineness(care),
        }
    }
}
