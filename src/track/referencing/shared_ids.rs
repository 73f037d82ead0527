//! Lines with one sub-segment ID, where the study shares trains among them.

use std::collections::BTreeMap;

use pathfinding::prelude::{bfs_reach, connected_components};
use typed_index_collections::TiVec;

use crate::study::ids::AlignmentId;
use crate::track::network::Network;
use crate::track::parallel::sections::Partners;

/// For each alignment, those that run beside it somewhere.
pub(super) type PartnersByLine = TiVec<AlignmentId, Vec<Partners>>;

pub(super) fn partners_by_line(network: &Network) -> PartnersByLine {
    let mut by_line: PartnersByLine = vec![Vec::new(); network.alignments().len()].into();
    for partners in network.side_by_side().partners() {
        by_line[partners.line].push(partners);
    }
    by_line
}

/// For each alignment, whether it runs against the longest of those that it shares with, directly
/// or through others. Trains that run one way on one line must run that way on them all.
pub(super) fn against_the_longest(network: &Network) -> TiVec<AlignmentId, bool> {
    let partners = partners_by_line(network);
    let length_ft = |id: &AlignmentId| network.alignment(*id).line.length();
    let mut longest_first: Vec<AlignmentId> = partners.keys().collect();
    longest_first.sort_by(|a, b| length_ft(b).total_cmp(&length_ft(a)));

    let mut is_against: TiVec<AlignmentId, Option<bool>> = vec![None; partners.len()].into();
    for longest in longest_first {
        if is_against[longest].is_some() {
            continue;
        }
        is_against[longest] = Some(false);
        let others = |line: &AlignmentId| partners[*line].iter().map(|pair| pair.other);
        for line in bfs_reach(longest, others) {
            let is_line_against = is_against[line] == Some(true);
            for pair in &partners[line] {
                is_against[pair.other].get_or_insert(is_line_against != pair.are_opposed);
            }
        }
    }
    is_against.iter().map(|flag| *flag == Some(true)).collect()
}

/// Sorts alignments into groups that touch or run side by side. The groups and their members are
/// in order. `touched` gives the alignments on which one ends.
pub(super) fn connected_groups(
    lines: &[AlignmentId],
    partners: &PartnersByLine,
    touched: impl Fn(AlignmentId) -> Vec<AlignmentId>,
) -> Vec<Vec<AlignmentId>> {
    let mut neighbours: BTreeMap<AlignmentId, Vec<AlignmentId>> = BTreeMap::new();
    for &line in lines {
        let beside = partners[line].iter().map(|pair| pair.other);
        for other in beside.chain(touched(line)).chain([line]) {
            neighbours.entry(line).or_default().push(other);
            neighbours.entry(other).or_default().push(line);
        }
    }

    let components = connected_components(lines, |line| neighbours[line].clone());
    let mut groups: Vec<Vec<AlignmentId>> = components.into_iter().map(Vec::from_iter).collect();
    for group in &mut groups {
        group.sort_unstable();
    }
    groups.sort_unstable();
    groups
}
