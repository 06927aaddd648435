"""The loads and imposed displacements that a D-Sheet Piling file defines for its stages, by name."""

from voorschrift.extension import Phrase
from voorschrift.models.wall.files.shi_blocks import Block, Line
from voorschrift.models.wall.files.shi_parts import Fields, by_name, table_rows

_DURATIONS = {0: "permanent", 1: "variable"}
_EFFECTS = {0: "automatic", 1: "favourable", 2: "unfavourable"}


def uniform_loads(data: Block) -> dict[str, Fields]:
    return by_name(
        (
            load.start,
            load.next().text,
            {
                "kind": "surcharge",
                "left": load["UniformLoadLeft"],
                "right": load["UniformLoadRight"],
                "duration": load.meaning("UniformLoadPermanent", _DURATIONS),
                "effect": load.meaning("UniformLoadFavourable", _EFFECTS),
            },
        )
        for block in data.all("UNIFORM LOADS")
        for load in block.counted("LOAD", block.next())
    )


def strip_loads(data: Block) -> dict[str, Fields]:
    """Each with its greatest value as `peak`, and the shares of that."""

    def strip(load: Block) -> tuple[Line, str, Fields]:
        name, points = load.next().text, load.counted("POINT", load.next())
        values = [point["SurchargeLoadValue"] for point in points]
        peak = max(values, key=abs, default=0.0)
        shape = [
            {"distance": point["SurchargeLoadDistance"], "share": value / (peak or 1)}
            for point, value in zip(points, values, strict=True)
        ]
        return (
            load.start,
            name,
            {
                "kind": "surcharge",
                "peak": peak,
                "strip": shape if peak else [],
                "duration": load.meaning("SurchargeLoadPermanent", _DURATIONS),
                "effect": load.meaning("SurchargeLoadFavourable", _EFFECTS),
            },
        )

    blocks = data.all("SURCHARGE LOADS")
    return by_name(strip(load) for block in blocks for load in block.counted("LOAD", block.next()))


def on_side(strips: dict[str, Fields], hand: str) -> dict[str, Fields]:
    return {
        name: {hand if key == "peak" else key: value for key, value in strip.items()}
        for name, strip in strips.items()
    }


def _on_wall(data: Block, block: str, names: tuple[str, ...]) -> dict[str, Fields]:
    def load(line: Line, numbers: list[float], name: str) -> tuple[Line, str, Fields]:
        *values, duration, effect = numbers
        nature = {
            "duration": line.meaning(duration, _DURATIONS, "permanent or variable"),
            "effect": line.meaning(effect, _EFFECTS, "favourable or unfavourable"),
        }
        return line, name, {"kind": "on_wall", **dict(zip(names, values, strict=True)), **nature}

    return by_name(load(*row) for row in table_rows(data, block, len(names) + 2))


def line_loads(data: Block) -> dict[str, Fields]:
    return _on_wall(data, "HORIZONTAL LINE LOADS", ("level", "force"))


def moments(data: Block) -> dict[str, Fields]:
    """D-Sheet Piling counts them counter-clockwise."""
    found = _on_wall(data, "MOMENTS", ("level", "moment"))
    return {name: load | {"moment": -load["moment"]} for name, load in found.items()}


def normal_forces(data: Block) -> dict[str, Fields]:
    return _on_wall(data, "NORMAL FORCES", ("normal", "normal_left", "normal_right", "normal_toe"))


def soil_displacements(data: Block) -> list[Fields]:
    points = []
    for block in data.all("SOIL DISPLACEMENTS"):
        if block.blocks or any(line.text.split()[0] not in ("0", "Nr", "Count=0") for line in block.lines):
            table = block.one("TABLE")
            rows = [line.row(3)[0] for rows in table.all("DATA") for line in rows.lines]
            if len(rows) != table["DataCount"]:
                raise table.start.error(
                    Phrase("{0} rows are announced, but {1} follow", f"{table['DataCount']:g}", len(rows))
                )
            points += [{"level": level, "displacement": displacement} for _, level, displacement in rows]
    if points and points[0]["level"] < points[-1]["level"]:
        points.reverse()
    return points if any(point["displacement"] for point in points) else []
