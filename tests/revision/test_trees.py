import json
import shutil
import subprocess

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="needs git")

FILES = {
    "norms/law/1.vrs": "ruleset law@1\nlet limit = 10\n",
    "norms/gate/1.vrs": "ruleset gate@1\nuse law@1 as law\ninput a\nlet k = 1.2\ncheck c: k*a <= law.limit\n",
    "norms/gate/2.vrs": "ruleset gate@2 amends gate@1\ncheck d: a >= 0\n",
    "norms/gate/3.vrs": "ruleset gate@3 amends gate@1\nreplace let k = 1.5\n",
    "drafts/broken.vrs": "ruleset broken@1\nlet x = y\n",
}


@pytest.fixture
def since(cli, write, tmp_path):
    for name, text in FILES.items():
        write(name, text)
    author = ["-c", "user.name=t", "-c", "user.email=t@example.org", "-c", "commit.gpgsign=false"]
    for command in (["init", "-q"], ["add", "."], [*author, "commit", "-qm", "Start"]):
        subprocess.run(["git", *command], cwd=tmp_path, check=True)

    def run(*paths):
        finished = cli("diff", "--git", "HEAD", *paths, "--no-search", "--format", "json")
        entries = json.loads(finished.out)["rulesets"]
        return finished.status, {
            x["ruleset"]: [f"{c['kind']} {c['name']}" for c in x["changes"]] for x in entries
        }

    return run


def edit(write, name, old, new):
    write(name, FILES[name].replace(old, new))


def test_an_edit_shows_in_the_amendments_that_keep_the_rule(since, write, cli):
    assert since() == (0, {})
    edit(write, "norms/gate/1.vrs", "1.2", "1.3")
    assert since() == (1, {"gate@1": ["changed k"], "gate@2": ["changed k"]})
    assert since("norms/gate/2.vrs") == (1, {"gate@2": ["changed k"]})
    assert since("norms/law") == (0, {})
    text = cli("diff", "--git", "HEAD", "--format", "md", "--no-search").out
    assert "| gate@2 | norms/gate/2.vrs | 1 change, through norms/gate/1.vrs |" in text


def test_a_rename_across_files(since, write):
    edit(write, "norms/law/1.vrs", "limit", "most")
    edit(write, "norms/gate/1.vrs", "limit", "most")
    assert since() == (
        1,
        {"law@1": ["renamed most"], **{f"gate@{n}": ["renamed law.most"] for n in (1, 2, 3)}},
    )


def test_files_that_move_come_and_go(since, write, tmp_path):
    (tmp_path / "norms/law/1.vrs").rename(tmp_path / "norms/law/first.vrs")
    (tmp_path / "norms/gate/2.vrs").unlink()
    write("norms/gate/two.vrs", "# The same\n" + FILES["norms/gate/2.vrs"].replace("gate@2", "gate@two"))
    assert since() == (0, {})
    (tmp_path / "norms/gate/3.vrs").unlink()
    write("norms/gate/4.vrs", "ruleset gate@4 amends gate@1\nreplace let k = 2\n")
    status, found = since()
    assert (status, found.keys(), found["gate@4"]) == (1, {"gate@3", "gate@4"}, ["changed k"])


def test_what_does_not_load_is_an_error_and_hides_no_other_change(since, write, cli):
    edit(write, "norms/gate/2.vrs", "a >= 0", "b >= 0")
    edit(write, "norms/gate/3.vrs", "1.5", "1.6")
    assert since() == (2, {"gate@3": ["changed k"]})
    for arguments, said in [
        (["--git", "nowhere"], "git knows no revision `nowhere`"),
        (["--git", "HEAD", "norm"], "holds no .vrs files"),
        (["gate@1"], "name two rulesets"),
    ]:
        finished = cli("diff", *arguments)
        assert (finished.status, said in finished.err) == (2, True), finished.err
