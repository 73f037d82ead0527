//! The figures and the appendix.
//!
//! A [`FigurePlan`] settles which figures a study gets. [`compose`] then draws each one as a
//! [`drawing::Drawing`], with a [`map`] or some [`charts`] as its body. [`render`] turns a
//! drawing into PDF, PNG or SVG, and [`appendix`] puts the text, the tables and the figures together
//! as a PDF and as a Word document.
//!
//! Positions are either in the study's plane or on the page. Lengths on the page are in typographic
//! points, and y runs down.

mod appendix;
mod charts;
mod compose;
mod drawing;
mod exposure_status;
mod font;
mod legend;
mod map;
mod markers;
mod missing_glyphs;
mod page_layout;
mod plan;
mod render;
mod symbology;
mod ticks;
mod title_block;
mod write;

pub(crate) use charts::passby::{PassbySample, save_passby_chart};
pub(crate) use charts::section::{SectionPanel, save_section_chart};
pub(crate) use charts::sensitivity::save_sensitivity_chart;
pub(crate) use plan::{FigurePlan, check_sheets};
pub(crate) use render::check_picture_name;
