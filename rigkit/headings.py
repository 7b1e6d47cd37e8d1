"""What a column's heading says: its name, its unit, and whether it is time or a row count."""

import re
import unicodedata

from rigkit.text import is_unit_symbol

_SECONDS = {
    1.0: "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos secondi "
    "secondo seconden sekund sekunder с сек 秒 초",
    1e-3: "ms msec msecs millis millisec millisecond milliseconds millisekunden millisecondes milisegundos "
    "millisecondi мс 毫秒 ミリ秒",
    1e-6: "us μs usec μsec micros microsec microsecond microseconds mikrosekunden microsecondes "
    "microsegundos мкс 微秒",
    1e-9: "ns nsec nanos nanosecond nanoseconds",
    1e-12: "ps",
    60.0: "min mins minute minutes minuten minutos minuti мин",
    3600.0: "h hr hrs hour hours stunden heures horas",
}
SECONDS_IN = {word: size for size, words in _SECONDS.items() for word in words.split()}
_TIME_WORDS = re.compile(
    r"\b(?:t|ts|tt|tout|tvec|times?|tim|timer|timestamps?|datetime|date|elapsed|uptime|epoch|clock|millis|micros|secs?"
    r"|\w*seconds?|\w*sekunden?|segundos|\w*zeit|zeitstempel|datum|temps|duree|heure|horodatage|tiempo|fecha"
    r"|hora|tempo|tijd|tid|aika|aeg|czas|cas|ido|timp|zaman|sure|waktu|laikas|laiks|vrijeme|vreme"
    r"|thoi gian|время|час|време|χρονος|זמן|زمان|الوقت|الزمن|(?:run|rel|abs|sample|elapsed|unix)time)\b"
    r"|时间|時間|時刻|시간|เวลา|समय"
)
_INDEX_WORDS = re.compile(
    r"|#|i|n|k|no\.?|nr\.?|id|idx|index|indice|row|line|seq|sequence|counter|frame|scan|point|number"
    r"|(?:sample|reading|point|row|frame|scan|packet)s?[ _]?(?:no\.?|nr\.?|num|number|index|id|#)|samples?"
    r"|unnamed: 0"
)
_BRACKETED = re.compile(r"(.*?)[(\[{]((?:[^()\[\]{}]|\([^()]*\))*)[)\]}](.*)", re.DOTALL)
_SUFFIXED = re.compile(r"(.+?)(\s+/\s+|\s+in\s+|\s+en\s+|,\s*|\s*/\s*)(\S+)", re.DOTALL)
# After an underscore, these are units; "_a" or "_t" is more likely to be a label.
_SNAKE_UNITS = {
    **{unit: unit for unit in re.split(" ", "s ms us ns mm cm m um g kg N Nm V mV Hz rpm deg rad W kW")},
    "sec": "s",
    "hz": "Hz",
    "mps2": "m/s^2",
    "ms2": "m/s^2",
    "mps": "m/s",
    "counts": "counts",
}
_UNIT_WORDS = {
    "sequence",
    "volt",
    "volts",
    "vdc",
    "vac",
    "ampere",
    "amps",
    "watt",
    "meters",
    "metres",
    "kg",
    "mm",
}
# In a heading typed in capitals, these can mean nothing else.
_IN_CAPITALS = {
    unit.upper(): unit for unit in ("mm", "cm", "kg", "Hz", "rad", "deg", "rad/s", "m/s", "m/s^2")
}
_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_LONGEST_HEADING = 300  # Anything longer is a sentence, and not worth searching for a unit.


def split_heading(heading: str) -> tuple[str, str]:
    """A heading's name and unit.

    >>> [split_heading(text) for text in ("Voltage ( V )", "Weg s / mm", "load_kg", "Rs/R0")]
    [('Voltage', 'V'), ('Weg s', 'mm'), ('load', 'kg'), ('Rs/R0', '')]
    """
    name, unit = _split(heading.strip().translate(_BRACKETS))
    return name, _IN_CAPITALS.get(unit, unit)


def _split(text: str) -> tuple[str, str]:
    if len(text) > _LONGEST_HEADING:
        return text, ""
    if match := _BRACKETED.fullmatch(text):
        before, inside, after = (part.strip() for part in match.groups())
        later_name, later_unit = split_heading(f"_ {after}") if after else ("", "")
        if later_unit and not is_unit(inside):
            return f"{before} ({inside}){later_name[1:]}".strip(), later_unit
        if is_unit(inside) or (not after and re.fullmatch(r"[^\s\d]\S{0,11}", inside)):
            return f"{before.rstrip('/_ ')} {after}".strip() or text, "" if inside == "-" else inside
    if (match := _SUFFIXED.fullmatch(text)) and (is_unit(match[3]) or match[2] == " / "):
        return match[1].strip(), match[3]
    if text.startswith("in ") and is_unit(text[3:]):
        return text, text[3:]
    name, _, suffix = text.rpartition("_")
    if name and suffix in _SNAKE_UNITS:
        return name, _SNAKE_UNITS[suffix]
    return text, ""


def plain(name: str) -> str:
    """A name without the differences that nobody means: case, spaces, and how accents are stored."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def is_unit(text: str) -> bool:
    """Whether `text` is a unit that lab files use, counting the names of times in other languages."""
    if re.search(r"\bin (?!lb|oz)", text):  # "U in V" has no inches in it.
        return False
    return is_unit_symbol(text) or text.lower() in _UNIT_WORDS or seconds_in(text) is not None


def seconds_in(unit: str) -> float | None:
    """How many seconds a unit of time is; None for any other unit."""
    return SECONDS_IN.get(unicodedata.normalize("NFKC", unit).strip(" .").lower())


def time_unit_of(heading: str, unit: str) -> float | None:
    """The seconds in one unit of a time column, where its heading says: "t (ms)", "timeMs", "micros"."""
    if unit:
        return seconds_in(unit)
    words = _words(
        re.sub(r"^(?:[\w(){}]{1,64}\.)+(?=\w)", "", heading)
    ).split()  # The end of a MAT file's path.
    return next((SECONDS_IN[word] for word in reversed(words) if word in SECONDS_IN), None)


def names_time(heading: str) -> bool:
    words = _words(split_heading(heading)[0])
    return bool(_TIME_WORDS.search(words)) or words in ("s", "ms", "us", "μs")


def names_index(heading: str) -> bool:
    return bool(_INDEX_WORDS.fullmatch(split_heading(heading)[0].lower()))


def _words(heading: str) -> str:
    """Lower-case words without accents, split at underscores, digits and camel humps."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[_\d()\[\]/.,:-]", " ", heading[:_LONGEST_HEADING])
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced))
    return " ".join(unicodedata.normalize("NFC", plain).lower().split())
