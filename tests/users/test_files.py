"""Writing a file loses nothing and shows nothing that the old one hid."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import kdvrh
from kdvrh._support.files import replacing
from kdvrh.cli import main

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and /dev/fd")


@pytest.fixture(autouse=True)
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    kdvrh.save("saved", kdvrh.Solitons([1]))
    previous = os.umask(0o022)
    yield Path("saved")
    os.umask(previous)


def test_standard_output_is_appended_to():
    Path("log").write_text("earlier\n")
    command = ["-m", "kdvrh", "solve", "saved", "--x=0", "--t=0", "--out=/dev/stdout"]
    with open("log", "a") as log:
        subprocess.run([sys.executable, *command], stdout=log, check=True)
        log.write("later\n")
    first, heading, row, last = Path("log").read_text().splitlines()
    assert (first, heading, last) == ("earlier", "x,t,q,error", "later")
    assert float(row.split(",")[2]) == pytest.approx(2)


@pytest.mark.parametrize("mode", ["ab", "wb"])
def test_an_archive_goes_whole_into_an_open_stream(mode):
    with open("log", mode, buffering=0) as log:
        log.write(b"earlier")
        Path("link").symlink_to(f"/dev/fd/{log.fileno()}")
        kdvrh.save("link", kdvrh.Solitons([2]))
    content = Path("log").read_bytes()
    assert content.startswith(b"earlier")
    Path("rest").write_bytes(content[len(b"earlier") :])
    np.testing.assert_array_equal(kdvrh.load("rest").kappa, [2])


def test_a_stream_that_is_open_for_reading_is_not_replaced(saved):
    with saved.open("rb") as stream, pytest.raises(OSError, match="/dev/fd"):
        kdvrh.save(f"/dev/fd/{stream.fileno()}", kdvrh.Solitons([2]))
    np.testing.assert_array_equal(kdvrh.load(saved).kappa, [1])


def test_a_read_only_file_is_refused(saved, capsys):
    content = saved.read_bytes()
    saved.chmod(0o444)
    with pytest.raises(PermissionError, match=r"read-only.*saved"):
        kdvrh.save(saved, kdvrh.Solitons([2]))
    assert main(["scatter", "absent.csv", "--out=saved"]) == 1  # before the input is read
    assert "saved: the file is read-only" in capsys.readouterr().err
    assert saved.read_bytes() == content
    assert os.listdir() == ["saved"]


def test_a_file_that_only_others_may_write_is_refused(saved, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)
    with pytest.raises(PermissionError, match="read-only"):
        kdvrh.save(saved, kdvrh.Solitons([2]))


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666])
def test_the_draft_is_private(saved, mode):
    saved.chmod(mode)
    with replacing(saved) as stream:
        assert os.fstat(stream.fileno()).st_mode & 0o077 == 0
    assert saved.stat().st_mode & 0o777 == mode


def test_a_new_file_follows_the_umask():
    kdvrh.save("new", kdvrh.Solitons([2]))
    assert Path("new").stat().st_mode & 0o777 == 0o644


def test_the_rights_do_not_pass_to_another_group(saved, monkeypatch):
    if os.geteuid():
        pytest.skip("only root can give a file away")
    os.chown(saved, 1234, 5678)
    saved.chmod(0o660)
    kdvrh.save(saved, kdvrh.Solitons([2]))
    assert (saved.stat().st_uid, saved.stat().st_gid) == (1234, 5678)

    def refuse(*arguments):
        raise PermissionError

    monkeypatch.setattr(os, "chown", refuse)
    kdvrh.save(saved, kdvrh.Solitons([2]))
    assert saved.stat().st_mode & 0o777 == 0o600
