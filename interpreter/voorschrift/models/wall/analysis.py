"""The model for one wall that is described in Python."""

from typing import Any

from voorschrift.models.wall import batch
from voorschrift.models.wall.description import Floats, SolverError, Wall, WallError
from voorschrift.models.wall.links import HANDS
from voorschrift.models.wall.results import Lines, Pressures, StageResult, SupportForce
from voorschrift.models.wall.tables import described


def stability(wall: Wall) -> list[float]:
    """For each stage, resisting over driving work; or 0 where the wall buckles."""
    return list(_solved(wall, None, solves=False).stages["stability"].tolist())


def earth_pressures(wall: Wall, *, refinement: float = 1) -> list[tuple[Pressures, Pressures]]:
    """For each stage those on the left and on the right, whether or not the wall stands."""
    solved = _solved(wall, None, solves=False, with_lines=True, refinement=refinement)

    def side(at: int, hand: str) -> Pressures:
        names = ["level", *(f"{name}_{hand}" for name in Pressures._fields[1:])]
        return Pressures(*(_line(solved, at, name) for name in names))

    return [(side(at, "left"), side(at, "right")) for at in range(len(wall.stages))]


def analyse(wall: Wall, history: Wall | None = None, *, refinement: float = 1) -> list[StageResult]:
    """The result of each stage. With a `history`, each follows the earlier stages of that wall instead.

    `refinement` divides the size of the elements.
    """
    solved = _solved(wall, None if history == wall else history, with_lines=True, refinement=refinement)
    held = list(zip(*(column.tolist() for column in solved.held), strict=True))
    results = []
    for at, (stage, row) in enumerate(zip(wall.stages, solved.stages, strict=True)):
        outcomes = solved.outcomes[row["first_outcome"] :][: len(wall.sections)]
        numbers = ("stability", "mobilised", "moment", "moment_level", "shear", "displacement", "normal")
        results.append(
            StageResult(
                stage=stage,
                passive_side=HANDS[row["passive_side"]],
                section_moments=tuple(outcomes["moment"].tolist()),
                section_normals=tuple(outcomes["normal"].tolist()),
                supports=tuple(
                    SupportForce(wall.supports[x], *forces) for x, own, *forces in held if own == at
                ),
                lines=Lines(*(_line(solved, at, name) for name in Lines._fields)) if row["stable"] else None,
                **{name: float(row[name]) for name in numbers},
            )
        )
    return results


def _solved(wall: Wall, history: Wall | None, **options: Any) -> batch.Solved:
    solved = batch.run(described([wall]), described([history]) if history else None, **options)
    if cause := solved.causes[0]:
        raise SolverError(cause) if cause.endswith(batch.NOT_FOUND) else WallError(cause)
    return solved


def _line(solved: batch.Solved, stage: int, name: str) -> Floats:
    row = solved.stages[stage]
    values: Floats = solved.lines[name][row["first_line"] :][: row["line_count"]]
    return values.reshape(-1, 2).T.copy()
