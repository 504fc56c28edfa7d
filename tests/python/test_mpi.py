"""infimum-mpi on this machine alone, over shared memory."""

import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

LOCAL = ["--oversubscribe", "--bind-to", "none", "--mca", "btl", "self,vader", "--mca", "pml", "ob1"]
SETTINGS = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


@pytest.fixture(scope="session")
def launch(command):
    def launch(ranks, *words, **keywords):
        line = ["mpirun", *LOCAL, "-n", ranks, command.with_name("infimum-mpi"), "solve", *words]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen(list(map(str, line)), text=True, env=os.environ | SETTINGS, **pipes, **keywords)

    return launch


def finish(process, text=""):
    output, errors = process.communicate(text, timeout=120)
    assert process.returncode in (0, 3), errors
    return json.loads(output)


def ranks_of(process):
    """Their process numbers, in the order that they were started."""
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    return sorted(map(int, children))


def essentials(result):
    return [result[name] for name in ("status", "objective", "bound", "x", "nodes", "for_all")]


@pytest.mark.parametrize(("ranks", "threads"), [(1, 1), (2, 1), (4, 1), (2, 2)])
def test_ranks_solve_exactly_as_threads_do(launch, run, lengthy, ranks, threads):
    result = finish(launch(ranks, "-", "--json", f"--threads={threads}"), lengthy.path.read_text())
    lengthy.check(result)
    alike = json.loads(run("solve", lengthy.path, "--json", f"--threads={ranks * threads}").stdout)
    assert essentials(result) == essentials(alike)


def test_the_subproblems_of_a_for_all_model_are_shared(launch, run, lengthy, tmp_path):
    model = tmp_path / "robust.mod"
    model.write_text(lengthy.path.read_text() + "subject to margin {t in [0, 1]}: d + t*(1 - t) <= 1;")
    result = finish(launch(2, model, "--json"))
    by_threads = [json.loads(run("solve", model, "--json", f"--threads={count}").stdout) for count in (1, 2)]
    assert essentials(by_threads[0]) != essentials(result) == essentials(by_threads[1])


def test_bad_input_is_reported_once(launch, tmp_path):
    process = launch(3, tmp_path / "missing.mod")
    output, errors = process.communicate(timeout=120)
    assert (process.returncode, output, errors.count("cannot read the file")) == (2, "", 1)


def test_a_lost_rank_ends_the_job_and_the_checkpoint_resumes_it(launch, run, endless, tmp_path, wait_until):
    path = tmp_path / "search"
    process = launch(3, endless, "--checkpoint", path)
    wait_until(lambda: path.exists() and path.stat().st_size > 100_000)
    os.kill(ranks_of(process)[-1], signal.SIGKILL)
    process.communicate(timeout=120)
    assert process.returncode not in (0, 3)
    kept = json.loads(run("solve", endless, "--json", "--resume", path, "--node-limit=0").stdout)
    resumed = finish(launch(2, endless, "--json", "--resume", path, "--node-limit=100"))
    assert (resumed["status"], resumed["nodes"], resumed["warnings"]) == ("node_limit", 100, [])
    assert kept["objective"] <= resumed["objective"] <= resumed["bound"] <= kept["bound"]


def test_a_signal_to_all_ranks_saves_and_reports(launch, run, endless, tmp_path, wait_until):
    path = tmp_path / "search"
    process = launch(2, endless, "--json", "--checkpoint", path)
    wait_until(lambda: path.exists() and path.stat().st_size > 100_000)
    for rank in ranks_of(process):
        os.kill(rank, signal.SIGTERM)
    stopped = finish(process)
    kept = json.loads(run("solve", endless, "--json", "--resume", path, "--node-limit=0").stdout)
    assert (stopped["status"], stopped["bound"], stopped["x"]) == ("interrupted", kept["bound"], kept["x"])
