"""How soon the workbench shows the verdict of a changed number in the gate's form.

The server runs as its own process, and the page in headless Chromium. The time is taken in the page: from the
input event until the first frame after the new unity stands there as current. Beside it stands the same
check through the library, without a page. The pauses between changes vary, so that some arrive while the
pictures of the change before are still being drawn.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from voorschrift import load
from voorschrift.reports.blank.toml_file import toml_value
from voorschrift.reports.wording.numbers import unity_text

sys.path.append(str(Path(__file__).parents[1]))
from serving import User, chromium, workbench

GATE = {"consequence_class": "CC3", "norm": "1/10000", "high_water_dominant": True, "inner_level": 1.7}
GATE |= {"outer_level": {"mode": 2.2, "decimation": 0.4}, "head_effect": 140, "G_k": 60, "R_d": 560}
CHANGE = """(input, [text, unity]) => new Promise(done => {
    const started = performance.now();
    const current = "body:not(.typing) [data-part=verdict]:not(.stale) .figure";
    const watcher = new MutationObserver(() => {
        if (document.querySelector(current)?.textContent !== "UC" + unity) return;
        watcher.disconnect();
        requestAnimationFrame(() => setTimeout(() => done(performance.now() - started)));
    });
    watcher.observe(document.body, {subtree: true, childList: true, attributes: true});
    input.value = text;
    input.dispatchEvent(new Event("input", {bubbles: true}));
})"""

if __name__ == "__main__":
    rules, in_page, in_library = load("kunstwerken@2017"), [], []
    with tempfile.TemporaryDirectory() as folder, workbench(folder) as address, chromium() as browser:
        Path(folder, "gate.toml").write_text("".join(f"{key} = {toml_value(x)}\n" for key, x in GATE.items()))
        user = User(browser.new_page(viewport={"width": 1366, "height": 768}, locale="en"))
        user.page.set_default_timeout(120_000)
        user.page.goto(address)
        user.choose("kunstwerken@2017")
        user.pick("Open", "gate.toml")
        user.current("calculation").wait_for()
        for n in range(20):
            resistance, started = 300 + 37 * n, time.perf_counter()
            unity = rules.check(GATE | {"R_d": resistance})[0].unity
            in_library.append((time.perf_counter() - started) * 1000)
            change = [str(resistance), unity_text(unity)]
            in_page.append(user.field("R_d").locator("input").evaluate(CHANGE, change))
            user.page.wait_for_timeout((100, 400, 1000, 1500)[n % 4])
    print("kunstwerken@2017, 20 changes of R_d")
    print(f"  through the library: {statistics.median(in_library):.0f} ms")
    print(f"  in the page: {statistics.median(in_page):.0f} ms, at most {max(in_page):.0f} ms (goal: 300 ms)")
