//! What the project and the styles share: the head of their XML, and how QGIS quotes text.

/// The oldest version of QGIS that the files are written for.
pub(super) const VERSION: &str = "3.22.0";
pub(super) const DOCTYPE: &str = "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>";

/// A text in a QGIS expression.
pub(super) fn expression_literal(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '\\' => escaped += "\\\\",
            '\'' => escaped += "''",
            _ if character.is_control() => {
                escaped += &format!("' || char({}) || '", u32::from(character));
            }
            _ => escaped.push(character),
        }
    }
    format!("('{escaped}')")
}

/// A text in the SQL that filters a layer's source.
///
/// QGIS cuts the source at each bar and tidies it as a path, so text with a bar or a slash is spelt
/// in hexadecimal.
pub(super) fn sql_literal(text: &str) -> String {
    if text.contains(|c: char| matches!(c, '|' | '/' | '\\') || c.is_control()) {
        let hexadecimal: String = text.bytes().map(|byte| format!("{byte:02x}")).collect();
        format!("CAST(X'{hexadecimal}' AS TEXT)")
    } else {
        format!("'{}'", text.replace('\'', "''"))
    }
}

/// QGIS evaluates whatever stands between `[%` and `%]` in a legend. An invisible joiner keeps it
/// as text.
pub(super) fn legend_text(text: &str) -> String {
    text.replace("[%", "[\u{2060}%")
}
