import pytest

from components.services.storage import connection, database
from tests.support.stores import services_at


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr(connection, "PATIENT_MS", 20)
    monkeypatch.setattr(connection, "HASTY_MS", 1)
    monkeypatch.setattr(connection, "RECOVERY_PAUSE_SECONDS", 0)
    monkeypatch.setattr(database, "RETRY_SECONDS", 0.02)
    # A backup is then made only when a test asks for one, or stops the dashboard.
    monkeypatch.setattr(database, "BACKUP_DELAY_SECONDS", 1000)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "home").mkdir()
    return tmp_path / "home" / "reviews.sqlite"


@pytest.fixture
def start(path):
    """Each call is another run of the dashboard, by default on the same folder."""
    started = []

    def start(at=path):
        started.append(services_at(at))
        return started[-1]

    yield start
    for services in started:
        services.library.database.close()
