"""The default number of threads, on mock control groups."""

import os

import pytest

from kdvrh._support import cores as _cores
from kdvrh.evaluation.values import thread_count


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("membership", "files", "threads"),
    [
        (None, {}, 16),
        ("0::/", {"cpu.max": "max 100000\n"}, 16),
        ("0::/", {"cpu.max": "250000 100000\n"}, 3),
        ("0::/", {"cpu.max": "1000 100000\n"}, 1),
        ("0::/", {"cpu.max": "6400000 100000\n"}, 16),
        ("0::/", {"cpu.max": "nonsense"}, 16),
        ("0::/a/b", {"a/cpu.max": "200000 100000", "a/b/cpu.max": "400000 100000"}, 2),
        ("0::/a", {"other/cpu.max": "200000 100000"}, 16),
        ("4:cpu,cpuacct:/a\n0::/", version_1("cpu,cpuacct/a", 400000), 4),
        ("4:cpuacct,cpu:/docker/unseen", version_1("cpu", 200000), 2),
        ("4:cpu:/", version_1("cpu", -1), 16),
        ("4:cpuset:/a", version_1("cpu/a", 100000), 16),
    ],
)
def test_the_default_follows_a_quota(tmp_path, monkeypatch, membership, files, threads):
    for name, text in (files | ({"membership": membership} if membership else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(_cores, "MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(_cores, "HIERARCHY", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    assert thread_count(None) == threads
    assert thread_count(20) == 20
