"""The physics of the wall, compiled by numba. Only `layout` can be imported without loading numba."""
