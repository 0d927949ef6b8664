"""The words that biologists use in headings."""


def _words(text: str) -> set[str]:
    return set(text.split())


def _table(**words_by_role: str) -> dict[str, str]:
    return {word: role for role, words in words_by_role.items() for word in words.split()}


# Whole headings, with their spaces and punctuation removed.
WHOLE = _table(
    date="date dates datetime timestamp countdate sampledate obsdate surveydate calendardate "
    "monthday daymonth",
    year="year years yr yyyy season by broodyear broodyr returnyear runyear calendaryear "
    "catchyear sampleyear harvestyear escapementyear spawnyear yearadopted adopted "
    "firstyear startyear fromyear effectiveyear",
    month="month mo mon mm",
    day="day dd dy dayofmonth",
    day_of_year="doy dayofyear dayoftheyear julian julianday juliandate jday jdate yday ordinalday "
    "ordinaldate",
    age="age ages ageclass agegroup totalage europeanage",
    species="species spp sp speciesname speciescode commonname",
    stock="stock stockname site sitename river system stream creek lake location station "
    "stationname gauge gage project population weir weirname watershed drainage origin",
    fishery="fishery fisheries fisheryname gear geartype district subdistrict sector area "
    "statarea harvesttype",
    stage="stage lifestage maturity adultjack adultorjack sizeclass",
    statistic="statistic stat",
    unit="unit units",
    type="type goaltype",
    quantity="quantity",
    source="source",
    lower="lower low lowerbound lowergoal goallower lb min minimum goal escapementgoal goalrange lowerlimit",
    upper="upper high upperbound uppergoal goalupper ub max maximum upperlimit",
    sample_size="samplesize effectivesamplesize efn ess neff effn effectiven samples aged naged numberaged",
    spawners="s",
    escapement="e",
    recruits="r",
    harvest="h c",
    n="n",
    value="value percent proportion prop pct",
    broodstock="broodtake eggtake",
    run="totalrun runsize runtotal",
)
# Words that name a quantity wherever they stand in a heading.
WORDS = _table(
    escapement="escapement escapements esc escape escmt passage",
    spawners="spawners spawner spawn spawning",
    recruits="recruits recruit recruitment rec",
    returns="return returns",
    run="run runs",
    harvest="harvest harvests harvested harv catch catches landings",
    broodstock="broodstock",
    rainfall="rain rainfall precip precipitation prcp ppt",
    jacks="jack jacks",
)
FISHERIES = _words(
    "commercial comm sport sportfish recreational subsistence personal gillnet driftnet "
    "setnet seine troll tribal terminal recovery"
)
SPECIES = _table(
    Sockeye="sockeye reds",
    Chinook="chinook king kings",
    Coho="coho silver silvers",
    Pink="pink pinks",
    Chum="chum chums",
    Steelhead="steelhead",
)
LINE_WORDS = _words("line lines lineage broodline brood cycle parity year years yr run salmon")
ORIGINS = _words("wild natural hatchery enhanced")
COUNTS = {"count", "counts", "counted", "fish", "number", "daily", "salmon", "estimate", "net", *SPECIES}
FILLERS = COUNTS | _words("total annual estimated est adult adults of no num the in net size cm mm inches")
# Any of these makes a column something other than the quantity that it mentions.
DERIVED = _words(
    "per rate ratio log ln logarithm percent pct proportion prop fraction mean average "
    "avg median var variance ci lci uci lcl ucl lower upper min max goal predicted "
    "forecast residual date day days time timing method type code id flag notes comment "
    "comments length weight lbs pounds kg tons tonnes biomass hours effort cpue temp temperature attributes "
    "mortality mortalities morts marked tagged sampled age year week"
)
# The letters of cv_E, cv_H and cv_N.
CV_SUBJECTS = _table(escapement="e", spawners="s w", harvest="h c hb", run="n", recruits="r")
AGE_WORDS = FILLERS | _words(
    "age ages aged a x p n class prop proportion percent pct by at yr yrs year years old"
)
