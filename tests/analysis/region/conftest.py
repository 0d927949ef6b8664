import json

import pytest

from components.commands.main import main
from tests.support.regions import written


@pytest.fixture
def region(tmp_path, capsys):
    """Runs the command on these files, and gives its JSON with the stocks by name."""

    def run(files, *flags):
        paths = written(tmp_path, files) if isinstance(files, dict) else files
        code = main(["region", *map(str, paths), *map(str, flags), "--json"])
        said = capsys.readouterr()
        if code:
            return {"refusal": said.err}
        found = json.loads(said.out)
        stocks = {stock["name"]: stock for stock in found["stocks"]}
        assert len(stocks) == len(found["stocks"])
        tally = {name: (stock["misses"], stock["years_counted"]) for name, stock in stocks.items()}
        return found | {"stocks": stocks, "tally": tally}

    return run
