"""The child processes: threads, forks, signals and deaths."""

import _thread
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import tsgpu
from tsgpu import _process, _wire

psutil = pytest.importorskip("psutil")
posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and signals")

# Minutes of work. Its first sign of life says that it is under way.
LONG_CALL = "tsgpu.emd_matrix(np.random.default_rng(0).random((128, 128, 128)), eps=0, threads=1, progress=progress)"


def long_call(progress):
    eval(LONG_CALL)


def shift(steps):
    return round(tsgpu.emd([1] + [0] * steps, [0] * steps + [1], eps=0).cost, 9)


def working_child():
    (child,) = _process._children - set(_process._idle)
    return child.process.pid


def ends(pid):
    for _ in range(1000):
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.01)
    return False


def script(source, **keywords):
    preamble = "import os, sys, time, numpy as np, tsgpu\nfrom tsgpu import _process\n"
    return subprocess.Popen([sys.executable, "-c", preamble + source], stdout=subprocess.PIPE, text=True, **keywords)


def test_one_child_serves_call_after_call_and_bad_input():
    shift(1)
    child = _process._idle[-1]
    with pytest.raises(ValueError, match="no mass"):
        tsgpu.emd([0], [0])
    assert shift(2) == 2
    assert _process._idle[-1] is child


@pytest.mark.parametrize("vmsplice", [_wire._vmsplice, None, lambda *_: -1], ids=["native", "absent", "forbidden"])
def test_long_arrays_arrive_whole(monkeypatch, rng, vmsplice):
    monkeypatch.setattr(_wire, "_vmsplice", vmsplice)
    flow = rng.integers(1, 100, 200_000)
    supply = np.diff(flow, prepend=0, append=0)
    result = tsgpu.solve(pytest.importorskip("scipy.sparse").eye_array(supply.size, k=1), supply, eps=0)
    assert np.array_equal(result.flow, flow)


def test_threads_get_their_own_answers():
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(shift, range(1, 200))) == list(range(1, 200))


def test_a_long_call_does_not_hold_up_another():
    def progress(_):
        with ThreadPoolExecutor(1) as pool:
            raise InterruptedError(pool.submit(shift, 3).result())

    with pytest.raises(InterruptedError, match="3"):
        long_call(progress)


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_worker_processes(method):
    shift(1)
    child = _process._idle[-1]
    with multiprocessing.get_context(method).Pool(2) as pool:
        answers = pool.map_async(shift, range(1, 60), chunksize=1)
        assert [shift(n) for n in range(60, 120)] == list(range(60, 120))
        assert answers.get(60) == list(range(1, 60))
    assert _process._idle[-1] is child


@posix
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_forking_while_other_threads_call():
    finished = threading.Event()

    def keep_calling():
        while not finished.is_set():
            assert shift(5) == 5
            _process._end_idle()  # so that forks also meet children being started

    with ThreadPoolExecutor(2) as pool:
        callers = [pool.submit(keep_calling) for _ in range(2)]
        try:
            for _ in range(8):
                with multiprocessing.get_context("fork").Pool(1) as forked:
                    assert forked.apply_async(shift, [7]).get(60) == 7
        finally:
            finished.set()
        for caller in callers:
            caller.result()


@posix
def test_ctrl_c_at_a_terminal_interrupts_a_call_and_spares_idle_children():
    source = f"""
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
def progress(_):
    if not _process._idle:
        tsgpu.emd([1], [1])
        print(*(child.process.pid for child in _process._children - set(_process._idle)), flush=True)
try:
    {LONG_CALL}
except KeyboardInterrupt:
    spare = _process._idle[0]
    print(tsgpu.emd([1, 0], [0, 1]).cost, _process._idle == [spare], flush=True)
    input()
"""
    with script(source, stdin=subprocess.PIPE, start_new_session=True) as parent:
        child = int(parent.stdout.readline())
        os.killpg(parent.pid, signal.SIGINT)
        assert parent.stdout.readline() == "1.0 True\n"
        assert ends(child)
        parent.communicate("\n")


def test_an_interrupt_that_wakes_no_read_is_heard():
    """So it is with Ctrl-C on Windows, and with a notebook's stop button there."""
    timer = threading.Timer(0.3, _thread.interrupt_main)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            long_call(None)
    finally:
        timer.join()
        signal.signal(signal.SIGINT, previous)
    assert shift(4) == 4


@posix
@pytest.mark.parametrize("name, words", [("SIGKILL", "was killed"), ("SIGTERM", "signal 15")])
def test_a_child_that_dies_at_work_is_reported_and_replaced(name, words):
    with pytest.raises(tsgpu.SolverError, match=words):
        long_call(lambda _: os.kill(working_child(), getattr(signal, name)))
    assert shift(4) == 4


def test_a_child_that_dies_at_rest_is_replaced_without_a_word():
    shift(1)
    process = _process._idle[-1].process
    process.kill()
    process.wait()
    assert shift(4) == 4


@posix
@pytest.mark.parametrize("work", ["tsgpu.emd([1], [1]); progress(None)", LONG_CALL], ids=["idle", "busy"])
def test_no_child_outlives_a_killed_parent_though_a_fork_of_it_lives(work):
    source = f"""
def progress(_):
    (child,) = _process._children
    if os.fork() == 0:
        print(child.process.pid, flush=True)
        sys.stdin.read()
        os._exit(0)
    time.sleep(60)
{work}
"""
    with script(source, stdin=subprocess.PIPE) as parent:
        child = int(parent.stdout.readline())
        parent.kill()
        assert ends(child)


def test_import_is_light_and_exit_is_clean():
    source = """
assert not _process._children and not {"scipy", "networkx", "torch", "pandas", "numpy.ma"} & (set(sys.modules) - had)
tsgpu.emd([1], [1])
print(_process._idle[0].process.pid)
"""
    preamble = "import sys, numpy; had = set(sys.modules); import tsgpu; from tsgpu import _process"
    done = subprocess.run(
        [sys.executable, "-Xdev", "-c", preamble + source], capture_output=True, text=True, check=False
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert not psutil.pid_exists(int(done.stdout))


def test_a_missing_program_is_named(monkeypatch, tmp_path):
    _process._end_idle()
    monkeypatch.setenv("TSGPU_PROGRAM", str(tmp_path / "absent"))
    with pytest.raises(tsgpu.SolverError, match="cannot start .*absent"):
        shift(1)


def test_another_version_of_the_protocol_is_refused_even_in_mid_request(monkeypatch):
    monkeypatch.setattr(_wire, "VERSION", 0)
    with pytest.raises(tsgpu.SolverError, match="protocol"):
        tsgpu.emd(np.ones((512, 512)), np.ones((512, 512)))


def test_a_request_past_the_limits_is_bad_input(monkeypatch):
    _process._end_idle()
    with monkeypatch.context() as patch, pytest.raises(ValueError, match="of memory"):
        patch.setenv("TSGPU_MEMORY_MB", "200")
        tsgpu.emd(*np.zeros((2, 4000, 4000)))
    with pytest.raises(ValueError, match="too large"):
        tsgpu.emd([1], [1], metric="l" * 2**21)
    assert shift(2) == 2


def test_the_module_runs_as_the_command():
    done = subprocess.run([sys.executable, "-m", "tsgpu", "slove"], capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert "solve" in done.stderr
