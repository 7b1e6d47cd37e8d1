"""What the dynamometer experiments share: a series of loads, each read at a steady speed."""
