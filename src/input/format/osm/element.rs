//! The nodes, ways and relations of OpenStreetMap.

use std::borrow::Cow;

use crate::geometry::Point;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ElementType {
    Node,
    Way,
    Relation,
}

impl ElementType {
    /// As in the address of an element on openstreetmap.org.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Node => "node",
            Self::Way => "way",
            Self::Relation => "relation",
        }
    }
}

/// OpenStreetMap's own number for an element. Each type of element is numbered apart.
pub(super) type OsmId = i64;

/// A node of a way.
#[derive(Clone, Copy)]
pub(super) struct WayNode {
    pub id: OsmId,
    /// Overpass's `out geom` gives it here. Otherwise it is looked up by the ID.
    pub position: Option<Point>,
}

/// A way of a relation.
pub(super) struct Member {
    pub way_id: OsmId,
    /// Whether it is part of a hole.
    pub is_inner: bool,
    /// Empty unless Overpass gives them here.
    pub nodes: Vec<WayNode>,
}

/// Such as `railway=rail`.
pub(super) struct OsmTag<'a> {
    pub key: Cow<'a, str>,
    pub value: Cow<'a, str>,
}

/// A node, a way or a relation. Positions are longitudes and latitudes, in degrees.
pub(super) struct Element<'a> {
    pub kind: ElementType,
    pub id: OsmId,
    pub tags: Vec<OsmTag<'a>>,
    /// That of a node, or the centre that Overpass's `out center` gives to anything else.
    pub position: Option<Point>,
    /// Of a way.
    pub nodes: Vec<WayNode>,
    /// Of a relation.
    pub members: Vec<Member>,
}

impl<'a> Element<'a> {
    /// An element without geometry. `tags` are keys and values.
    pub(super) fn new(
        kind: ElementType,
        id: OsmId,
        tags: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Self {
        let tags = tags.into_iter().map(|(key, value)| OsmTag {
            key: key.into(),
            value: value.into(),
        });
        Self {
            kind,
            id,
            tags: tags.collect(),
            position: None,
            nodes: Vec::new(),
            members: Vec::new(),
        }
    }

    /// Such as `way/123`.
    pub(super) fn name(&self) -> String {
        format!("{}/{}", self.kind.name(), self.id)
    }

    /// The value of a tag, whose key may be in any case.
    pub(super) fn tag(&self, key: &str) -> Option<&str> {
        let found = self
            .tags
            .iter()
            .find(|tag| tag.key.eq_ignore_ascii_case(key))?;
        Some(&found.value)
    }
}
