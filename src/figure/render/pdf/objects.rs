//! The file structure of a PDF: numbered objects, and the table that says where each one starts.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::{Chunk, Filter, Ref};

/// The version, and a comment of high bytes that marks the file as binary.
const HEADER: &[u8] = b"%PDF-1.7\n%\x80\x80\x80\x80\n";
/// From 0 for the fastest to 9 for the smallest.
const COMPRESSION_LEVEL: u32 = 4;

/// The bytes of a stream, compressed for the `FlateDecode` filter.
pub(super) struct Deflated(Vec<u8>);

impl Deflated {
    pub(super) fn new(bytes: &[u8]) -> io::Result<Self> {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(COMPRESSION_LEVEL));
        encoder.write_all(bytes)?;
        encoder.finish().map(Self)
    }
}

/// Writes each object to the file as it comes, and keeps only its offset.
pub(super) struct ObjectWriter {
    file: BufWriter<File>,
    bytes_written: usize,
    /// Where each object starts, from object 1 on.
    offsets: Vec<usize>,
}

impl ObjectWriter {
    pub(super) fn create(path: &Path) -> io::Result<Self> {
        let mut writer = Self {
            file: BufWriter::new(File::create(path)?),
            bytes_written: 0,
            offsets: Vec::new(),
        };
        writer.write_bytes(HEADER)?;
        Ok(writer)
    }

    fn write_bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.bytes_written += bytes.len();
        self.file.write_all(bytes)
    }

    /// Numbers an object, so that others can refer to it before it is written.
    pub(super) fn reserve(&mut self) -> Ref {
        self.offsets.push(0);
        Ref::new(self.offsets.len() as i32)
    }

    /// Writes the object whose number was reserved.
    pub(super) fn write(&mut self, id: Ref, build: impl FnOnce(&mut Chunk, Ref)) -> io::Result<()> {
        let mut chunk = Chunk::new();
        build(&mut chunk, id);

        self.offsets[id.get() as usize - 1] = self.bytes_written;
        self.write_bytes(chunk.as_bytes())
    }

    /// Writes an object under the next number.
    pub(super) fn add(&mut self, build: impl FnOnce(&mut Chunk, Ref)) -> io::Result<Ref> {
        let id = self.reserve();
        self.write(id, build)?;
        Ok(id)
    }

    pub(super) fn add_stream(&mut self, stream: &Deflated) -> io::Result<Ref> {
        self.add(|chunk, id| {
            chunk.stream(id, &stream.0).filter(Filter::FlateDecode);
        })
    }

    /// Ends the file with the cross-reference table and the trailer.
    pub(super) fn finish(mut self, catalog: Ref, info: Ref) -> io::Result<()> {
        // The table starts with object 0, which is never used.
        let size = self.offsets.len() + 1;
        writeln!(self.file, "xref\n0 {size}\n0000000000 65535 f ")?;
        for offset in &self.offsets {
            writeln!(self.file, "{offset:010} 00000 n ")?;
        }

        writeln!(
            self.file,
            "trailer\n<< /Size {size} /Root {} 0 R /Info {} 0 R >>",
            catalog.get(),
            info.get()
        )?;
        writeln!(self.file, "startxref\n{}\n%%EOF", self.bytes_written)?;
        self.file.flush()
    }
}
