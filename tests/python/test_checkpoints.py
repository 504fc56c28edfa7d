"""Checkpoints as a user meets them: signals, kills, full disks and wrong files."""

import json
import multiprocessing
import random
import resource
import signal
import subprocess
import time

import infimum
import pytest


@pytest.fixture
def saved(run, lengthy, tmp_path):
    """A checkpoint from the middle of the lengthy model's search."""
    path = tmp_path / "search"
    assert run("solve", lengthy.path, "--node-limit=400", "--checkpoint", path).returncode == 3
    return path


def result_of(process):
    assert process.returncode in (0, 3), process.stderr
    return json.loads(process.stdout)


def test_twenty_kills_at_random_moments(command, run, lengthy, tmp_path, wait_until):
    seconds = result_of(run("solve", lengthy.path, "--json", "--threads=2"))["seconds"]
    moments = random.Random(1)
    bounds = set()
    for kill in range(20):
        path = tmp_path / f"search-{kill}"
        words = [lengthy.path, "--checkpoint", path, "--checkpoint-interval=0", f"--threads={1 + kill % 2}"]
        with subprocess.Popen([command, "solve", *words, "--quiet"], stdout=subprocess.DEVNULL) as process:
            wait_until(path.exists)
            time.sleep(moments.uniform(0, seconds))
            process.kill()
        kept = result_of(run("solve", lengthy.path, "--json", "--resume", path, "--node-limit=0"))
        assert kept["bound"] is None or kept["bound"] >= lengthy.optimum
        bounds.add(kept["bound"])
        lengthy.check(result_of(run("solve", lengthy.path, "--json", "--resume", path, "--threads=2")))
    assert len(bounds) > 3


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_what_is_reported(command, run, endless, tmp_path, wait_until, number):
    path = tmp_path / "search"
    words = [command, "solve", endless, "--json", "--quiet", "--checkpoint", path, "--threads=2"]
    with subprocess.Popen(words, stdout=subprocess.PIPE) as process:
        wait_until(lambda: path.exists() and path.stat().st_size > 10_000)
        process.send_signal(number)
        stopped = json.loads(process.stdout.read())
    kept = result_of(run("solve", endless, "--json", "--resume", path, "--node-limit=0"))
    assert (process.returncode, stopped["status"]) == (3, "interrupted")
    assert [kept[name] for name in ("objective", "bound", "x")] == [
        stopped[name] for name in ("objective", "bound", "x")
    ]
    assert list(tmp_path.iterdir()) == [path]


def test_the_memory_limit_saves_a_search_that_goes_on(run, lengthy, tmp_path):
    path = tmp_path / "search"
    stopped = result_of(run("solve", lengthy.path, "--json", "--memory-limit=0.005", "--checkpoint", path))
    assert (stopped["status"], stopped["bound"] >= lengthy.optimum) == ("memory_limit", True)
    lengthy.check(result_of(run("solve", lengthy.path, "--json", "--memory-limit=0.2", "--resume", path)))


def test_a_resumed_run_with_no_time_loses_nothing(run, lengthy, saved):
    before = result_of(run("solve", lengthy.path, "--json", "--resume", saved, "--node-limit=0"))
    for _ in range(2):
        after = result_of(
            run("solve", lengthy.path, "--json", "--resume", saved, "--checkpoint", saved, "--time-limit=0")
        )
        assert (after["status"], after["bound"], after["x"]) == ("time_limit", before["bound"], before["x"])
    lengthy.check(result_of(run("solve", lengthy.path, "--json", "--resume", saved)))


def test_a_checkpoint_that_cannot_be_written_warns_and_keeps_the_old_one(run, lengthy, saved):
    old = saved.read_bytes()
    words = ["solve", lengthy.path, "--json", "--resume", saved, "--node-limit=100", "--checkpoint"]
    full = run(*words, saved, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
    for process in (full, run(*words, saved.parent / "missing" / "search"), run(*words, saved.parent)):
        assert result_of(process)["status"] == "node_limit"
        assert process.stderr.count("warning: no checkpoint was saved") == 1
    assert (saved.read_bytes(), list(saved.parent.iterdir())) == (old, [saved])


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[:-8], "damaged or cut short"),
        (lambda data: data[:999] + bytes([data[999] ^ 1]) + data[1000:], "damaged or cut short"),
        (lambda data: b"", "not a checkpoint"),
    ],
)
def test_a_damaged_file_is_refused_and_left(run, lengthy, saved, damage, cause):
    data = damage(saved.read_bytes())
    saved.write_bytes(data)
    process = run("solve", lengthy.path, "--resume", saved, "--checkpoint", saved)
    assert (process.returncode, saved.read_bytes()) == (2, data)
    assert process.stderr.startswith(f"{saved}: ")
    assert cause in process.stderr


