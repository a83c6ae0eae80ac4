"""The interpreter lock, signals, forks, optional libraries and the installed command."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import sysconfig
import threading
from importlib import metadata
from pathlib import Path

import pytest

import ilp2knap
from truth import PLAN, hard_model

COMMAND = Path(sysconfig.get_path("scripts")) / "ilp2knap"
# Only a failing test waits so long.
LONG = 120


def run(*words, **settings):
    return subprocess.run(words, capture_output=True, text=True, timeout=LONG, check=False, **settings)


@pytest.mark.parametrize("call", [ilp2knap.solve, ilp2knap.count])
def test_other_threads_run_during_a_solve_and_ctrl_c_ends_it(call):
    model, events = hard_model(), []

    def interrupt():
        events.append("interrupt")
        signal.raise_signal(signal.SIGINT)

    # A shell starts a background job with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, interrupt)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        events.append(call(model, time_limit=LONG))
    timer.join()
    signal.signal(signal.SIGINT, before)
    assert events == ["interrupt"]
    assert ilp2knap.solve(ilp2knap.read(PLAN)).status == "optimal"


def test_a_limit_is_a_status():
    answer, census = ilp2knap.solve(hard_model(), time_limit=0.05), ilp2knap.count(hard_model(), time_limit=0.05)
    assert (answer.status, answer.limit, census.status, census.extent) == ("limit", "time", "limit", "partial")
    assert ilp2knap.solve(hard_model(), memory_limit=1).limit == "memory"


def fold(model):
    return ilp2knap.reduce(model, threads=2).capacity, ilp2knap.solve(model).objective


def test_a_forked_child_can_use_threads_after_its_parent_has():
    model = ilp2knap.read(PLAN)
    expected = fold(model)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(fold, [model]).get(LONG) == expected


@pytest.mark.parametrize(
    ("use", "library"),
    [("ilp2knap.milp([1])", "scipy"), ("import ilp2knap.pulp", "pulp"), ("import ilp2knap.pyomo", "pyomo")],
)
def test_the_libraries_are_optional(use, library):
    hide = "sys.modules.update(dict.fromkeys(['numpy', 'scipy', 'pulp', 'pyomo', 'typing_extensions']))"
    solve = "print(ilp2knap.solve(ilp2knap.read(sys.argv[1])).objective)"
    done = run(sys.executable, "-c", f"import sys; {hide}; import ilp2knap; {solve}; {use}", PLAN)
    assert done.stdout == "16489/5\n"
    assert done.stderr.endswith(f"pip install {library}\n")
    assert all("extra ==" in each for each in metadata.requires("ilp2knap"))


def test_the_command_has_the_programs_output_and_exit_codes(tmp_path):
    assert run(COMMAND, "--version").stdout == f"ilp2knap {metadata.version('ilp2knap')}\n"
    assert json.loads(run(COMMAND, "solve", "-", "--json", input=PLAN.read_text()).stdout)["objective"] == "3297.8"
    odd = tmp_path / os.fsdecode(b"caf\xe9 'x'.lp")
    odd.write_bytes(PLAN.read_bytes())
    commands = [["solve", odd], ["solve", "absent.lp"], ["solve", "--wrong"], ["solve", PLAN, "--time-limit=0"]]
    assert [run(sys.executable, "-m", "ilp2knap", *words).returncode for words in commands] == [0, 1, 2, 3]


def test_batch_starts_copies_of_the_command_whatever_is_in_the_folder(tmp_path):
    (tmp_path / "fractions.py").write_text("raise SystemExit('the wrong module')")
    done = run(COMMAND, "batch", PLAN, "--against", "microlp", "--out", "results.jsonl", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    runs = json.loads((tmp_path / "results.jsonl").read_text())["runs"]
    solved = {each["solver"] for each in runs if each["status"] == "optimal"}
    assert solved >= {"ilp2knap", "microlp"}


@pytest.mark.parametrize("words", [["compare"], ["batch", "--out", "results.jsonl"]])
def test_solvers_are_sought_in_the_interpreter_that_has_the_package(words, tmp_path):
    seen = tmp_path / "seen"
    (tmp_path / "highspy.py").write_text(f"import sys; open({str(seen)!r}, 'w').write(sys.prefix); raise ImportError")
    # No `python3` is on this path.
    settings = {"cwd": tmp_path, "env": os.environ | {"PATH": str(tmp_path), "PYTHONPATH": str(tmp_path)}}
    run(COMMAND, *words, PLAN, "--against", "highs", "--python", "absent", **settings)
    assert not seen.exists()
    (tmp_path / "results.jsonl").unlink(missing_ok=True)
    run(COMMAND, *words, PLAN, "--against", "highs", **settings)
    assert seen.read_text() == sys.prefix


def test_ctrl_c_stops_the_command_with_its_result_so_far(tmp_path):
    hard_model().write(tmp_path / "hard.mps")
    words = [COMMAND, "solve", tmp_path / "hard.mps", "--json", "-v", f"--time-limit={LONG}"]
    # A test run in the background ignores Ctrl-C, and its child would too.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        signal.signal(signal.SIGINT, before)
        # The program has its handler before it logs anything.
        child.stderr.readline()
        child.send_signal(signal.SIGINT)
        output, _ = child.communicate()
    assert (child.returncode, json.loads(output)["limit"]) == (3, "interrupt")
