//! Makes lines and polygons of ways and relations, whose nodes may stand anywhere in the file.

use std::path::Path;

use geo::Contains;
use rustc_hash::FxHashMap;

use super::element::{Element, ElementType, Member, WayNode, each_element};
use crate::base::log::Fault;
use crate::geometry::Point;
use crate::input::coordinates::shape::Shape;

/// The nodes and member ways that some elements are made of.
pub(super) struct Parts {
    /// Sorted.
    node_ids: Vec<i64>,
    /// For each of those. `None` if the file lacks it.
    places: Vec<Option<Point>>,
    member_ways: FxHashMap<i64, Vec<WayNode>>,
}

impl Parts {
    /// `members` are the ways of the wanted relations. Only what is needed is kept, so a state's extract fits in memory.
    pub(super) fn read(
        path: &Path,
        members: &[i64],
        is_wanted: impl Fn(&Element<'_>) -> bool,
    ) -> Result<Self, Fault> {
        let mut member_ways: FxHashMap<i64, Vec<WayNode>> =
            members.iter().map(|way| (*way, Vec::new())).collect();
        let mut node_ids = Vec::new();
        each_element(path, |way| {
            if way.kind != ElementType::Way {
                return;
            }
            let member = member_ways.get_mut(&way.id);
            if member.is_some() || is_wanted(way) {
                node_ids.extend(
                    way.nodes
                        .iter()
                        .filter(|node| node.at.is_none())
                        .map(|node| node.id),
                );
            }
            if let Some(nodes) = member.filter(|nodes| nodes.is_empty()) {
                nodes.clone_from(&way.nodes);
            }
        })?;
        node_ids.sort_unstable();
        node_ids.dedup();
        let mut places = vec![None; node_ids.len()];
        each_element(path, |node| {
            if let (ElementType::Node, Some(at)) = (node.kind, node.at)
                && let Ok(position) = node_ids.binary_search(&node.id)
            {
                places[position] = Some(at);
            }
        })?;
        Ok(Self {
            node_ids,
            places,
            member_ways,
        })
    }

    fn place(&self, node: &WayNode) -> Option<Point> {
        node.at
            .or_else(|| self.places[self.node_ids.binary_search(&node.id).ok()?])
    }

    fn nodes_of<'a>(&'a self, member: &'a Member) -> &'a [WayNode] {
        if member.nodes.is_empty() {
            self.member_ways.get(&member.way).map_or(&[], Vec::as_slice)
        } else {
            &member.nodes
        }
    }

    fn points(&self, nodes: &[WayNode]) -> Vec<Point> {
        nodes.iter().filter_map(|node| self.place(node)).collect()
    }

    /// Whether the file has some of an element's nodes, but not all. That happens at the edge of an extract.
    pub(super) fn is_incomplete(&self, element: &Element<'_>) -> bool {
        let member_nodes = element
            .members
            .iter()
            .flat_map(|member| self.nodes_of(member));
        let mut known = element
            .nodes
            .iter()
            .chain(member_nodes)
            .map(|node| self.place(node).is_some());
        let lacks_member = element
            .members
            .iter()
            .any(|member| self.nodes_of(member).is_empty());
        known.clone().any(|is_known| is_known) && (lacks_member || known.any(|is_known| !is_known))
    }

    /// `is_area` says whether a closed way is a polygon.
    pub(super) fn shape(&self, element: &Element<'_>, is_area: bool) -> Shape {
        let mut shape = Shape::default();
        match element.kind {
            ElementType::Node => {}
            ElementType::Way if is_area => shape.add_polygon(vec![self.points(&element.nodes)]),
            ElementType::Way => {
                for run in element.nodes.split(|node| self.place(node).is_none()) {
                    shape.add_line(self.points(run));
                }
            }
            ElementType::Relation => self.add_multipolygon(&element.members, &mut shape),
        }
        if shape.is_empty() {
            shape.points.extend(element.at);
        }
        shape
    }

    fn add_multipolygon(&self, members: &[Member], shape: &mut Shape) {
        let rings = |is_inner: bool| {
            let ways = members.iter().filter(|member| member.is_inner == is_inner);
            joined(
                ways.map(|member| self.points(self.nodes_of(member)))
                    .filter(|way| way.len() > 1)
                    .collect(),
            )
        };
        let mut holes = rings(true);
        for outer in rings(false) {
            let inside = geo::Polygon::new(geo::LineString(outer.clone()), Vec::new());
            let own = holes.extract_if(.., |hole| hole.iter().any(|at| inside.contains(at)));
            shape.add_polygon(std::iter::once(outer).chain(own).collect());
        }
    }
}

/// Joins ways end to end until each run closes, or nothing goes on from it.
fn joined(mut ways: Vec<Vec<Point>>) -> Vec<Vec<Point>> {
    let mut rings = Vec::new();
    while let Some(mut ring) = ways.pop() {
        while ring.first() != ring.last() {
            let goes_on =
                |way: &Vec<Point>| way.first() == ring.last() || way.last() == ring.last();
            let Some(position) = ways.iter().position(goes_on) else {
                break;
            };
            let mut next = ways.swap_remove(position);
            if next.first() != ring.last() {
                next.reverse();
            }
            ring.extend(&next[1..]);
        }
        rings.push(ring);
    }
    rings
}
