"""Recordings, the run file, importers and exporters."""
