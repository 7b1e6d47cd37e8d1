"""How much rigkit will read. Each limit is far above real use, and is checked before the work is done."""

from rigkit.errors import InputError

MAX_FILE_BYTES = 2_000_000_000  # Ten million rows of ten columns take about half of this.
MAX_UNPACKED_BYTES = 2_000_000_000  # What a zip, xlsx, npz or compressed MAT file may grow to.
MAX_CHANNELS = 4096  # The largest modal tests have a few hundred.
MAX_LINE_CHARACTERS = 1_000_000  # Over 200 for each of the most columns allowed.
MAX_VALUES = 250_000_000  # Rows times columns, empty cells included: 2 GB in memory.
_CELLS_A_CHARACTER = 16


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e9:g} GB. Save a shorter part."
        )


def check_channels(count: int) -> None:
    if count > MAX_CHANNELS:
        raise InputError(
            f"it has {count} columns or channels, and the limit is {MAX_CHANNELS}. "
            "Save fewer, with one row for each sample."
        )


def check_values(count: int) -> None:
    if count > MAX_VALUES:
        raise InputError(f"it holds more than the limit of {MAX_VALUES:,} values. Save a shorter part.")


def check_filled(cells: int, characters: int) -> None:
    """Refuse a table whose rows stop so far short of its width that padding them would dwarf the file."""
    if cells > _CELLS_A_CHARACTER * characters + 100_000:
        raise InputError("its rows are far shorter than its headings or first rows. Is it one table?")


def check_lines(text: str) -> None:
    """Refuse an over-long line, looking at only one line break in each stretch of the limit's length."""
    start = 0
    while len(text) - start > MAX_LINE_CHARACTERS:
        start = text.rfind("\n", start, start + MAX_LINE_CHARACTERS + 1) + 1
        if not start:
            raise InputError(
                f"a line is longer than the limit of {MAX_LINE_CHARACTERS:,} characters. "
                "Save it with one row for each sample."
            )
