"""Writing hulls as binary STL."""

import gzip
from pathlib import Path

import numpy as np

from michell.files.offsets.contents import Placement
from michell.files.surfaces.readers.meshes import FACET, HEADER_BYTES
from michell.files.surfaces.surface import label_of
from michell.files.text.disk import write_bytes
from michell.geometry.hull import Hull, outline_of
from michell.geometry.skin import Skin


def write_stl(hulls: tuple[Hull, ...], path: Path, placement: Placement | None = None) -> None:
    """Write each hull as a closed surface wound outwards: by default in metres, with the water at z = 0."""
    placement = placement or Placement()
    surfaces = [Skin(outline_of(hull)).closed_surface() + np.array([0.0, hull.y, 0.0]) for hull in hulls]
    corners = placement.of(np.concatenate(surfaces)).astype(np.float32)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]).astype(np.float64)
    facets = np.zeros(len(corners), FACET)
    facets["corners"] = corners
    facets["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), np.finfo(float).tiny)
    content = label_of(placement).encode().ljust(HEADER_BYTES) + len(facets).to_bytes(4, "little") + facets.tobytes()
    write_bytes(path, gzip.compress(content, mtime=0) if path.suffix.lower() == ".gz" else content)
