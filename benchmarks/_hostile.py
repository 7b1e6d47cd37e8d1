"""Texts of any size that would take a careless reader quadratic time."""

LVM = "LabVIEW Measurement\nSeparator\tTab\n***End_of_Header***\n"
SEGMENT = "Channels\t1\nDelta_X\t0.1\n***End_of_Header***\nX_Value\ta\n\t1\n"
HEAD = "t (s),x\n0,1\n1,2\n2,1\n3,3\n4,1\n"
# A start, and what is repeated after it.
PATTERNS = {
    **{
        f"only {unit!r}": ("", unit)
        for unit in ("\n", "1\n", ",\n", '"\n', "1,1\n", "a,b\n", "1:1\n", " \t\n")
    },
    **{
        f"lines of {unit!r}": ("", unit * 20_000 + "\n")
        for unit in ("1", "1 ", "(", '"', "a", "1,", "1.", "a:1 ")
    },
    **{f"a table, then {unit!r}": (HEAD, unit) for unit in ("a,b\n", "\n", "\na,b\n1,2\n", "0,1\n", '"a\n')},
    **{f"a table, then lines of {unit!r}": (HEAD, unit * 20_000 + "\n") for unit in (" ", ",", "1", "a ")},
    "headings that never end": ("", "(" * 140 + "a" * 140 + "," + "[ " * 140 + "\n"),
    "time that keeps restarting": (
        "t (s),x\n",
        "0,1\n1,2\n2,3\n3,1\n3,1\n4,1\n5,1\n6,2\n7,1\n8,1\n9,1\n10,1\n",
    ),
    "wide headings over narrow rows": ("a," * 4000 + "\n", "1,2\n"),
    "wide rows, then narrow ones": (("1," * 400 + "\n") * 40 + "1,2\n" * 10, "1,2\n"),
    "LVM with many names": (LVM + "X_Value" + "\ta" * 4000 + "\n", "\t1\n***End_of_Header***\n"),
    "wide and empty": ("", "1" + "," * 4000 + "1\n"),
    "stamps": ("", "12:00:00.000 -> \n12:00:00.000 -> a:1\n"),
    "LVM segments": (LVM, SEGMENT),
    "LVM headers": (LVM, "***End_of_Header***\n"),
    "LVM blank lines": (LVM + SEGMENT, " \n"),
    "UFF sets": ("", "    -1\n    58\n"),
    "UFF marks": ("    -1\n   151\n", "    -1\n"),
}


def hostile(name: str, size: int) -> bytes:
    start, unit = PATTERNS[name]
    return (start + unit * (size // len(unit))).encode()
