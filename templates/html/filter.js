// Filters the overview by status and by words. Without it, the page shows everything.
"use strict";

// Opening a study lays out all its rows, so a filter opens only the first few that match.
const MOST_ROWS_OPENED = 300;

const search = document.getElementById("search");
const shown = document.getElementById("shown");
const buttons = [...document.querySelectorAll("search button")];
const studies = [...document.querySelectorAll(".study")].map((element) => ({
  element,
  openAtFirst: element.open,
  rows: [...element.querySelectorAll("li")].map((row) => ({
    element: row,
    status: row.dataset.status,
    text: `${element.dataset.file} ${row.querySelector("a").textContent}`.toLowerCase(),
  })),
}));

function filter() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const statuses = buttons.filter((b) => b.ariaPressed === "true").map((b) => b.value);
  const isFiltered = words.length > 0 || statuses.length > 0;
  let total = 0;
  for (const study of studies) {
    let matches = 0;
    for (const row of study.rows) {
      const isMatch =
        (statuses.length === 0 || statuses.includes(row.status)) &&
        words.every((word) => row.text.includes(word));
      if (row.element.hidden === isMatch) row.element.hidden = !isMatch;
      matches += isMatch;
    }
    study.element.hidden = matches === 0;
    study.element.open = isFiltered ? total < MOST_ROWS_OPENED : study.openAtFirst;
    total += matches;
  }
  shown.value = isFiltered ? `${total} ${total === 1 ? "match" : "matches"}` : "";
}

search.addEventListener("input", filter);
for (const button of buttons) {
  button.addEventListener("click", () => {
    button.ariaPressed = String(button.ariaPressed !== "true");
    filter();
  });
}
// The browser restores the search box when one comes back to the page.
window.addEventListener("pageshow", () => search.value && filter());
