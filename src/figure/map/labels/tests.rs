//! Crowded maps, judged from the text that is drawn on them.

use std::f64::consts::TAU;

use geo::Intersects;
use proptest::prelude::*;

use super::*;
use crate::figure::drawing::{Element, TextRun, rectangle};
use crate::geometry::{left, point};
use crate::report::palette::INK;

const FONT: Font = Font::regular(6.5);

fn frame() -> Bounds {
    rectangle(0.0, 0.0, 500.0, 320.0)
}

/// Anywhere on the map, in any direction.
fn anchor() -> impl Strategy<Value = Anchor> {
    (0.0..500.0, 0.0..320.0, 0.0..TAU).prop_map(|(x, y, angle): (f64, f64, f64)| Anchor {
        at: point(x, y),
        direction: point(angle.cos(), angle.sin()),
    })
}

fn texts(layer: &Drawing) -> Vec<&TextRun> {
    let elements = layer.elements.iter();
    elements
        .filter_map(|element| match element {
            Element::Text(run) => Some(run),
            _ => None,
        })
        .collect()
}

/// From the descenders to the top of the capitals.
fn ink(run: &TextRun) -> geo::Polygon {
    let along = run.direction * run.font.width(&run.text);
    let down = left(run.direction) * run.font.size;
    let [top, foot] = [run.origin - down * 0.73, run.origin + down * 0.15];
    geo::Polygon::new(vec![top, top + along, foot + along, foot].into(), vec![])
}

#[track_caller]
fn assert_apart_and_on_the_map(runs: &[&TextRun]) {
    let inks: Vec<geo::Polygon> = runs.iter().copied().map(ink).collect();
    for (position, ink) in inks.iter().enumerate() {
        let text = &runs[position].text;
        assert!(
            ink.exterior().coords().all(|at| frame().holds(*at)),
            "{text}"
        );
        assert!(
            inks[..position].iter().all(|other| !ink.intersects(other)),
            "{text}"
        );
    }
}

fn crossings(symbols: impl IntoIterator<Item = Point>) -> Labels {
    let mut labels = Labels::default();
    for (number, at) in symbols.into_iter().enumerate() {
        labels.keep_out_of(Bounds::at(at).grown(4.0));
        labels.require(Label::new(format!("Crossing {number}"), FONT, INK), at);
    }
    labels
}

fn count_named(runs: &[&TextRun]) -> usize {
    runs.iter()
        .filter(|run| run.text.starts_with("Crossing"))
        .count()
}

#[test]
fn names_that_have_room_need_no_key() {
    let layer = crossings([point(100.0, 160.0), point(103.0, 160.0)]).arrange(frame());
    let names: Vec<&str> = texts(&layer).iter().map(|run| run.text.as_str()).collect();
    assert_eq!(names, ["Crossing 0", "Crossing 1"]);
}

#[test]
fn symbols_on_one_spot_are_all_in_the_key() {
    let layer = crossings([point(250.0, 160.0); 40]).arrange(frame());
    let runs = texts(&layer);
    assert!(runs.iter().any(|run| run.text == "Numbered places"));
    assert_eq!(count_named(&runs), 40);
    assert_apart_and_on_the_map(&runs);
}

#[test]
fn a_key_that_is_too_long_says_how_many_it_leaves_out() {
    let symbols = (0..200).map(|step| point(50.0 + 2.0 * f64::from(step), 160.0));
    let layer = crossings(symbols).arrange(frame());
    let runs = texts(&layer);
    let left_out = format!("{} more not named", 200 - count_named(&runs));
    assert!(runs.iter().any(|run| run.text == left_out));
    assert_apart_and_on_the_map(&runs);
}

proptest! {
    #![proptest_config(crate::base::testing::seeded(4))]

    #[test]
    fn crowded_labels_never_touch_or_hide_a_receptor_and_no_required_one_is_lost(
        streets in prop::collection::vec(anchor(), 300),
        symbols in prop::collection::vec((150.0..350.0, 140.0..180.0), 50),
        homes in prop::collection::vec((0.0..500.0, 130.0..190.0), 100),
    ) {
        let mut labels = crossings(symbols.into_iter().map(Point::from));
        labels.keep_off(homes.iter().copied().map(Point::from));
        for pair in streets.chunks(2) {
            let label = || Label::new("Market Street", FONT, INK);
            labels.add_beside(LabelClass::Context, label(), pair[0].at);
            labels.add_along(LabelClass::Street, label(), pair[1..].to_vec());
        }

        let layer = labels.arrange(frame());
        let runs = texts(&layer);
        assert_apart_and_on_the_map(&runs);
        prop_assert_eq!(count_named(&runs), 50);
        prop_assert!(runs.iter().any(|run| run.text == "Market Street"));
        for name in runs.iter().filter(|run| run.text.contains(' ')) {
            prop_assert!(homes.iter().all(|&home| !ink(name).intersects(&Point::from(home))));
        }
    }
}
