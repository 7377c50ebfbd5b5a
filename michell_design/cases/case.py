"""What every command works on."""

from __future__ import annotations

import functools
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from empirical import Calibration, Extrapolation, Power, SpeedForPower, TotalResistance, TowingTest, calibrate
from empirical.propulsion.speed_search import Engine, search_from_rest
from empirical.resistance.total import solved_part
from empirical.towing.extrapolation import Scaling, ship_bodies
from michell import Finding, InputError, Vessel, Water
from michell.base import Floats, cached_property, non_negative_number, unwarned, warns
from michell.files import Placement, check_writable, companion_files
from michell_design.cases import Keys, calls
from seakeeping.attitude.balance import Balance
from seakeeping.attitude.fins import held_resistance
from seakeeping.attitude.resistance import free_resistance
from seakeeping.attitude.scaling import scaled_as_predicted

if TYPE_CHECKING:
    from michell_design.cases.schema import Settings

# The keys of [resistance] by which a towed model is computed as the case that it calibrates.
_THEORY = ("method", "fineness", "real_fluid", "friction_line")


@dataclass(frozen=True, kw_only=True)
class Case:
    """A vessel, with the water that it moves in and the speeds of interest. `read_case` makes one.

    Attributes
    ----------
    name
        The name that the case file gives, or else the name of the file.
    vessel
        The bodies as they float at rest, ready for any of the engine's calls.
    water
        The water's properties, depth and width.
    speeds
        The case's speeds, m/s. It is empty if the case gives none.
    notes
        What was assumed in reading the hull files.
    warnings
        What looked wrong in the hull files or in the water.
    inputs
        The paths of the files that were read.

    Examples
    --------
    >>> import pathlib, tempfile, michell_design
    >>> text = '''
    ... format = 1
    ... bodies = [{ shape = "wigley", length = 100, beam = 10, draft = 6.25 }]
    ... speeds = { knots = [15, 25] }
    ... propulsion = { propulsive_efficiency = 0.65 }
    ... '''
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "wigley.toml").write_text(text)
    ...     case = michell_design.read_case(pathlib.Path(folder, "wigley.toml"))
    >>> case.resistance().total.shape
    (2,)
    >>> needed = case.power(10.0).installed
    >>> round(case.speed_for_power(needed).speed, 1)
    10.0
    """

    name: str
    vessel: Vessel
    water: Water
    speeds: tuple[float, ...]
    notes: tuple[Finding, ...]
    warnings: tuple[Finding, ...]
    inputs: tuple[Path, ...]
    _keys: Keys = field(repr=False, compare=False)
    _workers: int = field(default=1, repr=False, compare=False)
    _placement: Placement | None = field(default=None, repr=False, compare=False)
    _towed: TowedModel | None = field(default=None, repr=False, compare=False)

    @cached_property
    def settings(self) -> Settings:
        """The checked keys of the case file, with an attribute for each."""
        from michell_design.cases.schema import validated

        return validated(self._keys)

    @warns
    def resistance(self, speed: ArrayLike | None = None) -> TotalResistance:
        """Compute the total resistance by `empirical.total_resistance`, with the options under ``[resistance]``.

        If ``[attitude]`` has ``free = true``, the vessel sinks and trims as in `seakeeping.running_attitude`.
        If there is a ``[calibration]`` table, the result is calibrated to that towing test.
        `Case` has an example.

        Parameters
        ----------
        speed
            One speed or several, m/s. The default is the case's own speeds.

        Returns
        -------
        empirical.TotalResistance
            The resistance and its parts, N. Speeds that have no result are left out, and a warning names them.
        """
        return resistance_of(self, speed)

    @warns
    def power(self, speed: ArrayLike | None = None) -> Power:
        """Compute the power by `empirical.power`, from the resistance and the keys under ``[propulsion]``.

        `Case` has an example.

        Parameters
        ----------
        speed
            One speed or several, m/s. The default is the case's own speeds.

        Returns
        -------
        empirical.Power
            The effective, delivered and installed power, W.
        """
        return power_of(self, speed)

    @warns
    def speed_for_power(self, installed_power: float | None = None) -> SpeedForPower:
        """Find the speed that an installed power reaches, by searching the power curve from rest.

        The search ends at the highest of the case's speeds. `Case` has an example.

        Parameters
        ----------
        installed_power
            The power of the engines, W. The default is ``installed_power_kw`` under ``[propulsion]``.

        Returns
        -------
        empirical.SpeedForPower
            The speed that is reached, and every speed that needs this power, m/s.
        """
        return speed_for_power_of(self, installed_power)

    @warns
    def extrapolate(
        self, test: TowingTest, scale: float, model_water: Water | None = None, model_friction_line: str | None = None
    ) -> Extrapolation:
        """Scale a towing test of this vessel's model, with the viscous drag that `Case.resistance` has uncalibrated.

        So the result differs from the prediction only where the test does. The model is taken to have the case's
        appendages, fins and frontal area. `empirical.extrapolate` scales a test by flat plates alone.

        Parameters
        ----------
        test
            The result of `empirical.read_towing_test`.
        scale
            The ship's length over the model's.
        model_water
            The tank's water. It is fresh water at 15 °C if not given.
        model_friction_line
            The name of the model's friction line. It is the ship's if not given.

        Returns
        -------
        empirical.Extrapolation
            The ship's speeds in m/s, and its resistance and the parts of it in N.

        Examples
        --------
        >>> import pathlib, tempfile, empirical, michell_design
        >>> text = 'format = 1\\nbodies = [{ shape = "wigley", length = 100, beam = 10, draft = 6.25 }]'
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = pathlib.Path(folder, "wigley.toml").write_text(text)
        ...     _ = pathlib.Path(folder, "test.csv").write_text("Speed (m/s),RT (N)\\n2,24\\n3,70")
        ...     case = michell_design.read_case(pathlib.Path(folder, "wigley.toml"))
        ...     test = empirical.read_towing_test(pathlib.Path(folder, "test.csv"))
        >>> case.extrapolate(test, scale=25).speed.tolist()
        [10.0, 15.0]
        """
        if not isinstance(test, TowingTest):
            raise InputError(f"test is {test!r:.60}, but must be a result of empirical.read_towing_test.")
        keys, bodies = keys_of(self), ship_bodies(self.vessel, None, None)
        scaling = Scaling(test.speed, test.resistance, test.air, scale, bodies, self.water, model_water)
        plain = with_towed(self, None)
        running = functools.partial(resistance_of, plain) if calls.is_free(keys) else None
        keywords = _resistance_keywords(plain)
        return scaled_as_predicted(scaling, self.vessel, calls.fins(keys), keywords, model_friction_line, running)


