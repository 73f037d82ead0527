//! What is wanted from an input: which columns, which geometry, and which rows.

use crate::base::limits;
use crate::geometry::bounds::Bounds;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::format::Theme;
use crate::input::table::field::Field;
use crate::input::table::row::Row;
use crate::study::settings::InputSettings;

/// Whether something in a rectangle of the plane could matter. What passes is called near.
pub(crate) type SpatialFilter<'a> = &'a dyn Fn(&Bounds) -> bool;

/// What is wanted from an input. Start from [`Request::layer`] or [`Request::table`].
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub input: &'a InputSettings,
    pub fields: &'a [Field],
    /// Fields of another input in the same file, which `fields` in the study may name too.
    pub shared_fields: &'a [Field],
    pub geometry_types: GeometryTypes,
    pub theme: Theme,
    /// Whether the file may cover far more than the study, so that a bad row need not be one that
    /// matters.
    pub may_exceed_study_area: bool,
    /// Rows that fail it are far: they are counted, and not passed on.
    pub spatial_filter: Option<SpatialFilter<'a>>,
    /// Whether a row counts as near for its attributes, wherever it lies.
    pub is_wanted_anywhere: Option<&'a dyn Fn(&Row<'_>) -> bool>,
    /// Whether far rows are passed on after all, without their shapes.
    pub includes_far_rows: bool,
    /// Whether a row without usable geometry is passed on. The caller must then report it, if it
    /// matters.
    pub includes_unplaced_rows: bool,
    /// Whether each of the input's files may have only some of the columns that `fields` names.
    pub has_split_columns: bool,
    /// For each file, after the `where` filter.
    pub max_rows: usize,
}

impl<'a> Request<'a> {
    /// For every feature of a layer.
    pub(crate) fn layer(
        input: &'a InputSettings,
        fields: &'a [Field],
        geometry_types: GeometryTypes,
    ) -> Self {
        Self {
            input,
            fields,
            shared_fields: &[],
            geometry_types,
            theme: Theme::Any,
            may_exceed_study_area: false,
            spatial_filter: None,
            is_wanted_anywhere: None,
            includes_far_rows: false,
            includes_unplaced_rows: false,
            has_split_columns: false,
            max_rows: limits::FEATURES,
        }
    }

    /// For every row of a table, without geometry.
    pub(crate) fn table(input: &'a InputSettings, fields: &'a [Field]) -> Self {
        Self {
            max_rows: limits::TABLE_ROWS,
            ..Self::layer(input, fields, GeometryTypes::NOTHING)
        }
    }

    /// The same, but only for the features that are near.
    pub(crate) fn within(self, is_near: SpatialFilter<'a>) -> Self {
        Self {
            spatial_filter: Some(is_near),
            may_exceed_study_area: true,
            ..self
        }
    }

    pub(super) fn wants_geometry(&self) -> bool {
        self.geometry_types != GeometryTypes::NOTHING
    }
}
