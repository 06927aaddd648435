"""The tree behind a value, as text: formula, numbers, branch taken and citation."""

from voorschrift.engine.explanation import Step
from voorschrift.reports.text.layout import bold
from voorschrift.reports.wording.numbers import telling_digits, value_text
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import Level, expression_text, level, named_cell_text


def with_numbers(expr: s.Expr, step: Step) -> str:
    """The expression with the values in place of the names, and of each `if` only the branch taken."""
    digits = telling_digits([v for part, v in step.numbers.items() if _is_compared(part, expr)])

    def substitute(part: s.Expr) -> tuple[str, Level] | None:
        value = step.numbers.get(part)
        if value and value.value is not None and not (part is step.formula and isinstance(part, s.Call)):
            text = value_text(value, digits)
            return text, Level.SUM if text.startswith("-") else Level.SIGN if " " in text else Level.ATOM
        if isinstance(part, s.If) and part.condition in step.branches:
            inner = part.then if step.branches[part.condition] else part.otherwise
        elif isinstance(part, s.Where) or (isinstance(part, s.With) and part is step.formula):
            inner = part.body
        elif isinstance(part, s.Solve) and part is step.formula:
            inner = part.condition
        else:
            return None
        return substitute(inner) or (expression_text(inner, substitute), level(inner))

    return expression_text(expr, substitute)


def _is_compared(part: s.Expr, expr: s.Expr) -> bool:
    return isinstance(expr, s.Relation) and part in expr.operands


def item_text(item: str | int) -> str:
    return f"item {item}" if isinstance(item, int) else item


def explanation_lines(step: Step) -> list[str]:
    return _lines(step, set())


@deep
def _lines(step: Step, shown: set[Step]) -> list[str]:
    head = f"{bold(step.title)} = {'no value' if step.faults else value_text(step.value)}"
    if step.origin == "random":
        head = bold(step.title)
    remarks = [step.origin, step.symbol.label() if step.symbol else ""]
    if step in shown:
        return [f"{head}  ({step.origin or 'see above'})"]
    shown.add(step)
    if any(remarks):
        head += f"  ({': '.join(filter(None, remarks))})"
    lines = [head, *(("│ " if step.steps else "  ") + line for line in _details(step))]
    for at, part in enumerate(step.steps, 1):
        first, *rest = _lines(part, shown)
        is_last = at == len(step.steps)
        lines += [
            ("└─ " if is_last else "├─ ") + first,
            *(("   " if is_last else "│  ") + line for line in rest),
        ]
    return lines


def _details(step: Step) -> list[str]:
    lines = [] if step.item is None else [f"for {item_text(step.item)}, which governs"]
    result = value_text(step.value)
    if step.formula:
        formula, numbers = expression_text(step.formula), with_numbers(step.formula, step)
        sign = "~" if step.symbol and isinstance(step.symbol.declaration, s.Random) else "="
        lines += [f"{sign} {formula}"] if formula.replace("[", "").replace("]", "") != result else []
        if numbers not in (formula, result):
            lines.append(f"{'there:' if isinstance(step.formula, s.Solve) else sign} {numbers}")
    for condition, taken in step.branches.items():
        written, numbers = expression_text(condition), with_numbers(condition, step)
        detail = "" if numbers in (written, "yes", "no") else f" ({numbers})"
        lines.append(f"{written} is {'true' if taken else 'false'}{detail}")
    if step.rows and step.symbol:
        columns = [column.name.text for column in step.symbol.declared(s.Table).columns]
        for row in step.rows:
            cells = [named_cell_text(name, cell) for name, cell in zip(columns, row.cells, strict=True)]
            lines.append(f"{'between rows' if len(step.rows) > 1 else 'row'}: {', '.join(cells)}")
    lines += [
        f"error: {fault}" for fault in step.faults if not any(fault in part.faults for part in step.steps)
    ]
    if step.symbol and step.origin != "replaced":
        lines += [f"source: {citation}" for citation in step.symbol.citations]
        if step.origin != "input" or not step.symbol.attributes.default:
            lines += [f"assumes: {assumption.en}" for assumption in step.symbol.attributes.assumes]
    return lines
