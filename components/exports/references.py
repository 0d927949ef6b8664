"""The works that a report may cite. It lists only those that its text names."""

import re

AGENCY = "Alaska Department of Fish and Game"
WORKS = {
    ("Barrowman and Myers", 2000): (
        "Barrowman, N. J., and R. A. Myers. 2000. Still more spawner-recruitment curves: the hockey stick "
        "and its generalizations. Canadian Journal of Fisheries and Aquatic Sciences 57:665–676."
    ),
    ("Bernard and others", 2009): (
        "Bernard, D. R., J. J. Hasbrouck, B. G. Bue, and R. A. Clark. 2009. Estimating risk of management "
        "error from precautionary reference points (PRPs) for non-targeted salmon stocks. "
        f"{AGENCY}, Special Publication No. 09-09."
    ),
    ("Beverton and Holt", 1957): (
        "Beverton, R. J. H., and S. J. Holt. 1957. On the dynamics of exploited fish populations. "
        "Fishery Investigations, Series II, volume 19. Ministry of Agriculture, Fisheries and Food, London."
    ),
    ("Clark and others", 2014): (
        "Clark, R. A., D. M. Eggers, A. R. Munro, S. J. Fleischman, B. G. Bue, and J. J. Hasbrouck. 2014. "
        "An evaluation of the percentile approach for establishing sustainable escapement goals in lieu of "
        f"stock productivity information. {AGENCY}, Fishery Manuscript No. 14-06, Anchorage."
    ),
    ("Geiger and Zhang", 2002): (
        "Geiger, H. J., and X. Zhang. 2002. A simple procedure to evaluate salmon escapement trends that "
        "emphasizes biological meaning over statistical significance. "
        "Alaska Fisheries Research Bulletin 9(2):128–134."
    ),
    ("Heinl and others", 2014): (
        "Heinl, S. C., S. E. Miller, and J. A. Bednarski. 2014. Speel Lake sockeye salmon stock status and "
        f"escapement goal review. {AGENCY}, Fishery Manuscript Series 14-04."
    ),
    ("Neal", 2011): (
        "Neal, R. M. 2011. MCMC using Hamiltonian dynamics. Pages 113–162 in S. Brooks, A. Gelman, "
        "G. L. Jones, and X.-L. Meng, editors. Handbook of Markov chain Monte Carlo. Chapman and Hall/CRC."
    ),
    ("Noakes and others", 1987): (
        "Noakes, D., D. W. Welch, and M. Stocker. 1987. A time series approach to stock-recruitment "
        "analysis: transfer function noise modeling. Natural Resource Modeling 2:213–233."
    ),
    ("Peterman and others", 2000): (
        "Peterman, R. M., B. J. Pyper, and J. A. Grout. 2000. Comparison of parameter estimation methods for "
        "detecting climate-induced changes in productivity of Pacific salmon (Oncorhynchus spp.). "
        "Canadian Journal of Fisheries and Aquatic Sciences 57:181–191."
    ),
    ("Ricker", 1954): (
        "Ricker, W. E. 1954. Stock and recruitment. "
        "Journal of the Fisheries Research Board of Canada 11:559–623."
    ),
    ("Riffe and Clark", 2003): (
        "Riffe, R., and J. H. Clark. 2003. Biological escapement goal for Speel Lake sockeye salmon. "
        f"{AGENCY}, Regional Information Report 1J03-34."
    ),
    ("Scheuerell", 2016): (
        "Scheuerell, M. D. 2016. An explicit solution for calculating optimum spawning stock size from "
        "Ricker's stock recruitment model. PeerJ 4:e1623."
    ),
}


def cited_in(text: str) -> list[str]:
    return [work for (authors, year), work in WORKS.items() if re.search(rf"{authors} \(?{year}", text)]
