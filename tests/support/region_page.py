"""A Visitor's work on the Region page, which runs in the background."""

from components.pages.region.edits import adding, overview


def finish(visitor):
    while job := visitor.services.regions.jobs.of(visitor.session.key):
        job.wait()
        visitor.do(overview.collect)
    return visitor


def drop(visitor, files):
    return finish(visitor.upload(files, adding.upload))


def do(visitor, *edit):
    return finish(visitor.do(*edit))


def screening(visitor):
    while (found := overview.overview(visitor.screen.session)).unfinished:
        finish(visitor)
    return found.screening


def rows(visitor):
    return {row.name: row for row in screening(visitor).rows if not row.is_second}


def tally(visitor):
    return {name: (row.misses, row.years_counted) for name, row in rows(visitor).items()}
