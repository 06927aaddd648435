"""Claims about all designs: rules become terms over real numbers, and z3 looks for a design that meets one.

Every design must have its counterpart among the solutions of the terms, or a "never" would be false. So what
cannot be translated becomes an unknown function, which may take any value. A solution in turn may have no
design, and so counts only once the engine has run it.
"""
