"""Small reviews in a store, and the store as another process would find it."""

import sqlite3
from contextlib import closing, contextmanager

from analysis import InputError, Plan
from analysis.reading import load_sheets
from components.services.storage.database import Database
from components.services.storage.dataset import Dataset, read_arrivals
from components.services.storage.dataset_records import checksum
from components.services.storage.library import Library
from components.services.storage.owner_account import Account
from components.services.storage.workspace import Workspace
from components.shell.loop.session import Services, Session, Visit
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


def do(session, edit, *arguments):
    """One action, as a callback would store it. A refusal is raised."""
    session.notice = None
    with session.one_step():
        edit(session, *arguments)
    if session.notice and session.notice.error:
        raise InputError(session.notice.text)
    return session


def change_data(session, dataset):
    session.change_data(dataset, "changing the data")


def work_of(services, key=KEY):
    return Workspace(services.library, key)


def stored(services, name, first=100, key=KEY, years=5):
    return store(services, dataset(name, first, years), key)


def store(services, dataset, key=KEY):
    opened = (work := work_of(services, key)).create(dataset, Plan())
    work.commit("starting a review")
    return opened.id


def put_draft(services, name, content, key=KEY):
    (work := work_of(services, key)).put_draft(name, content)
    work.commit("changing a draft")


def names(services, key=KEY):
    return sorted(item.name for item in work_of(services, key).reviews().values())


def sql(path, statement, *values):
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(statement, values).fetchall()


def rewrite(path, review, part, change):
    """Give a review's "plan" or "content" other bytes, with their checksum, as another release would."""
    query = f"SELECT blobs.content FROM items JOIN blobs ON hash = items.{part} WHERE id = ?"
    content = change(sql(path, query, review)[0][0])
    sql(path, "INSERT OR IGNORE INTO blobs VALUES (?, ?)", checksum(content), content)
    sql(path, f"UPDATE items SET {part} = ? WHERE id = ?", checksum(content), review)


def write_release_1_store(path):
    with closing(sqlite3.connect(path)) as db:
        db.executescript((ROOT / "tests" / "fixtures" / "store-version-1.sql").read_text(encoding="utf-8"))


@contextmanager
def held_by_another_program(path):
    with closing(sqlite3.connect(path)) as db:
        db.execute("BEGIN EXCLUSIVE")
        yield
