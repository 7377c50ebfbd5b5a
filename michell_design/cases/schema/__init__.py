"""The keys of a case file, as pydantic models. A new table is a model in this folder and a line in `Settings`."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from michell import InputError
from michell.base import MAX_BODIES
from michell_design.cases import FORMAT_VERSION, Keys
from michell_design.cases.schema.bodies import Body
from michell_design.cases.schema.calibration import Calibration
from michell_design.cases.schema.conditions import DesignSpeed, Floating, Speeds, Water
from michell_design.cases.schema.motions import Motions
from michell_design.cases.schema.optimize import Optimize
from michell_design.cases.schema.paths import assign
from michell_design.cases.schema.prediction import Attitude, Fin, Propulsion, Resistance
from michell_design.cases.schema.section import Section, explained, needs_no_quotes
from michell_design.cases.schema.speed_loss import SpeedLoss
from michell_design.cases.schema.sweep import Sweep
from michell_design.cases.schema.voyage import Voyage
from seakeeping.attitude.fins import MAX_FINS


class Settings(Section):
    """A michell case: bodies, their water and speeds, and how resistance and power are computed."""

    format: Literal[1]
    name: str | None = None
    bodies: Annotated[tuple[Body, ...], Field(strict=False, max_length=MAX_BODIES)]
    fins: Annotated[tuple[Fin, ...], Field(strict=False, max_length=MAX_FINS)] = ()
    floating: Floating = Floating()
    water: Water = Water()
    speeds: Speeds = Speeds()
    design_speed: DesignSpeed = DesignSpeed()
    resistance: Resistance = Resistance()
    calibration: Calibration = Calibration()
    propulsion: Propulsion = Propulsion()
    attitude: Attitude = Attitude()
    motions: Motions = Motions()
    speed_loss: SpeedLoss = SpeedLoss()
    voyage: Voyage = Voyage()
    # Pydantic would copy these two deeply for every case, as they hold mappings.
    optimize: Optimize = Field(default_factory=Optimize)
    sweep: Sweep = Field(default_factory=Sweep)

    @model_validator(mode="after")
    def _has_bodies(self) -> Self:
        if not self.bodies:
            raise ValueError("There are no bodies. Add a [[bodies]] table with a file or a shape.")
        return self

    def to_dict(self) -> Keys:
        """Return the keys that were given, as plain data."""
        return self.model_dump(mode="json", exclude_unset=True, exclude_none=True)

    def replaced(self, values: Mapping[str, Any]) -> "Settings":
        """Return a checked copy with new values at paths such as ``bodies.0.length`` or ``bodies.outrigger.x``.

        A value of None removes its key.
        """
        keys = self.to_dict()
        for path, value in values.items():
            assign(keys, path, value)
        return validated(keys)


def validated(keys: Keys) -> Settings:
    """Check a case's keys, and raise `InputError` at those that are wrong."""
    version = keys.get("format")
    if isinstance(version, str | float) and needs_no_quotes(str(version)):
        mend = "Remove the quotes" if isinstance(version, str) else "It must be a whole number"
        raise InputError(f"format is {version!r:.60}. {mend}: format = {FORMAT_VERSION}.")
    if type(version) is not int:
        raise InputError(f"A case file must state its format. Put the line 'format = {FORMAT_VERSION}' at its top.")
    if version > FORMAT_VERSION:  # Before the keys, since a later format will have some that are unknown here.
        raise InputError(
            f"The case is in format {version}, and this version of michell reads up to format {FORMAT_VERSION}. "
            "Upgrade michell."
        )
    try:
        return Settings.model_validate(keys)
    except ValidationError as error:
        raise InputError(explained(error)) from None
