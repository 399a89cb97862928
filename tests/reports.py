"""Reading the page of `queens report`."""

import json
import re

import pandas as pd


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


def traces(page, title):
    return card(page, title).locator("div.plot").evaluate("holder => holder.data")


def scales(page, title):
    """The types of a figure's axes."""
    layout = card(page, title).locator("div.plot").evaluate("holder => holder.layout")
    return layout["xaxis"]["type"], layout["yaxis"]["type"]


def hollow(trace):
    return [colour == "white" for colour in trace["marker"]["color"]]


def saved(page, title):
    """What a card's CSV button saves."""
    page.wait_for_timeout(150)  # Chromium drops any download after the tenth in a second.
    with page.expect_download() as started:
        card(page, title).get_by_role("button", name="CSV").click()
    return pd.read_csv(started.value.path())


def cells(page, title, column):
    """The texts of a table's column."""
    table = card(page, title)
    at = table.locator("th").all_inner_texts().index(column)
    return table.locator(f"td:nth-child({at + 1})").all_inner_texts()


def every_axis_is_labelled(page):
    plots = page.locator("div.plot").count()
    return page.locator(".xtitle").count() == page.locator(".ytitle").count() == plots > 0
