"""The job script and the images' settings, with stand-ins for Slurm and Apptainer."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
JOB, IMAGE = ROOT / "scripts/cluster/footbridge.sbatch", ROOT / "scripts/lib/image.py"
ENVIRONMENT = dict(os.environ)  # from before MPI starts in this process
STAND_INS = {
    "srun": '[ "$1" != --mpi=pmi2 ] || shift\nexec mpiexec -n 2 "$@"',
    # The shell stays, as the process that keeps an image mounted does. A signal would end it.
    "apptainer": 'env >"$4"\nshift 4\n"$@"\nstatus=$?\necho unmounted >>mounts\nexit $status',
    # The first rank is on another node than the script.
    "uname": '[ "$PMI_RANK" = 0 ] && echo far || echo near',
    "footbridge": f'exec "{sys.executable}" -m footbridge "$@"',
}


@pytest.fixture
def submit(tmp_path):
    folder = tmp_path / "my job"
    (folder / "bin").mkdir(parents=True)
    for name, text in STAND_INS.items():
        (folder / "bin" / name).write_text(f"#!/bin/sh\n{text}\n")
        (folder / "bin" / name).chmod(0o755)
    path = f"{folder / 'bin'}:{Path(sys.executable).parent}:{os.environ['PATH']}"

    def start(*arguments, **variables):
        environment = ENVIRONMENT | {"PATH": path} | variables
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.Popen(["bash", JOB, *arguments], cwd=folder, env=environment, **pipes)

    start.folder = folder
    return start


def test_the_warning_of_the_time_limit_reaches_the_ranks_alone(submit):
    assert "\n#SBATCH --signal=B:TERM@" in JOB.read_text()  # Slurm signals the script only
    host = {"PETSC_ARCH": "site", "PETSC_DIR": "/site", "FOOTBRIDGE_IMAGE": "variables"}
    job = submit("straight", "out", "--no-report", "--set", "crowd.size=20000", **host)
    summary = submit.folder / "out/summary.json"
    while job.poll() is None and not summary.exists():
        time.sleep(0.05)
    job.send_signal(signal.SIGTERM)
    said = job.communicate(timeout=120)[0]
    assert job.returncode == 3, said
    stopped = json.loads(summary.read_text())
    assert (stopped["status"], stopped["ranks"]) == ("interrupted", 2)
    assert (submit.folder / "mounts").read_text() == "unmounted\n" * 2
    assert "\nPETSC_" not in "\n" + (submit.folder / "variables").read_text()
    assert not list(submit.folder.glob(".footbridge-*"))


def test_a_second_submission_resumes_and_keeps_the_exit_status(submit):
    (submit.folder / "bin/footbridge").write_text('#!/bin/sh\necho "$#: $*" >called\nexit 2')
    (submit.folder / "out/frames").mkdir(parents=True)
    job = submit("my bridge.toml", "out", "--refine")
    job.communicate(timeout=60)
    assert job.returncode == 2
    called = (submit.folder / "called").read_text()
    assert called == "6: run my bridge.toml --output out --resume --refine\n"


def test_an_image_takes_neither_the_hosts_settings_nor_modules_from_the_users_folder(tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "image"], check=True)
    python, base, data = tmp_path / "image/bin/python", tmp_path / "base", tmp_path / "data"
    for file, text in {base / "dolfinx.py": "", data / "random.py": "exit(9)"}.items():
        file.parent.mkdir()
        file.write_text(text)
    plain = {k: v for k, v in ENVIRONMENT.items() if k in ("PATH", "LD_LIBRARY_PATH")}
    built = plain | {"PYTHONPATH": f"{base}:", "PETSC_ARCH": "real 64"}
    subprocess.run([python, IMAGE, "paths"], env=built, check=True)
    settings = subprocess.check_output([python, IMAGE, "variables"], env=built, text=True)

    # Like an installed command, -P does not itself look in the working folder.
    trial = "import dolfinx, random, os; print(os.getenv('PETSC_ARCH'), os.getenv('PETSC_DIR'))"
    host = built | {"PETSC_ARCH": "site", "PETSC_DIR": "/site"}
    command = [python, "-P", "-c", trial]
    assert subprocess.run(command, env=host, cwd=data).returncode == 9
    inside = ["sh", "-c", settings + 'exec "$@"', "sh", *command]
    assert subprocess.check_output(inside, env=host, cwd=data, text=True) == "real 64 None\n"
