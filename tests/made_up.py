"""Rulesets that use every form that the proof translates, and designs that lie on their limits."""

PREAMBLE = """\
choice Class = A | B | C
record Load
  M
    range -3 .. 5
  k
    optional
input cc: Class
input name: text
  default "p"
input wet: boolean
  optional
input x
  range 0 .. 4
input y
  default x + 1
  range -2 .. 4
input z
  optional
input n: integer
  range 0 .. 3
  default 1
input L [cm]
  range 0 .. 400
input loads: list of Load
  default []
table factors(c: Class)
  | c | k   | gap |
  | A | 0.5 | 1   |
  | B | 2   | -   |
  | C | 0   | 3   |
table named(key: text)
  | key | k |
  | "p" | 1 |
  | "q" | 3 |
table line(c: Class, at linear)
  | c    | at | k   |
  | A    | 0  | 1   |
  | A    | 2  | 3   |
  | A    | 3  | -   |
  | B, C | 0  | 2   |
  | B, C | 2  | 0   |
  | B, C | 3  | 1.5 |
table bands(t)
  | t          | k |
  | 0 < t <= 1 | 1 |
  | < 3        | 2 |
  | >= 3       | 4 |
table grid(i: integer, c: Class)
  | i \\ c | A | otherwise |
  | 0     | 1 | -         |
  | >= 1  | 2 | 3         |
fn twice(a) = 2 * a + y
"""
_NUMBERS = [
    *("({a} + {b})", "({a} - {b})", "({a} * {b})", "({a} / {b})", "(-{a})", "(({a})^2)", "(({a})^-1)"),
    *("sqrt({a})", "(({a})^(2/3))", "ln({a})", "abs({a})", "min({a}, {b})", "max({a}, {b}, 1)", "floor({a})"),
    *("ceil({a}, step = 0.5)", "round({a}, 0)", "clamp({a}, 0, {b})", "min({a}, if {p} then inf else 2)"),
    *("(if {p} then {a} else {b})", "(if {p} then {a} else {b})", '(if {p} then error("no") else {a})'),
    *(
        "factors(cc).k",
        "factors(cc).gap",
        "named(name).k",
        "line(cc, {a}).k",
        "bands({a}).k",
        "grid({a}, cc)",
    ),
    *("twice({a})", "((y + {a}) with (x = {b}))", "(w * w where (w = {a}))", "{{u = {a}, v = {b}}}.u"),
    *("sum([i * {a} for i in [{b}, 2] if i > 0])", "max([{a} if {p}, {b} if {q}])", "at([{a}, 3], {b})"),
    *("count([1 if {p}, 2])", "sum(sequence(1, n))", "min([r for r in factors if r.k < {a}], by = k).gap"),
    *("last([i * j for i at j in [{a}, {b} if {p}]])", 'warning({a}, "of " + text({b}))'),
    *("(solve r in 0 .. 4: r * r == {a})", "first(sort([{a}, {b}]))", "count(loads)"),
    *("sum([l.M * {a} for l in loads])", "max([l.M + {a} for l in loads if given(l.k)])"),
]
_TRUTHS = [
    *("({a} <= {b})", "({a} < {b})", "({a} == {b})", "({a} != {b})", "(0 <= {a} < {b})", "({a} >= {b})"),
    *("({p} and {q})", "({p} or {q})", "(not {p})", "({a} in [1, {b}])", "given(0 + {a})"),
    *("any([{p}, {q}])", "all([l.M <= {a} for l in loads])", "any([l.k > {a} for l in loads])"),
]
_PLAIN_TRUTHS = [
    "wet",
    "given(z)",
    "given(y)",
    "(cc == A)",
    '(name != "q")',
    "given(factors(cc).gap)",
    "(x > 2)",
]


def formula(random, forms, names, depth):
    if depth == 0:
        return random.choice(_PLAIN_TRUTHS if forms is _TRUTHS else [*names, *names, "1", "2", "0.5", "3"])
    parts = {x: formula(random, _NUMBERS, names, random.randrange(depth)) for x in "ab"}
    parts |= {x: formula(random, _TRUTHS, names, random.randrange(depth)) for x in "pq"}
    return random.choice(forms).format(**parts)


def ruleset_text(random):
    names, lines = ["x", "x", "y", "y", "z", "n", "(L / 1 [m])"], []
    for name in ("f", "g"):
        lines.append(f"let {name} = {formula(random, _NUMBERS, names, 2)}")
        names += [name] * 3
    kinds = random.choice(
        [["check"], ["check", "check"], ["check", "scope"], ["check", "require"], ["scope"]]
    )
    for at, kind in enumerate(kinds):
        head = f"{kind} c{at}"
        body = formula(random, _TRUTHS, names, 2)
        if kind == "check" and random.random() < 0.2:
            head, body = f"{head} for load in loads", f"load.M <= {formula(random, _NUMBERS, names, 1)}"
        when = f"\n  when {formula(random, _TRUTHS, names, 1)}" if random.random() < 0.3 else ""
        lines.append(f"{head}: {body}{when}")
    return PREAMBLE + "\n".join(lines) + "\n"


def design(random):
    halves = [at / 2 for at in range(9)]
    loads = [
        {"M": random.choice(halves) - 1} | random.choice([{}, {"k": 2.0}]) for _ in range(random.randrange(3))
    ]
    values = {
        "cc": random.choice("ABC"),
        "name": random.choice("ppqr"),
        "wet": random.random() < 0.5,
        "x": random.choice(halves),
        "y": random.choice([-2.0, -0.5, *halves]),
        "z": random.choice([-1.0, 7.0, *halves]),
        "n": float(random.randrange(4)),
        "L": 100 * random.choice(halves),
        "loads": loads,
    }
    return {
        key: x for key, x in values.items() if random.random() < (0.95 if key in ("cc", "x", "L") else 0.7)
    }
