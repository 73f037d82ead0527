//! Builds a layer's spatial index in bulk, by writing the nodes of SQLite's R-tree itself.
//!
//! Inserting boxes one by one takes several times as long as writing the layer. The layout of a node is part of
//! SQLite's file format: two bytes of depth and two of count, then for each entry an ID and four floats, big-endian.

use rusqlite::{Connection, Result, params};

use super::blob::Extent;
use crate::geometry::bounds::Bounds;

/// Entries are sorted and packed in batches of this many, which bounds the memory.
const BATCH: usize = 1 << 20;
const ENTRY_BYTES: usize = 24;
const ROOT: i64 = 1;
const ROWS_AT_ONCE: usize = 64;

#[derive(Clone, Copy)]
struct Entry {
    position: u64,
    id: i64,
    /// West, east, south and north.
    sides: [f32; 4],
}

pub(crate) struct Index<'a> {
    connection: &'a Connection,
    table: String,
    node_bytes: usize,
    waiting: Vec<Entry>,
    leaves: Vec<Entry>,
    last_node: i64,
    pub bounds: Bounds,
}

impl<'a> Index<'a> {
    pub(crate) fn new(connection: &'a Connection, layer: &str) -> Result<Self> {
        let table = format!("rtree_{layer}_geom");
        connection.execute_batch(&format!(
            "CREATE VIRTUAL TABLE \"{table}\" USING rtree(id, minx, maxx, miny, maxy)"
        ))?;
        let node_bytes = connection.query_row(
            &format!("SELECT length(data) FROM \"{table}_node\""),
            [],
            |row| row.get(0),
        )?;
        Ok(Self {
            connection,
            table,
            node_bytes,
            waiting: Vec::new(),
            leaves: Vec::new(),
            last_node: ROOT,
            bounds: Bounds::EMPTY,
        })
    }

    fn fan(&self) -> usize {
        (self.node_bytes - 4) / ENTRY_BYTES
    }

    pub(crate) fn add(&mut self, id: i64, Extent { bounds, position }: Extent) -> Result<()> {
        if self.waiting.len() == BATCH {
            self.flush()?;
        }
        let (down, up) = (
            |side: f64| (side as f32).next_down(),
            |side: f64| (side as f32).next_up(),
        );
        self.waiting.push(Entry {
            position,
            id,
            sides: [
                down(bounds.min.x),
                up(bounds.max.x),
                down(bounds.min.y),
                up(bounds.max.y),
            ],
        });
        self.bounds = self.bounds.with(bounds);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let entries = std::mem::take(&mut self.waiting);
        let leaves = self.pack(entries, 0, false)?;
        self.leaves.extend(leaves);
        Ok(())
    }

    /// Writes the nodes that hold some entries, and returns an entry for each node.
    fn pack(&mut self, mut entries: Vec<Entry>, depth: u16, is_root: bool) -> Result<Vec<Entry>> {
        entries.sort_by_key(|entry| entry.position);
        let mut insert = self.connection.prepare(&format!(
            "INSERT OR REPLACE INTO \"{}_node\" VALUES (?, ?)",
            self.table
        ))?;
        let (mut nodes, mut links, mut bytes) =
            (Vec::new(), Vec::with_capacity(entries.len()), Vec::new());
        // Evenly, so that no node is left nearly empty.
        let count = entries.len().div_ceil(self.fan());
        for children in
            (0..count).map(|i| &entries[i * entries.len() / count..(i + 1) * entries.len() / count])
        {
            self.last_node += i64::from(!is_root);
            let mut node = Entry {
                id: if is_root { ROOT } else { self.last_node },
                ..children[children.len() / 2]
            };
            bytes.clear();
            bytes.extend(
                [if is_root { depth } else { 0 }, children.len() as u16]
                    .map(u16::to_be_bytes)
                    .as_flattened(),
            );
            for Entry { id, sides, .. } in children {
                bytes.extend_from_slice(&id.to_be_bytes());
                bytes.extend_from_slice(sides.map(f32::to_be_bytes).as_flattened());
                node.sides = [
                    node.sides[0].min(sides[0]),
                    node.sides[1].max(sides[1]),
                    node.sides[2].min(sides[2]),
                    node.sides[3].max(sides[3]),
                ];
                links.push([*id, node.id]);
            }
            bytes.resize(self.node_bytes, 0);
            insert.execute(params![node.id, bytes])?;
            nodes.push(node);
        }
        links.sort();
        for rows in links.chunks(ROWS_AT_ONCE) {
            let sql = format!(
                "INSERT INTO \"{}_{}\" VALUES (?, ?){}",
                self.table,
                if depth == 0 { "rowid" } else { "parent" },
                ", (?, ?)".repeat(rows.len() - 1)
            );
            self.connection
                .prepare_cached(&sql)?
                .execute(rusqlite::params_from_iter(rows.as_flattened()))?;
        }
        Ok(nodes)
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        if self.leaves.is_empty() && self.waiting.len() <= self.fan() {
            let entries = std::mem::take(&mut self.waiting);
            return self.pack(entries, 0, true).map(drop);
        }
        self.flush()?;
        let (mut level, mut depth) = (std::mem::take(&mut self.leaves), 1);
        while level.len() > self.fan() {
            level = self.pack(level, depth, false)?;
            depth += 1;
        }
        self.pack(level, depth, true).map(drop)
    }
}
