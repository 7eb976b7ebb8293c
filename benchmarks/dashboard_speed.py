"""Times `tachis dashboard` on 10,000 lemmas with their sources, and filtering them in Chromium.

python benchmarks/dashboard_speed.py
"""

import json
import shutil
import tempfile
from pathlib import Path

from measure import floor, tachis
from playwright.sync_api import sync_playwright

FILES, LEMMAS = 100, 100
STATEMENT = "Lemma lemma_{} : forall (xs ys : list nat), length (xs ++ ys) = length xs + length ys."
PROOF = "Proof.\n  (* By induction. *)\n  induction xs as [|x xs IH]; simpl; auto.\nQed.\n"
# From a change of the search box until the next frame has been drawn.
TYPE = """async (text) => {
  const box = document.getElementById("search"), start = performance.now();
  box.value = text;
  box.dispatchEvent(new Event("input"));
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return Math.round(performance.now() - start);
}"""


def item(file: Path, number: int) -> dict[str, object]:
    """One in ten is tainted, through the one before it, by the first of its file."""
    names = [f"Big.{file.stem}.lemma_{n}" for n in range(number, -1, -10)]
    status = "proved" if number % 10 else "tainted" if number else "admitted"
    place = {"file": str(file), "line": 5 * number + 1, "theorem": STATEMENT.format(number)}
    paths = {names[-1]: names} if status == "tainted" else {}
    return {"kind": "lemma", "name": names[0], "status": status, "paths": paths, **place}


with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch)
    files = [folder / f"file{number}.v" for number in range(FILES)]
    for file in files:
        file.write_text("".join(f"{STATEMENT.format(n)}\n{PROOF}" for n in range(LEMMAS)))
    items = [item(file, number) for file in files for number in range(LEMMAS)]
    (folder / "report.json").write_text(json.dumps({"schema": 1, "toolchain": {}, "items": items}))
    built = tachis("dashboard", folder / "report.json", "-o", folder / "site", cache=folder)
    print(f"{len(items)} lemmas: {built.in_floors(floor())}")
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto((folder / "site/index.html").as_uri())
        for text in ("l", "lemma_4", "lemma_42", "file7 lemma_42", "nothing", ""):
            print(f"searching for {text!r}: {page.evaluate(TYPE, text)} ms")
