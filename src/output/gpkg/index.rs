//! Builds a layer's spatial index in bulk, by writing the nodes of SQLite's R-tree itself.
//!
//! Inserting boxes one by one takes several times as long as writing the layer. The layout of a
//! node is part of SQLite's file format: two bytes of depth and two of count, then for each entry
//! an ID and four floats, big-endian.

use rusqlite::{Connection, Result, params, params_from_iter};

use super::blob::IndexKey;
use crate::geometry::bounds::Bounds;

/// Features are sorted and packed in batches of this many, which bounds the memory.
const FEATURES_PER_BATCH: usize = 1 << 20;
const NODE_HEADER_BYTES: usize = 4;
const ENTRY_BYTES: usize = 24;
/// SQLite looks for the root under this ID.
const ROOT_ID: i64 = 1;
/// The depth of a node counts the levels of nodes below it.
const LEAF_DEPTH: u16 = 0;
const LINKS_PER_INSERT: usize = 64;

/// A box in single precision, as the R-tree stores it.
#[derive(Clone, Copy)]
struct Envelope {
    west: f32,
    east: f32,
    south: f32,
    north: f32,
}

impl Envelope {
    /// Rounds outwards, so that the box still holds its feature.
    fn around(Bounds { min, max }: Bounds) -> Self {
        Self {
            west: (min.x as f32).next_down(),
            east: (max.x as f32).next_up(),
            south: (min.y as f32).next_down(),
            north: (max.y as f32).next_up(),
        }
    }

    fn union(self, other: Self) -> Self {
        Self {
            west: self.west.min(other.west),
            east: self.east.max(other.east),
            south: self.south.min(other.south),
            north: self.north.max(other.north),
        }
    }

    fn to_be_bytes(self) -> [[u8; 4]; 4] {
        [self.west, self.east, self.south, self.north].map(f32::to_be_bytes)
    }
}

/// What a node holds for each of its children, which are features or other nodes.
#[derive(Clone, Copy)]
struct Entry {
    hilbert_position: u64,
    id: i64,
    envelope: Envelope,
}

impl Entry {
    /// The entry of the node that holds some children. It sorts where the middle one does.
    fn enclosing(id: i64, children: &[Self]) -> Self {
        let middle = children[children.len() / 2];
        let envelopes = children.iter().map(|child| child.envelope);
        Self {
            hilbert_position: middle.hilbert_position,
            id,
            envelope: envelopes.fold(middle.envelope, Envelope::union),
        }
    }
}

/// Says which node holds a feature or another node.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ParentLink {
    child: i64,
    parent: i64,
}

/// The R-tree of one layer while it is built: features are added, and [`finish`](Self::finish)
/// writes the nodes above them.
pub(super) struct SpatialIndex<'a> {
    connection: &'a Connection,
    /// The virtual table. SQLite keeps its content in tables whose names start with this one.
    table: String,
    node_bytes: usize,
    /// The features that are in no leaf yet.
    pending_features: Vec<Entry>,
    /// The leaves that have been written.
    leaves: Vec<Entry>,
    last_node_id: i64,
    bounds: Bounds,
}

impl<'a> SpatialIndex<'a> {
    /// Creates the empty index of a layer.
    pub(super) fn create(connection: &'a Connection, layer: &str) -> Result<Self> {
        let table = format!("rtree_{layer}_geom");
        connection.execute_batch(&format!(
            "CREATE VIRTUAL TABLE \"{table}\" USING rtree(id, minx, maxx, miny, maxy)"
        ))?;

        // SQLite chooses the size of a node, and has just written an empty root.
        let sql = format!("SELECT length(data) FROM \"{table}_node\"");
        let node_bytes = connection.query_row(&sql, [], |row| row.get(0))?;

        Ok(Self {
            connection,
            table,
            node_bytes,
            pending_features: Vec::new(),
            leaves: Vec::new(),
            last_node_id: ROOT_ID,
            bounds: Bounds::EMPTY,
        })
    }

    /// The bounds of all the features so far.
    pub(super) fn bounds(&self) -> Bounds {
        self.bounds
    }

    pub(super) fn add(&mut self, feature_id: i64, key: IndexKey) -> Result<()> {
        if self.pending_features.len() == FEATURES_PER_BATCH {
            self.write_leaves()?;
        }

        self.pending_features.push(Entry {
            hilbert_position: key.hilbert_position,
            id: feature_id,
            envelope: Envelope::around(key.bounds),
        });
        self.bounds = self.bounds.with(key.bounds);
        Ok(())
    }

