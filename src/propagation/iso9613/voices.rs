//! The different heights and spectra among the sources of all scenarios.

use typed_index_collections::TiVec;

use crate::acoustics::emitter::TrainPart;
use crate::acoustics::iso9613::attenuation::Conditions;
use crate::acoustics::iso9613::bands::Bands;
use crate::acoustics::iso9613::voice::Voice;
use crate::acoustics::units::Feet;
use crate::base::id::id_types;
use crate::base::words::Keyword;
use crate::propagation::sources::laws::LawId;
use crate::propagation::sources::model::SourceModel;

id_types! {
    /// A height with a spectrum. Sources that have the same one share their paths.
    VoiceId,
}

/// What the sources of one distance law sound like.
#[derive(Clone, Copy, Debug)]
pub(super) struct Calibration {
    pub voice: VoiceId,
    /// From a strength to the sound power that gives it, over level, open ground.
    pub to_power: f64,
}

#[derive(Default)]
pub(super) struct Voices {
    voices: TiVec<VoiceId, Voice>,
    shares: TiVec<VoiceId, Bands>,
}

impl Voices {
    /// Adds those of one scenario, and returns the calibration of each of its laws.
    pub(super) fn calibrate(
        &mut self,
        model: &SourceModel,
        conditions: &Conditions,
    ) -> TiVec<LawId, Calibration> {
        let ground = model.acoustic_model().settings.ground_factor();
        let laws = model.laws.voices.iter();
        laws.map(|(voice, extent)| Calibration {
            voice: self.id_of(voice),
            to_power: 1.0 / voice.at_100_ft(*extent, conditions, ground),
        })
        .collect()
    }

    fn id_of(&mut self, voice: &Voice) -> VoiceId {
        let known = self.voices.iter().position(|known| known == voice);
        known.map(VoiceId::new).unwrap_or_else(|| {
            self.shares.push(voice.spectrum.shares());
            self.voices.push_and_get_key(*voice)
        })
    }

    /// The part of a train that has this voice, if any has.
    pub(super) fn part(&self, voice: VoiceId, model: &SourceModel) -> Option<TrainPart> {
        let settings = model.acoustic_model().settings.iso9613.as_ref()?;
        let has_it = |part: &TrainPart| Voice::of(*part, settings) == self.voices[voice];
        TrainPart::ALL.iter().copied().find(has_it)
    }

    pub(super) fn height(&self, voice: VoiceId) -> Feet {
        self.voices[voice].height
    }

    /// Each band's share of the A-weighted energy.
    #[inline]
    pub(super) fn shares(&self, voice: VoiceId) -> Bands {
        self.shares[voice]
    }
}
