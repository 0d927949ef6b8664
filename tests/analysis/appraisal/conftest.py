import pytest

from analysis import open_study
from tests.support.server import ROOT

FIELD_FILES = ROOT.parent / "shared" / "field-files"


@pytest.fixture
def field_file():
    def find(name):
        if not (FIELD_FILES / name).is_file():
            pytest.skip("The field files are not beside the project")
        return FIELD_FILES / name

    return find


@pytest.fixture
def sample(field_file):
    """35 broods from ADF&G's Shiny application."""
    return open_study([field_file("Sample_SR_data.csv")]).stock
