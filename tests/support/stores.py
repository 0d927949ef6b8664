"""Small reviews in a store, and the store as another process would find it."""

import sqlite3
from contextlib import closing, contextmanager

from analysis import Plan
from analysis.reading import load_sheets
from components.editing.session import Services, Session, Visit
from components.storage.account import Account
from components.storage.database import Database
from components.storage.dataset import Dataset, read_arrivals
from components.storage.library import Library
from tests.support.server import ROOT

KEY, OTHER_KEY = "k" * 43, "o" * 43
"""The first is the key of the stores in tests/fixtures."""


def counts(first=100, years=5):
    return "year,escapement\n" + "".join(f"{2001 + at},{first + 100 * at}\n" for at in range(years))


def dataset(name, first=100, years=5):
    return Dataset(
        name, sources=tuple(read_arrivals(load_sheets("counts.csv", counts(first, years).encode())))
    )


def first_count(opened):
    return opened.dataset.stock.tables[0].frame["escapement"].iloc[0]


def services_at(path):
    return Services(Library(Database(path)), None, account=Account(path.parent))


def session_of(services, review="", key=KEY, account=""):
    return Session(services, Visit(key=key, tab="t" * 43, review=review, account=account))


def stored(services, name, first=100, key=KEY, years=5):
    return services.library.store(key, None, dataset(name, first, years), Plan()).id


def names(services, key=KEY):
    return sorted(review.name for review in services.library.recent(key))


def sql(path, statement, *values):
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(statement, values).fetchall()


def write_release_1_store(path):
    with closing(sqlite3.connect(path)) as db:
        db.executescript((ROOT / "tests" / "fixtures" / "store-version-1.sql").read_text(encoding="utf-8"))


@contextmanager
def held_by_another_program(path):
    with closing(sqlite3.connect(path)) as db:
        db.execute("BEGIN EXCLUSIVE")
        yield
