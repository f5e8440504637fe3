import math
import threading
from decimal import Decimal

import pytest
from PySide6.QtCore import QPoint, QPointF

from qtbrot.engine.engine import Engine
from qtbrot.gui.widgets.action import Area
from qtbrot.scene.formula import Formula
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.view import Point, View

SEAHORSE = View(Point(Decimal("-0.743643887037151"), Decimal("0.131825904205330")), Decimal("2e7"))


@pytest.fixture
def user(user, monkeypatch):
    """A window that does not draw, since these tests do not look at the picture."""
    monkeypatch.setattr(user.window.renderer, "request", lambda *request: None)
    return user


def find(user):
    user.canvas.setFixedSize(400, 300)
    user.click_action("Find Minibrot", Area.WINDOW)
    user.click(user.canvas, QPoint(200, 150))
    user.wait(lambda: not user.window.finder.search.progress)
    return user.window.finder_card


def test_it_finds_a_minibrot_and_each_move_is_one_step(user):
    user.document.set_view(SEAHORSE, "Move")
    start, card = user.scene, find(user)
    assert card.period.text() == "998"
    assert card.re.text().startswith("-0.743643887037158870778064543")
    assert card.im.text().startswith("0.131825904205312292821097354")
    assert user.scene == start

    user.click(card.there)
    there = user.scene
    assert there.view.centre == Point(Decimal(card.re.text()), Decimal(card.im.text()))
    assert 4 < there.view.height / Decimal(card.extent.text()) < 8
    assert user.window.finder.sights.mark is None
    corner = card.geometry().bottomLeft()
    user.click(card.stops[0])
    assert 1e11 < user.scene.view.zoom < 4e11
    assert (card.stops[0].text(), card.geometry().bottomLeft()) == ("Doubled", corner)
    assert user.window.finder.sights.mark == there.view.centre
    for earlier in there, start:
        user.press("Ctrl+Z")
        assert user.scene == earlier


def test_the_slider_goes_any_share_of_the_way_and_go_there_can_turn_upright(user):
    user.document.set_view(SEAHORSE, "Move")
    card = find(user)
    user.click(card.share, card.share.rect().center())
    assert 45 <= int(card.percent.text().rstrip("%")) <= 55
    assert 3e10 < user.scene.view.zoom < 1e12
    user.click(card.upright, QPoint(8, card.upright.height() // 2))
    user.click(card.there)
    user.wait(lambda: user.scene.view.rotate)
    turn = user.scene.view.rotate - user.window.finder.search.found.angle
    assert math.remainder(turn, 360) == pytest.approx(0, abs=0.01)


def test_only_a_click_while_aiming_searches_and_long_numbers_are_whole(user, monkeypatch):
    long, asked = "-1." + "123456789" * 4000, []

    def answer(engine, scene, near, radius, job):
        asked.append(near)
        return Minibrot(7, Point(Decimal(long), Decimal(0)), Decimal("2e-35990"))

    monkeypatch.setattr(Engine, "find_minibrot", answer)
    place, card, size = QPoint(60, 40), user.window.finder_card, user.canvas.size()
    user.click(user.canvas, place)
    user.press("M")
    user.drag(user.canvas, place, QPoint(90, 70))
    user.click(user.canvas, place)
    user.wait(card.there.isVisible)
    assert asked == [user.scene.view.point_at(*user.canvas.position(QPointF(place)))]
    assert (card.re.text(), card.extent.text()) == (long, "2e-35990")
    assert user.canvas.size() == size


def test_escape_cancels_a_search_and_its_late_answer_is_dropped(user, monkeypatch):
    jobs, release = [], threading.Event()

    def slow(engine, scene, near, radius, job):
        jobs.append(job)
        job.report("Finding", 0.5)
        release.wait(60)
        user.window.workers.post(jobs.remove, job)
        return Minibrot(1, near, Decimal(1))

    monkeypatch.setattr(Engine, "find_minibrot", slow)
    card = user.window.finder_card
    user.press("M")
    user.click(user.canvas, QPoint(60, 40))
    user.wait(lambda: card.meter.label.text() == "Finding")
    assert card.meter.bar.value() == card.meter.bar.maximum() / 2
    user.press("Esc")
    cancelled = jobs[0].cancelled
    release.set()
    user.wait(lambda: not jobs)
    user.settle()
    assert cancelled
    assert not card.isVisible()


def test_it_says_when_there_is_none(user):
    user.document.set_view(View(Point(Decimal(3), Decimal(3)), Decimal(1000)), "Move")
    card = find(user)
    assert card.message.text().startswith("Found no minibrot here")
    assert not card.there.isVisible()


def test_a_julia_set_is_refused_before_any_click(user):
    user.press("J")
    user.press("M")
    assert user.window.finder_card.message.text().startswith("A Julia set has no minibrots")
    assert not user.window.menus.actions["Find Minibrot"].isChecked()


def test_closing_by_itself_it_leaves_the_focus_where_one_is_typing(user):
    card = find(user)
    user.window.location.zoom.setFocus()
    user.document.set_scene(user.scene.replace(formula=Formula(power=3)), "Power")
    assert not card.isVisible()
    assert user.window.focusWidget() is user.window.location.zoom
