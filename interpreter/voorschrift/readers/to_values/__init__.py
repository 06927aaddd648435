"""A `DesignTable` to typed values, held against the inputs of a ruleset."""
