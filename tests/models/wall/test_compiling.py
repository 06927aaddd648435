import subprocess
import sys

SMALL_KERNEL = """
from voorschrift.models.wall.kernel.compiling import entry

@entry
def twice(x):
    return 2 * x

print(twice(2), twice(3))
"""


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True)


def test_only_the_run_that_compiles_says_so(write):
    first, second = (python(path) for path in [write("small.py", SMALL_KERNEL)] * 2)
    assert first.stdout == second.stdout == "4 6\n"
    assert (first.stderr.count("Compiling the wall model"), second.stderr) == (1, "")


def test_numba_is_not_loaded_until_a_wall_is_computed():
    python("-c", "import sys, voorschrift.models.wall.binding; assert 'numba' not in sys.modules")
