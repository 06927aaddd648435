"""How soon an editor gets diagnostics for the largest ruleset.

The language server runs as its own process. The time runs from sending the text to getting the diagnostics
back: for opening the file in a server that is running, and as the median of 20 different edits, with an error
and without. The largest ruleset is the one with the most text, counting all that it uses.
"""

import statistics
import sys
import time
from pathlib import Path

from voorschrift import load
from voorschrift.library import library

sys.path.append(str(Path(__file__).parents[1]))
from editor import Editor


def characters(edition):
    return sum(len(module.source.text) for module in load(edition.path).program.modules)


def seconds(editor, path, text, errors):
    started = time.perf_counter()
    assert len(editor.type(path, text)) == errors
    return time.perf_counter() - started


if __name__ == "__main__":
    largest = max(library().editions(), key=characters)
    path, text = largest.path, largest.path.read_text("utf-8")
    editor = Editor(path.parent)
    opening = seconds(editor, path, text, errors=0)
    edits = [seconds(editor, path, f"{text}\nlet typed = unknown_{n}\n", errors=1) for n in range(20)]
    sound = [seconds(editor, path, f"{text}\nlet typed = {n}\n  result\n", errors=0) for n in range(20)]
    editor.close()
    print(f"{largest}, {characters(largest):,} characters with all that it uses")
    print(f"  on opening: {opening * 1000:.0f} ms")
    for kind, times in (("with an error", edits), ("without one", sound)):
        median, worst = statistics.median(times) * 1000, max(times) * 1000
        print(f"  after an edit {kind}: {median:.0f} ms, at most {worst:.0f} ms (goal: 150 ms)")
