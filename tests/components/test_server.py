import io
import os
import time

import pytest

import wagerigidity as wr
from tests import job_examples
from wagerigidity.components.application import create_app
from wagerigidity.components.server import uploads as uploads_module
from wagerigidity.components.server.cache import FileCache
from wagerigidity.components.server.jobs import Job, Jobs, Pending, wait_for
from wagerigidity.components.server.uploads import Uploads
from wagerigidity.data import limits


@pytest.fixture
def start_jobs(tmp_path):
    started = []

    def start(processes=1, edition="test"):
        started.append(Jobs(FileCache(str(tmp_path / "cache")), processes, edition))
        return started[-1]

    yield start
    for jobs in started:
        jobs.close()


def result(jobs, job):
    return wait_for(lambda: jobs.result(job))


def test_identical_jobs_run_once_even_across_servers_and_restarts(start_jobs, tmp_path):
    log = tmp_path / "log"
    job = Job("a", job_examples.logged, (log, 0.5))
    servers = [start_jobs(2), start_jobs(2)]
    for jobs in servers * 3:
        with pytest.raises(Pending):
            jobs.result(job)
    assert [result(jobs, job) for jobs in (*servers, start_jobs())] == [1, 1, 1]
    assert result(start_jobs(edition="newer"), job) == 2


def test_a_corrupt_entry_costs_a_recomputation(start_jobs, tmp_path):
    job = Job("a", job_examples.logged, (tmp_path / "log", 0))
    assert result(start_jobs(), job) == 1
    for entry in (tmp_path / "cache").iterdir():
        entry.write_bytes(entry.read_bytes()[:4] + b"\x80\x05garbage")
    assert result(start_jobs(), job) == 2


def test_a_killed_job_is_run_again_but_not_for_ever(start_jobs, tmp_path):
    jobs = start_jobs()
    assert result(jobs, Job("once", job_examples.dies, (tmp_path / "once", 1))) == "survived"
    with pytest.raises(wr.InputError, match="stopped twice"):
        result(jobs, Job("always", job_examples.dies, (tmp_path / "always", 99)))


def test_jobs_queue_and_cancel_frees_the_processor(start_jobs, tmp_path):
    jobs = start_jobs()
    endless, quick = (
        Job(name, job_examples.logged, (tmp_path / name, wait)) for name, wait in (("endless", 999), ("quick", 0))
    )
    with pytest.raises(Pending) as running:
        jobs.result(endless)
    while not (tmp_path / "endless").exists():
        time.sleep(0.05)
    with pytest.raises(Pending) as waiting:
        jobs.result(quick)
    assert "Waiting" in waiting.value.report.step
    jobs.cancel(running.value.key)
    assert result(jobs, quick) == 1


def test_uploads_are_private_and_expire_with_their_results(tmp_path, monkeypatch):
    forgotten = []
    store = Uploads(tmp_path, forgotten.append)
    upload = store.receive("ann", "C:\\pay\\../wages\n.csv", io.BytesIO(b"abc"), 3)
    upload.derive("key")
    assert (store.get("ann", upload.id).name, upload.path.read_bytes(), store.of("bob")) == ("wages.csv", b"abc", [])
    for name in (upload.id, f"../{upload.folder.parent.name}/{upload.id}"):
        with pytest.raises(wr.InputError, match="not here"):
            store.get("bob", name)
    store.sweep()
    assert upload.path.exists()
    os.utime(upload.path, (0, time.time() - uploads_module.KEPT_SECONDS - 1))
    store.sweep()
    assert forgotten == ["key"] and not list(tmp_path.iterdir())


def test_an_upload_that_is_cut_short_leaves_nothing(tmp_path):
    with pytest.raises(wr.InputError, match="cut short"):
        Uploads(tmp_path, print).receive("ann", "a.csv", io.BytesIO(b"abc"), 10)
    assert not list(tmp_path.glob("*/*"))


def test_the_upload_route_refuses_what_it_should(tmp_path, monkeypatch):
    server = create_app(tmp_path).server
    server.extensions["workspace"].close()
    client, named = server.test_client(), {"X-File-Name": "a.csv"}
    assert "HttpOnly" in client.get("/").headers["Set-Cookie"]
    assert client.post("/uploads", data=b"abc").status_code == 400
    assert len(client.post("/uploads", data=b"abc", headers=named).json["id"]) == 16
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 2)
    assert "The limit is 2 bytes" in client.post("/uploads", data=b"abc", headers=named).json["error"]
    assert os.name == "nt" or (tmp_path / "cache").stat().st_mode & 0o077 == 0
