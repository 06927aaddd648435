"""The three jobs from start to end, and each refusal. The numbers are worked by hand from `GATE`."""

import csv
import http.client
import io
import json
import re
import socket
import tomllib
import zipfile
from urllib.parse import urlencode, urlsplit

import pytest
import xlsxwriter
from playwright.sync_api import expect

import voorschrift
from serving import CHROMIUM, User, chromium, workbench
from support import GATE

PATIENCE = 60_000  # ms
BEAM = """\
ruleset beam@1
record Case
  name: text
  M [kNm]
input cases: list of Case
input M_Rd [kNm]
input slow: boolean
  default false
random X ~ normal(mean = 0, sd = 1)
check bending for case in cases: case.M <= M_Rd
check sampled: reliability(X > 3.5, method = monte_carlo, samples = 1e9).beta >= 3
  when slow
"""
SLUICE = '# For gate@2017.\nconsequence_class = "CC2"\nG_k = 100 # from the drawing\nV_d = 20\nR_d = 150\n'


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    outside = tmp_path_factory.mktemp("outside")
    (outside / "private.csv").write_text("name,M\nconfidential,1\n")
    (outside / "private.vrs").write_text("ruleset private@1\nlet x = 1\n")
    (folder := outside / "project").mkdir()
    (folder / "gate.vrs").write_text(GATE)
    (folder / "beam.vrs").write_text(BEAM)
    (folder / "link.csv").symlink_to(outside / "private.csv")
    (folder / "way_out").symlink_to(outside, target_is_directory=True)
    return folder


@pytest.fixture(scope="module")
def address(folder):
    with workbench(folder) as address:
        yield address


@pytest.fixture(scope="module")
def context():
    if not CHROMIUM:
        pytest.skip("there is no `chromium` on PATH")
    expect.set_options(timeout=PATIENCE)
    with chromium() as browser:
        context = browser.new_context(viewport={"width": 1366, "height": 768}, locale="en")
        context.set_default_timeout(PATIENCE)
        yield context


@pytest.fixture
def user(context, address):
    page, problems, asked = context.new_page(), [], []
    page.on("pageerror", problems.append)
    page.on("console", lambda x: "Content Security Policy" in x.text and problems.append(x.text))
    page.on("request", lambda request: asked.append(request.url))
    page.goto(address)
    yield User(page)
    page.close()
    assert problems == []
    assert {urlsplit(x).netloc for x in asked if x.startswith("http")} == {urlsplit(address).netloc}


def test_a_design_is_typed_saved_and_handed_in(user, folder):
    page, verdict = user.page, user.current("verdict")
    user.choose("gate@2017")
    user.select(user.field("consequence_class"), "CC2")
    for key, text in {"G_k": "-1", "V_d": "20", "R_d": "150"}.items():
        user.type(key, text)
    expect(user.field("G_k").locator(".fault")).to_contain_text("outside the range")
    expect(verdict).to_contain_text("No verdict")
    user.type("G_k", "100")
    expect(verdict.locator(".banner.pass")).to_contain_text("0.98")  # 147 / 150
    expect(user.field("G_k").locator(".fault")).to_be_empty()

    user.press("Save")
    page.get_by_label("File name").fill("typed")
    page.keyboard.press("Enter")
    expect(page.get_by_text("typed.toml is saved.")).to_be_visible()
    assert voorschrift.loads(GATE).check(folder / "typed.toml")[0].unity == pytest.approx(147 / 150)

    page.get_by_role("button", name="NL").click()
    expect(verdict.locator(".banner.pass")).to_contain_text("Voldoet")
    user.type("R_d", "122,5")
    expect(verdict.locator(".banner.fail")).to_contain_text("1,20")
    note = zipfile.ZipFile(io.BytesIO(user.download("Rekennota", "Word"))).read("word/document.xml")
    assert "Het ontwerp voldoet niet" in note.decode()


