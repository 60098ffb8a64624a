import errno
import os
import shutil
from pathlib import Path

import pytest

import homsynth
from homsynth import _compiling
from homsynth._compiling import _source_key


@pytest.fixture
def package(tmp_path):
    return Path(shutil.copytree(Path(homsynth.__file__).parent, tmp_path / "homsynth"))


@pytest.mark.parametrize(
    ("module", "matters"),
    [
        ("tracking/workspace.py", True),
        ("tracking/state.py", True),
        ("tracking/lanes.py", True),
        ("polynomials/program.py", True),
        ("starts/cells/stages.py", False),
        ("cli/commands.py", False),
    ],
)
def test_the_key_follows_all_that_a_kernel_imports(package, module, matters):
    before = _source_key.__wrapped__(package / "tracking/tracker.py", package)
    with (package / module).open("a") as file:
        file.write("CHANGED = 1\n")
    assert (_source_key.__wrapped__(package / "tracking/tracker.py", package) != before) == matters


def doubled(x):
    return 2 * x


@pytest.fixture
def compiles(tmp_path, monkeypatch):
    """Calls a tiny kernel as a new process would, and says whether it had to be compiled."""
    monkeypatch.setattr(_compiling, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(_compiling, "_announcer", _compiling._Announcer())

    def call(argument=21):
        function = _compiling.kernel(doubled)
        assert function(argument) == 2 * argument
        return not function.stats.cache_hits

    return call


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[:20],
        lambda content: content[: len(content) // 2],
        lambda content: content[:1000] + bytes([content[1000] ^ 1]) + content[1001:],
        lambda content: bytes(len(content)),
    ],
)
def test_a_damaged_file_is_compiled_again_and_replaced(tmp_path, compiles, damage):
    assert compiles()
    for path, content in files(tmp_path).items():
        path.write_bytes(damage(content))
    assert [compiles(), compiles()] == [True, False]


def test_signatures_are_kept_side_by_side(compiles):
    assert [compiles(1), compiles(1.5), compiles(1), compiles(1.5)] == [True, True, False, False]


def test_processors_share_no_file(tmp_path, compiles, monkeypatch):
    assert compiles()
    ((own_path, own),) = files(tmp_path).items()
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr("numba.core.codegen.CPUCodegen.magic_tuple", lambda self: ("triple", "another", "+features"))
        assert [compiles(), compiles()] == [True, False]
    both = files(tmp_path)
    assert both.pop(own_path) == own
    assert not compiles()
    own_path.write_bytes(*both.values())
    assert compiles()


def test_a_full_disk_costs_only_the_cache(tmp_path, compiles, monkeypatch, capsys):
    def fail(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_bytes", fail)
    assert compiles()
    assert "cannot be kept" in capsys.readouterr().err
    assert not files(tmp_path)
