"""Lab sheets: a handout as a page to print, with a practice rig for each student and the lecturer's key."""

from rigkit.sheets.page import write_sheet

__all__ = ["write_sheet"]
