"""Drives a site in headless Chromium, from file://."""

import shutil
from dataclasses import replace

import pytest

from tachis_py import frontend
from tachis_py.dashboard.mathematics import mathematics
from tachis_py.dashboard.site import page_of, pages
from tachis_py.dashboard.studies import catalogues
from tachis_py.locations import DATA, THEORIES
from tachis_py.report import Item, Report, render

MARKUP = "<img src=x onerror=alert(1)>"
FILES = {
    "_CoqProject": "-Q . P",
    "base.v": f"(* {MARKUP} *)\nLemma gap : 0 = 1. Admitted.\nLemma fine : True. Proof I.\n"
    "Lemma wrong : 1 = 1 /\\ 2 = 3. Proof. split. Qed.",
    "holes.v": "Lemma hole : False. Admitted.\nLemma near : False. Proof hole.",
    "top.v": "Require Import P.holes.\nLemma far : False. Proof near.",
    "walk.py": "import random\nfrom tachis_py import tick\n\n\ndef walk(n: int):\n"
    f'    """{MARKUP}"""\n    while n > 0:\n        tick(1)\n        n -= random.randint(0, 1)\n',
}
WALK = Item("function", "walk", "walk.py", 5, "proved", "tick", {"n": "int"}, "2 * n", "n >= 0")
ODD = Item("function", "odd", "odd.py", 1, "unsupported")
SURE = replace(WALK, name="sure", file="sure.py", ensures="result >= 0")
STUDIES = f"""
source = "A book"
[[study]]
name = "A walk"
section = "2.1"
says = "{MARKUP}"
theorem = "P.top.far"
python = "../walk.py::walk"
[[study]]
name = "One to come"
section = "Appendix"
says = "Nothing yet."
theorem = "P.absent"
"""
NAMED = Item("lemma", MARKUP, "gone.v", 1, "failed", message=MARKUP, theorem=MARKUP)