def test_a_verdict_follows_its_input_and_a_changed_file_is_kept(user, folder):
    page, verdict, file = user.page, user.current("verdict"), folder / "sluice.toml"
    file.write_text(SLUICE)
    user.choose("beam@1")
    user.pick("Open", "sluice.toml")
    expect(verdict.locator(".banner.pass")).to_be_visible()
    # In the very turn of the key, before the server can know of it.
    look = """input => {
        input.value = "140";
        input.dispatchEvent(new Event("input", {bubbles: true}));
        return getComputedStyle(document.querySelector("[data-part=verdict] > *")).filter;
    }"""
    assert user.field("R_d").locator("input").evaluate(look) == "grayscale(1)"
    expect(verdict.locator(".banner.fail")).to_contain_text("1.05")
    user.press("Save")
    expect(page.get_by_text("sluice.toml is saved.")).to_be_visible()
    assert file.read_text() == SLUICE.replace("150", "140")

    file.write_text(theirs := SLUICE + "lifetime = 50\n")
    user.type("R_d", "160")
    user.press("Save")
    expect(page.get_by_text("has changed since it was opened")).to_be_visible()
    assert file.read_text() == theirs


def test_lists_files_and_long_work(user, folder):
    page, verdict, cases = user.page, user.current("verdict"), user.field("cases")
    user.choose("beam@1")
    user.type("M_Rd", "100")
    for path in ("../private.csv", str(folder.parent / "private.csv"), "link.csv", "way_out/private.csv"):
        user.type("cases", path)
        expect(cases.locator(".fault")).to_contain_text(f"{path}: lies outside the folder")
    assert "confidential" not in page.content()

    user.drop(cases.locator(".reference"), "cases.csv", b"name,M\nsnow,80\n")
    expect(verdict.locator(".banner.pass")).to_contain_text("0.80")
    (folder / "cases.csv").write_text("name,M\nsnow,120\n")
    expect(verdict.locator(".banner.fail")).to_contain_text("1.20")

    cases.get_by_label("Fill in here").click()
    user.type("cases[1].name", "wind")
    user.type("cases[1].M", "50")
    cases.get_by_label("Copy the row").click()
    user.type("cases[2].M", "3 kg")
    expect(user.field("cases[2].M")).to_have_class(re.compile("wrong"))
    user.type("cases[2].M", "0.09 MNm")
    expect(verdict.locator(".banner.pass")).to_contain_text("0.90")

    user.select(user.field("slow"), "yes")
    expect(page.get_by_text("Calculating: sampled")).to_be_visible()
    user.press("Stop")
    expect(page.get_by_text("Stopped.").locator("visible=true")).to_be_visible()
    expect(verdict).to_have_count(0)
    user.select(user.field("slow"), "no")
    expect(verdict.locator(".banner.pass")).to_contain_text("0.90")


def test_a_portfolio_is_matched_sorted_opened_and_downloaded(user):
    page, book = user.page, io.BytesIO()
    rows = [
        ["id", "consequence_class", "Weight", "R_d"],
        ["north", "CC2", 100, 210],
        ["south", "CC2", 100, 98],
    ]
    with xlsxwriter.Workbook(book) as workbook:
        sheet = workbook.add_worksheet()
        for at, row in enumerate([*rows, ["north", "CC2", 100, 1470]]):
            sheet.write_row(at, 0, row)
    user.turn_to("Check a portfolio", "portfolio")
    user.choose("gate@2017")
    user.drop(page.locator(".dropzone"), "gates.xlsx", book.getvalue())
    expect(user.current("totals").locator(".error")).to_contain_text("3")
    user.select(page.locator("[data-header=Weight]"), "G_k")
    expect(page.locator("[data-input=G_k]")).to_have_count(0)
    page.locator("[data-input=V_d] input").fill("20")
    expect(user.current("totals").locator(".pass")).to_contain_text("2")

    top = user.current("listing").locator('.ag-row[row-index="0"]')
    expect(top).to_contain_text("south")
    page.locator(".ag-header-cell", has_text="UC").click()
    expect(top).to_contain_text("0.10")
    top.locator(".ag-cell").first.click()
    expect(user.current("verdict").locator(".banner.pass")).to_contain_text("0.10")
    user.press("Close")
    page.get_by_placeholder("Filter").fill("sou")
    expect(page.get_by_text("1 of 3 designs")).to_be_visible()
    expect(top).to_contain_text("1.50")

    page.get_by_placeholder("Another input").fill("lifetime")
    page.get_by_role("option", name="lifetime").click()
    page.locator("[data-input=lifetime] input").fill("200")
    expect(user.current("totals").locator(".out_of_scope")).to_contain_text("2")
    table = list(csv.DictReader(user.download("Results", "CSV").decode().splitlines()))
    assert [float(row["unity"]) for row in table] == pytest.approx([0.7, 1.5, 0.1])


