"""Whether a revision changes any verdict: in each direction a witness, a proof, or neither."""

from dataclasses import dataclass, field
from random import Random
from typing import Literal

from voorschrift.revision.hunt import Hunt
from voorschrift.revision.portfolio import Runner, renamed_inputs
from voorschrift.revision.proof.scopes import NoProof
from voorschrift.revision.proof.solver import GLANCE, QUICK, THOROUGH, Deadline
from voorschrift.revision.proof.versions import Turn, Versions
from voorschrift.revision.trials import Trials, Witness

Direction = Literal["stricter", "milder", "other"]
Reason = Literal[
    "", "time", "size", "form", "results", "files", "luck", "doubt", "effort", "functions", "unconfirmed"
]
# In each direction from the most telling to the least.
TURNS: dict[Direction, tuple[Turn, ...]] = {
    "stricter": (("pass", "fail"), ("pass", "out_of_scope"), ("pass", "error")),
    "milder": (("fail", "pass"), ("out_of_scope", "pass"), ("error", "pass")),
    "other": (
        *(("out_of_scope", "fail"), ("fail", "out_of_scope"), ("fail", "error")),
        *(("error", "fail"), ("out_of_scope", "error"), ("error", "out_of_scope")),
    ),
}


@dataclass(frozen=True)
class Conclusion:
    status: Literal["found", "never", "unknown"]
    reason: Reason = ""  # why it is unknown
    # Those that the reason is about. With a witness: new inputs without which there is none.
    names: tuple[str, ...] = ()

    @property
    def is_proof(self) -> bool:
        return self.status == "never" or (self.status == "found" and bool(self.names))


@dataclass(frozen=True)
class Witnesses:
    found: dict[Direction, Witness | None]
    tries: int
    valid: int  # the tries that were not in error under both versions
    conclusions: dict[Direction, Conclusion] = field(default_factory=dict)
    unknown_functions: list[str] = field(default_factory=list)  # of which the proofs know little or nothing
    has_sampling: bool = False  # an analysis is among those
    renamed: dict[str, str] = field(default_factory=dict)  # inputs taken as one, though no `formerly` says so
    met_time_limit: float | None = None


def witnesses(runner: Runner, deadline: Deadline) -> Witnesses:
    return _Inquiry(runner, deadline).run()