@dataclass(frozen=True, eq=False)
class TowedModel:
    """The model of a ``[calibration]`` table and its test. It is fitted when first needed, once for each method.

    Attributes
    ----------
    case
        The tested vessel at full size, at the test's Froude and Reynolds numbers.
    measured
        The resistance at each of that case's speeds, N, which is the model's times `force_ratio`.
    test, path, scale
        The test as it was read, its file, and the ship's length over the model's.
    is_free
        Whether the model is computed free to sink and trim. If None, it follows the case that it calibrates.
    """

    case: Case
    measured: Floats
    test: TowingTest
    path: Path
    scale: float
    force_ratio: float
    is_free: bool | None
    _fits: dict[str, tuple[TotalResistance, Calibration]] = field(default_factory=dict, repr=False)

    def computed_as(self, user: Case, *, calibrated: bool = False) -> Case:
        """Return the model's case with the method of the case that it calibrates."""
        keys, own = keys_of(user), keys_of(self.case)
        resistance = {name: value for name, value in own["resistance"].items() if name not in _THEORY}
        resistance |= {name: value for name, value in keys.get("resistance", {}).items() if name in _THEORY}
        free = calls.is_free(keys) if self.is_free is None else self.is_free
        own = own | {"resistance": resistance, "attitude": own.get("attitude", {}) | {"free": free}}
        return replace(self.case, _keys=own, _workers=workers_of(user), _towed=self if calibrated else None)

    def fit(self, user: Case) -> tuple[TotalResistance, Calibration]:
        """Return the model's uncalibrated prediction by the method of a case, and the calibration of that."""
        model = self.computed_as(user)
        key = repr([calls.is_free(keys_of(model)), *map(keys_of(model)["resistance"].get, _THEORY)])
        if key not in self._fits:
            try:
                # The flows of a slow method are large, and would travel to each worker of a sweep.
                predicted = replace(resistance_of(model), flow=None)
                measured = self.measured[np.isin(model.speeds, predicted.speed)]
                self._fits[key] = predicted, unwarned(calibrate)(predicted, measured)
            except InputError as error:
                raise InputError(f"The model of {self.path.name}: " + error.finding) from None
        return self._fits[key]


def towed_of(case: Case) -> TowedModel | None:
    """Return the model to whose test a case is calibrated, if it is."""
    return case._towed  # noqa: SLF001 - the one way in


def with_towed(case: Case, towed: TowedModel | None) -> Case:
    """Return a case that is calibrated to the test of a model, or to none."""
    return case if towed is towed_of(case) else replace(case, _towed=towed)


def calibration_of(case: Case) -> Calibration | None:
    """Return a case's calibration, fitted by the case's own method, if it has one."""
    return towed.fit(case)[1] if (towed := towed_of(case)) else None


def resistance_keywords_of(case: Case) -> Keys:
    """Return the keywords of `empirical.total_resistance` that a case sets, its calibration among them."""
    return calls.resistance_keywords(keys_of(case)) | {"calibration": calibration_of(case)}


