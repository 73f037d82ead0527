//! Adds up the trains that the field cannot tell apart, so that a span costs the same however many rows it has.

use rustc_hash::FxHashMap;

use super::scene::SourceModel;
use super::spans::Mix;
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::horn::Horn;

/// Voices that have one law, and that sound on the same track.
pub(super) struct Chorus<'a> {
    pub law: u32,
    /// One of its horns, which all have the same zone and taper. `None` if it sounds everywhere.
    pub horn: Option<&'a Horn>,
    /// The energy at 100 ft of the trains by day.
    pub day: f64,
    /// The same by night, with its penalty.
    pub night: f64,
}

/// All that decides a horn's gain along the track, as the bits of the numbers.
#[derive(PartialEq, Eq, Hash)]
struct Pattern {
    zone: u64,
    tapered: bool,
    share_up: Option<u64>,
}

impl Pattern {
    fn of(horn: &Horn) -> Self {
        Self {
            zone: horn.zone.0.to_bits(),
            tapered: horn.tapered,
            share_up: horn.share_up.map(f64::to_bits),
        }
    }
}

/// In the order in which they are first heard.
pub(super) fn choruses<'a>(
    scene: &'a SourceModel,
    rows: &[usize],
    sounds: Mix<'_>,
) -> Vec<Chorus<'a>> {
    let mut all = Vec::new();
    let mut numbers = FxHashMap::default();
    for &row in rows {
        let [day, night] = scene.layout.track.operations[row]
            .counts
            .weights(sounds.metric);
        for voice in scene.voices[row]
            .iter()
            .filter(|voice| sounds.only.is_none_or(|only| only == (row, voice.part)))
        {
            let law = voice.tone.law;
            let horn = scene.emissions[row]
                .horn
                .as_ref()
                .filter(|_| voice.part == TrainPart::Horn);
            let number = *numbers
                .entry((law, horn.map(Pattern::of)))
                .or_insert_with(|| {
                    all.push(Chorus {
                        law,
                        horn,
                        day: 0.0,
                        night: 0.0,
                    });
                    all.len() - 1
                });
            all[number].day += voice.tone.energy * day;
            all[number].night += voice.tone.energy * night;
        }
    }
    all
}
