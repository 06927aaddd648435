import subprocess
import sys

from voorschrift.models.wall import Support
from voorschrift.models.wall.mechanisms.circles import CircleFactors, slip_circles
from voorschrift.models.wall.mechanisms.kranz import deep_planes
from voorschrift.models.wall.tables import described
from walls import dry_wall

SMALL_KERNEL = """
from voorschrift.models.wall.kernel.compiling import entry

@entry
def twice(x):
    return 2 * x

print(twice(2), twice(3))
"""


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True)


def test_each_kernel_compiles():
    """Runs before all other tests, which then find the kernels on disk."""
    tie = Support("tie", "anchor", -1, (1,), side="right", EA=1e5, length=12, plate_height=2)
    walls = described([dry_wall(supports=(tie,))])
    planes = deep_planes(walls)
    assert (list(planes.causes), list(planes.wall)) == ([""], [0])
    causes, (circle,) = slip_circles(walls, CircleFactors())
    assert list(causes) == [""]
    assert circle["with_water"] > 1


def test_only_the_run_that_compiles_says_so(write):
    first, second = (python(path) for path in [write("small.py", SMALL_KERNEL)] * 2)
    assert first.stdout == second.stdout == "4 6\n"
    assert (first.stderr.count("Compiling the wall model"), second.stderr) == (1, "")


def test_numba_is_not_loaded_until_a_wall_or_a_dune_is_computed():
    bindings = "voorschrift.models.wall.binding, voorschrift.models.dunes.binding"
    python("-c", f"import sys, {bindings}; assert 'numba' not in sys.modules")