def test_a_revision_is_linted_tested_proved_and_saved(user, folder):
    page, report = user.page, user.current("report")
    (folder / "stock.csv").write_text(
        "id,consequence_class,G_k,V_d,R_d\ntight,CC2,100,20,150\nample,CC2,100,20,300\n"
    )
    user.turn_to("Try a revision", "revision")
    user.choose("gate@2017")
    expect(report).to_contain_text("gate@2017")
    user.press("Amend")
    editor = page.locator(".cm-content")
    expect(editor).to_contain_text("amends gate@2017")
    page.get_by_placeholder("Replace a rule").fill("gamma_G")
    page.get_by_role("option", name="gamma_G").click()
    expect(editor).to_contain_text("replace let gamma_G = 1.35")
    expect(editor.locator("span", has_text=re.compile("^replace let$"))).to_be_visible()

    head = 'ruleset gate@2030 amends gate@2017\nreplace let gamma_G = 1.5\n  why "Heavier."\n'
    editor.fill(head + 'use "../private.vrs" as other\n')
    expect(user.current("lint")).to_contain_text("lies outside the folder")
    expect(page.locator(".underlined.error").first).to_be_visible()
    expect(report).to_have_count(0)
    editor.fill(head + 'example "as before"\n  expect gamma_G == 1.35\n')
    expect(report).to_contain_text("In this amendment")
    page.get_by_role("tab", name="Tests").click()
    expect(report).to_contain_text("0 passed, 1 failed")
    expect(report).to_contain_text("found 1.5")
    page.get_by_role("tab", name="Difference and proof").click()
    expect(report).to_contain_text("Whether verdicts change")
    page.get_by_role("tab", name="Designs that flip").click()
    user.pick("Designs", "stock.csv")
    expect(report).to_contain_text("The verdict changes for 1 of 2 designs")  # 162 > 150
    assert b"tight" in user.download("Report", "HTML")

    user.press("Save")
    for name, refusal in {"gate.vrs": "exists already", "../out.vrs": "cannot be the name"}.items():
        page.get_by_label("File name").fill(name)
        page.keyboard.press("Enter")
        expect(page.get_by_text(refusal)).to_be_visible()
    page.get_by_label("File name").fill("heavier")
    page.keyboard.press("Enter")
    expect(page.get_by_text("heavier.vrs is saved.")).to_be_visible()
    assert (folder / "heavier.vrs").read_text().startswith(head)
    assert (folder / "gate.vrs").read_text() == GATE


def test_a_browser_without_the_token_or_from_another_origin_is_refused(context, address):
    bare = address.partition("?")[0]
    page = context.new_page()
    page.goto(address)
    assert page.goto(bare).status == 403
    # `localhost` is the same server, and to a browser another origin.
    page.route("**/elsewhere", lambda route: route.fulfill(body="", content_type="text/html"))
    page.goto(bare.replace("127.0.0.1", "localhost") + "elsewhere")
    opens = """url => new Promise(done => {
        const socket = new WebSocket(url);
        socket.onopen = () => done(true);
        socket.onerror = () => done(false);
    })"""
    url = f"ws://{urlsplit(address).netloc}{SOCKET}&{urlsplit(address).query}"
    assert not page.evaluate(opens, url)
    page.goto(address)
    assert page.evaluate(opens, url)
    page.close()


SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
UPGRADE = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
UPGRADE |= {"Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg=="}


def ask(address, path, headers=None, method="GET", body=None):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=60)
    connection.request(method, path, body, headers or {})
    response = connection.getresponse()
    response.content = b"" if response.status == 101 else response.read()
    connection.close()
    return response


@pytest.mark.parametrize(("path", "headers", "status"), [("/?", {}, 200), (f"{SOCKET}&", UPGRADE, 101)])
def test_the_token_the_host_and_the_origin_must_all_be_right(address, path, headers, status):
    parts = urlsplit(address)
    assert ask(address, path + parts.query, headers | {"Origin": f"http://{parts.netloc}"}).status == status
    for token in ("", "token=", "token=wrong", "token=%C3%A9"):
        assert ask(address, path + token, headers).status == 403
    others = [{"Host": f"other.invalid:{parts.port}"}, {"Host": "127.0.0.1"}, {"Origin": "null"}]
    others += [{"Origin": "http://other.invalid"}, {"Origin": f"http://127.0.0.1:{parts.port - 1}"}]
    for other in others:
        assert ask(address, path + parts.query, headers | other).status == 403


def test_the_cookie_opens_neither_the_page_nor_uploads(address):
    cookie = {"Cookie": ask(address, f"/?{urlsplit(address).query}").headers["Set-Cookie"].partition(";")[0]}
    assert ask(address, "/static/workbench.css").status == 403
    assert ask(address, "/static/workbench.css", cookie).status == 200
    assert ask(address, "/", cookie).status == 403
    assert ask(address, "/upload?name=a.csv&size=1", cookie, "PUT", b"1").status == 403


def test_it_listens_on_one_loopback_address(address):
    assert urlsplit(address).hostname == "127.0.0.1"
    # Had it taken the port on all addresses, this one would be in use.
    with socket.socket() as other:
        other.bind(("127.0.0.2", urlsplit(address).port))


def upload(address, body=b"1", **query):
    path = f"/upload?{urlsplit(address).query}&{urlencode({'size': 1} | query)}"
    return json.loads(ask(address, path, method="PUT", body=body).content)


@pytest.mark.parametrize(
    ("query", "refusal"),
    [
        ({"name": "../up.csv"}, "cannot be the name"),
        ({"name": "..\\up.csv"}, "cannot be the name"),
        ({"name": "NUL.csv"}, "cannot be the name"),
        ({"name": "up.csv", "into": ".."}, "lies outside"),
        ({"name": "up.csv", "into": "way_out"}, "lies outside"),
        ({"name": "link.csv"}, "lies outside"),
        ({"name": "up.xlsx", "size": 200_000_001}, "larger than 200 MB"),
        ({"name": "up.toml", "body": b"#" * 10_000_001}, "larger than 10 MB"),
    ],
)
def test_an_upload_stays_in_the_folder_and_within_its_limit(address, folder, query, refusal):
    assert refusal in upload(address, **query)["refusal"]
    assert [*folder.glob("up.*"), *folder.parent.glob("up.*")] == []
    assert "confidential" in (folder.parent / "private.csv").read_text()


def test_an_upload_overwrites_nothing(address, folder):
    names = [upload(address, body, name="twice.toml")["name"] for body in (b"a = 1", b"a = 2", b"a = 1")]
    assert names == ["twice.toml", "twice (2).toml", "twice.toml"]
    assert tomllib.loads((folder / "twice.toml").read_text()) == {"a": 1}


def test_a_missing_folder_and_a_taken_port_are_told(cli, address):
    assert "nowhere: no such folder" in cli("serve", "nowhere").err
    assert "is taken" in cli("serve", "--port", urlsplit(address).port).err
