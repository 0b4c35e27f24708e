import os
import sys
from contextlib import suppress

import pytest

import wagerigidity as wr
from tests import job_examples
from tests.job_examples import is_alive, wait_until
from wagerigidity.components.application import create_app
from wagerigidity.components.server import jobs as jobs_module
from wagerigidity.components.server.jobs import Job, Jobs, Pending, in_background, warm_up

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


def test_visitors_go_first_and_promote_the_background_job_they_ask_for(start_jobs, gated, tmp_path):
    jobs = start_jobs()
    ask(jobs, gated("busy"))
    for name in ("example-1", "example-2", "example-3"):
        warm_up(jobs.result, gated(name))
    ask(jobs, gated("visitor"))
    ask(jobs, gated("example-3"))
    for name in ("example-1", "example-2", "example-3", "visitor", "busy"):
        (tmp_path / name).touch()
    wait_until(lambda: len(starts(tmp_path)) == 5)
    assert starts(tmp_path) == ["busy", "visitor", "example-3", "example-1", "example-2"]


def test_one_running_background_job_gives_way_to_a_visitor_and_runs_later(start_jobs, gated, tmp_path):
    jobs = start_jobs(3)
    for name in ("first", "second", "third"):
        warm_up(jobs.result, gated(name))
    wait_until(lambda: len(starts(tmp_path)) == 2)
    ask(jobs, gated("takes-the-free-process"))
    wait_until(lambda: len(starts(tmp_path)) == 3)
    (tmp_path / "visitor").touch()
    assert result(jobs, gated("visitor")) == "visitor"
    wait_until(lambda: len(starts(tmp_path)) == 5)
    assert starts(tmp_path)[2:] == ["takes-the-free-process", "visitor", "second"]
    (tmp_path / "second").touch()
    with in_background():
        assert result(jobs, gated("second")) == "second"


def test_a_running_background_job_that_a_visitor_waits_for_is_not_stopped(start_jobs, gated, tmp_path):
    jobs = start_jobs()
    warm_up(jobs.result, gated("example"))
    wait_until(lambda: starts(tmp_path))
    ask(jobs, gated("example"))
    ask(jobs, gated("visitor"))
    reported = ask(jobs, gated("example")).report.share
    wait_until(lambda: ask(jobs, gated("example")).report.share > reported + 0.3)
    (tmp_path / "example").touch()
    wait_until(lambda: len(starts(tmp_path)) == 2)
    assert starts(tmp_path) == ["example", "visitor"]


def test_no_page_keeps_a_visitor_waiting_with_its_examples(tmp_path, monkeypatch):
    def never_ending(jobs, job):
        examples.append(job.name)
        return real_result(jobs, Job(job.name, job_examples.logged, (tmp_path / "examples", 999)))

    examples = []
    real_result = Jobs.result
    monkeypatch.setenv("WAGERIGIDITY_JOBS", "1")
    with monkeypatch.context() as patch:
        patch.setattr(Jobs, "result", never_ending)
        workspace = create_app(tmp_path).server.extensions["workspace"]
    try:
        wait_until((tmp_path / "examples").exists)
        assert {"fit", "macro", "spells"} <= {name.split()[0] for name in examples}
        assert result(workspace.jobs, Job("visitor", job_examples.logged, (tmp_path / "visitor", 0))) == 1
    finally:
        workspace.close()


def test_a_full_queue_refuses_visitors_but_background_jobs_do_not_fill_it(start_jobs, gated, monkeypatch):
    monkeypatch.setattr(jobs_module, "MOST_QUEUED", 1)
    jobs = start_jobs()
    warm_up(jobs.result, gated("example"))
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
