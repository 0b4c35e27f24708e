import os
import sys
from contextlib import suppress

import pytest

import wagerigidity as wr
from tests import job_examples
from tests.job_examples import is_alive, wait_until
from wagerigidity.components.application import create_app
from wagerigidity.components.server import jobs as jobs_module
from wagerigidity.components.server.jobs import Job, Jobs, Pending, warm_up

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="Looks at Linux's processes.")


def ask(jobs, job):
    with pytest.raises(Pending) as pending:
        jobs.result(job)
    return pending.value


@pytest.fixture
def gated(tmp_path):
    """Makes jobs that add their name to the file `starts`, and end once a file of that name exists."""
    (tmp_path / "starts").touch()
    return lambda name: Job(name, job_examples.gated, (tmp_path / "starts", tmp_path / name))


def starts(tmp_path):
    return (tmp_path / "starts").read_text().split()


def result(jobs, job):
    def finished():
        with suppress(Pending):
            return jobs.result(job)

    return wait_until(finished)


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
    endless = Job("endless", job_examples.logged, (tmp_path / "endless", 999))
    quick = Job("quick", job_examples.logged, (tmp_path / "quick", 0))
    with pytest.raises(Pending) as running:
        jobs.result(endless)
    wait_until((tmp_path / "endless").exists)
    with pytest.raises(Pending) as waiting:
        jobs.result(quick)
    assert "Waiting" in waiting.value.report.step
    jobs.cancel(running.value.key)
    assert result(jobs, quick) == 1


def test_progress_reaches_the_visitors_of_every_server(start_jobs, gated):
    for jobs in (start_jobs(), start_jobs()):
        wait_until(lambda jobs=jobs: ask(jobs, gated("a")).report.step == "At the gate")


def test_jobs_run_in_order_of_arrival_and_a_visitor_shares_one_that_was_warmed_up(start_jobs, gated, tmp_path):
    jobs = start_jobs()
    warm_up(jobs.result, gated("example"))
    for name in ("first", "example", "second"):
        ask(jobs, gated(name))
    for name in ("second", "first", "example"):
        (tmp_path / name).touch()
    assert result(jobs, gated("second")) == "second"
    assert starts(tmp_path) == ["example", "first", "second"]


def test_only_the_pages_opening_examples_are_queued_at_the_start(tmp_path, monkeypatch):
    def noted(jobs, job):
        queued.append(job.name.split()[:2])
        raise Pending(job.name, None)

    queued = []
    monkeypatch.setattr(Jobs, "result", noted)
    create_app(tmp_path).server.extensions["workspace"].close()
    assert queued == [["fit", "nls-women"], ["macro", "us"], ["spell", "columns"], ["spells", "None"]]


def test_a_full_queue_refuses_further_jobs(start_jobs, gated, monkeypatch):
    monkeypatch.setattr(jobs_module, "MOST_QUEUED", 1)
    jobs = start_jobs()
    ask(jobs, gated("first"))
    with pytest.raises(wr.InputError, match="too many"):
        jobs.result(gated("second"))


@linux_only
def test_a_process_that_cannot_start_fails_one_job_and_not_the_next(start_jobs, tmp_path):
    import resource

    jobs = start_jobs()
    job = Job("a", job_examples.logged, (tmp_path / "log", 0))
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (0, limits[1]))
    try:
        with pytest.raises(wr.InputError, match="could not start"):
            result(jobs, job)
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert result(jobs, job) == 1


def test_a_job_that_cannot_be_sent_fails_alone(start_jobs, tmp_path):
    jobs = start_jobs()
    with pytest.raises(wr.InputError, match="calculation failed"):
        result(jobs, Job("not picklable", lambda progress: 1, ()))
    assert result(jobs, Job("a", job_examples.logged, (tmp_path / "log", 0))) == 1


@linux_only
def test_a_process_is_modest_and_is_replaced_if_it_is_killed_while_idle(start_jobs):
    jobs = start_jobs()
    first = result(jobs, Job("first", job_examples.about_the_process, ()))
    assert first["threads"] == {1}
    assert first["niceness"] == min(os.nice(0) + 10, 19)
    os.kill(first["pid"], 9)
    second = result(jobs, Job("second", job_examples.about_the_process, ()))
    jobs.close()
    assert not is_alive(second["pid"])
