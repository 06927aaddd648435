"""The soils, supports and levels that a D-Sheet Piling file defines for its stages, by name."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias, TypeVar

from voorschrift.extension import Phrase
from voorschrift.models.wall.files.shi_blocks import Block, Line

T = TypeVar("T")
Fields: TypeAlias = dict[str, Any]

_SIDES = {1: "left", 2: "right"}
YES_NO = {0: False, 1: True}


def by_name(parts: Iterable[tuple[Line, str, T]]) -> dict[str, T]:
    named: dict[str, T] = {}
    for line, name, part in parts:
        if name in named:
            raise line.error(Phrase("the name `{0}` is used twice", name))
        named[name] = part
    return named


def table_rows(data: Block, name: str, columns: int) -> Iterator[tuple[Line, list[float], str]]:
    """The rows of a block that may be absent, without their serial numbers."""
    for block in data.all(name):
        count = block.count()
        if count or block.taken < len(block.lines):
            block.next("Nr")
        for _ in count:
            line = block.next()
            numbers, rest = line.row(columns + 1)
            yield line, numbers[1:], rest
        block.finish()


def sections(data: Block, *, wooden: bool) -> tuple[float, list[Fields]]:
    """The level of the top, and the sections."""
    block = data.one("SHEET PILING")
    if not block.next_holds("Level top"):
        block.next()
    top = block.next("Level top").number
    if block.next_holds("Length"):
        block.next()
    elements = block.counted("SHEET PILING ELEMENT", block.next("Number of elements"))
    if not elements:
        raise block.start.error("the wall has no section")
    return top, [
        {
            "name": "" if "SheetPilingElement" in (name := element.next().text) else name,
            "bottom": element["SheetPilingElementLevel"],
            "acting_width": element["SheetPilingElementWidth"],
            **_stiffness(element, wooden=wooden),
            **_sizes(element),
        }
        for element in elements
    ]


def _sizes(element: Block) -> Fields:
    lines = {"area": "SheetPilingElementSectionArea", "height": "SheetPilingElementHeight"}
    return {name: line.value for name, key in lines.items() if (line := element.find(key)) and line.value}


def toe_resistance(data: Block) -> Fields:
    """A file holds these numbers also where it does not ask for the vertical balance."""
    if not any(line.holds("check vertical balance") and line.number for line in data.one("MODEL").lines):
        return {}
    block = data.one("VERTICAL BALANCE")
    return {"toe_resistance": block["SheetPilingQcRep"], "xi": block["SheetPilingXi"]}


def _stiffness(element: Block, *, wooden: bool) -> Fields:
    reduction = element["SheetPilingElementReductionFactorEI"]
    if not wooden:
        return {"EI": element["SheetPilingElementEI"] * reduction}
    modulus, modification, psi, creep = (
        element[f"WoodenSheetPilingElement{key}"] for key in ("E", "KModE", "Psi2Eff", "KDef")
    )
    thickness = element["SheetPilingElementHeight"] / 1000
    return {"EI": modulus * modification * thickness**3 / 12 * reduction, "creep": psi * creep}


def soils_and_profiles(data: Block) -> tuple[dict[str, Fields], dict[str, list[Fields]]]:
    block = data.one("SOIL PROFILES")
    line = block.next("spring characteristics")
    branches = line.meaning(line.number, {1: 1, 2: 2, 3: 3, 4: 4}, "the number of curves")
    unloading, secant = (
        (line := block.next(what)).meaning(line.number, YES_NO, what) for what in ("Unloading", "Cur values")
    )
    collection = data.one("SOIL COLLECTION")
    capped = data.one("CALCULATION OPTIONS").meaning("CalcReduceDeltas", YES_NO)
    soils = by_name(
        (
            soil.start,
            name := soil.next().text,
            {"name": name, "passive_delta_capped": capped}
            | _strength(soil)
            | _springs(soil, branches, unloading=unloading, secant=secant),
        )
        for soil in collection.counted("SOIL", collection.next())
    )
    profiles = by_name(_profile(block, soils) for _ in block.count("Number of soil profiles"))
    block.finish()
    return soils, profiles


def _strength(soil: Block) -> Fields:
    fields: Fields = {
        "gamma_dry": soil["SoilGamDry"],
        "gamma_sat": soil["SoilGamWet"],
        "c": soil["SoilCohesion"],
        "cohesion": "effective" if soil["SoilPhi"] else "undrained",
        "phi": soil["SoilPhi"],
        "delta": soil["SoilDelta"],
        "OCR": soil["SoilOCR"],
        "grain": soil.meaning("SoilGrainType", {0: "fine", 1: "coarse"}),
        "shell_factor": soil["SoilShellFactor"],
        "coefficients": soil.meaning("SoilLambdaType", {0: "manual", 1: "mueller_breslau", 2: "koetter"}),
    }
    if fields["coefficients"] == "manual":
        fields |= {"Ka": soil["SoilLa"], "K0": soil["SoilLn"], "Kp": soil["SoilLp"]}
    return fields


def _springs(soil: Block, branches: int, *, unloading: bool, secant: bool) -> Fields:
    prefix, numbers = ("SoilCurK", range(1, 4)) if secant else ("SoilK", range(1, branches + 1))
    fields: Fields = {
        "moduli": "secant" if secant else "tangent",
        "k": [soil[f"{prefix}b{number}"] for number in numbers],
        "k_bottom": [soil[f"{prefix}o{number}"] for number in numbers],
    }
    if not secant:
        fields["breaks"] = [soil[f"SoilLam{number}"] for number in numbers[:-1]]
    if unloading:
        fields |= {"k_unloading": soil["SoilKb0"], "k_unloading_bottom": soil["SoilKo0"]}
    return fields


def _profile(block: Block, soils: dict[str, Fields]) -> tuple[Line, str, list[Fields]]:
    title = block.next()
    block.next("X coordinate")
    block.next("Y coordinate")
    if not block.next_holds("Number of soil layers"):
        block.next()  # the name of the CPT that it was made from
    count = block.count("Number of soil layers")
    block.next("Nr")
    layers = []
    for _ in count:
        line = block.next()
        (_, top, at_top, at_bottom), soil = line.row(4)
        line.named(soil, soils, "soil")
        layers.append(
            {
                "top": top,
                "soil": soil,
                "profile": title.text,
                "excess_top": at_top,
                "excess_bottom": at_bottom,
            }
        )
    return title, title.text, layers


def surfaces(data: Block) -> dict[str, Fields]:
    """The `ground` and the `relief` of each."""
    block = data.one("SURFACES")

    def surface() -> tuple[Line, str, Fields]:
        title = block.next()
        (_, count), name = title.row(2)
        block.next("Standard deviation")
        block.next("Distribution type")
        for caption in ("tolerance", "uncertainty"):
            if block.next_holds(caption):
                block.next()
        has_erosion = block.next("Nr").holds("erosion")
        if count < 1:
            raise title.error(Phrase("the surface `{0}` has no points", name))
        points = [block.next().row(4 if has_erosion else 3)[0][1:] for _ in range(int(count))]
        fields = ground_through([(point[0], point[1]) for point in points])
        return title, name, fields | ({"erosion": title} if any(any(x[2:]) for x in points) else {})

    found = by_name(surface() for _ in block.count("Number of surfaces"))
    block.finish()
    return found


def ground_through(points: list[tuple[float, float]]) -> Fields:
    """From distances and levels. The ground is level up to the first point."""
    ground = points[0][1]
    relief = [{"distance": distance, "height": level - ground} for distance, level in points]
    return {"ground": ground} | ({"relief": relief} if any(point["height"] for point in relief) else {})


def water_levels(data: Block) -> dict[str, float]:
    if has_captions := bool(data.all("WATER LEVELS")):
        block = data.one("WATER LEVELS")
        count, values = block.count("count"), range(4)
    else:
        block = data.one("WATERLEVELS")
        count, values = block.count("Number of Waterlevels"), block.count("Number of Data")

    def level() -> tuple[Line, str, float]:
        title = block.next()
        height = block.next("Level").number if has_captions else block.next().value
        for _ in values[1:]:
            block.next()
        return title, title.text, height

    found = by_name(level() for _ in count)
    block.finish()
    return found


def axial_supports(data: Block, kind: str) -> dict[str, Fields]:
    """Anchors or struts. Where the heading has `Type`, that follows the side, and a strut has no height."""
    name = f"{kind.upper()}S"
    is_typed = any("Type" in line.text.split() for block in data.all(name) for line in block.lines[1:2])
    side_at = 6 if is_typed and kind == "strut" else 7

    def support(line: Line, numbers: list[float], name: str) -> tuple[Line, str, Fields]:
        level, modulus, area, length, capacity, angle = numbers[:6]
        fields = {"kind": kind, "level": level, "EA": modulus * area, "length": length, "angle": angle}
        if kind == "anchor" and numbers[6]:
            fields["plate_height"] = numbers[6]
        return (
            line,
            name,
            fields | {"capacity": capacity, "side": line.meaning(numbers[side_at], _SIDES, "a side")},
        )

    return by_name(support(*row) for row in table_rows(data, name, side_at + (2 if is_typed else 1)))


def spring_supports(data: Block) -> dict[str, Fields]:
    return by_name(
        (
            line,
            name,
            {"kind": "spring", "level": level, "rotation_stiffness": turning, "stiffness": stiffness},
        )
        for line, (level, turning, stiffness), name in table_rows(data, "SPRING SUPPORTS", 3)
    )


def rigid_supports(data: Block) -> dict[str, Fields]:
    def support(line: Line, numbers: list[float], name: str) -> tuple[Line, str, Fields]:
        rotation, displacement = (line.meaning(code, YES_NO, "a rigid support") for code in numbers[1:])
        holds = {"holds_rotation": rotation, "holds_displacement": displacement}
        return line, name, {"kind": "rigid", "level": numbers[0]} | holds

    return by_name(support(*row) for row in table_rows(data, "RIGID SUPPORTS", 3))
