from contextlib import closing

import pytest

import wagerigidity as wr
from tests import job_examples
from wagerigidity.components.server.cache import open_cache
from wagerigidity.components.server.jobs import Job, Jobs, wait_for


def test_a_corrupt_or_lost_redis_costs_a_recomputation(redis_url, monkeypatch, tmp_path):
    import redis

    monkeypatch.setenv("WAGERIGIDITY_REDIS_URL", redis_url)
    cache = open_cache(tmp_path)
    store = redis.Redis.from_url(redis_url)

    def runs_after_a_restart():
        with closing(Jobs(cache, 1, "test")) as jobs:
            return wait_for(lambda: jobs.result(Job("a", job_examples.logged, (tmp_path / "log", 0))))

    assert [runs_after_a_restart(), runs_after_a_restart()] == [1, 1]
    store.set(*store.keys("wagerigidity:result-*"), b"!garbage")
    assert runs_after_a_restart() == 2
    store.shutdown(nosave=True)
    assert runs_after_a_restart() == 3


def test_a_redis_that_is_not_there_is_named_at_the_start(monkeypatch, tmp_path):
    monkeypatch.setenv("WAGERIGIDITY_REDIS_URL", f"unix://{tmp_path}/none")
    with pytest.raises(wr.InputError, match="Start it, or unset"):
        open_cache(tmp_path)
