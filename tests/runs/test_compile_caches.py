"""The caches of compiled code survive crowds of ranks, kills and unwritable places."""

import json
import os
import shutil
from pathlib import Path

import footbridge
from footbridge.cache import cache_folder
from footbridge.progress import COMPILING

RUN = ("run", "straight", "--no-report", "--set", "deck.length=3", "--set", "crowd.size=3")
# Prints a sum in the type that it is given, and how often the kernel had to be compiled.
SUM = """
import sys, numpy as np
from footbridge.kernels.summing import total
print([float(total(np.arange(5, dtype=sys.argv[1]))), len(total.stats.cache_misses)])
"""
SUMMING = """
from footbridge.kernels.jit import kernel
@kernel
def total(values):
    return values[1] + values[4]
"""
CALLER = """
import sys, numpy as np
from footbridge.kernels.jit import kernel
from footbridge.kernels.summing import larger
print(larger(np.arange(5.0)), len(larger.stats.cache_misses), "numba.np.arrayobj" in sys.modules)
if sys.argv[1:]:
    print(kernel(lambda values: 2 * larger(values))(np.arange(5.0)))
"""


def test_damage_is_mended_by_ranks_that_start_at_once(footbridge_cli, event, tmp_path):
    event(deck={"length": 3}, crowd={"size": 3})
    cache = tmp_path / "cache"
    from footbridge.kernels.machine_code import FOLDER

    for name in ("forms", FOLDER):
        shutil.copytree(cache_folder(name), cache / name)
    for finished in cache.glob("forms/*/*.cached"):
        finished.unlink()
    torn, holed = ([*cache.rglob(f"{n}*")] for n in ("velocity.paper_velocity", "gauge_sums.weigh"))
    for file in torn:
        file.write_bytes(file.read_bytes()[:50])
    for file in holed:
        content = file.read_bytes()
        file.write_bytes(content[:1000] + bytes(1000) + content[2000:])
    damaged = {file: file.read_bytes() for file in torn + holed}
    process = footbridge_cli(*RUN, ranks=3, cwd=tmp_path, env={"FOOTBRIDGE_CACHE": str(cache)})
    assert process.returncode == 0, process.stderr
    assert list(cache.glob("forms/*/*.cached"))
    for files in (torn, holed):
        assert any(file.read_bytes() != damaged[file] for file in files)


def test_unlike_jobs_share_a_cache_that_follows_content_alone(python, tmp_path):
    package = tmp_path / "built/footbridge"
    shutil.copytree(Path(footbridge.__file__).parent, package)
    (package / "kernels/summing.py").write_text(SUMMING)

    def sums(folder, *jobs):
        """Each job is a type and the variables of its node. All run at once."""
        shared = {"FOOTBRIDGE_CACHE": str(tmp_path / "cache")}
        started = [
            python("-c", SUM, kind, cwd=folder, env=shared | node, wait=False)
            for kind, node in jobs
        ]
        return [json.loads(job.communicate(timeout=120)[0]) for job in started]

    jobs = [("f8", {}), ("i4", {}), ("f8", {"NUMBA_CPU_NAME": "generic"})]
    assert sums(package.parent, *jobs) == [[5, 1]] * 3
    assert len(list(tmp_path.glob("cache/*/summing.total*"))) == 3

    moved = package.parent.rename(tmp_path / "unpacked")
    for file in tmp_path.rglob("*"):
        os.utime(file, (1e9, 1e9))
    assert sums(moved, *jobs) == [[5, 0]] * 3

    (moved / "footbridge/kernels/summing.py").write_text(SUMMING.replace("[4]", "[2]"))
    assert sums(moved, jobs[0]) == [[3, 1]]


def test_a_loaded_kernel_needs_no_compiler_yet_a_new_one_can_call_it(python, tmp_path):
    shutil.copytree(Path(footbridge.__file__).parent, tmp_path / "footbridge")
    larger = SUMMING.replace("total", "larger").replace("values[1] +", "max(values[1:][0],") + ")"
    (tmp_path / "footbridge/kernels/summing.py").write_text(larger)
    place = {"cwd": tmp_path, "env": {"FOOTBRIDGE_CACHE": str(tmp_path / "cache")}}
    assert python("-c", CALLER, **place).stdout.split() == ["4.0", "1", "True"]
    assert python("-c", CALLER, "call", **place).stdout.split() == ["4.0", "0", "False", "8.0"]


def test_whoever_compiles_says_so_once(footbridge_cli, event, tmp_path):
    """The cache is as a job finds it that starts while another is filling it."""
    event(deck={"length": 3}, crowd={"size": 3})
    from footbridge.kernels.machine_code import FOLDER

    cache = tmp_path / "cache"
    for name in ("forms", FOLDER):
        shutil.copytree(cache_folder(name), cache / name)

    def notices(*command):
        process = footbridge_cli(*command, cwd=tmp_path, env={"FOOTBRIDGE_CACHE": str(cache)})
        assert process.returncode == 0, process.stderr
        return process.stderr.count(COMPILING)

    sweep = ("sweep", "straight", *RUN[3:5], "--vary", "crowd.size=2,3", "--jobs", "2")
    for command in (RUN, sweep):
        for file in [*cache.rglob("remap.settle*"), *cache.rglob("gauge_sums.weigh*")]:
            file.unlink()
        assert notices(*command) == 1
    assert notices(*RUN, "--force") == 0


def test_an_unwritable_cache_falls_back_to_a_private_temporary_one(python, tmp_path):
    (tmp_path / "file").touch()
    where = {"FOOTBRIDGE_CACHE": str(tmp_path / "file/cache"), "TMPDIR": str(tmp_path)}
    found = python("-c", "import footbridge.cache as c; print(c.cache_folder('x'))", env=where)
    [private] = tmp_path.glob("footbridge-*")
    assert found.stdout.strip() == str(private / "x")
    assert private.stat().st_mode & 0o077 == 0
