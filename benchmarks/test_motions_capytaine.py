"""Capytaine and strips on one job: 30 wavelengths in head seas, on a catamaran at rest."""

import numpy as np
import pytest

import motions_capytaine

# Loaded now, so that the limit of one thread holds for its OpenMP too.
pytest.importorskip("capytaine", reason="it comes with the benchmark extra")

RATIOS, HEAD_SEA = np.linspace(0.5, 4, 30), np.array([180.0])


def test_capytaine_at_rest(measure, compare):
    case = motions_capytaine.catamaran()
    panels = motions_capytaine.floating_body(case).mesh.nb_faces
    name, note = "Capytaine, at rest", f"{panels} panels, with their symmetry"
    measure(name, lambda: motions_capytaine.by_capytaine(case, RATIOS, HEAD_SEA), note=note, rounds=1)
    compare("30 waves at rest by Capytaine, in dense solves", name, "dense solve", "")
    compare("30 waves at rest by Capytaine, over strips", name, "strips, at rest", "")


def test_strips_at_rest(measure):
    measure("strips, at rest", lambda: motions_capytaine.by_strips(motions_capytaine.catamaran(), RATIOS, HEAD_SEA))
