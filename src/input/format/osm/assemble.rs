//! Makes lines and polygons of ways and relations, whose nodes may stand anywhere in the file.

use std::iter;
use std::path::Path;

use geo::Contains;
use rustc_hash::FxHashMap;

use super::element::{Element, ElementType, Member, OsmId, WayNode};
use super::parse::for_each_element;
use crate::base::log::Fault;
use crate::geometry::Point;
use crate::input::coordinates::shape::Shape;

/// The nodes and member ways that some elements are made of.
pub(super) struct Assembler {
    /// Sorted.
    node_ids: Vec<OsmId>,
    /// For each of those. `None` if the file lacks it.
    positions: Vec<Option<Point>>,
    /// The nodes of each way of a relation. Empty if the file lacks the way.
    member_ways: FxHashMap<OsmId, Vec<WayNode>>,
}

impl Assembler {
    /// `member_ids` are the ways of the wanted relations. The file is read once for its ways and
    /// once for their nodes. Only what is needed is kept, so a state's extract fits in memory.
    pub(super) fn read(
        path: &Path,
        member_ids: &[OsmId],
        is_wanted: impl Fn(&Element<'_>) -> bool,
    ) -> Result<Self, Fault> {
        let mut member_ways: FxHashMap<OsmId, Vec<WayNode>> =
            member_ids.iter().map(|id| (*id, Vec::new())).collect();
        let mut node_ids = Vec::new();
        for_each_element(path, |way| {
            if way.kind != ElementType::Way {
                return;
            }
            let member_nodes = member_ways.get_mut(&way.id);
            if member_nodes.is_some() || is_wanted(way) {
                let to_look_up = way.nodes.iter().filter(|node| node.position.is_none());
                node_ids.extend(to_look_up.map(|node| node.id));
            }
            if let Some(nodes) = member_nodes
                && nodes.is_empty()
            {
                nodes.clone_from(&way.nodes);
            }
        })?;
        node_ids.sort_unstable();
        node_ids.dedup();

        Ok(Self {
            positions: read_positions(path, &node_ids)?,
            node_ids,
            member_ways,
        })
    }

    fn position_of(&self, node: &WayNode) -> Option<Point> {
        node.position
            .or_else(|| self.positions[self.node_ids.binary_search(&node.id).ok()?])
    }

    fn nodes_of<'a>(&'a self, member: &'a Member) -> &'a [WayNode] {
        if !member.nodes.is_empty() {
            return &member.nodes;
        }
        self.member_ways
            .get(&member.way_id)
            .map_or(&[], Vec::as_slice)
    }

    /// The positions of those nodes that the file has.
    fn vertices(&self, nodes: &[WayNode]) -> Vec<Point> {
        nodes
            .iter()
            .filter_map(|node| self.position_of(node))
            .collect()
    }

    /// Whether the file has some of an element's nodes, but not all. That happens at the edge of
    /// an extract.
    pub(super) fn is_incomplete(&self, element: &Element<'_>) -> bool {
        let member_ways = || element.members.iter().map(|member| self.nodes_of(member));
        let nodes = || element.nodes.iter().chain(member_ways().flatten());
        let is_known = |node: &WayNode| self.position_of(node).is_some();

        let lacks_member = member_ways().any(<[WayNode]>::is_empty);
        nodes().any(is_known) && (lacks_member || !nodes().all(is_known))
    }

    /// `is_area` says whether a way is a polygon. Without any nodes, the shape is the element's
    /// own position.
    pub(super) fn shape(&self, element: &Element<'_>, is_area: bool) -> Shape {
        let mut shape = Shape::default();
        match element.kind {
            ElementType::Node => {}
            ElementType::Way if is_area => shape.add_polygon(vec![self.vertices(&element.nodes)]),
            ElementType::Way => {
                // A line breaks off where the file lacks a node.
                for run in element.nodes.split(|node| self.position_of(node).is_none()) {
                    shape.add_line(self.vertices(run));
                }
            }
            ElementType::Relation => self.add_multipolygon(&element.members, &mut shape),
        }

        if shape.is_empty()
            && let Some(position) = element.position
        {
            shape.points.push(position);
        }
        shape
    }

    /// Each hole goes to the first outer ring that holds any of its vertices.
    fn add_multipolygon(&self, members: &[Member], shape: &mut Shape) {
        let mut holes = self.rings(members.iter().filter(|member| member.is_inner));
        for outer in self.rings(members.iter().filter(|member| !member.is_inner)) {
            let polygon = geo::Polygon::new(geo::LineString(outer.clone()), Vec::new());
            let own_holes = holes.extract_if(.., |hole| hole.iter().any(|at| polygon.contains(at)));
            shape.add_polygon(iter::once(outer).chain(own_holes).collect());
        }
    }

    fn rings<'a>(&self, members: impl Iterator<Item = &'a Member>) -> Vec<Vec<Point>> {
        let ways = members.map(|member| self.vertices(self.nodes_of(member)));
        join_into_rings(ways.filter(|way| way.len() > 1).collect())
    }
}

/// The position of each of some nodes, whose IDs are sorted.
fn read_positions(path: &Path, node_ids: &[OsmId]) -> Result<Vec<Option<Point>>, Fault> {
    let mut positions = vec![None; node_ids.len()];
    for_each_element(path, |node| {
        if node.kind == ElementType::Node
            && node.position.is_some()
            && let Ok(index) = node_ids.binary_search(&node.id)
        {
            positions[index] = node.position;
        }
    })?;
    Ok(positions)
}

/// Joins ways end to end until each run closes, or nothing goes on from it.
fn join_into_rings(mut ways: Vec<Vec<Point>>) -> Vec<Vec<Point>> {
    let mut rings = Vec::new();
    while let Some(mut ring) = ways.pop() {
        while ring.first() != ring.last() {
            let continues_ring =
                |way: &Vec<Point>| way.first() == ring.last() || way.last() == ring.last();
            let Some(index) = ways.iter().position(continues_ring) else {
                break;
            };
            let mut next = ways.swap_remove(index);
            if next.first() != ring.last() {
                next.reverse();
            }
            ring.extend(&next[1..]);
        }
        rings.push(ring);
    }
    rings
}
