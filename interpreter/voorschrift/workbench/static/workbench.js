// What cannot wait for the server, or does not go through it.
const workbench = {
  keys: 0,

  // From a key until the server has heard of it, every outcome is grey.
  typed() {
    document.body.classList.add("typing");
    const count = ++workbench.keys;
    setTimeout(() => emitEvent("typed", count));
  },
  heard(count) {
    if (count === workbench.keys) document.body.classList.remove("typing");
  },

  async upload(event, query, emit) {
    const file = (event.dataTransfer ?? event.target).files?.[0];
    if (!file) return;
    event.preventDefault();
    event.stopPropagation();
    const token = new URLSearchParams(location.search).get("token");
    const address = "/upload?" + new URLSearchParams({ ...query, token, name: file.name, size: file.size });
    try {
      const asked = await (await fetch(address)).json();
      emit(asked.refusal ? asked : await (await fetch(address, { method: "PUT", body: file })).json());
    } catch (error) {
      emit({ refusal: `${file.name}: ${error.message}` });
    }
    if (event.type === "change") event.target.value = "";
  },

  // A heading of the grid, with its symbol typeset.
  Heading: class {
    init({ html }) {
      this.element = Object.assign(document.createElement("span"), { innerHTML: html });
    }
    getGui() {
      return this.element;
    }
  },

  editors: {},
  highlight(id) {
    return (workbench.editors[id] ??= (async () => {
      const CM = await import("nicegui-codemirror");
      while (!getElement(id)?.editor) await new Promise((resolve) => setTimeout(resolve, 20));
      const view = getElement(id).editor;
      const setMarks = CM.StateEffect.define();
      const marks = CM.StateField.define({
        create: () => CM.Decoration.none,
        update: (set, change) => change.effects.find((x) => x.is(setMarks))?.value ?? set.map(change.changes),
        provide: (field) => CM.EditorView.decorations.from(field),
      });
      const language = CM.StreamLanguage.define({ token, languageData: { commentTokens: { line: "#" } } });
      const keys = CM.EditorView.updateListener.of((update) => update.docChanged && workbench.typed());
      view.dispatch({ effects: CM.StateEffect.appendConfig.of([language, marks, keys]) });
      return { CM, view, setMarks };
    })());
  },

  async mark(id, found) {
    const { CM, view, setMarks } = await workbench.highlight(id);
    const text = view.state.doc;
    const offset = (number, column) => {
      const line = text.line(Math.min(number, text.lines));
      return line.from + [...line.text].slice(0, column - 1).join("").length;
    };
    const ranges = found.flatMap(({ span, level, text: title }) => {
      if (!span || !text.length) return [];
      const from = Math.min(offset(span[0], span[1]), text.length - 1);
      const to = Math.max(offset(span[2], span[3]), from + 1);
      return [CM.Decoration.mark({ class: `underlined ${level}`, attributes: { title } }).range(from, to)];
    });
    view.dispatch({ effects: setMarks.of(CM.Decoration.set(ranges, true)) });
  },
};

// No word of the language is reserved, so a word is a keyword only by its place in the line.
const DECLARATION = /^((replace|remove|native)\s+)?[a-z]+\b/;
const ATTRIBUTE =
  /^(label|note|why|ref|assumes|range|default|optional|result|costly|valid|standing|symbol|formerly|empirical|detail|given|expect|draw|nl)\b(?!\()/;
const TOKENS = [
  [/^#.*/, "comment"],
  [/^"(\\.|[^"\\])*"?/, "string"],
  [/^[\w-]+@[\w.-]+/, "number"],
  [/^(if|then|else|for|in|with|where|when|solve|within|and|or|not|amends|as|nl(?=\s+")|list\s+of)\b/, "keyword"],
  [/^(true|false|inf)\b|^\d+(\.\d+)?([eE][+-]?\d+)?/, "number"],
  [/^\[[^\]\s,"]+\]/, "number"],
  [/^[\p{L}\w]+/u, null],
];

function token(stream) {
  if (stream.sol() && stream.match(DECLARATION)) return "keyword";
  if (stream.eatSpace()) return null;
  if (!stream.string.slice(0, stream.pos).trim() && stream.match(ATTRIBUTE)) return "propertyName";
  for (const [pattern, kind] of TOKENS) if (stream.match(pattern)) return kind;
  stream.next();
  return null;
}

addEventListener("input", (event) => event.target.matches(".edits input:not([type=file])") && workbench.typed(), true);
// A file that is dropped beside its field would replace the page.
for (const kind of ["dragover", "drop"]) {
  addEventListener(kind, (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
}
addEventListener("beforeunload", (event) => document.querySelector(".unsaved") && event.preventDefault());
