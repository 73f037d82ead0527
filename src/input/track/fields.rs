//! What is read from the track layer.

use crate::input::coordinates::shape::GeometryTypes;
use crate::input::format::Theme;
use crate::input::operations::OPERATION_FIELDS;
use crate::input::reader::Request;
use crate::input::table::field::{BEGIN, END, Field, ROUTE, SUB_SEGMENT, text};
use crate::study::settings::InputSettings;

static FIELDS: [Field; 7] = [
    ROUTE,
    SUB_SEGMENT,
    BEGIN,
    END,
    text("segment", "segment_no, segment_id"),
    text("tunnel", "; is_tunnel|in_tunnel")
        .unless_ambiguous()
        .ignoring_errors(),
    text("bridge", "; is_bridge|on_bridge")
        .unless_ambiguous()
        .ignoring_errors(),
];

/// The last, `bridge`, means something only with terrain.
pub(crate) fn track_fields(has_terrain: bool) -> &'static [Field] {
    &FIELDS[..FIELDS.len() - usize::from(!has_terrain)]
}

/// Asks for every row, since only the operations tell whether one without a line matters.
pub(super) fn track_request(input: &InputSettings, has_terrain: bool) -> Request<'_> {
    Request {
        shared_fields: &OPERATION_FIELDS,
        theme: Theme::Track,
        includes_unplaced_rows: true,
        ..Request::layer(input, track_fields(has_terrain), GeometryTypes::LINES)
    }
}
