"""Each layer complains in its own terms, and leaves the user's own words alone."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import kdvrh
from kdvrh.cli import main

FLIPPED = kdvrh.Equation(c=1, alpha=-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: FLIPPED.solve(np.ones_like), r"^u0 does not decay.*it is 1 at x ="),
        (lambda: FLIPPED.solve(np.ones_like, gauge=0), r"1/t²: it is 1 at t ="),
        (lambda: kdvrh.ShallowWater(2).solve(lambda x: 0.25), r"it is 0\.25 at"),
        (lambda: FLIPPED.solve(lambda x: np.inf, support=(0, 1)), "^u0 is inf at x"),
        (lambda: FLIPPED.solve([0, 1, 0], t=[0, np.nan, 2]), "^t is nan"),
        (lambda: FLIPPED.solve_periodic([0, 1, 0], 1, t=[0, 1, 2]), "^t spans 2"),
        (lambda: FLIPPED.solve_perturbed(FLIPPED.cnoidal(1, 3), np.ones_like), "^bump.*is 1 at"),
    ],
)
def test_an_equation_gives_its_own_names_and_values(call, message):
    with pytest.raises(ValueError, match=message) as caught:
        call()
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        copy = pickle.loads(pickle.dumps(caught.value, protocol))
        assert (type(copy), str(copy)) == (ValueError, str(caught.value))


def test_a_callables_own_error_is_not_reworded():
    def record(t):
        raise ValueError("q0 needs x")

    with pytest.raises(ValueError, match=r"^q0 needs x$"):
        FLIPPED.solve(record, gauge=0)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("0,1\n1,1\n2,1\n", [], ["the record does not decay", "--remove-level", "--support=LO:HI"]),
        ("x,q\n0,\n1,1\n2,0\n", [], ["u0 {x}.csv, line 2", "with --skip\n"]),
        ("0,0\n1,9\n2,0\n", ["--scale=1e308"], ["--scale"]),
    ],
)
def test_the_command_names_its_options(tmp_path, monkeypatch, capsys, text, options, words):
    monkeypatch.chdir(tmp_path)
    Path("u0 {x}.csv").write_text(text)
    assert main(["scatter", "u0 {x}.csv", *options])
    said = capsys.readouterr().err
    assert [word for word in words if word not in said] == []
