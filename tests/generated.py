"""Rulesets made up by hypothesis, as lists of tokens, so that one ruleset can be written in many ways."""

from dataclasses import dataclass, replace

from hypothesis import strategies as st

LONG = "a_rather_long_name_for_a_value_"
_BREAKS = [" "] * 24 + ["   ", "\n  ", "\n\n\t ", "  # remark\n ", "\n# on its own line\n   "]
_PREAMBLE = [
    'source S "A made-up standard"',
    "choice Class = A | B",
    "input cc : Class",
    "input x range 0 .. 10",
    "input y default 2",
    "input L [m]",
]


@dataclass(frozen=True)
class Amount:
    metres: int


@dataclass(frozen=True)
class Made:
    """Each declaration is a list of tokens. An int is a bare number; a tuple may stand in brackets."""

    declarations: dict

    def text(self, random=None):
        """With `random`: in any order and layout, with comments, spare brackets and other units."""
        declarations = [*(line.split(" ") for line in _PREAMBLE[1:]), *self.declarations.values()]
        if random:
            random.shuffle(declarations)
        lines = [_written(tokens, random) for tokens in declarations]
        name = random.choice(["made@1", "other@2"]) if random else "made@1"
        ends = ["\n", "\n\n\n", " # last\n", "\n  # below\n", "\n\n# heading\n\n"] if random else ["\n"]
        return "".join(
            line + (random.choice(ends) if random else "\n")
            for line in [f"ruleset {name}", _PREAMBLE[0], *lines]
        )

    def changed(self, name, tokens):
        return replace(self, declarations=self.declarations | {name: tokens})

    def with_tokens(self, convert, only=None):
        def each(tokens):
            return type(tokens)(each(x) if isinstance(x, tuple) else convert(x) for x in tokens)

        return Made({name: each(x) if only in (None, name) else x for name, x in self.declarations.items()})


def _written(tokens, random):
    words = []
    for token in tokens:
        if isinstance(token, tuple):
            depth = random.choice([1, 1, 1, 2]) if random else 1
            words.append("(" * depth + _written(token, random) + ")" * depth)
        elif isinstance(token, Amount):
            forms = [f"{token.metres} [m]", f"{token.metres * 1000} [mm]", f"{token.metres}e2[cm]"]
            words.append(random.choice(forms) if random else forms[0])
        elif isinstance(token, int):
            words.append(random.choice([f"{token}", f"{token}.00", f"{token}e0"]) if random else str(token))
        else:
            words.append(token)
    text = words[0]
    for word in words[1:]:
        text += (random.choice(_BREAKS) if random and text[-1] != "\n" else " ") + word
    return text


def _formula(random, names, depth):
    if depth == 0 or random.random() < 0.15:
        length = ("L", "/", Amount(random.randint(1, 9)))
        return random.choice([random.randint(2, 99), random.choice(names), random.choice(names), length])
    a, b, c = (_formula(random, names, depth - 1) for _ in range(3))
    return random.choice(
        [
            (a, random.choice("+-*/^"), b),
            (a, "+", b, "*", c),
            ("-", (a,)),
            ("max(", a, ",", b, ",", c, ")"),
            (
                "if",
                a,
                "<=",
                b,
                "and not",
                "x",
                ">",
                3,
                "then",
                c,
                "else",
                "if",
                "cc == A",
                "then",
                a,
                "else",
                1,
            ),
            ("sum([", "item", "*", a, "for", "item", "in", "[", b, ",", 2, "]", "if", "item", ">", 0, "])"),
            ("local", "+", a, "where", "(", "local", "=", b, ")"),
            (("x", "*", a), "with", "(", "x", "=", b, ")"),
            ("{", "p", "=", a, ",", "q", "=", b, "}", ".p"),
            ("solve", "v", "in", 0, "..", 9, ":", "v", "==", a),
            ("factors(", "cc", ")", ".k", "*", a),
        ]
    )


@st.composite
def rulesets(draw):
    random = draw(st.randoms(use_true_random=True))
    first, second = random.randint(1, 50), random.randint(1, 5000)
    rows = f"\n |cc|k|\n  | A | {first} | # a row\n    |B|{second}|\n"
    declarations = {"factors": ["table", "factors", "(cc: Class)", rows]}
    names = ["x", "y"]
    for at in range(draw(st.integers(1, 4))):
        name = random.choice(["v_", LONG]) + str(at)
        formula = _formula(random, names, draw(st.integers(0, 3)))
        label = ["label", f'"{"some # words " * random.choice([1, 15])}{at}"', "nl", '"een \\"woord\\""']
        declarations[name] = ["let", name, "=", (formula,), "+", 1, *label * random.randint(0, 1)]
        names.append(name)
    declarations["limit"] = ["check", "limit", ":", names[-1], "<=", 100, "ref", "S", '"1.1"']
    declarations["one"] = ["example", '"one"', "given", "x", "=", 1, ",", "y", "=", 2, "expect", "x", "==", 1]
    return Made(declarations)
