"""What the pages ask of the library. A job is a generator of plain data, and runs in a worker."""
