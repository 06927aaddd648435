"""From a name to all the files of a ruleset, with its amendments applied."""
