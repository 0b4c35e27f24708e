"""The form that checks an upload keeps every correction, however slowly the server answers."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import wagerigidity as wr
from tests.driving import Answers, choose, group, type_into, upload


@pytest.fixture
def form(visit, write):
    """Of 2,000 wage changes, 1,500 are of hourly workers."""
    panel = wr.simulate(workers=1000, years=3, seed=4)
    number = panel.worker.str.removeprefix("sim-").astype(int)
    panel = panel.assign(basis=np.where(number % 4, "Hourly", "Salaried"), site=np.where(number % 3, "East", "West"))
    page = visit("?data=psid")
    upload(page, write(panel.to_csv(index=False), "payroll.csv"))
    form = page.locator("#d-upload-panel")
    expect(form).to_contain_text("Found 2,000 wage changes")
    expect(group(form, "Only rows where")).to_be_visible()
    return form


def test_two_corrections_made_before_any_answer_both_count(form):
    answers = Answers(form.page)
    type_into(form, "Only rows where", "basis=hourly")
    choose(form.page, "Compare groups by", "site")
    answers.release()
    expect(form).to_contain_text(re.compile("Found 1,500 wage changes.*Groups: 2"))
    expect(group(form, "Only rows where").locator("input")).to_have_value("basis=hourly")


def test_a_filter_typed_just_before_the_data_are_used_counts(form):
    page = form.page
    answers = Answers(page)
    group(form, "Only rows where").locator("input").fill("basis=hourly")
    form.get_by_role("button", name="Use this data").click()
    answers.release()
    expect(page.locator("#d-headline")).to_contain_text("Your data: 1,500 wage changes")

    page.locator("#d-reopen").click()
    expect(form).to_contain_text("Found 1,500 wage changes")
    expect(group(form, "Only rows where")).to_be_visible()
    answers = Answers(page)
    group(form, "Only rows where").locator("input").fill("grade=7")
    form.get_by_role("button", name="Use this data").click()
    answers.release()
    expect(page.get_by_role("alert").filter(has_text="grade")).to_have_count(1)
    expect(form.get_by_role("button", name="Use this data")).to_be_disabled()


def test_inflation_typed_while_the_form_is_redrawn_is_kept(form):
    page = form.page
    answers = Answers(page, "d-form-file")
    choose(page, "The file holds", "A column of changes")
    answers.wait_for(1)
    type_into(form, "Inflation (%)", 2.5)
    answers.release()
    expect(group(form, "Wage change")).to_be_visible()
    expect(group(form, "Inflation (%)").locator("input")).to_have_value("2.5")


def test_another_upload_shows_nothing_of_the_last_ones_form_and_reopens_with_its_own(form, write):
    page = form.page
    inflation = group(form, "Inflation (%)").locator("input")
    type_into(form, "Inflation (%)", 9)
    answers = Answers(page, "d-form-file")
    upload(page, write(wr.simulate(workers=1000, years=2).to_csv(index=False), "next.csv"))
    answers.wait_for(1)
    expect(form.get_by_text("payroll.csv")).to_be_hidden()
    answers.release()
    expect(form.get_by_text("next.csv")).to_be_visible()
    expect(inflation).to_have_value("")

    type_into(form, "Inflation (%)", 2.5)
    form.get_by_role("button", name="Use this data").click()
    expect(page.locator("#d-headline")).to_contain_text("Your data: 1,000 wage changes")
    page.locator("#d-reopen").click()
    expect(form.get_by_text("next.csv")).to_be_visible()
    expect(inflation).to_have_value("2.5")


def test_the_limits_offered_at_high_inflation_are_taken_with_a_click(visit, write):
    truth = wr.RigidityModel(nominal=0.6, real=0.3, expected_inflation=0.44, centre=0.47, scale=0.2)
    panel = wr.simulate(truth, workers=2000, years=2, seed=1)
    low, high = wr.read(panel).better_trim
    changes = np.diff(np.log(panel.pivot(index="worker", columns="year", values="wage")))
    kept = np.sum((low <= changes) & (changes <= high))

    page = visit("?data=psid")
    upload(page, write(panel.to_csv(index=False)))
    form = page.locator("#d-upload-panel")
    expect(group(form, "Only rows where")).to_be_visible()
    expect(form).to_contain_text("limits do not suit this inflation")
    form.get_by_role("button", name="Trim at").click()
    expect(form).to_contain_text(f"Found {kept:,} wage changes")
    expect(group(form, "Trim log changes at").locator("input:visible")).to_have_value(f"{low:g} to {high:g}")