class _Inquiry:
    def __init__(self, runner: Runner, deadline: Deadline) -> None:
        self.runner, self.diff, self.deadline = runner, runner.diff, deadline
        self.trials, self.random = Trials(runner, deadline), Random(runner.seed)
        self.refuted: set[Turn] = set()
        self.versions: Versions | None = None
        self.obstacle: Conclusion | None = None  # to any proof
        self.undecided: set[Direction] = set()  # on which the solver gave up
        try:
            self.versions = Versions(
                self.diff.old, self.diff.new, renamed_inputs(self.diff), self.trials.space, deadline
            )
        except NoProof as error:
            self.obstacle = Conclusion("unknown", error.reason, error.names)
        except ArithmeticError:
            self.obstacle = Conclusion("unknown", "size")
        # A number without a unit is in the terms. The headers of a table and the former names are not.
        if names := [
            x.name
            for x in self.diff.rereads
            if any(d.aspect.startswith(("label", "formerly")) for d in x.details)
        ]:
            self.obstacle = Conclusion("unknown", "files", tuple(names))

    def run(self) -> Witnesses:
        # From the quickest to the slowest. A few designs show most changes sooner than the solver does.
        hunt = Hunt(self.trials, self._is_settled, self.runner.progress)
        for direction in TURNS:
            self._refute(direction, GLANCE)
        if not self.trials.is_costly:
            hunt.glance()
        for direction in TURNS:
            if not self._is_shown(direction):
                self._refute(direction, QUICK)
        hunt.run(0 if self.trials.is_costly else 1)
        for direction in TURNS:
            if not self._is_shown(direction):
                self._solve(direction)
        hunt.run()
        found = {direction: self._witness(direction) for direction in TURNS}
        for direction in [x for x in TURNS if not found[x] and x in self.undecided]:
            self._refute(direction, THOROUGH)
        conclusions = {
            x: Conclusion("found", names=self._needs(x)) if found[x] else self._without_witness(x)
            for x in TURNS
        }
        versions, known = self.versions, self.diff.new.former_keys.keys() | self.diff.old.former_keys.values()
        return Witnesses(
            found,
            self.trials.tries,
            self.trials.valid,
            conclusions,
            self._unknown_functions(),
            versions is not None and versions.has_sampling,
            {old: new for old, new in renamed_inputs(self.diff).items() if old not in known},
            self.deadline.seconds if self.deadline.was_met else None,
        )

    def _open(self, direction: Direction) -> list[Turn]:
        return [turn for turn in TURNS[direction] if turn not in self.refuted]

    def _is_shown(self, direction: Direction) -> bool:
        """Or refuted. A design that goes between pass and fail is worth looking further for."""
        turns = self._open(direction)
        wanted = turns[:1] if direction != "other" and TURNS[direction][0] in turns else turns
        return not wanted or any(turn in self.trials.found for turn in wanted)

    def _is_settled(self) -> bool:
        return all(map(self._is_shown, TURNS)) and not self._may_be_doubted()

    def _may_be_doubted(self) -> bool:
        """The engine takes back a pass that rests on luck or extrapolation. The terms do not."""
        if (
            not self.versions
            or not self.versions.may_doubt
            or any(x in self.trials.found for x in TURNS["other"])
        ):
            return False
        return bool(self._open("stricter") or self._open("milder"))

    def _refute(self, direction: Direction, effort: int) -> None:
        if not (versions := self.versions):
            return
        turns = self._open(direction)
        if versions.questioner.ask(versions.turning(turns), effort).status == "impossible":
            self.refuted.update(turns)

    def _solve(self, direction: Direction) -> None:
        if not (versions := self.versions):
            return
        for turn in self._open(direction):
            if turn in self.trials.found:
                return
            goal = versions.turning([turn])
            status = versions.questioner.ask(goal).status
            if status == "impossible":
                self.refuted.add(turn)
                continue
            if status == "unknown":
                self.undecided.add(direction)
            pinnings = 8 if turn == self._open(direction)[0] else 2
            for design in versions.questioner.candidates(goal, self.trials.space, self.random, pinnings):
                self.trials.run([design])
                if turn in self.trials.found:
                    return
                if self.trials.is_costly:
                    break

    def _witness(self, direction: Direction) -> Witness | None:
        shown = (self.trials.witness(turn) for turn in TURNS[direction] if turn in self.trials.found)
        return next(filter(None, shown), None)

    def _needs(self, direction: Direction) -> tuple[str, ...]:
        versions = self.versions
        if not versions or self.obstacle or (direction == "other" and versions.may_doubt):
            return ()

        def suffices(keys: list[str]) -> bool:
            goal = versions.turning(self._open(direction), without=keys)
            return bool(keys) and versions.questioner.ask(goal).status == "impossible"

        if not suffices(needed := versions.added_inputs):
            return ()
        for key in needed[::-1]:
            if suffices(fewer := [other for other in needed if other != key]):
                needed = fewer
        return tuple(needed)

    def _without_witness(self, direction: Direction) -> Conclusion:
        if self.obstacle:
            return self.obstacle
        if any(turn in self.trials.found for turn in TURNS[direction]):
            return Conclusion("unknown", "luck")
        if not self._open(direction):
            if direction == "other" and self._may_be_doubted():
                return Conclusion("unknown", "doubt")
            return Conclusion("never")
        if direction in self.undecided:
            return Conclusion("unknown", "time" if self.deadline.was_met else "effort")
        assert self.versions
        if names := self.versions.questioner.unknown_functions(self.versions.turning(self._open(direction))):
            return Conclusion("unknown", "functions", tuple(names))
        return Conclusion("unknown", "unconfirmed")

    def _unknown_functions(self) -> list[str]:
        if not self.versions:
            return []
        return self.versions.questioner.unknown_functions(
            *(x for side in self.versions.verdicts for x in side.values())
        )
