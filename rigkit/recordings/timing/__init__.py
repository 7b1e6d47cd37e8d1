"""From columns to sample times: which column, in what unit, with what faults."""
