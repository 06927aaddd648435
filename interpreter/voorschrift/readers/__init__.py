"""Users' files to validated designs, in three stages: `to_grid`, `to_cells` and `to_values`.

`sources` runs the first two, and `to_values.binding` the last.
`cells` holds what the stages hand to each other.
"""
