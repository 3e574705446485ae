"""The manual's links, pictures, tables, rules and list of apps agree with the repository."""

import re
from collections import Counter
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from django.conf import settings
from markdown_it import MarkdownIt

from tests import screenshots

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GLOSSARY = ROOT / "docs/glossary.md"
PACKAGES = ("p232site", "pricing", "claims", "committee")
RULE = re.compile(r"\b(?:TIME|EVENT|PRICE|CLAIM|COMMITTEE|MONEY|VOLUME|ACCESS|DEMAND)-\d+\b")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def read(path):
    return path.read_text(encoding="utf-8")


@cache
def tokens(page):
    return MarkdownIt().enable("table").parse(read(page))


def contents(page, opening):
    """The inline token inside each block of one kind, such as `heading_open`."""
    found = tokens(page)
    return [found[at + 1] for at, token in enumerate(found) if token.type == opening]


def headings(page):
    """Each heading's text, by the anchor that GitHub gives it."""
    found, seen = {}, Counter()
    for inline in contents(page, "heading_open"):
        text = "".join(child.content for child in inline.children)
        slug = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
        found[f"{slug}-{seen[slug]}" if seen[slug] else slug] = text
        seen[slug] += 1
    return found


def relative_links(page):
    for token in tokens(page):
        for child in token.children or ():
            link = child.attrGet("href") or child.attrGet("src")
            if link and not urlsplit(link).scheme:
                yield link


def images(page):
    return [each for token in tokens(page) for each in token.children or () if each.type == "image"]


def destination(page, link):
    path, _, anchor = unquote(link).partition("#")
    return ((page.parent / path).resolve() if path else page), anchor


def resolves(page, link):
    target, anchor = destination(page, link)
    return target.exists() and (not anchor or anchor in headings(target))


def definitions():
    """A rule is defined by the heading that carries its number."""
    return [
        (rule, (page, anchor))
        for page in PAGES
        for anchor, text in headings(page).items()
        for rule in RULE.findall(text)
    ]


def index():
    rows = re.findall(rf"^  \[({RULE.pattern})\]\((.+)\),?$", read(GLOSSARY), re.M)
    return [(rule, destination(GLOSSARY, link)) for rule, link in rows]


@each_page
def test_every_relative_link_and_anchor_resolves(page):
    assert [link for link in relative_links(page) if not resolves(page, link)] == []


@each_page
def test_every_table_row_renders_whole(page):
    """Markdown silently drops the cells of a row that has more than its table's heading."""
    lines, found = read(page).splitlines(), tokens(page)
    for first, end in (token.map for token in found if token.type == "table_open"):
        widths = [len(re.findall(r"(?<!\\)\|", line)) for line in lines[first:end]]
        assert set(widths) == {widths[0]}, f"The table at line {first + 1} is ragged."
    paragraphs = (inline.content for inline in contents(page, "paragraph_open"))
    assert [text for text in paragraphs if re.search(r"^\|", text, re.M)] == []


def test_the_manual_shows_exactly_the_pictures_that_make_screenshots_makes():
    shown = {destination(page, each.attrGet("src"))[0] for page in PAGES for each in images(page)}

    assert shown == {screenshots.FOLDER / name for name in screenshots.PICTURES}
    assert shown == set((ROOT / "docs").rglob("*.png"))
    assert [path.name for path in shown if path.stat().st_size > 60_000] == []


@each_page
def test_every_picture_is_described_and_every_guide_has_some(page):
    assert all(each.content for each in images(page))
    assert page.parent.name != "guides" or len(images(page)) >= 2


def test_each_rule_is_defined_once():
    counts = Counter(rule for rule, _ in definitions())

    assert counts
    assert [rule for rule, count in counts.items() if count > 1] == []


def test_the_index_leads_to_each_rules_definition():
    assert sorted(index()) == sorted(definitions())


def test_every_rule_cited_in_the_source_or_the_manual_is_in_the_index():
    source = [
        path
        for folder in (*PACKAGES, "templates", "static")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in {".py", ".html", ".txt", ".js"}
    ]
    cited = {rule: path for path in [*source, *PAGES] for rule in RULE.findall(read(path))}
    indexed = dict(index())

    assert {rule: path for rule, path in cited.items() if rule not in indexed} == {}


def test_the_architecture_page_has_a_row_for_every_installed_app_of_ours():
    ours = {app for app in settings.INSTALLED_APPS if app.partition(".")[0] in PACKAGES}
    listed = re.findall(r"^\| `([\w.]+)` \|", read(ROOT / "docs/architecture.md"), re.M)

    assert ours
    assert ours - set(listed) == set()
