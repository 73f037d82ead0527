//! The nodes, ways and relations of an OpenStreetMap file, in XML or PBF.

use std::borrow::Cow;
use std::io::BufReader;
use std::path::Path;

use crate::base::log::Fault;
use crate::geometry::{Point, point};
use crate::input::format::unreadable::damaged;
use crate::input::format::vsi;
use crate::input::format::xml::{self, Event, Tag};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ElementType {
    Node,
    Way,
    Relation,
}

/// A node of a way. Overpass's `out geom` gives its place here; otherwise it is looked up by its ID.
#[derive(Clone, Copy)]
pub(super) struct WayNode {
    pub id: i64,
    pub at: Option<Point>,
}

/// A way of a relation.
pub(super) struct Member {
    pub way: i64,
    pub is_inner: bool,
    /// Empty unless Overpass gives them here.
    pub nodes: Vec<WayNode>,
}

pub(super) struct Element<'a> {
    pub kind: ElementType,
    pub id: i64,
    pub tags: Vec<(Cow<'a, str>, Cow<'a, str>)>,
    /// The place of a node, or the centre that Overpass's `out center` gives to anything else.
    pub at: Option<Point>,
    pub nodes: Vec<WayNode>,
    pub members: Vec<Member>,
}

impl<'a> Element<'a> {
    fn new(kind: ElementType, id: i64, tags: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let tags = tags
            .map(|(key, value)| (key.into(), value.into()))
            .collect();
        Self {
            kind,
            id,
            tags,
            at: None,
            nodes: Vec::new(),
            members: Vec::new(),
        }
    }

    pub(super) fn tag(&self, key: &str) -> Option<&str> {
        self.tags
            .iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(key))
            .map(|(_, value)| &**value)
    }
}

pub(crate) fn is_pbf(head: &[u8]) -> bool {
    head.get(6..15) == Some(b"OSMHeader")
}

/// Calls `each` with every element, in the file's order. Returns the error that a server left in the file, if any.
pub(super) fn each_element(
    path: &Path,
    each: impl FnMut(&Element<'_>),
) -> Result<Option<String>, Fault> {
    let file = BufReader::with_capacity(1 << 16, vsi::File::open(path)?);
    if is_pbf(&vsi::head(path)) {
        from_pbf(file, each).map(|()| None)
    } else {
        from_xml(file, each)
    }
}

fn from_pbf(file: BufReader<vsi::File>, mut each: impl FnMut(&Element<'_>)) -> Result<(), Fault> {
    let degrees = |lon: i64, lat: i64| Some(point(lon as f64 / 1e9, lat as f64 / 1e9));
    let read = osmpbf::ElementReader::new(file).for_each(|element| {
        each(&match &element {
            osmpbf::Element::Node(node) => Element {
                at: degrees(node.nano_lon(), node.nano_lat()),
                ..Element::new(ElementType::Node, node.id(), node.tags())
            },
            osmpbf::Element::DenseNode(node) => Element {
                at: degrees(node.nano_lon(), node.nano_lat()),
                ..Element::new(ElementType::Node, node.id(), node.tags())
            },
            osmpbf::Element::Way(way) => {
                let mut places = way
                    .node_locations()
                    .map(|at| degrees(at.nano_lon(), at.nano_lat()));
                let nodes = way
                    .refs()
                    .map(|id| WayNode {
                        id,
                        at: places.next().flatten(),
                    })
                    .collect();
                Element {
                    nodes,
                    ..Element::new(ElementType::Way, way.id(), way.tags())
                }
            }
            osmpbf::Element::Relation(relation) => {
                let ways = relation
                    .members()
                    .filter(|member| member.member_type == osmpbf::RelMemberType::Way);
                let member = |way: osmpbf::RelMember<'_>| Member {
                    way: way.member_id,
                    is_inner: way.role().is_ok_and(|role| role == "inner"),
                    nodes: Vec::new(),
                };
                let members = ways.map(member).collect();
                Element {
                    members,
                    ..Element::new(ElementType::Relation, relation.id(), relation.tags())
                }
            }
        });
    });
    read.map_err(damaged)
}

fn place(tag: &Tag<'_>) -> Option<Point> {
    Some(point(tag.number("lon")?, tag.number("lat")?))
}

/// `None` for an element that an editor has deleted.
fn begin(kind: ElementType, tag: &Tag<'_>) -> Option<Element<'static>> {
    let is = |name: &str, value: &str| tag.attribute(name).is_some_and(|own| own == value);
    let element = Element {
        at: place(tag),
        ..Element::new(kind, tag.number("id")?, std::iter::empty())
    };
    (!is("action", "delete") && !is("visible", "false")).then_some(element)
}

fn add_child(element: &mut Element<'_>, tag: &Tag<'_>) {
    match tag.name() {
        "tag" => element.tags.extend(
            tag.attribute("k")
                .zip(tag.attribute("v"))
                .map(|(k, v)| (k.into(), v.into())),
        ),
        "center" => element.at = place(tag),
        "nd" => {
            let nodes = element
                .members
                .last_mut()
                .map_or(&mut element.nodes, |member| &mut member.nodes);
            nodes.push(WayNode {
                id: tag.number("ref").unwrap_or(0),
                at: place(tag),
            });
        }
        "member" if tag.attribute("type").is_some_and(|kind| kind == "way") => {
            element.members.push(Member {
                way: tag.number("ref").unwrap_or(0),
                is_inner: tag.attribute("role").is_some_and(|role| role == "inner"),
                nodes: Vec::new(),
            })
        }
        _ => {}
    }
}

fn from_xml(
    file: BufReader<vsi::File>,
    mut each: impl FnMut(&Element<'_>),
) -> Result<Option<String>, Fault> {
    let mut current = None;
    let mut text = String::new();
    let mut remark = None;
    xml::walk(file, |event| {
        match event {
            Event::Open(tag) => {
                text.clear();
                match (tag.name(), &mut current) {
                    ("node", _) => current = begin(ElementType::Node, &tag),
                    ("way", _) => current = begin(ElementType::Way, &tag),
                    ("relation", _) => current = begin(ElementType::Relation, &tag),
                    (_, Some(element)) => add_child(element, &tag),
                    (_, None) => {}
                }
            }
            Event::Text(piece) => text.push_str(piece),
            Event::Close("node" | "way" | "relation") => current.take().iter().for_each(&mut each),
            Event::Close("remark" | "error") => remark = Some(text.trim().to_owned()),
            Event::Close(_) => {}
        }
        Ok(())
    })?;
    Ok(remark)
}
