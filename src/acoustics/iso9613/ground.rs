//! The effect of the ground, Agr (ISO 9613-2, 7.3). A negative one is a gain.

use super::bands::{Bands, each};

/// The source and the receiver regions each reach this many times their height along the path.
pub(crate) const REGION_IN_HEIGHTS: f64 = 30.0;

/// Where the ends of a path are, in metres.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ends {
    /// d, the straight distance.
    pub distance: f64,
    /// dp, the distance in plan.
    pub plan_distance: f64,
    /// hs, above the ground below it.
    pub source_height: f64,
    /// hr, likewise.
    pub receiver_height: f64,
}

/// The mean ground factor G of each region: 0 for hard ground, and 1 for porous.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Regions {
    pub source: f64,
    pub middle: f64,
    pub receiver: f64,
}

impl Regions {
    pub(crate) fn uniform(g: f64) -> Self {
        Self {
            source: g,
            middle: g,
            receiver: g,
        }
    }
}

/// Agr = As + Ar + Am, by the general method (equation 9 and Table 3).
pub(super) fn general(ends: &Ends, g: Regions) -> Bands {
    let dp = ends.plan_distance;
    let near = 1.0 - (-dp / 50.0).exp();
    let far = 1.0 - (-2.8e-6 * dp * dp).exp();
    let end_region = |g: f64, h: f64| {
        let decays = [
            0.12 * (h - 5.0).powi(2),
            0.09 * h * h,
            0.46 * h * h,
            0.9 * h * h,
        ];
        let [at_5_m, slow, medium, fast] = decays.map(|exponent| (-exponent as f32).exp() as f64);
        let a = 1.5 + 3.0 * at_5_m * near + 5.7 * slow * far;
        let b = 1.5 + 8.6 * slow * near;
        let c = 1.5 + 14.0 * medium * near;
        let d = 1.5 + 5.0 * fast * near;
        super::bands::from_array([0.0, a, b, c, d, 1.5, 1.5, 1.5]) * each(g) - 1.5
    };

    let end_regions = REGION_IN_HEIGHTS * (ends.source_height + ends.receiver_height);
    let q = (1.0 - end_regions / dp).max(0.0);
    let above_63_hz = Bands::from_array([0.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]);
    let middle_region = each(-3.0 * q) * (1.0 - above_63_hz * each(g.middle));

    end_region(g.source, ends.source_height)
        + end_region(g.receiver, ends.receiver_height)
        + middle_region
}

/// Agr by the alternative method (equation 10). `mean_height` is hm, that of the ray.
pub(super) fn alternative(ends: &Ends, mean_height: f64) -> f64 {
    let d = ends.distance;
    (4.8 - (2.0 * mean_height / d) * (17.0 + 300.0 / d)).max(0.0)
}

/// DΩ, which the alternative method adds for the reflection near the source (equation 11).
pub(super) fn reflection_near_source(ends: &Ends) -> f64 {
    let dp_squared = ends.plan_distance.powi(2);
    let direct = dp_squared + (ends.source_height - ends.receiver_height).powi(2);
    let reflected = dp_squared + (ends.source_height + ends.receiver_height).powi(2);
    10.0 * (1.0 + direct / reflected).log10()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::acoustics::iso9613::bands::assert_bands;

    const ENDS: Ends = Ends {
        distance: 300.0,
        plan_distance: 300.0,
        source_height: 1.0,
        receiver_height: 2.0,
    };

    #[test]
    fn hard_ground_gains_3_db_and_more_with_a_middle_region() {
        // q = 1 - 90/300 = 0.7, so Agr = -1.5 - 1.5 - 2.1.
        assert_bands(general(&ENDS, Regions::uniform(0.0)), [-5.1; 8], 1e-4);
    }

    #[test]
    fn porous_ground_by_hand() {
        // 1 - e^-6 = 0.9975 and 1 - e^-0.252 = 0.2228. At 1 m, a to d less 1.5 are 1.599, 7.840,
        // 8.816 and 2.028. At 2 m they are 1.902, 5.985, 2.218 and 0.136.
        let expected = [-5.1, 3.501, 13.825, 11.034, 2.164, 0.0, 0.0, 0.0];
        assert_bands(general(&ENDS, Regions::uniform(1.0)), expected, 0.005);
    }

    #[test]
    fn the_alternative_method_by_hand() {
        // 4.8 - (3/300)(17 + 1)
        assert!((alternative(&ENDS, 1.5) - 4.62).abs() < 1e-9);
        assert!((reflection_near_source(&ENDS) - 3.01).abs() < 0.001);
    }
}
