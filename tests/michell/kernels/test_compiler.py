"""What kernels rely on in Numba, against plain Python, and the code that it makes for the plainest processor."""

import itertools
import json
import math
import os
import platform
import subprocess
import sys

import numpy as np
import pytest

import michell
from michell.kernels.compiler import kernel


def test_min_and_max_treat_nan_and_mixed_numbers_as_python_does():
    def extremes(a, b, whole):
        return min(a, b), max(a, b), min(a, whole, b), max(whole, a), min(whole, -3), max(whole, -3)

    compiled = kernel(extremes)
    for a, b in itertools.product([-1.5, 2.5, math.inf, math.nan], repeat=2):
        np.testing.assert_equal(compiled(a, b, 2), extremes(a, b, 2))


ON_PLAIN_X86 = """
import json, re, michell
from michell.kernels.spectrum import resistance_curve
resistance = michell.wave_resistance(michell.shapes.wigley(100, 10, 6.25), 10.0).resistance
code = resistance_curve.inspect_asm(resistance_curve.signatures[0])
print(json.dumps([resistance, *(len(re.findall(word, code)) for word in (r"\\bmulpd", r"\\bmulsd", "[yz]mm|vfmadd"))]))
"""


@pytest.mark.skipif(platform.machine().lower() not in ("x86_64", "amd64"), reason="runs x86-64 code")
@pytest.mark.slow
def test_a_plain_x86_64_gets_vector_code_and_the_same_result(tmp_path):
    plain = {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": str(tmp_path)}
    output = subprocess.check_output([sys.executable, "-c", ON_PLAIN_X86], env=os.environ | plain)
    resistance, packed, scalar, newer = json.loads(output)
    assert packed > 10 * scalar
    assert newer == 0
    here = michell.wave_resistance(michell.shapes.wigley(100, 10, 6.25), 10.0).resistance
    assert resistance == pytest.approx(here, rel=1e-12)
