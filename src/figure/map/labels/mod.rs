//! The labels of a map. None touches another, and no name hides the track or an exposed receptor.
//!
//! Placement is greedy, so the labels that matter most are placed first. One that finds no room is
//! left out, unless it is required: then it gets a number, and its name goes in a [`key`].

mod anchors;
mod key;
mod placer;
#[cfg(test)]
mod tests;

pub(super) use anchors::{Anchor, anchors_along, anchors_inside, anchors_where_straight};
use placer::{Effort, Features, LabelPlacer};

use crate::figure::drawing::Drawing;
use crate::figure::font::Font;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, length};
use crate::report::palette::Colour;

const WIDEST_LABEL: f64 = 170.0;
/// Symbols that are this near one another touch.
const TWIN_DISTANCE: f64 = 8.0;

/// Text that names something on a map.
pub(super) struct Label {
    text: String,
    font: Font,
    colour: Colour,
}

impl Label {
    /// A very long text is set smaller, and then cut short.
    pub(super) fn new(text: impl AsRef<str>, font: Font, colour: Colour) -> Self {
        let fitted = font.shrink_to_fit(text.as_ref(), WIDEST_LABEL);
        Self {
            text: fitted.text,
            font: fitted.font,
            colour,
        }
    }

    pub(super) fn width(&self) -> f64 {
        self.font.width(&self.text)
    }
}

/// What a label that may be left out names. Those that come first here choose first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum LabelClass {
    MatchLine,
    Town,
    Milepost,
    SourceOrBarrier,
    Contour,
    Receptor,
    ShieldingZone,
    MainRoad,
    WaterOrPark,
    Neighbourhood,
    Street,
    Context,
}

/// Where a label may go.
enum Placement {
    Beside(Point),
    /// The best first.
    Along(Vec<Anchor>),
}

struct OptionalLabel {
    class: LabelClass,
    label: Label,
    placement: Placement,
}

/// The name of a symbol that must not go without one.
struct RequiredLabel {
    label: Label,
    symbol: Point,
}

/// The labels of one map, which wait until all that they must avoid is known. Every position is on
/// the page.
#[derive(Default)]
pub(super) struct Labels {
    required: Vec<RequiredLabel>,
    optional: Vec<OptionalLabel>,
    obstacles: Vec<Bounds>,
    protected: Vec<Point>,
    line_points: Vec<Point>,
}

impl Labels {
    /// Names a symbol: beside it, on a leader, or by a number in the key. Symbols that touch and
    /// have one name, such as the crossings of a street over two tracks, share a label.
    pub(super) fn require(&mut self, label: Label, symbol: Point) {
        let is_twin = |other: &RequiredLabel| {
            length(other.symbol - symbol) <= TWIN_DISTANCE && other.label.text == label.text
        };
        if !self.required.iter().any(is_twin) {
            self.required.push(RequiredLabel { label, symbol });
        }
    }

    /// Names a symbol if there is room.
    pub(super) fn add_beside(&mut self, class: LabelClass, label: Label, symbol: Point) {
        self.optional.push(OptionalLabel {
            class,
            label,
            placement: Placement::Beside(symbol),
        });
    }

    /// Centres a label on one of some anchors, of which the best come first, if there is room.
    pub(super) fn add_along(&mut self, class: LabelClass, label: Label, anchors: Vec<Anchor>) {
        self.optional.push(OptionalLabel {
            class,
            label,
            placement: Placement::Along(anchors),
        });
    }

    /// Keeps all labels and leaders out of a rectangle.
    pub(super) fn keep_out_of(&mut self, obstacle: Bounds) {
        self.obstacles.push(obstacle);
    }

    /// Keeps names off some points of the track, or markers of exposed receptors. Leaders may pass
    /// them.
    pub(super) fn keep_off(&mut self, points: impl IntoIterator<Item = Point>) {
        self.protected.extend(points);
    }

    /// Keeps labels off some points of a line where there is a choice.
    pub(super) fn avoid(&mut self, points: impl IntoIterator<Item = Point>) {
        self.line_points.extend(points);
    }

    /// The labels, their leaders and any key, to be laid over a map in `frame`.
    pub(super) fn arrange(mut self, frame: Bounds) -> Drawing {
        let protected = Features::new(&self.protected);
        let lines = Features::new(&self.line_points);
        let empty = LabelPlacer::new(frame, self.obstacles, &protected, &lines);
        let mut placer = place_required(&empty, &self.required);

        self.optional.sort_by_key(|optional| optional.class);
        for optional in &self.optional {
            let label = &optional.label;
            match &optional.placement {
                Placement::Beside(symbol) => {
                    placer.place_beside(label, *symbol, Effort::Nearby);
                }
                Placement::Along(anchors) => placer.place_along(label, anchors),
            }
        }
        placer.layer
    }
}

/// Those that find no room for their names go in the key. That and their numbers take room too, so
/// all are placed again, until none is left over.
fn place_required<'a>(empty: &LabelPlacer<'a>, required: &[RequiredLabel]) -> LabelPlacer<'a> {
    let mut named: Vec<&RequiredLabel> = required.iter().collect();
    let mut numbered = Vec::new();
    loop {
        let mut placer = empty.clone();
        key::place(&mut placer, &numbered);

        let numbered_before = numbered.len();
        numbered.extend(named.extract_if(.., |required| {
            !placer.place_beside(&required.label, required.symbol, Effort::AnyLeader)
        }));
        if numbered.len() == numbered_before {
            return placer;
        }
    }
}
