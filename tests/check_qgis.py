"""Open a run's project and its bare GeoPackage in QGIS, and fail unless every layer is valid, styled and draws.

Usage: QT_QPA_PLATFORM=offscreen python3 check_qgis.py RUN_FOLDER [PICTURE.png]
"""

import sqlite3
import sys
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsRasterLayer,
    QgsRenderContext,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize


def check_styled(layer):
    assert layer.isValid(), layer.name()
    if isinstance(layer, QgsRasterLayer):
        assert layer.renderer().type() == "singlebandpseudocolor", layer.name()
        return
    assert all(field.alias() for field in layer.fields() if field.name() != "fid"), layer.name()
    assert layer.featureCount() == len(list(layer.getFeatures())), layer.name()
    if layer.isSpatial() and layer.featureCount():
        renderer, context = layer.renderer().clone(), QgsRenderContext()
        context.expressionContext().setFields(layer.fields())
        renderer.startRender(context, layer.fields())
        drawn = 0
        for feature in layer.getFeatures():
            context.expressionContext().setFeature(feature)
            drawn += renderer.willRenderFeature(feature, context)
        renderer.stopRender(context)
        assert drawn, f"{layer.name()} draws nothing"


def check(folder, picture):
    package = folder / "noise.gpkg"
    names = sqlite3.connect(package).execute("SELECT table_name FROM gpkg_contents WHERE table_name != 'layer_styles'")
    for (name,) in names.fetchall():
        layer = QgsVectorLayer(f"{package}|layername={name}", name, "ogr")
        check_styled(layer)
        assert layer.loadDefaultStyle()[1], name
        if name in ("contours", "crossings", "receptors", "segments"):
            assert layer.labelsEnabled(), name

    project = QgsProject.instance()
    assert project.read(str(folder / "noise.qgz")) and project.crs().isValid()
    for layer in project.mapLayers().values():
        check_styled(layer)
        if layer.name() == "Contours":
            assert layer.featureCount(), layer.source()
            for rule in layer.renderer().rootRule().children():
                assert QgsExpression.replaceExpressionText(rule.label(), None) == rule.label(), rule.label()
    scenarios = {name for (name,) in sqlite3.connect(package).execute("SELECT scenario FROM summary")}
    assert scenarios <= {group.name() for group in project.layerTreeRoot().findGroups()}

    settings = QgsMapSettings()
    settings.setLayers(project.layerTreeRoot().checkedLayers())
    settings.setDestinationCrs(project.crs())
    settings.setOutputSize(QSize(1200, 900))
    settings.setExtent(project.viewSettings().defaultViewExtent())
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    assert not job.errors() and len({image.pixel(x, y) for x in range(0, 1200, 2) for y in range(0, 900, 2)}) > 20
    if picture:
        image.save(picture[0])
    project.clear()


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    check(Path(sys.argv[1]).resolve(), sys.argv[2:])
    application.exitQgis()
