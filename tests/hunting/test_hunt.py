"""A few cases of each family. KDVRH_HUNT=SEED:COUNT tries others, and more of them."""

import os
import zlib

import numpy as np
import pytest

from hunting.families import FAMILIES
from hunting.trial import Trial

SEED, COUNT = map(int, os.environ.get("KDVRH_HUNT", "1:2").split(":"))


@pytest.mark.parametrize("case", range(COUNT))
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_no_promise_is_broken(family, case):
    trial = Trial()
    family(trial, np.random.default_rng([SEED, case, zlib.crc32(family.__name__.encode())]))
    assert trial.points
    assert trial.faults == []
