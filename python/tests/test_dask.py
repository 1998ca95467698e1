"""A matrix on a real cluster of processes."""

import itertools
import time

import numpy as np
import pytest

import tsgpu

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")


@pytest.fixture(scope="module")
def client():
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with (
        distributed.LocalCluster(n_workers=3, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_each_image_is_sent_once(client, rng, monkeypatch):
    images, others = rng.random((14, 8, 8)), rng.random((9, 8, 8))
    sent, submit = [], client.submit

    def counting(function, *arguments, **keywords):
        sent.extend(len(argument) for argument in arguments if isinstance(argument, np.ndarray))
        return submit(function, *arguments, **keywords)

    monkeypatch.setattr(client, "submit", counting)
    assert np.array_equal(tsgpu.emd_matrix(images, others, client), tsgpu.emd_matrix(images, others))
    assert len(sent) > 2
    assert sum(sent) == len(images) + len(others)


def test_a_bad_image_is_named_and_no_task_is_left(client, rng):
    images = rng.random((14, 8, 8))
    images[11] = 0
    with pytest.raises(ValueError, match=r"images\[11\] has no mass"):
        tsgpu.emd_matrix(images, client=client)
    deadline = time.monotonic() + 20
    while client.cluster.scheduler.tasks:
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_worker_killed_on_the_way_loses_nothing(client, rng, monkeypatch, tmp_path):
    images, mark = rng.random((16, 12, 12)), tmp_path / "killed"
    count, submit = itertools.count(), client.submit

    def fatal_once(function, *arguments):
        if not mark.exists():
            mark.touch()
            psutil.Process().kill()
        return function(*arguments)

    def planting(*task, **keywords):
        return submit(fatal_once, *task, **keywords) if next(count) == 15 else submit(*task, **keywords)

    monkeypatch.setattr(client, "submit", planting)
    heard = []
    assert np.array_equal(tsgpu.emd_matrix(images, client=client, progress=heard.append), tsgpu.emd_matrix(images))
    assert mark.exists()
    assert heard[-1].done == 120
