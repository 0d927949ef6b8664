"""The words that biologists use in headings."""


def _words(text: str) -> set[str]:
    return set(text.split())


def _table(**words_by_role: str) -> dict[str, str]:
    return {word: role for role, words in words_by_role.items() for word in words.split()}


# Whole headings, with their spaces and punctuation removed.
WHOLE = _table(
    date="date dates datetime timestamp countdate sampledate obsdate surveydate calendardate "
    "monthday daymonth",
    year="year years yr yyyy season by byr brood analysisyr broodyear broodyr returnyear "
    "runyear calendaryear catchyear sampleyear harvestyear escapementyear spawnyear yearadopted adopted "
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
    "statarea harvesttype fisherytype",
    stage="stage lifestage maturity adultjack adultorjack sizeclass",
    statistic="statistic stat",
    unit="unit units",
    type="type goaltype",
    quantity="quantity",
    source="source",
    lower="lower low lowerbound lowergoal goallower lb min minimum goal escapementgoal goalrange lowerlimit",
    upper="upper high upperbound uppergoal goalupper ub max maximum upperlimit",
    sample_size="samplesize effectivesamplesize efn ess neff effn effectiven samples aged naged numberaged",
    # The long ones are NuSEDS's estimates, of which only the user can say which is the escapement.
    spawners="s totalreturntoriver maxestimate unspecifiedreturns",
    partial_recruits="partialrecruits",
    share_returned="sharereturned",
    escapement="e",
    recruits="r",
    harvest="h c",
    n="n nh ne nesc nharv nescapement nharvest",
    count="fishcount",
    value="value datavalue percent proportion prop pct",
    broodstock="broodtake eggtake broodremoval broodremovals broodcollected",
    run="totalrun runsize runtotal",
)
# Words that name a quantity wherever they stand in a heading.
WORDS = _table(
    escapement="escapement escapements esc escp escape escmt passage",
    spawners="spawners spawner spawn spawning spn spwn",
    recruits="recruits recruit recruitment rec",
    returns="return returns rtrn trtrn",
    run="run runs",
    harvest="harvest harvests harvested harv catch catches caught landings",
    broodstock="broodstock",
    rainfall="rain rainfall precip precipitation prcp ppt",
    jacks="jack jacks",
)
FISHERIES = _words(
    "commercial comm sport sportfish recreational subsistence personal gillnet driftnet "
    "setnet seine troll tribal terminal recovery aboriginal domestic ceremonial sports"
)
GEAR_WORDS = _words(
    "use fishery fisheries fishing gear drift set purse power hand marine freshwater inriver "
    "above below upstream downstream weir sonar tower"
)
SPECIES = _table(
    Sockeye="sockeye reds",
    Chinook="chinook king kings",
    Coho="coho silver silvers",
    Pink="pink pinks",
    Chum="chum chums",
    Steelhead="steelhead",
    Shad="shad",
    Lamprey="lamprey",
    Trout="trout",
)
# Mostly from Columbia River DART, where J marks jacks and W the wild part of a count.
ABBREVIATIONS = {
    "chin": ["chinook"],
    "jchin": ["chinook", "jacks"],
    "jcoho": ["coho", "jacks"],
    "sock": ["sockeye"],
    "stlhd": ["steelhead"],
    "sthd": ["steelhead"],
    "wstlhd": ["wild", "steelhead"],
    "lmpry": ["lamprey"],
    "btrout": ["trout"],
    "tempc": ["temp"],
    "tempf": ["temp"],
}
PLACES = _words("creek cr ck river lake bay stream slough fork brook")
AREAS = _words("area statarea district subdistrict")
LINE_WORDS = _words("line lines lineage broodline brood cycle parity year years yr run salmon")
EARLY_ESTIMATES = _words("prelim preliminary provisional inseason old previous original raw rep reported")
# These tell apart two estimates of one quantity.
ESTIMATES = EARLY_ESTIMATES | _words(
    "final revised updated new corrected adjusted adj expanded est estimate estimated postseason creel "
    "survey swhs logbook model modeled modelled observed"
)
ORIGINS = _words("wild natural hatchery enhanced")
COUNTS = {"count", "counts", "counted", "fish", "number", "daily", "salmon", "estimate", "net", *SPECIES}
FILLERS = COUNTS | _words("total annual estimated est adult adults of no num the in net size cm mm inches")
# Any of these makes a column something other than the quantity that it mentions.
DERIVED = _words(
    "per rate ratio log ln logarithm percent pct proportion prop fraction mean average "
    "avg median var variance ci lci uci lcl ucl lower upper min max goal predicted "
    "forecast residual date day days time timing method type code id flag notes comment "
    "comments length weight lbs pounds kg tons tonnes biomass hours effort cpue temp temperature attributes "
    "mortality mortalities morts marked tag tags tagged sampled age year week "
    "permits anglers trips boats vessels value price released"
)
# A column of numbers under any of these cannot be more fish for the review.
NOT_DATA = (DERIVED - _words("age year day date marked tagged max lower upper")) | _words(
    "latitude longitude elevation gauge gage height discharge cfs turbidity visibility clarity doy julian "
    "samples strata stratum smolt smolts fry ave rank difference diff fitted expected sd se cv stdev "
    "percentile sorted bound bnd limit stage error"
)
# The same, unless they are part of a name, as in Long Creek.
SELDOM_DATA = _words("lat long lon level depth flow wind page row")
# A column of text under any of these describes its rows, and does not sort them.
DESCRIPTIONS = _words(
    "crew observer observers initials staff technician recorder counter by comment comments note notes "
    "remark remarks reference citation source weather sky water tide visibility clarity weekday month day "
    "flag quality qual qa method classification stage yn descr description unit units"
)
# Under any of these it does sort them.
KIND_WORDS = _words("type kind direction origin status category class disposition fate maturity sex use")
NOT_PASSAGE = _words(
    "down downstream dead died mort morts mortality mortalities carcass carcasses kelt kelts fallback "
    "killed removed harvested smolt smolts juvenile forecast predicted"
)
RUN_TIMINGS = _words("early late spring summer fall winter")
USE_WORDS = _words("use used usedata include included keep usable complete completed")
OMIT_WORDS = _words("omit omitted exclude excluded drop dropped incomplete")
# The letters of cv_E, cv_H and cv_N.
CV_SUBJECTS = _table(escapement="e", spawners="s w", harvest="h c hb", run="n", recruits="r")
AGE_WORDS = FILLERS | _words(
    "age ages aged a x p n e h r s ret class prop proportion percent pct by at yr yrs year years old"
)
