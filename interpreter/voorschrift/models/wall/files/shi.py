"""A D-Sheet Piling input file as a `Wall`. One that uses what the model lacks is refused by naming it."""

from pathlib import Path
from typing import Any

from voorschrift.extension import Phrase
from voorschrift.extension.files import VoorschriftError
from voorschrift.models.wall.files import shi_loads as loads
from voorschrift.models.wall.files import shi_parts as parts
from voorschrift.models.wall.files.shi_blocks import Block, Line, read_blocks
from voorschrift.models.wall.files.shi_parts import YES_NO, Fields

# Blocks that are read, or that have no bearing on the forces in the wall.
_KNOWN_BLOCKS = {
    *("VERSION", "VERSION EXTERNALS", "RUN IDENTIFICATION", "MODEL", "CPT LIST", "SOIL COLLECTION"),
    *("SHEET PILING", "COMBINED WALL", "VERTICAL BALANCE", "SETTLEMENT BY VIBRATION PARAMS"),
    *("VIBRATION POSITIONS", "ANCHORS", "STRUTS", "SPRING SUPPORTS", "RIGID SUPPORTS", "UNIFORM LOADS"),
    *("SURCHARGE LOADS", "HORIZONTAL LINE LOADS", "MOMENTS", "NORMAL FORCES", "WATER", "SOIL PROFILES"),
    *("SURFACES", "WATERLEVELS", "CONSTRUCTION STAGES", "CALCULATION OPTIONS PER STAGE"),
    *("CALCULATION OPTIONS", "PROBABILISTIC CALCULATION OPTIONS", "PROBABILISTIC CONTROL PARAMETERS"),
    *("WATER LEVELS", "SOIL DISPLACEMENTS", "EARTH QUAKE"),
}
_METHODS = {1: "Ka_K0_Kp", 2: "c_phi_delta"}


def read_shi(path: Path) -> Fields:
    reader = _Reader(read_blocks(path))
    try:
        wall = reader.wall()
    except VoorschriftError:
        # A feature that the model lacks may be why the rest cannot be read, and is the more useful news.
        if not reader.lacking:
            raise
    if reader.lacking:
        found = "; ".join(
            Phrase("{0} (line {1})", feature, line.position) for feature, line in reader.lacking.items()
        )
        raise VoorschriftError(Phrase("{0}: uses what the wall model lacks: {1}", path, found))
    return wall


