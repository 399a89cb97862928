"""Reading the page of `queens report`."""

import json
import re

import pandas as pd

from pages import downloaded


def page_data(path):
    """The data that the page draws."""
    return json.loads(re.search('id="data">(.*?)</script>', path.read_text())[1])


def titles(page):
    return page.locator("h3").all_inner_texts()


def card(page, title):
    """The first figure or table with this title, or else whose title starts so."""
    rest = "$" if title in titles(page) else ""
    heading = page.get_by_role("heading", name=re.compile(f"^{re.escape(title)}{rest}"))
    return page.locator("figure", has=heading).first


def plot(page, title):
    return card(page, title).locator("div.plot")


def traces(page, title):
    return plot(page, title).evaluate("holder => holder.data")


def scales(page, title):
    """The types of a figure's axes."""
    layout = plot(page, title).evaluate("holder => holder.layout")
    return layout["xaxis"]["type"], layout["yaxis"]["type"]


def hollow(trace):
    return [colour == "white" for colour in trace["marker"]["color"]]


def saved_file(page, title, kind):
    """What a card's CSV or SVG button saves."""
    page.wait_for_timeout(110)  # Chromium drops any download after the tenth in a second.
    return downloaded(card(page, title).get_by_role("button", name=kind))


def saved(page, title):
    return pd.read_csv(saved_file(page, title, "CSV"))


def cells(page, title, column):
    """The texts of a table's column."""
    table = card(page, title)
    at = table.locator("th").all_inner_texts().index(column)
    return table.locator(f"td:nth-child({at + 1})").all_inner_texts()


def every_axis_is_labelled(page):
    plots = page.locator("div.plot").count()
    return page.locator(".xtitle").count() == page.locator(".ytitle").count() == plots > 0
