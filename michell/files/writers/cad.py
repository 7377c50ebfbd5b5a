"""Writing hulls as STEP and IGES."""

import io
import math
from pathlib import Path
from typing import Any

import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.IGESControl import IGESControl_Writer
from OCP.Interface import Interface_Static
from OCP.STEPControl import STEPControl_StepModelType, STEPControl_Writer
from OCP.TCollection import TCollection_HAsciiString
from OCP.TopoDS import TopoDS_Compound

from michell.base.errors import InputError
from michell.files.offsets.options import METRES
from michell.files.offsets.placement import Placement
from michell.files.surfaces.cascade import cascade
from michell.files.surfaces.label import label_of
from michell.files.text.disk import write_bytes
from michell.files.writers.patch import Patch
from michell.files.writers.sides import fair_sides
from michell.files.writers.solids import solid_of
from michell.geometry.hull import Hull
from michell.geometry.vessel import body_label

_UNITS = {"m": "M", "cm": "CM", "mm": "MM", "ft": "FT", "in": "INCH"}
_STEP_UNIT = "write.step.unit"


def write_cad(hulls: tuple[Hull, ...], path: Path, placement: Placement, kind: str) -> None:
    """Write each hull as a solid in STEP, or as that solid's faces in IGES."""
    unit = next((_UNITS[name] for name, metres in METRES.items() if math.isclose(metres, placement.unit)), "MM")
    fitted: dict[Hull, list[Patch]] = {}  # Twins are fitted once.
    compound, builder = TopoDS_Compound(), BRep_Builder()
    builder.MakeCompound(compound)
    for index, hull in enumerate(hulls):
        # Open CASCADE works in millimetres.
        matrix = placement.undoing(shift=(0.0, -hull.y, 0.0)).matrix * (placement.unit / METRES["mm"])
        try:
            if (centred := hull.moved(y=-hull.y)) not in fitted:
                fitted[centred] = fair_sides(hull)
            for side in fitted[centred]:
                builder.Add(compound, _checked(solid_of(side, np.asarray(matrix))))
        except InputError as error:
            raise InputError(
                f"{path}: Nothing was written, since no fair surface fits {body_label(hulls, index)}. "
                + error.finding
                + " Write a .stl file, which follows the offsets as they are."
            ) from None
    with cascade():
        content = (_step if kind == "STEP" else _iges)(compound, unit, label_of(placement))
    if not content:
        raise InputError(f"{path}: Open CASCADE could not put the surfaces into {kind}. Write a .stl file.")
    write_bytes(path, content)


def _checked(solid: Any) -> Any:
    if not BRepCheck_Analyzer(solid).IsValid():
        raise InputError("Its faces do not make a valid solid.")
    return solid


def _step(shape: Any, unit: str, label: str) -> bytes:
    STEPControl_Writer()  # The first one brings the setting into being.
    usual, stream = Interface_Static.CVal_s(_STEP_UNIT), io.BytesIO()
    Interface_Static.SetCVal_s(_STEP_UNIT, unit)
    try:
        writer, done = STEPControl_Writer(), IFSelect_ReturnStatus.IFSelect_RetDone
        if (
            writer.Transfer(shape, STEPControl_StepModelType.STEPControl_AsIs) != done
            or writer.WriteStream(stream) != done
        ):
            return b""
    finally:
        Interface_Static.SetCVal_s(_STEP_UNIT, usual)
    return stream.getvalue().replace(b"HEADER;", f"HEADER;\n/* {label} */".encode(), 1)


def _iges(shape: Any, unit: str, label: str) -> bytes:
    writer, stream = IGESControl_Writer(unit), io.BytesIO()
    if not writer.AddShape(shape):
        return b""
    model = writer.Model()
    model.AddStartLine(label)
    section = model.GlobalSection()
    section.SetAuthorName(TCollection_HAsciiString(""))  # It would be the user's login.
    model.SetGlobalSection(section)
    return stream.getvalue() if writer.Write(stream) else b""
