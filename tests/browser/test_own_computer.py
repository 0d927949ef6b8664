"""On the user's own computer: another browser, another port, a failed write and a damaged store."""

import shutil

from playwright.sync_api import expect

from tests.support.browser import Dashboard
from tests.support.remote import RemoteVisitor
from tests.support.server import Server
from tests.support.stores import held_by_another_program, sql, write_release_1_store


def test_work_outlasts_a_lost_key_a_failed_write_and_a_damaged_backup(browser, tmp_path):
    (home := tmp_path / "home").mkdir()
    write_release_1_store(store := home / "reviews.sqlite")
    server = Server(home, own=True)
    try:
        user = Dashboard(browser, f"{server.url}goal")
        user.choose("Stock", "Stored Creek")
        expect(user.page.locator("#goal-value")).to_have_text("170–390")
        # As a proxy's request would be: from this account and from loopback, but from no browser.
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
        assert sql(store, "SELECT count(*) FROM reviews WHERE plan LIKE '%was held%'") == [(1,)]
        assert user.problems == []
        user.context.close()
    finally:
        server.stop()

    restored = shutil.copytree(home, tmp_path / "restored") / store.name
    restored.write_bytes(bytes(100) + restored.read_bytes()[100:])
    server = Server(restored.parent)
    try:
        user = Dashboard(browser, server.private_link())
        assert user.page.url == server.url
        expect(user.page.locator("#alarm")).to_contain_text("was damaged, and has been set aside")
        user.choose("Stock", "Stored Creek")
        user.go("Goal")
        expect(user.page.locator("#reasons")).to_have_value("Typed while the store was held.")
        user.context.close()
    finally:
        server.stop()
    assert "Traceback" not in server.errors()
