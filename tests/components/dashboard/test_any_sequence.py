"""Random sequences of a biologist's actions. After each, undo, saving and decisions must all hold."""

import random

import pytest

from analysis import Kind
from analysis.region.region_summary import summarise_region
from analysis.saved_review import open_review
from analysis.summary import summarise
from components.exhibits.view import View
from components.pages.data import merge_edits
from components.pages.region.edits import adding, overview
from components.pages.region.edits import region_downloads as region_files
from components.pages.region.edits import region_edits as region_choices
from components.pages.update import update_edits
from components.services.storage.queries import DRAFT
from components.shell.edits import (
    data_edits,
    downloads,
    goal_edits,
    history_edits,
    review_edits,
    setting_edits,
)
from components.shell.sheets import corrections
from tests.support.region_page import do, drop, screening
from tests.support.stores import work_of
from tests.support.visitor import Visitor, start_next

STOCKS = ("Otter Creek", "Heron Lake", "Birch River")
STEPS = 22


class Biologist:
    """Each action's name says whether it may change a decision: only those that begin with `decide` may."""

    def __init__(self, visitor, seed):
        self.visitor, self.random, self.year = visitor, random.Random(seed), 2012

    @property
    def dataset(self):
        return self.visitor.screen.session.dataset

    def fish(self):
        return self.random.randrange(200, 4000)

    def rows(self, years, prefix="", odd_one=False):
        cells = ["flood" if odd_one and at == 1 else self.fish() for at in range(len(years))]
        return [f"{prefix}{year},{fish}" for year, fish in zip(years, cells, strict=True)]

    def counts(self, years, odd_one=False):
        return {f"{self.fish()}.csv": "\n".join(["year,escapement", *self.rows(years, odd_one=odd_one)])}

    def source(self):
        own = [source for source in self.dataset.sources if Kind.ESCAPEMENT in source.kinds]
        return self.random.choice(own or self.dataset.sources).id

    def region_files(self, files):
        if overview.state_of(drop(self.visitor, files).session).pending:
            do(self.visitor, adding.accept, self.random.choice(["new", "old"]))

    def begin(self):
        counts = [row for name in STOCKS for row in self.rows(range(2001, 2013), f"{name},Coho,")]
        goals = (
            "Stock,Lower,Upper,Type\nOtter Creek,500,1500,SEG\nOtter Creek,900,2000,OEG\nHeron Lake,700,,SEG"
        )
        self.region_files(
            {"all.csv": "\n".join(["Stock,Species,Year,Escapement", *counts]), "goals.csv": goals}
        )

    def act_upload(self):
        first = self.random.choice([self.year - 1, self.year + 1])
        self.visitor.upload(self.counts(range(first, first + 2)))

    def act_replace(self):
        files = self.counts(range(2001, self.random.randrange(2008, 2014)), self.random.random() < 0.5)
        self.visitor.upload(files, data_edits.replace_table, self.source())

    def act_answer(self):
        for source in self.dataset.sources:
            if source.held:
                return self.visitor.do(
                    merge_edits.answer, source.id, self.random.choice(["new", "replace", "leave"])
                )
            if source.open_questions:
                return self.visitor.do(corrections.accept, source.id)
        return self.act_edit()

    def act_edit(self):
        return self.visitor.do(corrections.edit_cell, self.source(), 2, "1", str(self.fish()))

    def act_drop_year(self):
        self.visitor.do(setting_edits.toggle_year, self.random.randrange(2001, 2013))

    def act_write_reasons(self):
        # Typing that follows typing joins its step, so another step comes between.
        if "reasons" not in self.visitor.services.library.database.next_label(self.visitor.visit.key, True):
            self.visitor.do(goal_edits.write_reasons, f"Because of {self.fish()}.")

    def act_add_goal(self):
        self.visitor.do(
            goal_edits.add_goal, str(self.fish()), "", "SEG", str(self.random.randrange(2005, 2020))
        )

    def act_next_review(self):
        self.visitor.do(
            start_next, self.random.choice(list(update_edits.board_choices(self.visitor.screen.live.review)))
        )

    def act_rename(self):
        self.visitor.do(review_edits.rename, f"Stream {self.fish()}")

    def act_region_season(self):
        self.year += 1
        rows = [row for name in STOCKS for row in self.rows([self.year], f"{name},")]
        self.region_files({"season.csv": "\n".join(["Stock,Year,Escapement", *rows])})

    def act_region_goal(self):
        self.region_files({"goal.csv": f"Stock,Lower,Upper\n{self.random.choice(STOCKS)},{self.fish()},5000"})

    def act_designate(self):
        self.visitor.do(
            region_choices.edit_member, self.visitor.visit.review, "designated", self.random.random() < 0.7
        )

    def act_region_rule(self):
        self.visitor.do(region_choices.set_setting, "misses", str(self.random.randrange(1, 5)))

    def decide_adopt(self):
        self.visitor.do(goal_edits.adopt)

    def decide_bound(self):
        self.visitor.do(goal_edits.set_bound, "lower", str(self.fish()))

    def decide_keep_all(self):
        do(self.visitor, region_choices.keep_goals, False)


ACTIONS = sorted(name for name in vars(Biologist) if name.startswith(("act_", "decide_")))


def stored(visitor):
    work = work_of(visitor.services, visitor.visit.key)
    return work.reviews(), work.item(f"{DRAFT}region"), summarise_region(screening(visitor))


def decisions_and_goals(visitor):
    work = work_of(visitor.services, visitor.visit.key)
    found = {id: View(work.open(id).study).review for id in work.reviews()}
    for result in found.values():
        assert not result.is_decided or (result.proposed, result.finding) == (
            result.decision.goal,
            result.decision.finding,
        )
    return {id: (result.decision, [goal for _, goal in result.history.goals]) for id, result in found.items()}


@pytest.mark.parametrize("seed", range(5))
def test_undo_saving_and_decisions_hold_after_every_action(visitor, services, seed):
    user = Biologist(visitor.go("region"), seed)
    user.begin()
    changed = 0
    for step in range(STEPS):
        if step == 0 or user.random.random() < 0.2:
            visitor.do(region_choices.open_stock, user.random.choice(screening(visitor).rows).id, "")
        name = user.random.choice(ACTIONS)
        before, earlier = stored(visitor), decisions_and_goals(visitor)
        getattr(user, name)()
        after, later = stored(visitor), decisions_and_goals(visitor)

        for review, (decision, goals) in earlier.items():
            may_decide = name == "decide_keep_all" or (
                name.startswith("decide") and review == visitor.visit.review
            )
            assert may_decide or later[review][0] == decision, name
            assert all(goal in later[review][1] for goal in goals), name
        if after != before:
            changed += 1
            assert stored(visitor.do(history_edits.undo)) == before, name
            assert stored(visitor.do(history_edits.redo)) == after, name

        saved = open_review(*visitor.do(downloads.save).downloads.popitem())
        assert summarise(View(saved).review) == summarise(visitor.screen.live.review), name
        elsewhere = drop(Visitor(services, page="region"), do(visitor, region_files.save).downloads)
        assert summarise_region(screening(elsewhere)) == after[2], name
    assert changed > STEPS / 2
