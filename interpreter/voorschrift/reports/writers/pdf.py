"""A document as PDF: its HTML, printed by the Edge, Chrome or Chromium on the machine."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from voorschrift.reports.document.blocks import Document
from voorschrift.reports.writers.html import page
from voorschrift_dsl.text.diagnostics import VoorschriftError

VARIABLE = "VOORSCHRIFT_BROWSER"
_COMMANDS = ("msedge", "microsoft-edge", "chrome", "google-chrome", "chromium", "chromium-browser")
_WINDOWS_FOLDERS = ("PROGRAMFILES(X86)", "PROGRAMFILES", "LOCALAPPDATA")
_WINDOWS_PROGRAMS = (
    "Microsoft/Edge/Application/msedge.exe",
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
)
_MAC_PROGRAMS = ("Microsoft Edge", "Google Chrome", "Chromium")
_OPTIONS = (
    *("--headless", "--disable-gpu", "--no-first-run", "--disable-extensions", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
    *("--no-pdf-header-footer", "--generate-pdf-document-outline"),
)
_LONGEST_WAIT = 300  # seconds
_REMEDY = "or write .html and print that from a browser, or .docx and save that as PDF"


def find_browser() -> str:
    if named := os.environ.get(VARIABLE):
        if found := shutil.which(named):
            return found
        raise VoorschriftError(f"{VARIABLE} names `{named}`, which is no program; mend it, {_REMEDY}")
    folders = [Path(os.environ[name]) for name in _WINDOWS_FOLDERS if name in os.environ]
    installed = [folder / program for program in _WINDOWS_PROGRAMS for folder in folders]
    installed += [Path("/Applications", f"{name}.app", "Contents", "MacOS", name) for name in _MAC_PROGRAMS]
    if found := next(filter(None, map(shutil.which, [*map(str, installed), *_COMMANDS])), None):
        return found
    raise VoorschriftError(
        "a PDF is printed by Edge, Chrome or Chromium, and none of them is found; "
        f"install one, set {VARIABLE} to where it is, {_REMEDY}"
    )


def pdf_bytes(document: Document) -> bytes:
    browser = find_browser()
    with tempfile.TemporaryDirectory(prefix="voorschrift-", ignore_cleanup_errors=True) as name:
        source, printed = Path(name, "report.html"), Path(name, "report.pdf")
        source.write_text(page(document, on_paper=True), encoding="utf-8", errors="replace")
        # A profile of its own, or the job would go to the browser that the user has open.
        command = [
            browser,
            *_OPTIONS,
            f"--user-data-dir={Path(name, 'profile')}",
            f"--print-to-pdf={printed}",
        ]
        # Chromium does not start as root with its sandbox. The page has no script and loads nothing.
        command += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        try:
            finished = subprocess.run(
                [*command, source.as_uri()],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_LONGEST_WAIT,
                check=False,
            )
            cause = (finished.stderr.decode(errors="replace").strip().splitlines() or ["it gave no reason"])[
                -1
            ]
        except subprocess.TimeoutExpired:
            raise VoorschriftError(
                f"{browser} did not finish the PDF in {_LONGEST_WAIT} s; try fewer designs, {_REMEDY}"
            ) from None
        except OSError as error:
            cause = str(error.strerror)
        content = printed.read_bytes() if printed.is_file() else b""
    if not content.startswith(b"%PDF"):
        raise VoorschriftError(
            f"{browser} printed no PDF ({cause}); set {VARIABLE} to another browser, {_REMEDY}"
        )
    return content
