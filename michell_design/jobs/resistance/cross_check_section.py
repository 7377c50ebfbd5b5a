"""The resistance, held against the systematic series that suit the vessel."""

from michell_design.jobs.resistance import series_table as series
from michell_design.jobs.resistance.plot import draw_differences, plot_panels
from michell_design.jobs.resistance.prediction import Prediction
from michell_design.output.sections import Paragraph, Picture, Section, Table

_TITLE = "Cross-check"


def section(prediction: Prediction) -> Section:
    if not (columns := series.comparison_columns(prediction)):
        return Section(_TITLE, [])
    introduction = (
        "Each series sums up towing tests by a few main dimensions, and so is an independent check on the total "
        "without appendages and air."
    )
    verdict = " ".join(series.describe_differences(prediction)) or "Each lies within the band wherever it holds."
    limits = [[sentence] for sentence in series.describe_limits(prediction.series)]
    return Section(
        _TITLE,
        [
            Paragraph(" ".join([introduction, *series.describe_sources(prediction.series)])),
            Paragraph(verdict),
            Picture.of(plot_panels(prediction, draw_differences), "How far each series lies from our bare hull."),
            Table.of(columns, series.TERMS),
            Table(["Where a series gives nothing"], limits, labels=1),
        ],
    )
