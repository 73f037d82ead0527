//! OpenStreetMap tags that ogr2ogr and QGIS have packed into one column, `other_tags`.

/// The value of one tag in a list such as `"tunnel"=>"yes","layer"=>"-1"`, or in a JSON object.
pub(crate) fn packed_tag(list: &str, key: &str) -> Option<String> {
    if list.starts_with('{') {
        let object: serde_json::Value = serde_json::from_str(list).ok()?;
        return Some(object.get(key)?.as_str()?.to_owned());
    }

    let (_, after_key) = list.split_once(&format!("\"{key}\"=>\""))?;
    let mut value = String::new();
    let mut characters = after_key.chars();
    while let Some(character) = characters.next() {
        match character {
            '"' => break,
            '\\' => value.extend(characters.next()),
            _ => value.push(character),
        }
    }
    Some(value)
}
