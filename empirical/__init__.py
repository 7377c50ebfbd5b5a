"""Correlations, and what adds them up: friction, total resistance and power."""

from empirical.planing.surface import PlaningSurface, planing_surfaces
from empirical.propulsion.open_water import OpenWater
from empirical.propulsion.powering import Power, power
from empirical.propulsion.propulsors import Propeller, Waterjet
from empirical.propulsion.selection import PropellerChoice, best_propeller
from empirical.propulsion.speed_search import SpeedForPower, speed_for_power
from empirical.resistance.appendages import Appendage
from empirical.resistance.correction import Calibration
from empirical.resistance.evaluator import TotalEvaluator
from empirical.resistance.friction import friction_coefficient
from empirical.resistance.total import TotalResistance, total_resistance
from empirical.series.estimates import SeriesEstimate, SeriesEstimates, series_estimates
from empirical.series.form_coefficients import FormAdvice, FormCheck, check_form, first_hull, form_advice
from empirical.series.round_bilge import RoundBilgeResistance, round_bilge_resistance
from empirical.towing.calibration import calibrate
from empirical.towing.extrapolation import Extrapolation, extrapolate
from empirical.towing.table import TowingTest, read_towing_test

__all__ = [
    "Appendage",
    "Calibration",
    "Extrapolation",
    "FormAdvice",
    "FormCheck",
    "OpenWater",
    "PlaningSurface",
    "Power",
    "Propeller",
    "PropellerChoice",
    "RoundBilgeResistance",
    "SeriesEstimate",
    "SeriesEstimates",
    "SpeedForPower",
    "TotalEvaluator",
    "TotalResistance",
    "TowingTest",
    "Waterjet",
    "best_propeller",
    "calibrate",
    "check_form",
    "extrapolate",
    "first_hull",
    "form_advice",
    "friction_coefficient",
    "planing_surfaces",
    "power",
    "read_towing_test",
    "round_bilge_resistance",
    "series_estimates",
    "speed_for_power",
    "total_resistance",
]
