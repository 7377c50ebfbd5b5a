"""A case to the disk: its vessel as one surface, or each body as a table of offsets."""

import dataclasses
from pathlib import Path

from michell import InputError, write_hull
from michell.files import SURFACES, Placement, check_writer, write_surface, write_text
from michell.geometry import assemblies
from michell_design.cases.case import Case, check_outputs, keys_of, placement_in_source, scatter_path, towed_of


def output_paths(case: Case, path: Path) -> list[Path]:
    """Return the files that a design is written to, any case file last, and refuse those that cannot be."""
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".toml", *SURFACES):
        raise InputError(f"{path}: The output's name must end in .csv, .stl or .toml, or for CAD in .step or .iges.")
    check_writer(path)
    alone = suffix in SURFACES or (suffix == ".csv" and fits_one_table(case))
    paths = [path] if alone else [*hull_paths(case, path), path if suffix == ".toml" else path.with_suffix(".toml")]
    check_outputs(case.inputs, *paths)
    return paths


def write_design(case: Case, path: Path, *, source_axes: bool) -> list[Path]:
    """Write the `output_paths`, and return them. With `source_axes`, a surface lies over the case's hull file."""
    paths = output_paths(case, path)
    if len(paths) > 1:
        write_case(case, paths[-1])
    elif path.suffix.lower() in SURFACES:
        write_surface(case.vessel, path, placement_in_source(case) if source_axes else Placement())
    else:
        write_hull(case.vessel, path)
    return paths


def fits_one_table(case: Case) -> bool:
    """Tell whether a case has one body, or only the parts into which one body of a file was divided."""
    hulls = case.vessel.hulls
    return len(hulls) == 1 or (len(keys_of(case)["bodies"]) == 1 and len(assemblies(hulls)) == 1)


def hull_paths(case: Case, path: Path) -> list[Path]:
    """Return where `write_case` puts the bodies: beside the case file, and numbered after it."""
    return [path.with_name(f"{path.stem}-{index + 1}.csv") for index in range(len(case.vessel.hulls))]


def write_case(case: Case, path: Path) -> None:
    """Write a case file and its hull files, from which `read_case` restores the vessel, water and speeds."""
    import tomli_w

    paths = hull_paths(case, path)
    check_outputs(case.inputs, path, *paths)
    keys = {section: value for section, value in keys_of(case).items() if section != "floating"}
    keys["name"] = case.name.encode(errors="replace").decode()  # A file's name need not be valid Unicode.
    keys["bodies"] = [{"file": file.name} for file in paths]
    keys["water"] = {key: value for key, value in dataclasses.asdict(case.water).items() if value is not None}
    if case.inputs and (scatter := scatter_path(case)):
        keys["speed_loss"] = keys["speed_loss"] | {"scatter": _named_from(path, scatter)}
    if towed := towed_of(case):  # The hull that is written may no longer be the one that was towed.
        files = {"towing_test": towed.path, "tested_hull": towed.case.inputs[0]}
        keys["calibration"] = keys["calibration"] | {key: _named_from(path, file) for key, file in files.items()}
    if case.speeds and not keys.get("speeds"):
        keys["speeds"] = {"speed": case.speeds}

    for hull, file in zip(case.vessel.hulls, paths, strict=True):
        write_hull(hull, file)
    write_text(path, tomli_w.dumps(keys))  # Last, so that it never names a file that is not there.


def _named_from(case_path: Path, file: Path) -> str:
    return file.name if file.parent.resolve() == case_path.parent.resolve() else file.absolute().as_posix()
