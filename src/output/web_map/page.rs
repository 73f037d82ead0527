//! Puts the text, the data and the viewer into one page of HTML.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha256};

use super::{MapData, WebMap};
use crate::output::text::escape_xml;
use crate::report::document::LANGUAGE;
use crate::report::summary;

const STYLE: &str = include_str!("viewer/style.css");
/// The body of a page that has a map, with a `{{slot}}` for each part of the text.
const CONTROLS: &str = include_str!("viewer/controls.html");
/// Each comes after those that it imports. They share one scope in the page.
const MODULES: [&str; 15] = [
    include_str!("viewer/dom.js"),
    include_str!("viewer/wording.js"),
    include_str!("viewer/shapes.js"),
    include_str!("viewer/view.js"),
    include_str!("viewer/study.js"),
    include_str!("viewer/styles.js"),
    include_str!("viewer/pen.js"),
    include_str!("viewer/labels.js"),
    include_str!("viewer/pictures.js"),
    include_str!("viewer/painter.js"),
    include_str!("viewer/gestures.js"),
    include_str!("viewer/search.js"),
    include_str!("viewer/details.js"),
    include_str!("viewer/legend.js"),
    include_str!("viewer/main.js"),
];

/// The words of the page, which can be read without its script.
pub(super) struct Text<'a> {
    title: &'a str,
    date: &'a str,
    summary: Vec<String>,
    /// Of the data. The names of the study's files are not for the public.
    credits: Vec<&'a str>,
    /// What the page does not show, and why.
    pub notices: Vec<String>,
}

impl<'a> Text<'a> {
    pub(super) fn new(map: WebMap<'a>) -> Self {
        let inputs = map.results.inputs().into_iter();
        let of_inputs = inputs.filter_map(|named| named.input.credit.as_deref());
        let of_tiles = map.settings.tiles.as_ref().map(|tiles| &*tiles.credit);
        let of_base_map = map.backdrop.base_map.credit.as_deref();

        let mut credits = Vec::new();
        for credit in of_tiles.into_iter().chain(of_base_map).chain(of_inputs) {
            if !credits.contains(&credit) {
                credits.push(credit);
            }
        }
        Self {
            title: match map.results.title().trim() {
                "" => "Railroad noise",
                title => title,
            },
            date: map.date,
            summary: summary::paragraphs(map.results),
            credits,
            notices: Vec::new(),
        }
    }

    fn about(&self) -> String {
        let version = env!("CARGO_PKG_VERSION");
        let origin = format!("Calculated with railnoise {version}. {}.", self.date);
        paragraphs(&self.summary, "") + &paragraphs(&[origin], "")
    }

    fn notices(&self) -> String {
        paragraphs(&self.notices, r#" class="notice""#)
    }
}

fn paragraphs(texts: &[String], attributes: &str) -> String {
    let paragraph = |text: &String| format!("<p{attributes}>{}</p>\n", escape_xml(text));
    texts.iter().map(paragraph).collect()
}

pub(super) fn with_map(text: &Text<'_>, data: &MapData<'_>) -> serde_json::Result<String> {
    let script = bundle(&MODULES);
    // Nothing but a "<" can end the element early, and JSON has one only within a string.
    let json = serde_json::to_string(data)?.replace('<', r"\u003c");

    let tile_source = match data.tiles {
        Some(tiles) if tiles.url.starts_with("https:") => " https:",
        Some(_) => " http:",
        None => "",
    };
    let allowed = format!("; script-src {}; img-src data:{tile_source}", hash(&script));

    let controls = fill(CONTROLS, |slot| match slot {
        "about" => text.about(),
        "notices" => text.notices(),
        "credits" => escape_xml(&text.credits.join("; ")),
        _ => unreachable!("controls.html has no other slot"),
    });
    let body = format!(
        "{controls}<script type=\"application/json\" id=\"data\">{json}</script>\n\
         <script type=\"module\">{script}</script>\n"
    );
    Ok(page(text.title, &allowed, &body))
}

pub(super) fn without_map(text: &Text<'_>) -> String {
    let body = format!(
        "<main class=\"plain\">\n{}{}</main>\n",
        text.notices(),
        text.about()
    );
    page(text.title, "; img-src data:", &body)
}

/// The browser is told to load nothing but what `allowed` adds, and to run no other script.
fn page(title: &str, allowed: &str, body: &str) -> String {
    let title = escape_xml(title);
    let style_hash = hash(STYLE);
    format!(
        r#"<!doctype html>
<html lang="{LANGUAGE}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src {style_hash}{allowed}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>{STYLE}</style>
</head>
<body>
<header><h1>{title}</h1></header>
{body}</body>
</html>
"#
    )
}

/// As a content security policy names a script or a style. A browser reads any line end as "\n".
fn hash(source: &str) -> String {
    let digest = Sha256::digest(source.replace("\r\n", "\n"));
    format!("'sha256-{}'", STANDARD.encode(digest))
}

/// Replaces each `{{slot}}`, in one pass, so that no text of the user's is taken for a slot.
fn fill(template: &str, content: impl Fn(&str) -> String) -> String {
    let fill_part = |part: &str| match part.split_once("}}") {
        Some((slot, rest)) => content(slot) + rest,
        None => part.to_owned(),
    };
    template.split("{{").map(fill_part).collect()
}

/// One script from several modules, without their imports. A page on disk may load no other file.
fn bundle(modules: &[&str]) -> String {
    let mut script = String::new();
    let mut is_in_import = false;
    for line in modules.iter().flat_map(|module| module.lines()) {
        if is_in_import || line.starts_with("import ") {
            is_in_import = !line.ends_with(';');
        } else {
            script += line.strip_prefix("export ").unwrap_or(line);
            script.push('\n');
        }
    }
    script
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modules_are_joined_without_their_imports() {
        let modules = [
            "export const a = 1;",
            "import {\n  a,\n} from \"./a.js\";\nf(a);",
        ];
        assert_eq!(bundle(&modules), "const a = 1;\nf(a);\n");
    }

    #[test]
    fn what_fills_a_slot_is_not_searched_for_more() {
        let filled = fill("<{{a}}|{{b}}>", |slot| format!("{{{{b}}}}{slot}"));
        assert_eq!(filled, "<{{b}}a|{{b}}b>");
    }
}
