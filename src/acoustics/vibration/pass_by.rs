//! One event of vibration: its level in a building, and how far it carries.

use super::TABLE_10_1;
use super::curve::{CURVES_END, Curve};
use super::site::{Site, Soil};
use super::source::TunnelType;
use crate::acoustics::term::{Term, term};
use crate::acoustics::units::{Decibels, Feet};
use crate::base::words::keywords;

/// In rock a level can rise a little with distance, so a limit is searched for in steps this long.
const SEARCH_STEP_FT: f64 = 10.0;
/// They narrow one step to a thousandth of a foot.
const BISECTIONS: usize = 14;

keywords! {
    /// What is judged as one event.
    Part, "a part of a train" { Train = "train", Locomotives = "locomotives", Cars = "cars" }
}

/// A train, or a part of it, going by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PassBy {
    pub curve: Curve,
    pub part: Part,
    /// All that the train and the track add to the curve.
    pub strength: Decibels,
    /// `None` in the open.
    pub(super) tunnel: Option<TunnelType>,
    pub(super) depth: Feet,
    /// Whether a treatment of the track is effective.
    pub(super) is_isolated: bool,
}

/// Pass-bys of one kind have one curve, and are all brief or all long.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PassByKind {
    curve: Curve,
    is_long: bool,
}

/// How far from the centre of the track, on the map, a limit is met or passed.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Reach {
    pub distance: Feet,
    /// Whether the limit is still passed where the curve ends, so that the true distance is more.
    pub is_cut_short: bool,
}

impl Reach {
    pub(crate) fn max(self, other: Self) -> Self {
        Self {
            distance: Feet(self.distance.0.max(other.distance.0)),
            is_cut_short: self.is_cut_short || other.is_cut_short,
        }
    }
}

impl PassBy {
    pub(crate) fn kind(&self) -> PassByKind {
        PassByKind {
            curve: self.curve,
            is_long: self.part == Part::Cars,
        }
    }

    /// The distance from the rails, of a building that is some way from them on the map.
    pub(crate) fn slant_distance(&self, on_map: Feet) -> Feet {
        Feet((on_map.0 * on_map.0 + self.depth.0 * self.depth.0).sqrt())
    }

    /// In the room, at a slant distance. Beyond the end of the curve, the level at that end.
    pub(crate) fn level(&self, distance: Feet, site: Site) -> Decibels {
        self.curve.level(distance) + self.strength + self.path_to(site).gain(distance)
    }

    /// The terms of [`level`](Self::level), given those of its strength.
    pub(crate) fn terms(&self, of_source: Vec<Term>, distance: Feet, site: Site) -> Vec<Term> {
        let mut terms = vec![self.curve.term(distance)];
        terms.extend(of_source);
        terms.extend(self.path_to(site).terms(distance));
        terms
    }

    /// From a tunnel in rock the vibration travels through rock, whatever lies on top of that.
    fn path_to(&self, site: Site) -> Site {
        match self.tunnel {
            Some(TunnelType::Rock) => Site {
                soil: Soil::Rock,
                ..site
            },
            _ => site,
        }
    }

    /// From VdB to the dBA of ground-borne noise, by the peak frequency (FTA 2006, page 10-12).
    ///
    /// `None` for a low frequency. Its −50 dB leaves the noise under every limit wherever the
    /// vibration is.
    pub(crate) fn noise_conversion(&self, site: Site) -> Option<Decibels> {
        const TYPICAL: Decibels = Decibels(-35.0);
        const HIGH: Decibels = Decibels(-20.0);

        match (self.tunnel, self.path_to(site).soil) {
            _ if self.is_isolated => None,
            (None, Soil::StiffClay) => Some(TYPICAL),
            (None, _) | (Some(_), Soil::Sand) => None,
            (Some(_), Soil::StiffClay | Soil::Rock) => Some(HIGH),
            (Some(_), Soil::Ordinary | Soil::Efficient) => Some(TYPICAL),
        }
    }

    pub(crate) fn noise_term(&self, site: Site) -> Option<Term> {
        let label = "from vibration to A-weighted sound";
        Some(term(label, self.noise_conversion(site)?, TABLE_10_1))
    }

    /// The farthest at which the level is at or over a limit in VdB. Zero if it never is.
    pub(crate) fn reach(&self, limit: Decibels, site: Site) -> Reach {
        let is_over = |feet: f64| self.level(Feet(feet), site) >= limit;
        let steps = (CURVES_END.0 / SEARCH_STEP_FT) as u32;
        let mut inward = (1..=steps).rev().map(|n| f64::from(n) * SEARCH_STEP_FT);
        let Some(mut inside) = inward.find(|feet| is_over(*feet)) else {
            return Reach::default();
        };

        let is_cut_short = inside == CURVES_END.0;
        if !is_cut_short {
            let mut step = SEARCH_STEP_FT;
            for _ in 0..BISECTIONS {
                step /= 2.0;
                if is_over(inside + step) {
                    inside += step;
                }
            }
        }
        let on_map_squared = inside * inside - self.depth.0 * self.depth.0;
        Reach {
            distance: Feet(on_map_squared.max(0.0).sqrt()),
            is_cut_short,
        }
    }
}
