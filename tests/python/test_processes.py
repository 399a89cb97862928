"""The package beside signals, threads, forks and other libraries."""

import os
import pty
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import queens

ENDLESS = {"chains": 10**6, "trace_every": 0}


def ctrl_c_during(call):
    """Returns the exception, and the seconds that it took to come."""
    sent = []

    def send():
        sent.append(time.monotonic())
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(1.5, send)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            call()
        return caught.value, time.monotonic() - sent[0]
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("out", [None, "run"])
def test_ctrl_c_leaves_the_finished_rows(out, tmp_path):
    interrupt, _ = ctrl_c_during(lambda: queens.sweep(100, **ENDLESS, out=out))
    partial = queens.interrupted()
    assert partial is interrupt.partial
    assert len(partial.chains) == partial.done > 0
    assert not partial.complete
    assert [path.name for path in tmp_path.iterdir()] == ([out] if out else [])
    with pytest.warns(queens.QueensWarning, match="time_limit"):
        resumed = queens.run(out or partial.save("saved"), time_limit=1)
    assert set(resumed.chains.job) > set(partial.chains.job)


def test_ctrl_c_leaves_the_best_cube():
    interrupt, _ = ctrl_c_during(lambda: queens.solve(10, cube=True, time_limit="1h"))
    assert queens.check(interrupt.partial).energy == interrupt.partial.energy


@pytest.mark.slow
@pytest.mark.parametrize(
    "call",
    [
        lambda: queens.sweep(1000, chains=10**6),
        lambda: queens.count(1000, error=1e-4),
        lambda: queens.count(1000, method="tempering"),
        lambda: queens.count(21, method="exact", force=True),
        lambda: queens.solve(10**8),
        lambda: queens.solve(20, all=True),
        lambda: queens.sample(1000, count=10**5),
        lambda: queens.solve(200, cube=True, time_limit="1h"),
    ],
)
def test_ctrl_c_comes_within_a_second(call):
    assert ctrl_c_during(call)[1] < 1


def test_signal_handlers_are_left_as_they_were(script):
    done = script("""
        import os, queens, signal
        def caught():
            return [line for line in open("/proc/self/status") if line[:6] in ("SigCgt", "SigIgn")]
        signal.signal(signal.SIGTERM, lambda *_: print("handled"))
        import threading; threading.Thread().start()  # The C library takes a signal for threads.
        before = caught()
        queens.count(20), queens.sweep(8, out="run")
        assert caught() == before
        os.kill(os.getpid(), signal.SIGTERM)
    """)
    assert done.stdout == "handled\n"


def test_two_threads_work_at_once():
    # The long call ends only by its time limit, and the short ones must not wait for that.
    with ThreadPoolExecutor(2) as pool:
        long = pool.submit(queens.solve, 10, cube=True, time_limit=4, threads=1)
        time.sleep(0.1)
        sizes = list(pool.map(lambda n: queens.solve(n, threads=1).n, [8, 9]))
        assert (sizes, long.done()) == ([8, 9], False)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: queens.count(30, replicas=8).counts, range(2))
    assert first.ln_count.equals(second.ln_count)


def test_works_in_other_processes_after_the_parent_has_counted(script):
    script("""
        import functools, joblib, multiprocessing, queens
        count = functools.partial(queens.count, replicas=4, method="smc")
        if __name__ == "__main__":
            wanted = [count(n).counts.ln_count[0] for n in (20, 30)]
            for method in ("fork", "spawn"):
                with multiprocessing.get_context(method).Pool(2) as pool:
                    assert [run.counts.ln_count[0] for run in pool.map(count, (20, 30))] == wanted
            runs = joblib.Parallel(2)(joblib.delayed(count)(n) for n in (20, 30))
            assert [run.counts.ln_count[0] for run in runs] == wanted
    """)


def test_a_child_forked_during_a_run_keeps_no_lock(script):
    script("""
        import os, queens, threading, time
        def sweep(seconds):
            queens.sweep(100, chains=10**6, trace_every=0, out="run", time_limit=seconds)
        thread = threading.Thread(target=sweep, args=[2])
        thread.start()
        while not os.path.exists("run/chains"):
            time.sleep(0.01)
        wait, release = os.pipe()
        if (child := os.fork()) == 0:
            os.close(release)
            os.read(wait, 1)
            os._exit(0)
        assert thread.is_alive()
        thread.join()
        sweep(0.2)
        os.close(release)
        os.waitpid(child, 0)
    """)


@pytest.mark.parametrize(
    "order", ["queens, pyarrow, pandas, polars", "polars, pyarrow, pandas, queens"]
)
def test_imports_before_or_after_other_allocators(script, order):
    script(f"""
        import {order}
        for _ in range(5):
            traces = queens.sweep(20, chains=10).arrow("traces")
            assert len(pyarrow.table(traces).to_pandas()) == polars.DataFrame(traces).height
    """)


def test_brings_no_allocator_of_its_own():
    assert b"mimalloc" not in Path(queens._native.__file__).read_bytes()


def test_importing_loads_no_large_library(script):
    done = script("import queens, sys; print({'numpy', 'pandas', 'pyarrow'} & set(sys.modules))")
    assert done.stdout == "set()\n"


def test_the_bar_goes_to_a_terminal_only(script):
    code = "import queens; queens.solve(10, cube=True, time_limit=1.5, quiet={})"
    assert script(code.format(False)).stderr == ""
    for quiet in (False, True):
        ours, theirs = pty.openpty()
        script(code.format(quiet), stderr=theirs)
        os.write(theirs, b"end")
        assert (b"lowest energy" in os.read(ours, 4096)) != quiet
        os.close(ours)
        os.close(theirs)


def test_carries_the_command(command):
    line = [sys.executable, "-m", "queens"]
    for arguments, code in [("solve 8", 0), ("solve 3", 1), ("count", 2), ("--version", 0)]:
        ours = subprocess.run(
            [*line, *arguments.split()], capture_output=True, text=True, check=False
        )
        theirs = command(*arguments.split(), code=code)
        assert (ours.returncode, ours.stdout, ours.stderr) == (code, theirs.stdout, theirs.stderr)
    assert queens.__version__ in theirs.stdout
