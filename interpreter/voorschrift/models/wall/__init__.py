"""A sheet pile wall as a beam on elasto-plastic springs, stage after stage. It knows no partial factor."""

from voorschrift.models.wall.analysis import analyse, earth_pressures, stability
from voorschrift.models.wall.description import (
    Layer,
    Load,
    Prestress,
    ReliefPoint,
    Section,
    Side,
    Soil,
    SoilDisplacement,
    SolverError,
    Stage,
    StripPoint,
    Support,
    Wall,
    WallError,
)
from voorschrift.models.wall.results import Lines, Pressures, StageResult, SupportForce

__all__ = [
    "Layer",
    "Lines",
    "Load",
    "Pressures",
    "Prestress",
    "ReliefPoint",
    "Section",
    "Side",
    "Soil",
    "SoilDisplacement",
    "SolverError",
    "Stage",
    "StageResult",
    "StripPoint",
    "Support",
    "SupportForce",
    "Wall",
    "WallError",
    "analyse",
    "earth_pressures",
    "stability",
]