def test_wrong_files_are_refused_and_left(run, endless, lengthy, saved):
    data, text = saved.read_bytes(), endless.read_text()
    for words, cause in [
        ([endless, "--resume", saved, "--checkpoint", saved], "of another model"),
        ([lengthy.path, "--resume", saved.parent / "missing"], "No such file"),
        ([lengthy.path, "--checkpoint", endless], "is not overwritten"),
        ([lengthy.path, "--checkpoint="], "is not the name of a file"),
    ]:
        process = run("solve", *words)
        assert (process.returncode, cause in process.stderr) == (2, True), process.stderr
    assert (saved.read_bytes(), endless.read_text()) == (data, text)


def test_forgetting_to_resume_keeps_the_old_search(run, lengthy, saved):
    old = saved.read_bytes()
    for name in ("search.old", "search.old.1"):
        assert f"{name}\n" in run("solve", lengthy.path, "--node-limit=1", "--checkpoint", saved).stderr
    assert saved.with_suffix(".old").read_bytes() == old != saved.read_bytes()


def test_a_model_that_only_rounding_makes_feasible_is_not_called_infeasible_for_lack_of_time(run, tmp_path):
    model, path = tmp_path / "edge.mod", tmp_path / "search"
    model.write_text("var x >= 1000.2; minimize c: x; subject to t: (x - 1000.1)^2 <= 0.01;")
    assert result_of(run("solve", model, "--json", "--checkpoint", path))["status"] == "optimal"
    stopped = result_of(run("solve", model, "--json", "--resume", path, "--time-limit=0"))
    assert (stopped["status"], stopped["bound"]) == ("time_limit", None)


def test_a_tighter_gap_searches_again_what_was_discarded(run, lengthy, tmp_path):
    path = tmp_path / "search"
    loose = result_of(run("solve", lengthy.path, "--json", "--rel-gap=0.3", "--checkpoint", path))
    assert (loose["status"], loose["gap"] > 0.01) == ("optimal", True)
    tight = result_of(run("solve", lengthy.path, "--json", "--resume", path))
    assert "this tighter gap" in tight["warnings"].pop()
    lengthy.check(tight)
    assert result_of(run("solve", lengthy.path, "--json", "--rel-gap=0.5", "--resume", path))["nodes"] == 0


def test_another_method_starts_anew_and_keeps_the_point(run, examples, tmp_path):
    model, path = examples / "ratios" / "jiao_1.mod", tmp_path / "search"
    first = result_of(run("solve", model, "--json", "--checkpoint", path))
    second = result_of(run("solve", model, "--json", "--resume", path, "--method=spatial", "--node-limit=0"))
    assert "another method" in second["warnings"][0]
    assert (second["x"], second["bound"]) == (first["x"], first["bound"])


def test_from_python(lengthy, tmp_path):
    model, path = infimum.read(lengthy.path), tmp_path / "search"
    stopped = model.solve(checkpoint=path, threads=2, callback=lambda progress: progress.nodes < 500)
    assert (stopped.status, stopped.bound >= lengthy.optimum) == ("interrupted", True)
    resumed = model.solve(resume=path, checkpoint=path, threads=1)
    assert (resumed.status, resumed.objective) == ("optimal", pytest.approx(lengthy.optimum, abs=1e-6))
    with pytest.raises(infimum.Error, match="another model"):
        infimum.parse("var x in [0, 1]; minimize f: x;").solve(resume=path)


def count_nodes(path):
    return infimum.read(path).solve(threads=2).nodes


def test_a_forked_process_solves_alike_without_its_parents_threads(lengthy):
    nodes = count_nodes(lengthy.path)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_nodes, [lengthy.path]).get(timeout=60) == nodes
