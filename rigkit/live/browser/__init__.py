"""Browsing a recording."""
