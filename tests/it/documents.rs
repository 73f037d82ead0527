//! The appendix as a PDF and as a Word document.