def resistance_of(case: Case, speed: ArrayLike | None = None) -> TotalResistance:
    """Do the work of `Case.resistance`, and leave the warnings in the result for the caller to pass on."""
    keys = keys_of(case)
    if calls.is_free(keys):
        result = free_resistance(balance_of(case, speed))
    else:
        speed = _own_speeds(case) if speed is None else speed
        result = held_resistance(case.vessel, speed, case.water, calls.fins(keys), **_resistance_keywords(case))
    return solved_part(result)


def power_of(case: Case, speed: ArrayLike | None = None) -> Power:
    """Do the work of `Case.power`, and leave the warnings in the result."""
    return calls.power_for(keys_of(case), resistance_of(case, speed), partial=True)


def speed_for_power_of(case: Case, installed_power: float | None = None) -> SpeedForPower:
    """Do the work of `Case.speed_for_power`, and leave the warnings in the result."""
    keys = keys_of(case)
    if installed_power is None:
        power = calls.installed_power(keys)
    else:
        power = non_negative_number("installed_power", installed_power)
    if power is None:
        raise InputError("The case states no power. Give one in W, or installed_power_kw under [propulsion].")
    highest, free = max(_own_speeds(case)), calls.is_free(keys)
    if not highest:
        raise InputError("A power's speed is sought up to the case's highest speed, which is 0. Give a higher one.")
    power_at = functools.partial(power_of, case)
    used = calls.propulsion_keywords(keys)
    engine = Engine(power, used.get("propulsor"), used["sea_margin"])
    return search_from_rest(power_at, engine, highest, case.vessel, case.water, calls.method(keys), free=free)


def keys_of(case: Case) -> Keys:
    """Return the data that a case was built from. This package reads it, but it is no part of the public interface."""
    return case._keys  # noqa: SLF001 - the one way in


def placement_in_source(case: Case) -> Placement:
    """Return where a case's vessel lies in the first hull file that it names, or else leave it as it floats."""
    return case._placement or Placement()  # noqa: SLF001 - the one way in


def scatter_path(case: Case) -> Path | None:
    """Return the file of a case's scatter diagram, if it names one."""
    if (name := keys_of(case).get("speed_loss", {}).get("scatter")) is None:
        return None
    if not case.inputs:  # Such a case came from a request, which may not open files that it did not bring.
        raise InputError("A scatter diagram can be named only in a case file on the disk.")
    return case.inputs[0].parent / str(name)


def with_keys(case: Case, **tables: Keys) -> Case:
    """Return a case with some keys of its tables replaced. Its vessel, water and speeds are not built anew."""
    keys = keys_of(case)
    return replace(case, _keys=keys | {table: keys.get(table, {}) | given for table, given in tables.items()})


def with_workers(case: Case, workers: int) -> Case:
    """Return a case whose panels are solved on several threads. This depends on the machine, so it is not a key."""
    return replace(case, _workers=workers)


def workers_of(case: Case) -> int:
    """Return the threads on which a case's panels are solved."""
    return case._workers  # noqa: SLF001 - the one way in


def _resistance_keywords(case: Case) -> Keys:
    return resistance_keywords_of(case) | {"workers": workers_of(case)}


def balance_of(case: Case, speeds: ArrayLike | None, **changes: str) -> Balance:
    """Set up the running attitude as ``[attitude]`` says, but for any `changes` to its keys."""
    keys = keys_of(case).get("attitude", {}) | changes
    return Balance(
        case.vessel,
        _own_speeds(case) if speeds is None else speeds,
        case.water,
        mass=keys.get("mass"),
        centre_of_mass=(keys.get("centre_of_mass_x"), keys.get("centre_of_mass_z")),
        drive=keys.get("drive"),
        shaft=calls.shaft(keys_of(case)),
        fins=calls.fins(keys_of(case)),
        **_resistance_keywords(case),
    )


def check_outputs(inputs: Sequence[Path], *outputs: Path) -> None:
    """Refuse outputs that are among the inputs, or that cannot be written. Call it before any long work."""
    protect_files(inputs, *outputs)
    for output in outputs:
        check_writable(output)


def protect_files(inputs: Sequence[Path], *outputs: Path) -> None:
    """Refuse outputs of which one is, by any name or link, among the inputs or the files that those bring."""
    for output in filter(os.path.exists, outputs):  # Unlike Path.exists, it never raises.
        files = [each for file in inputs for each in (file, *companion_files(file))]
        if any(map(output.samefile, filter(os.path.exists, files))):
            raise InputError(f"{output} is an input, and would be overwritten. Give the output another name.")


def _own_speeds(case: Case) -> tuple[float, ...]:
    """Return the case's speeds, for a call that was given none."""
    if not case.speeds:
        raise InputError("The case has no speeds. Add a [speeds] table, or give them in m/s.")
    return case.speeds
