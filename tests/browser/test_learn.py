import re
from functools import partial
from operator import eq

import pytest
from playwright.sync_api import expect

from tests.driving import address, drag, expect_drawn, group, type_into, y_values
from tests.release import example_fit
from wagerigidity.components.learn.lessons import LESSONS
from wagerigidity.data.wages.examples import find_example


def test_every_lesson_answers_the_keyboard_and_leads_to_the_next(visit):
    page = visit("learn")
    for name, lesson in LESSONS.items():
        expect(page.locator("h1")).to_have_text(lesson.title)
        values = {slider.name: start for slider, start in lesson.starts.items()}
        says = page.locator(f"#l-{name}-says")
        expect(says).to_have_text(lesson.run(**values, narrow=False)[0])
        for slider in lesson.starts:
            page.locator(f"#l-{name}-{slider.name} [role=slider]").press("End")
            values[slider.name] = slider.high / slider.per
            sentence, figure = lesson.run(**values, narrow=False)
            expect(says).to_have_text(sentence)
            expected = [trace["y"] for trace in figure["data"]]
            expect_drawn(page, f"l-{name}-chart", "chart => chart.data.map(trace => trace.y)", partial(eq, expected))
        expect(page.locator("#l-real-data")).to_have_attribute("href", lesson.link[1])
        page.get_by_role("link", name="Next:").click()
    expect(page.locator("h1")).to_contain_text("Mystery economy")


@pytest.mark.parametrize("address", sorted({lesson.link[1] for lesson in LESSONS.values()}))
def test_each_lessons_link_opens_real_data(visit, address):
    page = visit(address)
    expect(page.locator(".lead .trace").first).to_be_attached()
    expect(page.locator(".problem:visible, .lead .badge")).to_have_count(0)
    if "#" in address:
        expect(page.locator(".sought")).to_be_in_viewport()


def test_the_mystery_economy_is_guessed_shared_and_revealed(visit):
    page = visit("learn?lesson=mystery&seed=42")
    truth = find_example("mystery-42").truth
    expect(page.locator("#x-says")).to_contain_text("misplaces")
    type_into(page, "Nominal rigidity n (%)", round(100 * truth.nominal))
    type_into(page, "Real rigidity r (%)", round(100 * truth.real))
    expect(page.locator("#x-says")).to_have_text(re.compile(r"misplaces [01]\.\d%"))
    guess = drag(page, "x-real", 0.9) / 100
    classmate = visit(address(page, f"seed=42.*real={guess}"))
    expect(classmate.locator("#x-says")).to_have_text(page.locator("#x-says").inner_text())
    expect(classmate.locator("#x-answer")).to_be_empty()

    page.get_by_role("button", name="Reveal").click()
    found = example_fit("mystery-42").real
    cells = [
        "Real rigidity r",
        f"{guess:.0%}",
        f"{found.estimate:.0%} ({found.low:.0%} to {found.high:.0%})",
        f"{truth.real:.0%}",
    ]
    expect(page.locator("#x-answer tr").last.locator("td")).to_have_text(cells)
    assert found.estimate == pytest.approx(truth.real, abs=0.05)

    bars = expect_drawn(page, "x-chart", y_values("Observed"), any)
    page.get_by_role("link", name="Another economy").click()
    expect(page.locator("h1")).to_contain_text("43")
    expect_drawn(page, "x-chart", y_values("Observed"), lambda drawn: drawn != bars)
    expect(visit("learn?lesson=mystery&seed=-1").locator(".prose .problem")).to_contain_text("whole number")


def test_a_sliders_box_and_the_chart_never_disagree(visit):
    page = visit("learn?lesson=nominal")
    box = group(page, "Nominal rigidity n (%)").locator("input[type=number]")
    for typed, kept in (("250", 100), ("", 100), ("-5", 0), ("40", 40)):
        box.fill("")
        box.press_sequentially(typed, delay=50)
        box.press("Tab")
        expect(box).to_have_value(str(kept))
        expect(page.locator("#l-nominal-says")).to_have_text(LESSONS["nominal"].run(kept / 100, 0.03, False)[0])
    for value in ("1e308", "30"):
        expect(visit(f"learn?lesson=nominal&nominal={value}").locator(".prose .problem")).to_contain_text(
            "between 0 and 1"
        )
