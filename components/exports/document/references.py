"""The works that a report may cite. It lists only those that its text names."""

import re

from analysis.models.model_record import AGENCY, Work
from analysis.models.registry import MODELS

WORKS = {
    *(work for model in MODELS.values() for work in model.references),
    Work(
        "Bernard and others",
        2009,
        "Bernard, D. R., J. J. Hasbrouck, B. G. Bue, and R. A. Clark. 2009. Estimating risk of management "
        "error from precautionary reference points (PRPs) for non-targeted salmon stocks. "
        f"{AGENCY}, Special Publication No. 09-09.",
    ),
    Work(
        "Geiger and Zhang",
        2002,
        "Geiger, H. J., and X. Zhang. 2002. A simple procedure to evaluate salmon escapement trends that "
        "emphasizes biological meaning over statistical significance. "
        "Alaska Fisheries Research Bulletin 9(2):128–134.",
    ),
    Work(
        "Riffe and Clark",
        2003,
        "Riffe, R., and J. H. Clark. 2003. Biological escapement goal for Speel Lake sockeye salmon. "
        f"{AGENCY}, Regional Information Report 1J03-34.",
    ),
    Work(
        "Scheuerell",
        2016,
        "Scheuerell, M. D. 2016. An explicit solution for calculating optimum spawning stock size from "
        "Ricker's stock recruitment model. PeerJ 4:e1623.",
    ),
}


def cited_in(text: str) -> list[str]:
    return [work.entry for work in sorted(WORKS) if re.search(rf"{work.authors} \(?{work.year}", text)]
