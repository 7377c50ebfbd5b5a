"""``[calibration]``: a towing test that corrects the prediction."""

from typing import Annotated, Self, TypeAlias

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from michell_design.cases.schema.section import Positive, Section, unescaped_path

FilePath: TypeAlias = Annotated[str, Field(pattern=r"^[^\x00]+$"), AfterValidator(unescaped_path)]


class Calibration(Section):
    """The test's table, the hull that was towed at the size of its ship, the scale, and the tank."""

    model_config = ConfigDict(protected_namespaces=())  # Older pydantic keeps names that begin with model_ for itself.

    towing_test: FilePath | None = None
    scale: Positive | None = None
    tested_hull: FilePath | None = None
    tested_draft: Positive | None = None
    test_sheet: str | None = None
    test_encoding: str | None = None
    model_temperature: float | None = None
    model_density: Positive | None = None
    model_viscosity: Positive | None = None
    model_depth: Positive | None = None
    model_width: Positive | None = None
    model_free: bool | None = None

    @model_validator(mode="after")
    def _has_a_test_and_a_scale(self) -> Self:
        if self.model_fields_set and (self.towing_test is None or self.scale is None):
            raise ValueError("Give both towing_test, the file of test points, and scale, such as 25 for 1:25.")
        return self
