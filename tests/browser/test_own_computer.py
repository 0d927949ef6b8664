"""On the user's own computer: another browser, another port, a failed write and a damaged store."""

import getpass
import re
import shutil

from playwright.sync_api import expect

from tests.support.browser import Dashboard
from tests.support.regions import written
from tests.support.remote import RemoteVisitor
from tests.support.server import Server
from tests.support.stores import held_by_another_program, sql, write_release_1_store


def test_work_outlasts_a_lost_key_a_failed_write_and_a_damaged_backup(browser, tmp_path):
    (home := tmp_path / "home").mkdir()
    write_release_1_store(store := home / "reviews.sqlite")
    server = Server(home, own=True)
    try:
        server.private_link()
        # The page that the program opens in a browser.
        user = Dashboard(browser, server.url, start=(home / f"open-{server.port}.html").as_uri())
        user.go("Goal")
        user.choose("Stock", "Stored Creek")
        expect(user.page.locator("#goal-value")).to_have_text("170–390")
        assert "Stored Creek" not in str(RemoteVisitor(server.url).props)

        not_saved = user.page.locator("#not-saved")
        with held_by_another_program(store):
            user.page.locator("#reasons").fill("Typed while the store was held.")
            user.page.locator("#reasons").blur()
            expect(not_saved).to_contain_text("another program is using the store", timeout=30_000)
            user.page.reload()
            expect(user.page.locator("#reasons")).to_have_value(
                "Typed while the store was held.", timeout=30_000
            )
            expect(not_saved).to_be_visible()
        expect(not_saved).to_be_hidden(timeout=30_000)
        assert sql(store, "SELECT count(*) FROM blobs WHERE instr(content, CAST('was held' AS BLOB))") == [
            (1,)
        ]
        assert user.problems == []
        user.context.close()
    finally:
        server.stop()

    restored = shutil.copytree(home, tmp_path / "restored") / store.name
    restored.write_bytes(bytes(100) + restored.read_bytes()[100:])
    server = Server(restored.parent, hosts="")
    try:
        user = Dashboard(browser, server.private_link())
        assert user.page.url == server.url
        expect(user.page.locator("#alarm")).to_contain_text(re.compile("was damaged.*The backup of"))
        user.choose("Stock", "Stored Creek")
        user.go("Goal")
        expect(user.page.locator("#reasons")).to_have_value("Typed while the store was held.")
        user.context.close()
    finally:
        server.stop()
    assert "Traceback" not in server.errors()


def test_a_bookmark_that_reaches_another_accounts_dashboard_stores_nothing_unasked(browser, tmp_path):
    (counts,) = written(tmp_path, {"counts.csv": "year,escapement\n2001,100\n2002,200\n2003,300\n"})
    mine = Server(tmp_path / "mine", own=True)
    try:
        user = Dashboard(browser, mine.private_link())
        user.go("Data")
        assert not user.page.locator("#guest").is_visible()
    finally:
        mine.stop()
    theirs = Server(tmp_path / "theirs", port=mine.port, own=True)
    try:
        for arrive in (lambda: None, user.page.reload):
            arrive()
            user.settle()
            user.upload(counts)
            expect(user.page.locator("#guest")).to_contain_text(f"belongs to {getpass.getuser()}")
            assert "That change was not made" in user.text("#notice")
            assert sql(tmp_path / "theirs" / "reviews.sqlite", "SELECT * FROM items") == []
        user.press("Carry on as a guest")
        user.upload(counts)
        assert "Tables read" in user.text("#notice")
        assert not user.page.locator("#guest").is_visible()
        user.context.close()
    finally:
        theirs.stop()
