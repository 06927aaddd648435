"""A workbench of our own on the loopback address, and a page that works it as a user does."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def workbench(folder):
    """Gives the address that it prints."""
    command = [sys.executable, "-m", "voorschrift", "serve", str(folder), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=quiet)


class User:
    def __init__(self, page):
        self.page = page

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).last.click()

    def pick(self, menu, item):
        self.press(menu)
        self.page.locator(".q-menu").get_by_text(item, exact=True).click()

    def turn_to(self, title, job):
        self.page.get_by_role("tab", name=title).click()
        self.page.locator(f"[data-job={job}]").wait_for()

    def choose(self, ruleset):
        self.page.locator(".chooser:visible").click()
        self.page.locator(".offer:visible").get_by_text(ruleset, exact=True).click()
        self.page.locator(".catalogue").wait_for(state="hidden")

    def field(self, key):
        return self.page.locator(f'[data-key="{key}"]')

    def type(self, key, text):
        self.field(key).locator("input:not([type=file])").first.fill(text)

    def select(self, holder, option):
        holder.locator(".q-select").click()
        self.page.get_by_role("option", name=option).click()

    def drop(self, target, name, content):
        make = """([name, bytes]) => {
            const data = new DataTransfer();
            data.items.add(new File([new Uint8Array(bytes)], name));
            return data;
        }"""
        target.dispatch_event(
            "drop", {"dataTransfer": self.page.evaluate_handle(make, [name, list(content)])}
        )

    def current(self, part):
        return self.page.locator(f"body:not(.typing) [data-part={part}]:not(.stale):visible")

    def download(self, menu, format_):
        with self.page.expect_download() as download:
            self.pick(menu, format_)
        return download.value.path().read_bytes()


def deaf_job(errand):
    Path(f"{os.getpid()}.started").touch()
    time.sleep(600)
    yield
