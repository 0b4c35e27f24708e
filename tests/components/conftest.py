import pytest

from wagerigidity.components.server.cache import FileCache
from wagerigidity.components.server.jobs import Jobs


@pytest.fixture
def start_jobs(tmp_path):
    started = []

    def start(processes=1, edition="test"):
        started.append(Jobs(FileCache(str(tmp_path / "cache")), processes, edition))
        return started[-1]

    yield start
    for jobs in started:
        jobs.close()
