"""A sheet pile wall as a beam on elasto-plastic springs, stage after stage. It knows no partial factor."""

from voorschrift.models.wall.analysis import SolverError, analyse, stability
from voorschrift.models.wall.description import (
    Layer,
    Load,
    Prestress,
    Section,
    Side,
    Soil,
    Stage,
    Support,
    Wall,
    WallError,
)
from voorschrift.models.wall.results import Lines, StageResult, SupportForce

__all__ = [
    "Layer",
    "Lines",
    "Load",
    "Prestress",
    "Section",
    "Side",
    "Soil",
    "SolverError",
    "Stage",
    "StageResult",
    "Support",
    "SupportForce",
    "Wall",
    "WallError",
    "analyse",
    "stability",
]
