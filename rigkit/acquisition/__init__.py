"""The reader thread, filters, triggers and the ring buffer."""
