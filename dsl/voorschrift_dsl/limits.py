"""Bounds on what a ruleset may ask for. Each lies far above real use."""

RULESET_BYTES = 1_000_000
EXPRESSION_DEPTH = 1_200
RULE_DEPTH = 5_000  # nesting of a formula together with all the rules that it reads
RULESET_DEPTH = 50  # chains of `use` and `amends`
RULESET_FILES = 200  # that one ruleset is made of
TYPE_SIZE = 5_000  # fields of a record, with those of the records in it
TABLE_ROWS = 200_000  # with a row for each cell of a grid, each member and each piece of a band
UNIT_EXPONENT = 100
SAMPLES = 1_000_000_000  # in one analysis
RANDOM_VARIABLES = 1_000  # in one analysis
DECLARATIONS = 5_000  # of a ruleset with all that it uses
RULE_STEPS = 100_000_000  # of one rule, as estimated at load
WORK = 4_000_000_000  # operations on numbers in one run, and as many again for each ten designs
SAMPLING_WORK = 50_000_000_000  # the same, inside analyses
LIST_ITEMS = 5_000_000  # made at once, over all designs
LIST_ITEMS_PER_DESIGN = 200  # on top of that
LIST_ITEMS_PER_GIVEN = 20  # and for each item in the lists that the designs give
ITEM_STEPS = 50  # a longer formula in a comprehension lowers that bound in proportion
STORED_ITEMS = 100_000_000  # in one value, over all designs
SHOWN_ITEMS = 1_000_000  # in one value of one design that is reported
TEXT_LENGTH = 10_000
SWEEP_COMBINATIONS = 10_000
SWEEP_ROWS = 2_000_000
JOBS = 61  # the most that Windows can wait for
