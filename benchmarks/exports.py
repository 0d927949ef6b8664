"""Time each export beside a floor. Run with `python -m benchmarks.exports`."""

import statistics
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial

from analysis import open_study
from components.exports.formats import FORMATS, export
from components.exports.pictures.png_files import Picture, draw
from components.services.sampling import SamplerService
from components.services.storage.library import examples

REPEATS = 3
EMPTY = Picture({"data": [], "layout": {}}, 100, 100, 1)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main() -> None:
    print(
        f"Seconds, as the median of {REPEATS} exports of a review that is already fitted. "
        "The floor is starting the browser, drawing one empty figure and closing it.\n"
    )
    print("| Example | Floor | Deck | Deck / floor | Word | Excel | Web page |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    with closing(SamplerService()) as sampler:
        for name in examples():
            study = open_study([name])
            export(FORMATS["html"], study, sampler)
            works: list[Callable[[], object]] = [partial(draw, [EMPTY])]
            works += [
                partial(export, FORMATS[kind], study, sampler) for kind in ("pptx", "docx", "xlsx", "html")
            ]
            # In turn, so that a busy spell slows the floor as much as the deck.
            rounds = [[seconds(work) for work in works] for _ in range(REPEATS)]
            floor, deck, *others = map(statistics.median, zip(*rounds, strict=True))
            figures = " | ".join(f"{value:.1f}" for value in (floor, deck, deck / floor, *others))
            print(f"| {name} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
