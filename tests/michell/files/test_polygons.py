"""Concave faces, against the shoelace formula and a solid of known volume."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import michell
from michell.files.surfaces.readers.scenes import triangulated

# The profile of a barge with a deep end, from a corner whose fan would spill.
STEP = [(30, 0), (30, 3), (0, 3), (0, -1), (4, -1), (4, 0)]


@given(st.lists(st.integers(1, 9), min_size=4, max_size=14), st.permutations([0, 1, 2]))
def test_the_triangles_of_a_star_cover_it_once(radii, axes):
    corners = radii * np.exp(2j * np.pi * np.arange(len(radii)) / len(radii))
    triangles = triangulated(np.column_stack([corners.real, corners.imag, 0 * corners.real])[None][..., axes])
    areas = np.linalg.norm(np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]), axis=1)
    assert areas.sum() == pytest.approx((corners.conj() * np.roll(corners, -1)).imag.sum())


@pytest.mark.parametrize("name", ["hull.obj", "text.ply", "binary.ply"])
def test_a_stepped_side(tmp_path, name):
    vertices = [(x, y, z) for y in (-2, 2) for x, z in STEP]
    faces = [range(6), range(6, 12), *([at, (at + 1) % 6, (at + 1) % 6 + 6, at + 6] for at in range(6))]
    points = [" ".join(map(str, vertex)) for vertex in vertices]
    header = "ply\nformat {} 1.0\nelement vertex 12\nproperty int x\nproperty int y\nproperty int z\n"
    header += "element face 8\nproperty list int int vertex_indices\nend_header\n"
    if name == "hull.obj":
        lines = [f"v {point}" for point in points] + ["f " + " ".join(str(at + 1) for at in face) for face in faces]
        content = "\n".join(lines).encode()
    elif name == "text.ply":
        lines = points + [" ".join(map(str, [len(face), *face])) for face in faces]
        content = (header.format("ascii") + "\n".join(lines) + "\n").encode()
    else:
        numbers = [*np.ravel(vertices), *(number for face in faces for number in (len(face), *face))]
        content = header.format("binary_little_endian").encode() + np.array(numbers, "<i4").tobytes()
    (tmp_path / name).write_bytes(content)
    assert michell.read_hull(tmp_path / name, waterline=1).hydrostatics.volume == pytest.approx(136, rel=3e-3)
