//! Reads the elements of an OpenStreetMap file, in XML or PBF.

use std::io::BufReader;
use std::path::Path;

use super::element::{Element, ElementType, Member, OsmTag, WayNode};
use crate::base::log::Fault;
use crate::geometry::{Point, point};
use crate::input::format::faults::damaged;
use crate::input::format::vsi;
use crate::input::format::xml::{self, Event, Tag};

const BUFFER_BYTES: usize = 1 << 16;
const NANODEGREES_PER_DEGREE: f64 = 1e9;

/// The first block of a PBF file names its type after six bytes of lengths.
pub(super) fn is_pbf(head: &[u8]) -> bool {
    head.get(6..15) == Some(b"OSMHeader")
}

/// Calls `visit` with every element, in the file's order. Returns the error that a server left in
/// the file, if any.
pub(super) fn for_each_element(
    path: &Path,
    mut visit: impl FnMut(&Element<'_>),
) -> Result<Option<String>, Fault> {
    let file = BufReader::with_capacity(BUFFER_BYTES, vsi::File::open(path)?);
    if !is_pbf(&vsi::head(path)) {
        return for_each_xml_element(file, visit);
    }
    osmpbf::ElementReader::new(file)
        .for_each(|element| visit(&element_from_pbf(&element)))
        .map_err(damaged)?;
    Ok(None)
}

fn element_from_pbf<'a>(element: &'a osmpbf::Element<'_>) -> Element<'a> {
    match element {
        osmpbf::Element::Node(node) => Element {
            position: Some(from_nanodegrees(node.nano_lon(), node.nano_lat())),
            ..Element::new(ElementType::Node, node.id(), node.tags())
        },
        osmpbf::Element::DenseNode(node) => Element {
            position: Some(from_nanodegrees(node.nano_lon(), node.nano_lat())),
            ..Element::new(ElementType::Node, node.id(), node.tags())
        },
        osmpbf::Element::Way(way) => Element {
            nodes: nodes_from_pbf(way),
            ..Element::new(ElementType::Way, way.id(), way.tags())
        },
        osmpbf::Element::Relation(relation) => Element {
            members: members_from_pbf(relation),
            ..Element::new(ElementType::Relation, relation.id(), relation.tags())
        },
    }
}

fn from_nanodegrees(longitude: i64, latitude: i64) -> Point {
    point(
        longitude as f64 / NANODEGREES_PER_DEGREE,
        latitude as f64 / NANODEGREES_PER_DEGREE,
    )
}

fn nodes_from_pbf(way: &osmpbf::Way<'_>) -> Vec<WayNode> {
    // Most files have none of these.
    let mut positions = way
        .node_locations()
        .map(|node| from_nanodegrees(node.nano_lon(), node.nano_lat()));
    let with_position = |id| WayNode {
        id,
        position: positions.next(),
    };
    way.refs().map(with_position).collect()
}

fn members_from_pbf(relation: &osmpbf::Relation<'_>) -> Vec<Member> {
    relation
        .members()
        .filter(|member| member.member_type == osmpbf::RelMemberType::Way)
        .map(|way| Member {
            way_id: way.member_id,
            is_inner: way.role().is_ok_and(|role| role == "inner"),
            nodes: Vec::new(),
        })
        .collect()
}

fn for_each_xml_element(
    file: BufReader<vsi::File>,
    mut visit: impl FnMut(&Element<'_>),
) -> Result<Option<String>, Fault> {
    let mut current = None;
    let mut text = String::new();
    let mut server_error = None;
    xml::for_each_event(file, |event| {
        match event {
            Event::Open(tag) => {
                text.clear();
                match (tag.name(), &mut current) {
                    ("node", _) => current = begin_element(ElementType::Node, &tag),
                    ("way", _) => current = begin_element(ElementType::Way, &tag),
                    ("relation", _) => current = begin_element(ElementType::Relation, &tag),
                    (_, Some(element)) => add_child(element, &tag),
                    (_, None) => {}
                }
            }
            Event::Text(piece) => text.push_str(piece),
            Event::Close("node" | "way" | "relation") => {
                if let Some(element) = current.take() {
                    visit(&element);
                }
            }
            Event::Close("remark" | "error") => server_error = Some(text.trim().to_owned()),
            Event::Close(_) => {}
        }
        Ok(())
    })?;
    Ok(server_error)
}

/// `None` for an element that an editor has deleted, or that has no ID.
fn begin_element(kind: ElementType, tag: &Tag<'_>) -> Option<Element<'static>> {
    if tag.attribute_is("action", "delete") || tag.attribute_is("visible", "false") {
        return None;
    }
    Some(Element {
        position: position_in(tag),
        ..Element::new(kind, tag.number("id")?, [])
    })
}

fn add_child(element: &mut Element<'_>, tag: &Tag<'_>) {
    match tag.name() {
        "tag" => {
            if let (Some(key), Some(value)) = (tag.attribute("k"), tag.attribute("v")) {
                element.tags.push(OsmTag {
                    key: key.into(),
                    value: value.into(),
                });
            }
        }
        "center" => element.position = position_in(tag),
        "nd" => {
            let node = WayNode {
                id: tag.number("ref").unwrap_or(0),
                position: position_in(tag),
            };
            match element.members.last_mut() {
                Some(member) => member.nodes.push(node),
                None => element.nodes.push(node),
            }
        }
        "member" if tag.attribute_is("type", "way") => element.members.push(Member {
            way_id: tag.number("ref").unwrap_or(0),
            is_inner: tag.attribute_is("role", "inner"),
            nodes: Vec::new(),
        }),
        _ => {}
    }
}

fn position_in(tag: &Tag<'_>) -> Option<Point> {
    Some(point(tag.number("lon")?, tag.number("lat")?))
}
