"""The pictures of a wall: its sketch, the lines along it, and its further mechanisms."""

from collections.abc import Sequence

from voorschrift.extension.drawing import Exhibit, Language, Picture, first_of, picture_of, records
from voorschrift.models.wall.pictures import mechanisms
from voorschrift.models.wall.pictures.diagrams import diagrams
from voorschrift.models.wall.pictures.sketch import sketch

_MOST_PICTURES = 4
_MECHANISMS = {
    "WallDeepPlane": mechanisms.deep_plane,
    "WallVerticalForces": mechanisms.vertical_forces,
    "WallCircle": mechanisms.slip_circle,
}


@picture_of("WallLines", "Wall", *_MECHANISMS)
def draw(exhibits: Sequence[Exhibit], language: Language) -> list[Picture]:
    """Without any result, the first wall stands alone."""
    shown, cut = first_of(records(exhibits, "WallLines", lists=True), _MOST_PICTURES, language)
    pictures = [picture for lines in shown if (picture := diagrams(lines, language))]
    if cut and pictures:
        pictures[-1].caption += cut
    walls = records(exhibits, "Wall")
    for name, painter in _MECHANISMS.items():
        for found in [*records(exhibits, name), *records(exhibits, name, lists=True)][:_MOST_PICTURES]:
            wall = found.arguments.get("wall") or (walls[0].value if walls else None)
            items = [
                x for x in (found.value if found.is_list else [found.value]) if x and None not in x.values()
            ]
            stages = {stage["number"]: stage for stage in wall["stages"]} if wall else {}
            if wall and items and (worst := mechanisms.worst(items))["stage"] in stages:
                pictures.append(painter(wall, stages[worst["stage"]], worst, language))
    return pictures or [
        sketch(wall.title, wall.value, language) for wall in walls[:1] if wall.value["stages"]
    ]