    /// Writes the rest of the tree, level by level up to the root.
    pub(super) fn finish(mut self) -> Result<()> {
        if self.leaves.is_empty() && self.pending_features.len() <= self.node_capacity() {
            let features = std::mem::take(&mut self.pending_features);
            return self.write_root(features, LEAF_DEPTH);
        }

        self.write_leaves()?;
        let mut entries = std::mem::take(&mut self.leaves);
        let mut depth = LEAF_DEPTH + 1;
        while entries.len() > self.node_capacity() {
            entries = self.write_level(entries, depth)?;
            depth += 1;
        }
        self.write_root(entries, depth)
    }

    /// How many entries a node holds.
    fn node_capacity(&self) -> usize {
        (self.node_bytes - NODE_HEADER_BYTES) / ENTRY_BYTES
    }

    fn write_leaves(&mut self) -> Result<()> {
        let features = std::mem::take(&mut self.pending_features);
        let leaves = self.write_level(features, LEAF_DEPTH)?;
        self.leaves.extend(leaves);
        Ok(())
    }

    /// Packs entries into nodes along the Hilbert curve, and returns an entry for each node.
    fn write_level(&mut self, mut entries: Vec<Entry>, depth: u16) -> Result<Vec<Entry>> {
        entries.sort_by_key(|entry| entry.hilbert_position);

        // The entries are shared evenly, so that no node is left nearly empty.
        let node_count = entries.len().div_ceil(self.node_capacity());
        let first_child = |node: usize| node * entries.len() / node_count;

        let mut writer = NodeWriter::new(self, entries.len())?;
        let mut nodes = Vec::with_capacity(node_count);
        for node in 0..node_count {
            let children = &entries[first_child(node)..first_child(node + 1)];
            self.last_node_id += 1;
            // Only the root records its depth.
            writer.write_node(self.last_node_id, 0, children)?;
            nodes.push(Entry::enclosing(self.last_node_id, children));
        }

        self.write_links(writer.links, depth)?;
        Ok(nodes)
    }

    /// Replaces the empty root. `children` must fit in one node.
    fn write_root(&self, mut children: Vec<Entry>, depth: u16) -> Result<()> {
        if children.is_empty() {
            return Ok(());
        }
        children.sort_by_key(|entry| entry.hilbert_position);

        let mut writer = NodeWriter::new(self, children.len())?;
        writer.write_node(ROOT_ID, depth, &children)?;
        self.write_links(writer.links, depth)
    }

    /// Stores the links to the nodes of one depth from their children.
    fn write_links(&self, mut links: Vec<ParentLink>, depth: u16) -> Result<()> {
        let suffix = if depth == LEAF_DEPTH {
            "rowid"
        } else {
            "parent"
        };

        links.sort();
        for chunk in links.chunks(LINKS_PER_INSERT) {
            let more_rows = ", (?, ?)".repeat(chunk.len() - 1);
            let sql = format!(
                "INSERT INTO \"{}_{suffix}\" VALUES (?, ?){more_rows}",
                self.table
            );
            let values = chunk.iter().flat_map(|link| [link.child, link.parent]);
            let mut insert = self.connection.prepare_cached(&sql)?;
            insert.execute(params_from_iter(values))?;
        }
        Ok(())
    }
}

/// Stores nodes, and collects the links to them from their children.
struct NodeWriter<'a> {
    insert: rusqlite::Statement<'a>,
    node_bytes: usize,
    buffer: Vec<u8>,
    links: Vec<ParentLink>,
}

impl<'a> NodeWriter<'a> {
    fn new(index: &SpatialIndex<'a>, child_count: usize) -> Result<Self> {
        let sql = format!(
            "INSERT OR REPLACE INTO \"{}_node\" VALUES (?, ?)",
            index.table
        );
        Ok(Self {
            insert: index.connection.prepare(&sql)?,
            node_bytes: index.node_bytes,
            buffer: Vec::new(),
            links: Vec::with_capacity(child_count),
        })
    }

    fn write_node(&mut self, id: i64, recorded_depth: u16, children: &[Entry]) -> Result<()> {
        let buffer = &mut self.buffer;
        buffer.clear();
        buffer.extend(recorded_depth.to_be_bytes());
        buffer.extend((children.len() as u16).to_be_bytes());

        for child in children {
            buffer.extend_from_slice(&child.id.to_be_bytes());
            buffer.extend_from_slice(child.envelope.to_be_bytes().as_flattened());
            self.links.push(ParentLink {
                child: child.id,
                parent: id,
            });
        }

        buffer.resize(self.node_bytes, 0);
        self.insert.execute(params![id, buffer.as_slice()])?;
        Ok(())
    }
}
