"""How the ship sits and moves: its running attitude, its motions in waves, and its speed and comfort in a sea."""

from seakeeping.attitude.drives import Shaft, shaft_thrust, unloading_force
from seakeeping.attitude.evaluator import RunningEvaluator
from seakeeping.attitude.fins import Fin
from seakeeping.attitude.given_loads import Load
from seakeeping.attitude.result import FinEffect, RunningAttitude
from seakeeping.attitude.running import running_attitude, unloading_runs
from seakeeping.motions.model import NaturalPeriods
from seakeeping.motions.response import WaveResponse, wave_response
from seakeeping.seaway.limits import Limits
from seakeeping.seaway.points import Point, PointResponse
from seakeeping.seaway.response import SeaResponse, sea_response
from seakeeping.seaway.sea import Sea
from seakeeping.seaway.sustained import SustainedSpeed, sustained_speed
from seakeeping.swath.design import forced_loss_onset, needed_clearance
from seakeeping.swath.loss import SpeedLoss, swath_speed_loss
from seakeeping.swath.measuring import swath_particulars
from seakeeping.swath.method import SpeedLossMethod
from seakeeping.swath.natural import QuickSpeedLoss, quick_speed_loss
from seakeeping.swath.particulars import SwathParticulars
from seakeeping.swath.slamming import Slamming, swath_slamming
from seakeeping.voyage.energy import Voyage, voyage_energy
from seakeeping.voyage.route import Leg, Stop
from seakeeping.voyage.stores import Battery, Fuel

__all__ = [
    "Battery",
    "Fin",
    "FinEffect",
    "Fuel",
    "Leg",
    "Limits",
    "Load",
    "NaturalPeriods",
    "Point",
    "PointResponse",
    "QuickSpeedLoss",
    "RunningAttitude",
    "RunningEvaluator",
    "Sea",
    "SeaResponse",
    "Shaft",
    "Slamming",
    "SpeedLoss",
    "SpeedLossMethod",
    "Stop",
    "SustainedSpeed",
    "SwathParticulars",
    "Voyage",
    "WaveResponse",
    "forced_loss_onset",
    "needed_clearance",
    "quick_speed_loss",
    "running_attitude",
    "sea_response",
    "shaft_thrust",
    "sustained_speed",
    "swath_particulars",
    "swath_slamming",
    "swath_speed_loss",
    "unloading_force",
    "unloading_runs",
    "voyage_energy",
    "wave_response",
]
