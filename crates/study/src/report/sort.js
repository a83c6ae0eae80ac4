// Sorts the table of models by the chosen column. Cells without a number stay last in both directions.
const table = document.getElementById("models");
const collator = new Intl.Collator("en", { numeric: true });

function numberIn(cell) {
  const text = cell.dataset.number ?? cell.textContent;
  return text === "" || cell.cellIndex === 0 ? NaN : Number(text);
}

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = table.tBodies[0];
  const keyed = Array.from(body.rows, (row) => {
    const cell = row.cells[heading.cellIndex];
    return { row, number: numberIn(cell), text: cell.textContent };
  });
  keyed.sort((a, b) => isNaN(a.number) - isNaN(b.number) || sign * (a.number - b.number || collator.compare(a.text, b.text)));
  for (const { row } of keyed) body.append(row);
}

for (const heading of table.tHead.rows[0].cells) heading.addEventListener("click", () => sortBy(heading));
