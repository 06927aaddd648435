// Sorts and filters the table of designs. Only one page of rows is ever in the document.
(() => {
  const sheet = document.currentScript.parentElement;
  const { columns, verdicts, page } = JSON.parse(sheet.querySelector("script[type]").textContent);
  const form = sheet.querySelector("form");
  const controls = form.elements;
  const headings = [...sheet.querySelectorAll("th")];
  const status = sheet.querySelector(".status");
  const language = document.documentElement.lang;
  const collator = new Intl.Collator(language, { numeric: true });
  const verdictColumns = columns.filter((column) => column.kind === "verdict");

  const textOf = (column, row) => (column.kind === "verdict" ? verdicts[column.texts[row]] : column.texts[row]);
  const order = columns[0].texts.map((_, row) => row);
  const searched = order.map((row) => columns.map((column) => textOf(column, row)).join("\n").toLowerCase());
  let first = 0;

  function cell(column, at, row) {
    const element = document.createElement("td");
    element.className = headings[at].className;
    const holder = column.kind === "verdict" ? element.appendChild(document.createElement("span")) : element;
    if (holder !== element) holder.className = `badge ${column.texts[row]}`;
    holder.textContent = textOf(column, row);
    return element;
  }

  function show() {
    const wanted = controls.text.value.trim().toLowerCase();
    const verdict = controls.verdict.value;
    const hasVerdict = (row) => !verdict || verdictColumns.some((column) => column.texts[row] === verdict);
    const kept = order.filter((row) => searched[row].includes(wanted) && hasVerdict(row));
    const last = controls.all.checked ? kept.length : Math.min(first + page, kept.length);
    const body = document.createElement("tbody");
    for (const row of kept.slice(first, last)) {
      const line = body.appendChild(document.createElement("tr"));
      line.append(...columns.map((column, at) => cell(column, at, row)));
    }
    sheet.querySelector("tbody").replaceWith(body);
    const numbers = { first: Math.min(first + 1, last), last, n: kept.length };
    status.textContent =
      status.dataset.text.replace(/{(\w+)}/g, (_, name) => numbers[name].toLocaleString(language)) +
      (kept.length < order.length ? `, ${status.dataset.filtered}` : "");
    controls.previous.disabled = first === 0;
    controls.next.disabled = last === kept.length;
  }

  function sortBy(at) {
    const { keys, texts } = columns[at];
    const way = headings[at].ariaSort === "ascending" ? -1 : 1;
    headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    headings[at].ariaSort = way > 0 ? "ascending" : "descending";
    // Rows without a value come last either way.
    const byKey = (a, b) => (keys[a] === null) - (keys[b] === null) || way * (keys[a] - keys[b]);
    order.sort(keys ? byKey : (a, b) => way * collator.compare(texts[a], texts[b]));
    turnTo(0);
  }

  function turnTo(row) {
    first = row;
    show();
  }

  headings.forEach((heading, at) => heading.addEventListener("click", () => sortBy(at)));
  form.addEventListener("input", () => turnTo(0));
  form.addEventListener("submit", (event) => event.preventDefault());
  controls.previous.addEventListener("click", () => turnTo(first - page));
  controls.next.addEventListener("click", () => turnTo(first + page));
  form.hidden = false;
  show();
})();
