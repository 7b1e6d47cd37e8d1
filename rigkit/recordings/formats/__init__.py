"""A reader for each file format. Each gives tables of columns, and leaves time to `timing`."""
