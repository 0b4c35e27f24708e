import pytest

from tests import job_examples
from tests.job_examples import wait_until
from wagerigidity.components.application import create_app
from wagerigidity.components.server.jobs import Job, Pending, wait_for
from wagerigidity.components.ui.work import Status, Ticket, poll, ticket_for

CANCELLED = Ticket("ann", cancelled=True)


@pytest.fixture
def endless(tmp_path):
    return Job("endless", job_examples.logged, (tmp_path / "endless", 999))


def assert_idle(jobs, tmp_path):
    """With one process, another job can end only if the endless one has."""
    probe = Job("probe", job_examples.logged, (tmp_path / "probe", 0))
    with pytest.raises(Pending):
        jobs.result(probe)
    wait_until((tmp_path / "probe").exists)


def test_a_poll_that_a_cancel_overtook_does_not_start_the_job_again(start_jobs, endless, tmp_path):
    jobs = start_jobs()
    other_server = start_jobs()
    assert poll(jobs, Ticket("ann"), lambda: jobs.result(endless)).report
    wait_until((tmp_path / "endless").exists)
    assert poll(other_server, CANCELLED, lambda: other_server.result(endless)) == Status()
    assert_idle(jobs, tmp_path)

    assert poll(jobs, Ticket("ann"), lambda: pytest.fail("The job was asked for again.")) == Status()
    assert poll(jobs, Ticket("bob"), lambda: jobs.result(endless)).report
    wait_until(lambda: (tmp_path / "endless").read_text() == "xx")


def test_a_cancel_in_the_middle_of_a_poll_holds(start_jobs, endless, tmp_path):
    jobs = start_jobs()

    def overtaken():
        poll(jobs, CANCELLED, lambda: jobs.result(endless))
        jobs.result(endless)

    assert poll(jobs, Ticket("ann"), overtaken) == Status()
    assert_idle(jobs, tmp_path)


def test_a_result_that_came_just_before_the_cancel_is_not_shown(start_jobs, tmp_path):
    jobs = start_jobs()
    quick = Job("quick", job_examples.logged, (tmp_path / "quick", 0))
    wait_for(lambda: jobs.result(quick))
    assert poll(jobs, CANCELLED, lambda: jobs.result(quick)) == Status()


def test_a_cancel_holds_for_what_it_was_pressed_for_and_nothing_later():
    pressed = {"ticket": "ann", "wanted": "psid"}
    assert ticket_for("psid", "ann", pressed) == CANCELLED
    for later in (ticket_for("psid", None, pressed), ticket_for("nls-women", "ann", pressed)):
        assert later.id != "ann" and not later.cancelled


def test_no_click_shares_a_callback_with_a_timer(tmp_path):
    server = create_app(tmp_path).server
    server.extensions["workspace"].close()
    callbacks = server.test_client().get("/_dash-dependencies").json
    triggers = [{each["property"] for each in callback["inputs"]} for callback in callbacks]
    timed = [properties for properties in triggers if "n_intervals" in properties]
    assert timed
    assert not [properties for properties in timed if properties & {"n_clicks", "clickData", "n_submit"}]
