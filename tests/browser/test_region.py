"""From a region's files to a stock's review and back, and then to the Board."""

import io

import openpyxl
from playwright.sync_api import expect

from tests.browser.test_access import OVERFLOWING, violations
from tests.support.regions import COHO, PUBLISHED, simulated_region, written


def test_a_region_is_read_a_stock_is_opened_and_updated_and_the_region_exported(dashboard, tmp_path):
    has_coho, page = COHO[0].exists(), dashboard.page
    files, stocks, name, last, missed = (
        (COHO, 13, "Peterson Creek", 2019, ["52", "20"])
        if has_coho
        else (written(tmp_path, PUBLISHED), 2, "McDonald Lake", 2016, ["15,400", "43,400", "15,600"])
    )
    names, row = page.locator(".ag-cell[col-id=name]"), page.locator(".ag-row", has_text=name)
    dashboard.go("Region")
    dashboard.upload(*files)
    expect(page.locator("#region-headline")).to_contain_text(f"of {stocks} rated stocks")
    expect(names).to_have_count(stocks)
    assert page.evaluate(OVERFLOWING) == []

    page.get_by_role("columnheader", name="Goal", exact=True).click()
    smallest = page.locator(".ag-row[row-index='0'] [col-id=name]")
    expect(smallest).to_have_text("Peterson Creek" if has_coho else "Chilkat River")
    page.get_by_label("Find a stock").fill(name[:5].lower())
    expect(names).to_have_text([name])
    expect(page.locator(".ag-cell.below:not(.earlier)")).to_have_text(missed)
    # One row has every kind of cell, and axe is slow over many.
    for tab in ("Stocks that need attention", "Summary and changes", "Settings", "Stocks"):
        dashboard.tab(tab)
        assert (page.evaluate(OVERFLOWING), violations(dashboard, ".page")) == ([], ""), tab
    supported = page.locator(".ag-cell[col-id=supported]").inner_text()
    row.first.click()
    expect(page.get_by_role("combobox", name="Stock", exact=True)).to_have_value(name)
    expect(page.locator("#goal-value")).to_have_text(supported)
    dashboard.go("Region")
    expect(names).to_have_text([name])

    dashboard.upload(*written(tmp_path, {"new.csv": f"Stock,{last + 1}\n{name.upper()},7"}))
    expect(page.locator("#region-pending")).to_contain_text("1 new escapement.")
    dashboard.press("Apply")
    expect(page.locator(f".ag-cell.below[col-id=y{last + 1}]")).to_have_text("7")
    dashboard.press("Undo")
    expect(page.locator("#region-headline")).to_contain_text(f"–{last}")

    page.get_by_text("Export region").click()
    book = openpyxl.load_workbook(
        io.BytesIO(dashboard.download("Excel workbook", ".page").path().read_bytes())
    )
    assert name in book.sheetnames
    assert book["Goals and escapements"].max_row == 5 + stocks


SLOW_LINE = """() => {
    const send = window.fetch;
    let waiting = 0;
    window.mostPolls = 0;
    window.fetch = async (address, request) => {
        const isPoll = Boolean(request?.body?.includes("n_intervals"));
        window.mostPolls = Math.max(window.mostPolls, waiting += isPoll);
        const response = await send(address, request);
        const ms = request?.body?.includes("result.data") ? 1500 : 400;
        await new Promise((later) => setTimeout(later, ms));
        waiting -= isPoll;
        return response;
    };
}"""


def test_the_table_arrives_though_every_answer_is_slower_than_the_polling(open_page, tmp_path):
    dashboard = open_page("region")
    page = dashboard.page
    page.evaluate(SLOW_LINE)
    files = written(tmp_path, simulated_region(50))
    page.locator("main .upload input[type=file]").set_input_files(files)
    expect(page.locator("#region-headline")).to_contain_text("of 50 rated stocks", timeout=30_000)

    # The second begins before the page has drawn the end of the first, and must start the polling again.
    for _ in range(2):
        page.get_by_text("Export region").click()
        assert dashboard.download("Excel workbook", ".page").suggested_filename.endswith(".xlsx")
    assert page.evaluate("mostPolls") == 1
