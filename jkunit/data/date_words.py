"""The words found in dates, and in the names of the columns that hold them."""

import re
import unicodedata
from collections.abc import Collection
from functools import cache, lru_cache
from typing import Any

Months = dict[str, int]

_ENGLISH = (
    "january february march april may june july august september october november "
    "december"
)
_ENGLISH_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_ENGLISH.split(), 1)
    for length in range(3, 10)
}
_LANGUAGES = (
    "de de_AT fr es it pt nl sv da nb fi is pl cs sk sl hr hu ro bg el ru uk tr ca "
    "et lv lt es_PE"
)
# Every one of those languages starts several of its months so.
_STARTS = (
    "jan gen ene feb fev mar apr avr abr mai maj mei jun jul aug ago sep set okt oct "
    "nov dez dec dic sty lip paz led cer rij sij srp lis tam hei lok oca tem eki sau "
    "lie spa"
)
_HINTS = frozenset(_STARTS.split())
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii"
ROMAN_NUMERALS = {name: number for number, name in enumerate(_ROMAN.split(), 1)}

_UNIT_WORDS = {
    "year": "yr year fy cy fyear ano anno annee an jahr jaar ar rok",
    "half": "h hy half s sem semester semestre hj halbjahr",
    "quarter": "q qtr qrt quarter t trim trimestre quartal k kv kw kvartal kwartaal",
    "month": "m mo mon mth month mm mes mese mois monat maand",
    "week": "w wk week ww s sem semana semaine settimana kw woche v u uge uke vecka",
    "day": "d day dd dia giorno jour tag dag",
    "hour": "hour hr",
}
_WEEKDAYS = re.compile(r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?")
# The endings of ordinals, and marks for provisional, revised and forecast figures.
_FILLERS = {"st", "nd", "rd", "th", "er", "eme", "º", "o", "p", "r", "e", "f", "de"}
_TIME_NAME = re.compile(
    r"t|tt|ym|yq|yw|yyyy\w*|(\w*_)?(\w?|cal|data|trade|sas)"
    r"(date|datum|time|timestamp|period[eo]?|fecha|wave|round|year|month|quarter|week)"
    r"(_?(id|no|num|index))?"
)
_UNIT_NAME = re.compile(
    r"i|(\w*_)?(\w{0,6}id|entity|unit|firm|company|country|state|region|county|city|"
    r"bank|person|household|sector|industry|ticker|gvkey|permno|iso\w*|\w*code|name)"
)

_ROW_NAME = re.compile(r"unnamed|index|level_|row|obs|record|case|_?(n|no|nr)?$")


def fold(text: str) -> str:
    """Drop letter case and accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFD", text.casefold())
    return "".join(x for x in letters if not unicodedata.combining(x))


@lru_cache(1024)
def units_of(word: str) -> frozenset[str]:
    """Return the units of time that a word, such as the Q of 2020Q1, may stand for."""
    return frozenset(x for x, words in _UNIT_WORDS.items() if word in words.split())


def is_filler(word: str) -> bool:
    return word in _FILLERS or bool(_WEEKDAYS.fullmatch(word))


@lru_cache(1024)
def _as_word(name: str) -> str:
    return re.sub(r"\W+", "_", fold(name).strip())


def units_named(name: Any) -> frozenset[str]:
    """Return the units of time that a column's name, such as "fiscal year", names."""
    word = _as_word(str(name))
    if word in ("t", "s", "k", "u", "v", "h", "d", "ar"):
        return frozenset()
    return units_of(word if units_of(word) else re.sub(r".*_(?=\w{3})", "", word))


def names_time(name: Any) -> bool:
    if not isinstance(name, str):
        return False
    word = _as_word(name)
    return bool(_TIME_NAME.fullmatch(word) or (len(word) > 1 and units_named(name)))


def names_unit(name: Any) -> bool:
    if not isinstance(name, str) or names_time(name):
        return False
    return bool(_UNIT_NAME.fullmatch(_as_word(name)))


def names_rows(name: Any) -> bool:
    """Tell whether an index has no name, or one for the numbers of rows or cases."""
    return (
        name is None or names_unit(name) or bool(_ROW_NAME.match(_as_word(str(name))))
    )


def month_names(words: Collection[str], *, dated: bool = False) -> Months:
    """Number the words that are months, in the language that knows most of them.

    Other languages load slowly, so words not `dated` by a year must hint at one.
    """
    brief = [word for word in words if len(word) == 2]  # as is Catalan's August
    words = [word for word in words if len(word) > 2]
    best = {word: _ENGLISH_MONTHS[word] for word in words if word in _ENGLISH_MONTHS}
    hints = sum(word[:3] in _HINTS or not word.isascii() for word in words)
    abroad = len(words) < 50 and (dated or 4 * hints >= len(words))
    for language in _LANGUAGES.split() if abroad else ():
        if len(best) >= len(words) + (bool(brief) and 3 < len(words) < 12):
            break
        found = {word: _month_in(language, word) for word in words}
        if any(found.values()):
            found |= {word: _months_of(language).get(word, 0) for word in brief}
        if sum(map(bool, found.values())) > len(best):
            best = {word: month for word, month in found.items() if month}
    return best


@lru_cache(16_384)
def _month_in(language: str, word: str) -> int:
    """Return the one month that `word` spells or shortens, or 0."""
    names = _months_of(language)
    word = word if word in names else word.replace("ae", "a")
    if word in names:
        return names[word]
    found = {month for name, month in names.items() if name.startswith(word)}
    if not found and len(word) == 3 and not set(word) & set("aeiou"):  # as in Mrz
        found = {k for name, k in names.items() if re.match(".*".join(word), name)}
    return found.pop() if len(found) == 1 else 0


@cache
def _months_of(language: str) -> Months:
    from babel.dates import get_month_names  # slow to load, and seldom needed

    return {
        fold(name).split()[-1].split("\u2019")[-1].strip("."): month
        for width in ("abbreviated", "wide")
        for context in ("format", "stand-alone")
        for month, name in get_month_names(width, context, language).items()
    }
