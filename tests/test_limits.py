"""The memory that is available, on made-up trees of control groups."""

import sys
from types import SimpleNamespace

import psutil
import pytest

from capcover import limits

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="control groups are Linux's")
OWN, FREE = 7, 10_000
V1 = "cgroup", "memory.limit_in_bytes", "memory.usage_in_bytes", "5:cpu:/other\n4:blkio,memory:"
V2 = "cgroup2", "memory.max", "memory.current", "0::"


@pytest.fixture
def process(tmp_path, monkeypatch):
    fake = SimpleNamespace(
        memory_info=lambda: SimpleNamespace(rss=OWN, vms=100), rlimit=lambda _: (-1, -1)
    )
    monkeypatch.setattr(psutil, "Process", lambda: fake)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=FREE))
    monkeypatch.setattr(limits, "_PROC", tmp_path)
    return fake


@pytest.fixture(params=[V1, V2], ids=["v1", "v2"])
def spare(request, process, tmp_path):
    """What is left for a process in `group`, given each folder's limit, use and cache."""
    kind, limit_file, usage_file, line = request.param
    total = "total_" * (kind == "cgroup")

    def find(group, folders, root="/"):
        (tmp_path / "cgroup").write_text(f"{line}{group}\n")
        (tmp_path / "mountinfo").write_text(
            "22 1 0:5 / /proc rw - proc proc rw\n"
            f"36 32 0:33 {root} {tmp_path}/tree rw,relatime shared:9 - {kind} cgroup rw,memory\n"
        )
        for name, (limit, used, cache) in folders.items():
            (folder := tmp_path / "tree" / name).mkdir(parents=True, exist_ok=True)
            (folder / limit_file).write_text(f"{limit}\n")
            (folder / usage_file).write_text(f"{used}\n")
            (folder / "memory.stat").write_text(
                f"{total}shmem 55\n{total}active_file {cache}\n{total}inactive_file {2 * cache}\n"
            )
        return limits.available_memory() - OWN

    return find


def test_the_tightest_group_above_the_process_counts(spare):
    folders = {
        "slurm": (5000, 1000, 0),
        "slurm/job": (900, 300, 0),
        "slurm/job/step": ("max", 200, 0),
        "slurm/another job": (10, 5, 0),
    }
    assert spare("/slurm/job/step", folders) == 600
    assert spare("/slurm/job/step", folders | {"slurm": (5000, 4900, 0)}) == 100


def test_cached_files_are_not_in_use(spare):
    assert spare("/job", {"job": (900, 900, 100)}) == 300
    assert spare("/job", {"job": (900, 200, 100)}) == 900


def test_a_container_sees_only_its_own_part_of_the_tree(spare):
    folders = {".": (900, 100, 0), "inner": (500, 100, 0)}
    assert spare("/docker/1f", folders, root="/docker/1f") == 800
    assert spare("/docker/1f/inner", folders, root="/docker/1f") == 400
    assert spare("/elsewhere", folders, root="/docker/1f") == FREE


def test_a_group_past_its_limit_leaves_nothing_and_a_loose_one_changes_nothing(spare):
    assert spare("/job", {"job": (900, 950, 0)}) == 0
    assert spare("/job", {"job": (2**63 - 4096, 950, 0)}) == FREE


def test_without_control_groups_only_the_address_space_is_limited(process):
    assert limits.available_memory() == OWN + FREE
    process.rlimit = lambda _: (500, -1)
    assert limits.available_memory() == OWN + 400
