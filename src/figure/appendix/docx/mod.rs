//! The appendix as a Word document (Office Open XML, ECMA-376).
//!
//! Each picture goes to the file as it comes, so that memory does not grow with their number. Word
//! refuses a file whose elements are out of the schema's order: keep to it in each `w:…Pr`.

mod body;
mod entries;
mod figures;
mod markup;
mod package;
mod styles;
mod table;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

pub(in crate::figure) use figures::WordPicture;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use super::Appendix;
use crate::base::error::{Result, Writing};
use crate::figure::plan::FigureId;

/// The Word document while its figures are added.
pub(in crate::figure) struct DocxAppendix {
    path: PathBuf,
    archive: ZipWriter<BufWriter<File>>,
    /// The file of each figure so far, from the folder of the document.
    pictures: Vec<(FigureId, String)>,
}

impl DocxAppendix {
    /// Writes all but the pictures.
    pub(in crate::figure) fn start(appendix: &Appendix<'_>, path: PathBuf) -> Result<Self> {
        let file = File::create(&path).writing(&path)?;
        let mut docx = Self {
            path,
            archive: ZipWriter::new(BufWriter::new(file)),
            pictures: Vec::new(),
        };

        docx.add_xml("[Content_Types].xml", &package::content_types())?;
        docx.add_xml("_rels/.rels", &package::root_relationships())?;
        docx.add_xml("word/document.xml", &body::document(appendix))?;
        docx.add_xml("word/styles.xml", &styles::styles(appendix.portrait))?;
        docx.add_xml("word/numbering.xml", &styles::numbering())?;
        docx.add_xml("word/settings.xml", &package::settings())?;
        docx.add_xml("word/footer.xml", &body::footer(appendix))?;
        docx.add_xml("docProps/core.xml", &package::properties(appendix))?;
        Ok(docx)
    }

    pub(in crate::figure) fn add_figure(
        &mut self,
        id: FigureId,
        picture: &WordPicture,
    ) -> Result<()> {
        let file = format!("media/figure{}.{}", id.number(), picture.extension);
        let name = format!("word/{file}");
        self.pictures.push((id, file));
        self.add_file(&name, &picture.bytes)
    }

    pub(in crate::figure) fn finish(mut self) -> Result<()> {
        let relationships = package::document_relationships(&self.pictures);
        self.add_xml("word/_rels/document.xml.rels", &relationships)?;

        let mut file = self.archive.finish().writing(&self.path)?;
        file.flush().writing(&self.path)
    }

    fn add_xml(&mut self, name: &str, xml: &str) -> Result<()> {
        let declared =
            format!("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n{xml}");
        self.add_file(name, declared.as_bytes())
    }

    /// It gets no date of its own, so that equal studies give equal bytes. Pictures are deflated
    /// too, which halves a PNG that was compressed for speed.
    fn add_file(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Deflated)
            .last_modified_time(DateTime::default());
        self.archive.start_file(name, options).writing(&self.path)?;
        self.archive.write_all(bytes).writing(&self.path)
    }
}
