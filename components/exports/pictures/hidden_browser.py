"""Draw figures in a hidden browser that has no network. One that fails is ended, and the next is tried."""

import asyncio
import base64
import logging
import os
import subprocess
from collections import deque
from collections.abc import Callable, Coroutine, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from choreographer.browsers import Chromium
from kaleido import Kaleido
from plotly.offline import get_plotlyjs

from analysis import InputError
from analysis.reading import processes
from components.exports.pictures.installed_browsers import CHOICE, find_browsers
from components.services.progress import Stopped

T = TypeVar("T")
log = logging.getLogger(__name__)
# Choreographer logs a traceback when its own "{bye}" arrives joined to the browser's last message.
# A reply that was really lost shows as a time-out.
logging.getLogger("choreographer.channels.pipe").addFilter(
    lambda record: "JSONError" not in record.getMessage()
)
START_SECONDS, FIGURE_SECONDS, CLOSE_SECONDS = 30.0, 60.0, 5.0
TICK_SECONDS = 0.2
OFFLINE = (
    "--disable-background-networking",
    "--disable-default-apps",
    "--disable-domain-reliability",
    "--disable-features=NetworkTimeServiceQuerying",
    "--no-pings",
    "--no-proxy-server",
    # A browser asks after updates and accounts whatever it is told. With this, none of that leaves it.
    "--host-resolver-rules=MAP * ~NOTFOUND",
)
UNWANTED = ("--disable-web-security", "--allow-file-access-from-files", "--proxy-server")
_have_failed: set[Path] = set()


class OfflineChromium(Chromium):
    """Kaleido's own switches leave the browser's background requests on, and its web security off."""

    def get_cli(self) -> list[str]:
        kept = [part for part in super().get_cli() if not part.startswith(UNWANTED)]
        # Given no page, it would open its new-tab page, which is on the web.
        return [*kept, *OFFLINE, "about:blank"]


class PlotlyPage:
    """Holds Plotly itself. Kaleido's own page links to files, and loses the server of a network drive."""

    def generate_index(self) -> str:
        # In base64, because Kaleido writes the page in the system's code page.
        script = base64.b64encode(get_plotlyjs().encode()).decode()
        return (
            f'<!DOCTYPE html><script src="data:text/javascript;charset=utf-8;base64,{script}"></script><body>'
        )


def draw(orders: Sequence[str], keep: Callable[[bytes], None], waiting: Callable[[], None]) -> None:
    """Give `keep` a PNG file for each set of arguments to Plotly.toImage. `waiting` may raise Stopped."""
    left, failures = deque(orders), []
    for path in sorted(find_browsers(), key=lambda path: path in _have_failed):
        try:
            asyncio.run(_draw(path, left, keep, waiting))
        except Stopped:
            raise
        except (Exception, asyncio.CancelledError) as error:
            log.debug("%s did not draw the figures", path, exc_info=True)
            _have_failed.add(path)
            failures.append(f"{path} {'did not answer' if isinstance(error, TimeoutError) else 'failed'}")
        else:
            _have_failed.discard(path)
            return
    raise InputError(
        f"The browser could not draw the figures: {'; '.join(failures)}. It may be updating, or your "
        "organisation may forbid remote debugging. Export from the dashboard and keep its page open, or name "
        f"another Chrome, Edge or Chromium in {CHOICE}. The Excel workbook and the web page need no browser."
    )


async def _draw(
    path: Path, left: deque[str], keep: Callable[[bytes], None], waiting: Callable[[], None]
) -> None:
    waiting()
    browser = Kaleido(
        path=path,
        browser_cls=OfflineChromium,
        page_generator=PlotlyPage(),
        # Chromium's sandbox refuses to start as root.
        enable_sandbox=not (hasattr(os, "geteuid") and os.geteuid() == 0),
        enable_extensions=False,
    )
    try:
        await _within(START_SECONDS, browser.open(), waiting)
        while left:
            waiting()
            keep(await _within(FIGURE_SECONDS, _png(browser.get_tab(), left[0]), waiting))
            left.popleft()
    finally:
        await _close(browser, CLOSE_SECONDS if not left else 0)


async def _within(seconds: float, work: Coroutine[Any, Any, T], waiting: Callable[[], None]) -> T:
    """Not asyncio.wait_for, which waits for the cancelling too, and cannot be stopped meanwhile."""
    task = asyncio.create_task(work)
    # The error of an abandoned task is no news.
    task.add_done_callback(lambda task: task.cancelled() or task.exception())
    for _ in range(round(seconds / TICK_SECONDS)):
        if (await asyncio.wait([task], timeout=TICK_SECONDS))[0]:
            return task.result()
        waiting()
    raise TimeoutError


async def _close(browser: Kaleido, patience_seconds: float) -> None:
    """Kaleido's own closing waits for ever for a browser that does not answer, so that one is ended."""
    closing = asyncio.create_task(browser.close())
    await asyncio.wait([closing], timeout=patience_seconds)
    if (process := getattr(browser, "subprocess", None)) and process.poll() is None:
        processes.end(process.pid)
        # A busy computer takes a while over that, and the profile cannot be deleted until it has.
        with suppress(subprocess.TimeoutExpired):
            await asyncio.to_thread(process.wait, START_SECONDS)
        # That only stops its wait for an answer. It goes on to close the pipes and delete the profile.
        closing.cancel()
    with suppress(Exception, asyncio.CancelledError):
        await asyncio.wait_for(closing, CLOSE_SECONDS)


async def _png(tab: Any, arguments: str) -> bytes:
    # Kaleido's calc_fig would load Plotly afresh after every figure, which takes longer than drawing it.
    call = {"expression": f"Plotly.toImage(...{arguments})", "awaitPromise": True}
    answer = await tab.send_command("Runtime.evaluate", params=call)
    if "error" in answer or "exceptionDetails" in answer["result"]:
        raise RuntimeError(answer)
    return base64.b64decode(answer["result"]["result"]["value"])
