import re
from textwrap import dedent

import pytest
from hypothesis import given
from hypothesis import strategies as st

import voorschrift
from generated import rulesets
from support import GATE
from voorschrift_dsl import formatter
from voorschrift_dsl.formatter import formatted
from voorschrift_dsl.loading.loader import text_source
from voorschrift_dsl.models import installed_models


def fmt(text):
    return formatted(text_source(dedent(text)))


def comments(text):
    return re.findall(r"#.*", re.sub(r'"(\\.|[^"\\\n])*"', "", text))


@given(rulesets(), st.randoms(use_true_random=True))
def test_it_is_idempotent_and_keeps_the_digest_and_the_comments(made, random):
    text = made.text(random)
    once = fmt(text)
    assert fmt(once) == once
    assert voorschrift.loads(once).digest == voorschrift.loads(text).digest
    assert comments(once) == comments(text)
    assert max(len(line.partition("  #")[0]) for line in once.split("\n")) <= 120


def test_the_one_layout():
    untidy = """\
        # On top
        ruleset  a@1   amends a@0
              valid from 2020-01-01 label "A"


        # Heading

        input x[m] range 0..inf # why not
        # About y
        replace let y=(-x ^ 2+1 / 3000)*((2))
        remove   check old why "Gone"
        random R[kN]~normal(mean=1[kN],cov=0.1)
        correlate S,R:pearson 0.8
        table t(cc:Class,n linear)
          |cc|n|F[kN] log|   # head
            # first
          |CC1|1|-|
          |CC1|100|-2.5|
        let z = if a then 1 else if b then 2 else 3
        require whole when a:x>0
        property "p":y>=0 draw x in 0..1 given a=true
        example "e" given x=1 expect y==2+-1%
        """
    assert fmt(untidy) == dedent("""\
        # On top
        ruleset a@1 amends a@0
          valid from 2020-01-01
          label "A"

        # Heading

        input x [m]
          range 0 .. inf  # why not

        # About y
        replace let y = (-x^2 + 1/3000) * 2

        remove check old
          why "Gone"

        random R [kN] ~ normal(mean = 1 [kN], cov = 0.1)
        correlate S, R: pearson 0.8

        table t(cc: Class, n linear)
          | cc  | n   | F [kN] log |  # head
          # first
          | CC1 | 1   | -          |
          | CC1 | 100 | -2.5       |

        let z =
            if a then 1
            else if b then 2
            else 3

        require whole when a: x > 0

        property "p": y >= 0
          draw x in 0 .. 1
          given a = true

        example "e"
          given x = 1
          expect y == 2 +- 1%
        """)


def test_a_long_sum_gets_a_line_for_each_term_with_its_comment():
    text = "let E = gamma_G * G # weight\n + gamma_Q * (Q + W) - # relief\n U\n"
    assert fmt(text) == "let E =\n    gamma_G * G  # weight\n    + gamma_Q * (Q + W)  # relief\n    - U\n"


def test_brackets_that_guide_the_reader_stay():
    assert fmt("let x = (a and b) or ((c * d) / e > (f))\n") == "let x = (a and b) or ((c * d) / e > f)\n"


@pytest.mark.parametrize(
    "source", [x.signatures for x in installed_models()], ids=lambda source: source.path.name
)
def test_native_declarations_are_carried(source):
    assert formatted(source).count("native ") == source.text.count("native ")


def test_a_result_that_reads_otherwise_is_refused(monkeypatch):
    monkeypatch.setattr(formatter, "laid_out", lambda part: "let x = 2")
    with pytest.raises(voorschrift.VoorschriftError, match="left as it is"):
        fmt("let x = 1")


def test_the_command_keeps_line_endings_and_spares_a_broken_file(cli, write):
    good = write("good.vrs", b"\xef\xbb\xbfruleset a@1\r\nlet x=1\r\n")
    broken = write("broken.vrs", "ruleset b@1\nlet x=1\nlet y = (\n")
    before = good.read_bytes(), broken.read_bytes()
    assert cli("fmt", "--check", good).status == 1
    assert good.read_bytes() == before[0]
    finished = cli("fmt")
    assert (finished.status, broken.read_bytes()) == (2, before[1])
    assert "broken.vrs:3" in finished.err
    assert good.read_bytes() == b"\xef\xbb\xbfruleset a@1\r\n\r\nlet x = 1\r\n"
    assert cli("fmt", "--check", good).status == 0


def test_a_read_only_file_is_left(cli, write):
    path = write("gate.vrs", GATE)
    path.chmod(0o444)
    assert "read-only" in cli("fmt", path).err
    assert path.read_text() == GATE
