//! How a raster of Ldn looks in QGIS.

const QUIETEST_COLOUR: &str = "#ffffd9";
/// The top of the colour ramp, in dBA.
const LOUDEST_LDN: f64 = 85.0;
/// The other stops of the ramp: an Ldn in dBA, and its colour.
const COLOUR_STOPS: [(f64, &str); 6] = [
    (55.0, "#c7e9b4"),
    (60.0, "#7fcdbb"),
    (65.0, "#41b6c4"),
    (70.0, "#1d91c0"),
    (75.0, "#225ea8"),
    (LOUDEST_LDN, "#081d58"),
];

/// The elements of the style of a raster whose lowest value is `quietest_ldn`, in dBA.
pub(super) fn raster_style_xml(quietest_ldn: f64) -> String {
    let mut stops = stop_xml(quietest_ldn, QUIETEST_COLOUR);
    for (level, colour) in COLOUR_STOPS {
        if level > quietest_ldn {
            stops += &stop_xml(level, colour);
        }
    }

    format!(
        concat!(
            r#"<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.7" "#,
            r#"alphaBand="-1" classificationMin="{min}" classificationMax="{max}">"#,
            r#"<rastershader><colorrampshader colorRampType="INTERPOLATED" "#,
            r#"classificationMode="1" clip="0" minimumValue="{min}" maximumValue="{max}">"#,
            r#"{stops}</colorrampshader></rastershader></rasterrenderer></pipe>"#,
        ),
        min = quietest_ldn,
        max = LOUDEST_LDN,
        stops = stops,
    )
}

fn stop_xml(level: f64, colour: &str) -> String {
    format!(r#"<item value="{level}" label="{level} dBA" color="{colour}" alpha="255"/>"#)
}
