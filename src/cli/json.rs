//! What the commands need to answer `--json`.

use serde_json::Value;

/// Indented, and with a line break at the end.
pub(super) fn pretty_json(value: &Value) -> String {
    format!("{value:#}\n")
}

/// The members of one JSON object, followed by those of another.
pub(super) fn merge_objects(mut first: Value, second: Value) -> Value {
    if let Value::Object(members) = &mut first
        && let Value::Object(more) = second
    {
        members.extend(more);
    }
    first
}
