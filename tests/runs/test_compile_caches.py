"""The caches of compiled code survive crowds of ranks, kills and unwritable places."""

import shutil

from footbridge.cache import cache_folder

RUN = ("run", "straight", "--no-report", "--set", "deck.length=3", "--set", "crowd.size=3")


def test_what_a_kill_leaves_is_mended_by_ranks_that_start_at_once(footbridge_cli, event, tmp_path):
    event(deck={"length": 3}, crowd={"size": 3})
    cache = tmp_path / "cache"
    from footbridge.kernels.jit import FOLDER

    for name in ("forms", FOLDER):
        shutil.copytree(cache_folder(name), cache / name)
    for finished in cache.glob("forms/*.cached"):
        finished.unlink()
    torn = [*cache.rglob("velocity.paper_velocity*.nbi"), *cache.rglob("gauge_sums.weigh*.nbc")]
    for file in torn:
        file.write_bytes(file.read_bytes()[:50])
    assert len(torn) >= 2
    process = footbridge_cli(*RUN, ranks=3, cwd=tmp_path, env={"FOOTBRIDGE_CACHE": str(cache)})
    assert process.returncode == 0, process.stderr
    assert list(cache.glob("forms/*.cached"))
    assert max(file.stat().st_size for file in torn) > 50


def test_an_unwritable_cache_falls_back_to_a_private_temporary_one(python, tmp_path):
    (tmp_path / "file").touch()
    where = {"FOOTBRIDGE_CACHE": str(tmp_path / "file/cache"), "TMPDIR": str(tmp_path)}
    found = python("-c", "import footbridge.cache as c; print(c.cache_folder('x'))", env=where)
    [private] = tmp_path.glob("footbridge-*")
    assert found.stdout.strip() == str(private / "x")
    assert private.stat().st_mode & 0o077 == 0
