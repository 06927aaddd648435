"""A grid or plain data to a `DesignTable`: where the header stands, and what each column is called."""
