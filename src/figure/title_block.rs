//! The title block of a figure: what it shows, for which study, from what data and when.

use super::drawing::{Align, Drawing};
use super::font::Font;
use crate::geometry::bounds::Bounds;
use crate::geometry::point;
use crate::report::Results;
use crate::report::record::VERSION;

const HEADING_FONT: Font = Font::bold(10.0);
const SUBTITLE_FONT: Font = Font::regular(8.0);
const SMALL_PRINT_FONT: Font = Font::regular(5.5);
/// Above each of the three main lines.
const LINE_GAP: f64 = 2.0;
/// Added above the small print.
const SMALL_PRINT_GAP: f64 = 1.0;
const MOST_CREDIT_LINES: usize = 2;

/// The part of a title block that differs from figure to figure.
pub(crate) struct Caption {
    pub title: String,
    pub subtitle: String,
}

/// What the title blocks of all figures have in common.
pub(crate) struct TitleBlock<'a> {
    study_title: &'a str,
    credits: String,
    /// The date, and the version of the program.
    imprint: String,
}

impl<'a> TitleBlock<'a> {
    pub(crate) fn new(results: Results<'a>, date: &str) -> Self {
        Self {
            study_title: results.title(),
            credits: data_credits(results),
            imprint: format!("{date}. Drawn with railnoise {VERSION}."),
        }
    }

    pub(crate) fn draw(&self, page: &mut Drawing, frame: Bounds, number: &str, caption: &Caption) {
        let left = frame.min.x;
        let width = frame.size().x;
        let heading = format!("Figure {number}. {}", caption.title);

        let mut top = frame.min.y - LINE_GAP;
        for (text, font) in [
            (heading.as_str(), HEADING_FONT),
            (caption.subtitle.as_str(), SUBTITLE_FONT),
            (self.study_title, SUBTITLE_FONT),
        ] {
            // A line keeps its baseline when its type is shrunk.
            let anchor = point(left, top + font.size);
            let fitted = font.shrink_to_fit(text, width);
            page.text(&fitted.text, anchor, fitted.font, Align::Left);
            top += font.size + LINE_GAP;
        }

        let mut small_print = SMALL_PRINT_FONT.wrap_within(&self.credits, width, MOST_CREDIT_LINES);
        small_print.extend(SMALL_PRINT_FONT.wrap_within(&self.imprint, width, 1));
        let anchor = point(left, top + SMALL_PRINT_GAP);
        page.paragraph(&small_print, anchor, SMALL_PRINT_FONT, Align::Left);
    }
}

/// The credit of each input that has one, and then the names of the files of the others.
fn data_credits(results: Results<'_>) -> String {
    let study_inputs = results.inputs();
    let inputs = study_inputs.iter().map(|used| used.input);

    let given = inputs.clone().filter_map(|input| input.credit.as_deref());
    let file_names = inputs
        .filter(|input| input.credit.is_none())
        .flat_map(|input| &input.files)
        .map(|path| path.rsplit(['/', '\\']).next().unwrap_or(path));

    let mut credits = Vec::new();
    for credit in given.chain(file_names) {
        if !credits.contains(&credit) {
            credits.push(credit);
        }
    }
    format!("Data: {}", credits.join("; "))
}