@pytest.fixture(scope="module")
def site(module_tachis):
    toolchain = {"coq": "8.16.1", "iris": None, "backend": "coqidetop"}
    saved = {
        "saved.json": [WALK, NAMED, ODD, SURE],
        "old.json": [Item("lemma", "P.top.far", "top.v", 2, "proved")],
    }
    module_tachis.write(
        {f"coq/{name}" if name != "walk.py" else name: t for name, t in FILES.items()}
    )
    module_tachis.write({n: render(Report(toolchain, items), "json") for n, items in saved.items()})
    module_tachis.write({"coq/studies.toml": STUDIES})
    done = module_tachis(
        "dashboard", "coq", "saved.json", "--baseline=old.json", "--simulate", "-o", "site"
    )
    assert done.returncode == 0, done.stderr
    return module_tachis.folder / "site"


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if (chromium := shutil.which("chromium")) is None:
        pytest.skip("chromium is not on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser, site):
    """The overview. Any error, dialog or request outside the site fails the test."""
    page, faults = browser.new_page(), []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on("request", lambda r: r.url.startswith(site.as_uri()) or faults.append(r.url))
    page.goto((site / "index.html").as_uri())
    yield page
    page.close()
    assert faults == []


def listed(page):
    return page.locator(".study li:visible a").all_text_contents()


def test_filter_and_search_work_from_the_keyboard(page):
    page.get_by_role("button", name="2 tainted").press("Enter")
    assert listed(page) == ["P.holes.near", "P.top.far"]
    page.get_by_role("searchbox").press_sequentially("FAR")
    assert listed(page) == ["P.top.far"]
    page.get_by_role("button", name="2 tainted").press("Space")
    page.get_by_role("searchbox").fill("walk.py")
    assert (listed(page), page.locator("#shown").inner_text()) == (["walk"], "1 match")


def test_a_taint_leads_to_its_source_and_to_all_that_waits_on_it(page):
    page.get_by_role("link", name="P.top.far was proved, and is now tainted").click()
    page.locator("article:target").get_by_role("link", name="P.holes.hole").click()
    assert "admitted P.holes.hole" in page.locator("article:target h2").inner_text()
    page.get_by_role("link", name="2 others wait on it").click()
    names = page.locator("section:target svg .name").all_text_contents()
    assert names == ["P.holes.hole", "P.holes.near", "P.top.far"]


def test_a_failure_shows_its_place_and_its_open_goal(page):
    page.get_by_role("link", name="P.base.wrong", exact=True).click()
    message = page.locator("article:target .message").inner_text()
    assert message.startswith("line 4:")
    assert "2 = 3" in message


def test_a_function_has_its_claim_its_code_and_its_measured_cost(page):
    page.locator(".study").get_by_role("link", name="walk", exact=True).click()
    assert page.locator(".math.display").inner_text() == "𝔼[cost] ≤ 2 · n"
    python, coq = page.locator(".listing").all_inner_texts()
    assert "while n > 0" in python
    assert "Definition walk_code" in coq
    assert page.locator(".plot circle").count() > 3
    inputs, mean, bound = page.locator(".plot tr").last.locator("td").all_text_contents()
    assert (inputs, bound) == ("n=24", "48")
    assert float(mean.split()[0]) == pytest.approx(48, rel=0.05)


def test_the_front_page_leads_from_each_case_study_to_its_theorem_and_its_twin(page):
    walk, absent = page.get_by_role("region", name="Case studies").get_by_role("listitem").all()
    assert walk.locator("h2").text_content() == "A walk Section 2.1"
    assert walk.locator("dd").all_text_contents() == ["! tainted far", "✓ proved walk"]
    assert absent.locator("dd").all_text_contents() == ["not in this report", "none"]
    walk.get_by_text("The theorem").press("Enter")
    assert "False" in walk.locator("pre").inner_text()
    walk.get_by_role("link", name="far").click()
    assert "P.top.far" in page.locator("article:target h2").inner_text()
    page.go_back()
    walk.get_by_role("link", name="walk").click()
    assert page.locator("h1 code").inner_text() == "walk"


def test_the_list_of_this_project_s_case_studies_names_only_what_exists():
    [catalogue] = catalogues([str(DATA / "examples")])
    for study in catalogue.studies:
        module, _, lemma = study.theorem.removeprefix("Tachis.").rpartition(".")
        assert f"Theorem {lemma} " in (THEORIES / f"{module.replace('.', '/')}.v").read_text(
            "utf-8"
        )
        if study.python:
            file, _, name = study.python.partition("::")
            [function] = frontend.read(catalogue.folder / file, name=name).items
            assert function.has_spec


@pytest.mark.parametrize("text", ["[[study]]\nname = 'x'", "study = 3", "[[study"])
def test_a_bad_list_of_case_studies_is_an_error_that_names_it(tachis, text):
    tachis.write({"studies.toml": text})
    done = tachis("dashboard", ".", "-o", "site")
    assert (done.returncode, done.stderr.startswith("tachis: studies.toml: ")) == (2, True)


@pytest.mark.parametrize("width", [360, 1200])
def test_no_badge_overlaps_the_name_beside_it(page, width):
    page.set_viewport_size({"width": width, "height": 700})
    for row in page.locator(".study li").all():
        row.scroll_into_view_if_needed()
        badge, name = (row.locator(part).first.bounding_box() for part in (".badge", "a"))
        assert badge["x"] + badge["width"] < name["x"]


def test_the_sentences_of_a_claim_are_apart(page):
    page.get_by_role("link", name="sure", exact=True).click()
    assert "result ≥ 0. No exception escapes. It rests" in page.locator(".claim").inner_text()


def test_on_a_phone_every_page_fits_and_shows_markup_as_text(page, site):
    page.set_viewport_size({"width": 360, "height": 700})
    for file in site.glob("*.html"):
        page.goto(file.as_uri())
        assert page.locator("img").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, file.name


def test_writing_a_site_touches_only_its_own_files(tachis):
    def write_site(item):
        tachis.write({"r.json": render(Report({}, [item]), "json")})
        return tachis("dashboard", "r.json", "-o", "site")

    tachis.write({"site/notes.html": "mine", "site/index.html": "mine"})
    assert write_site(WALK).returncode == 2
    (tachis.folder / "site/index.html").replace(tachis.folder / "site/home.html")
    assert write_site(WALK).returncode == 0
    assert len(list(tachis.folder.glob("site/walk*"))) == 1
    assert write_site(NAMED).returncode == 0
    assert list(tachis.folder.glob("site/walk*")) == []
    assert [(tachis.folder / f"site/{n}.html").read_text() for n in ("notes", "home")] == [
        "mine"
    ] * 2


@pytest.mark.parametrize(
    ("expression", "shown"),
    [
        ("a - (b - 1) * 2", "a − (b − 1) · 2"),
        ("a / (b * 2) < len(xs) <= 3", "a / (b · 2) &lt; |xs| ≤ 3"),
        ("(a + 1) ** 2 + harmonic(a // 2)", "(a + 1)<sup>2</sup> + H<sub>⌊a / 2⌋</sub>"),
        ("<b>", "&lt;b&gt;"),
    ],
)
def test_mathematics_keeps_the_meaning(expression, shown):
    assert str(mathematics(expression)).replace("<var>", "").replace("</var>", "") == shown


def test_a_function_s_page_has_what_its_theorem_rests_on():
    item = replace(WALK, outside=("link.send",), provided=(f"{MARKUP} stays 3",), guessed=("n",))
    site = pages(Report({}, [item]), simulate=False, progress=lambda *_: None)
    assert "with conditions" in site["index.html"]
    for text in ("link.send", "&gt; stays 3", "the type of n"):
        assert text in site[page_of(item)]