class _Reader:
    def __init__(self, data: Block) -> None:
        self.data = data
        self.lacking: dict[str, Line] = {}
        self.supports: dict[tuple[str, str], Fields] = {}
        self.loads: dict[tuple[str, str], Fields] = {}

    def lacks(self, feature: str, line: Line) -> None:
        self.lacking.setdefault(feature, line)

    def wall(self) -> Fields:
        data = self.data
        self._model()
        top, sections = parts.sections(data, wooden=self.is_wooden)
        soils, self.profiles = parts.soils_and_profiles(data)
        self.surfaces, self.water_levels = parts.surfaces(data), parts.water_levels(data)
        strips = loads.strip_loads(data)
        self.defined: dict[str, Any] = {
            "anchor": parts.axial_supports(data, "anchor"),
            "strut": parts.axial_supports(data, "strut"),
            "spring support": parts.spring_supports(data),
            "rigid support": parts.rigid_supports(data),
            "uniform load": loads.uniform_loads(data),
            **{Phrase("{0} surcharge load", hand): loads.on_side(strips, hand) for hand in ("left", "right")},
            "horizontal line load": loads.line_loads(data),
            "moment": loads.moments(data),
            "normal force": loads.normal_forces(data),
        }
        self.soil_displacement = loads.soil_displacements(data)
        block = data.one("CONSTRUCTION STAGES")
        stages = [self._stage(block, at + 1) for at in block.count("Number of Construction stages")]
        block.finish()
        if not stages:
            raise block.start.error("the file has no construction stage")
        used = dict.fromkeys(stage[hand]["profile"] for stage in stages for hand in ("left", "right"))
        layers = [layer for name in used for layer in self.profiles[name]]
        return {
            "top": top,
            "toe": sections[-1].pop("bottom"),
            "sections": sections,
            "soils": [soils[name] for name in dict.fromkeys(layer["soil"] for layer in layers)],
            "layers": layers,
            "supports": _distinctly_named(self.supports),
            "loads": _distinctly_named(self.loads),
            "stages": stages,
            "gamma_water": data.one("WATER").next("Unit weight").number,
            **self._options(stages),
            **parts.toe_resistance(data),
        }

    def _model(self) -> None:
        model = self.data.one("MODEL")
        if (line := model.next()).number != 0:
            self.lacks("single piles", line)
        line = model.next()
        self.method = line.meaning(line.number, {0: "Ka_K0_Kp", 1: "c_phi_delta", 2: None}, "the method")
        self.is_wooden = any(line.holds("wooden") and line.number for line in model.lines[2:])
        if self.is_wooden and not any(
            element.find("WoodenSheetPilingElementKModE") for element in self.data.one("SHEET PILING").blocks
        ):
            self.lacks("a wooden wall as this old version describes it, without `KModE`", model.start)
        for line in model.lines[2:]:
            if line.holds("elastic calculation") and not line.number:
                self.lacks("wall plasticity", line)
        for block in self.data.blocks:
            if block.name not in _KNOWN_BLOCKS and not _is_empty(block):
                self.lacks(f"[{block.name}]", block.start)
            if block.name == "EARTH QUAKE" and any(line.number for line in block.lines):
                self.lacks("an earthquake", block.start)
        for line in self.data.lines:
            raise line.error(Phrase("`{0}` stands outside any block", line.text))

    def _options(self, stages: list[Fields]) -> Fields:
        options = self.data.one("CALCULATION OPTIONS")
        has_wedges = any(
            stage[hand]["method"] == "c_phi_delta" for stage in stages for hand in ("left", "right")
        )
        if has_wedges and not options.meaning("CalcAutoLambdasOn", YES_NO):
            feature = "earth pressure coefficients that are edited by hand in the c-phi-delta method"
            self.lacks(feature, options.setting("CalcAutoLambdasOn"))
        # A first stage that is level, symmetric and unloaded is at rest anyway.
        first = stages[0]
        is_loaded = any(1 in each["stages"] for each in (*self.loads.values(), *self.supports.values()))
        is_uneven = first["left"] != first["right"] or "relief" in first["left"]
        return {
            "initial_stage": options.meaning("CalcFirstStageInitial", YES_NO) and (is_loaded or is_uneven),
            "coarse": has_wedges and not options.meaning("CalcMinorNodesOn", YES_NO),
        }

    def _stage(self, block: Block, number: int) -> Fields:
        name = block.next().text
        line = block.next("Method")
        sides: list[Fields] = [
            {"method": self.method or line.meaning(code, _METHODS, "a method")} for code in line.row(2)[0]
        ]
        for side in sides:
            side |= (line := block.next()).named(line.text, self.surfaces, "surface")
            if title := side.pop("erosion", None):
                self.lacks(Phrase("an erosion height on the surface `{0}`", line.text), title)
        if block.next_holds("surface level overruled"):
            if (line := block.next()).number:
                self.lacks("an overruled level of the passive side", line)
            block.next("Overruled")
            block.next("fixed level")
        for side in sides:
            side["water"] = (line := block.next()).named(line.text, self.water_levels, "water level")
        for side in sides:
            if not (line := block.next()).named(line.text, self.profiles, "soil profile"):
                raise line.error(Phrase("the soil profile `{0}` has no layers", line.text))
            side["profile"] = line.text
        stage: Fields = {"name": name, "left": sides[0], "right": sides[1]}
        displacement = block.next("Displacement top").number
        if block.next("Use top displacement").number:
            stage["top_displacement"] = displacement
        if self.soil_displacement:
            stage["soil_displacement"] = self.soil_displacement
        for kind in ("anchor", "strut"):
            for _ in block.count(f"{kind}s present"):
                (_, force), support = (line := block.next()).row(2)
                fields = self._use(self.supports, kind, support, line, number)
                if force:
                    fields.setdefault("prestress", []).append({"stage": number, "force": force})
        self._use_all(block, self.supports, "spring support", number)
        self._use_all(block, self.supports, "rigid support", number)
        self._use_all(block, self.loads, "uniform load", number)
        for hand, count in zip(("left", "right"), block.next("Surcharge loads").row(2)[0], strict=True):
            for _ in range(int(count)):
                line = block.next()
                self._use(self.loads, Phrase("{0} surcharge load", hand), line.row(1)[1], line, number)
        self._use_all(block, self.loads, "horizontal line load", number)
        self._use_all(block, self.loads, "moment", number)
        self._use_all(block, self.loads, "normal force", number)
        line = block.next("Passive side")
        passive_side = line.meaning(line.number, {0: None, 1: "left", 2: "right"}, "the passive side")
        return stage | {"passive_side": passive_side}

    def _use(
        self, used: dict[tuple[str, str], Fields], kind: str, name: str, line: Line, stage: int
    ) -> Fields:
        fields = used.setdefault((kind, name), {**line.named(name, self.defined[kind], kind), "stages": []})
        if stage in fields["stages"]:
            raise line.error(Phrase("the {0} `{1}` stands twice in one stage", kind, name))
        fields["stages"].append(stage)
        return fields

    def _use_all(self, block: Block, used: dict[tuple[str, str], Fields], kind: str, stage: int) -> None:
        for _ in block.count(f"{kind}s"):
            line = block.next()
            self._use(used, kind, line.row(1)[1], line, stage)


def _is_empty(block: Block) -> bool:
    """Nothing, or a count of 0 and a heading."""
    starts = [line.text.split()[0] for line in block.lines]
    return not block.blocks and starts in ([], ["0"], ["0", "Nr"], ["Count=0"])


def _distinctly_named(used: dict[tuple[str, str], Fields]) -> list[Fields]:
    """D-Sheet Piling lets an anchor and a strut, or two kinds of load, share a name."""
    names = [name for _, name in used]
    return [
        {"name": name if names.count(name) == 1 else f"{name} ({kind})", **fields}
        for (kind, name), fields in used.items()
    ]
