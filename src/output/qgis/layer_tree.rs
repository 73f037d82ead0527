//! Builds the two parts of a project that list its layers: the tree that the user sees, and the
//! definitions to which it refers.

use super::format::sql_literal;
use super::raster_style::raster_style_xml;
use super::rules::LayerView;
use super::styles::style_xml;
use crate::output::gpkg;
use crate::output::text::escape_xml;
use crate::report::layers::{GeometryType, Schema};

/// Whether a layer or a group is ticked and unfolded when the project is opened.
#[derive(Clone, Copy)]
pub(super) enum Visibility {
    Shown,
    Hidden,
}

impl Visibility {
    pub(super) fn shown_if(condition: bool) -> Self {
        if condition { Self::Shown } else { Self::Hidden }
    }

    fn xml_attributes(self) -> &'static str {
        match self {
            Self::Shown => r#"checked="Qt::Checked" expanded="1""#,
            Self::Hidden => r#"checked="Qt::Unchecked" expanded="0""#,
        }
    }
}

/// What the project says of one layer.
struct MapLayer<'a> {
    title: &'a str,
    /// The file, relative to the project, and what to take from it.
    source: String,
    provider: &'static str,
    /// The XML attributes that say which type of layer it is.
    type_attributes: String,
    /// The XML elements of its style.
    style: String,
}

/// The layers of a project so far, from the top down.
pub(super) struct LayerTree<'a> {
    /// The coordinate system of every layer.
    crs_xml: &'a str,
    layer_count: usize,
    pub tree_xml: String,
    pub definitions_xml: String,
}

impl<'a> LayerTree<'a> {
    pub(super) fn new(crs_xml: &'a str) -> Self {
        Self {
            crs_xml,
            layer_count: 0,
            tree_xml: String::new(),
            definitions_xml: String::new(),
        }
    }

    /// Adds a group, with the layers that `add_members` adds.
    pub(super) fn add_group(
        &mut self,
        name: &str,
        visibility: Visibility,
        add_members: impl FnOnce(&mut Self),
    ) {
        let name = escape_xml(name);
        let visibility = visibility.xml_attributes();

        self.tree_xml += &format!(r#"<layer-tree-group name="{name}" {visibility}>"#);
        add_members(self);
        self.tree_xml += "</layer-tree-group>";
    }

    /// Adds a layer or a table of the GeoPackage.
    pub(super) fn add_vector(
        &mut self,
        view: LayerView<'_>,
        schema: &Schema,
        visibility: Visibility,
    ) {
        let mut source = format!("./{}|layername={}", gpkg::FILE, schema.name);
        if let Some(scenario) = view.scenario_name() {
            source += &format!(r#"|subset="scenario" = {}"#, sql_literal(scenario));
        }
        let geometry = match schema.geometry {
            GeometryType::None => "No geometry",
            GeometryType::Points => "Point",
            GeometryType::Lines => "Line",
            GeometryType::Polygons => "Polygon",
        };

        let layer = MapLayer {
            title: schema.title,
            source,
            provider: "ogr",
            type_attributes: format!(r#"type="vector" geometry="{geometry}" labelsEnabled="1""#),
            style: style_xml(view, schema),
        };
        self.add(&layer, visibility);
    }

    /// Adds a hidden GeoTIFF of Ldn, whose lowest value is `quietest_ldn`, in dBA.
    pub(super) fn add_raster(&mut self, file: &str, quietest_ldn: f64) {
        let layer = MapLayer {
            title: "Ldn (dBA)",
            source: format!("./{file}"),
            provider: "gdal",
            type_attributes: r#"type="raster""#.into(),
            style: raster_style_xml(quietest_ldn),
        };
        self.add(&layer, Visibility::Hidden);
    }

    fn add(&mut self, layer: &MapLayer<'_>, visibility: Visibility) {
        self.layer_count += 1;
        let id = format!("railnoise_layer_{:04}", self.layer_count);
        let title = escape_xml(layer.title);
        let source = escape_xml(&layer.source);
        let visibility = visibility.xml_attributes();
        let crs = self.crs_xml;
        let MapLayer {
            provider,
            type_attributes,
            style,
            ..
        } = layer;

        self.tree_xml += &format!(
            "<layer-tree-layer id=\"{id}\" name=\"{title}\" source=\"{source}\" \
             providerKey=\"{provider}\" {visibility}/>"
        );
        self.definitions_xml += &format!(
            "<maplayer {type_attributes}><id>{id}</id><datasource>{source}</datasource>\
             <layername>{title}</layername><srs>{crs}</srs>\
             <provider encoding=\"UTF-8\">{provider}</provider>{style}</maplayer>"
        );
    }
}
