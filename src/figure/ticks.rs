//! Round numbers, for the ticks of an axis, a scale bar and mileposts.

/// The least of 1, 2, 5, 10, 20… that is no less than a number.
pub(crate) fn round_step(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    let factor = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|factor| factor * decade >= least)
        .unwrap_or(10.0);
    decade * factor
}

/// The multiples of `step` from `low` to `high`. One that lies outside by less than `tolerance`, in
/// steps, is taken to be at the end.
pub(crate) fn multiples_between(
    [low, high]: [f64; 2],
    step: f64,
    tolerance: f64,
) -> impl Iterator<Item = f64> {
    let first = (low / step - tolerance).ceil() as i64;
    let last = (high / step + tolerance).floor() as i64;
    (first..=last).map(move |multiple| multiple as f64 * step)
}
