"""Resistance and power, tabulated."""

from michell_design.jobs.resistance.prediction import Prediction
from michell_design.jobs.resistance.table import breakdown_columns, describe_band, power_columns
from michell_design.output.sections import Section, Table


def section(prediction: Prediction) -> Section:
    return Section(
        "Tables",
        [
            Table.of(
                breakdown_columns(prediction),
                f"Resistance. Parts that are zero at every speed are left out. {describe_band(prediction)}",
            ),
            Table.of(power_columns(prediction), "Coefficients of total and wave resistance, and power."),
        ],
    )
