"""What publishers call things. The patterns match a heading after `plain`."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation: 'Température_Max' is 'temperature max'."""
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", letters).casefold()))


def spaced(text: str) -> str:
    """As `plain`, with 'HourEnding' as two words."""
    return plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text))


def squeezed(text: str) -> str:
    """The form in which two spellings of one name are equal."""
    return plain(text).replace(" ", "")


_WHOSE = r"((local|utc|gmt|lst|obs|opr|delivery|trade|trading|settlement|market|calendar) )?"
_CLOCK = r"( (local|utc|gmt|lst|[a-z]{1,2}[sdp]t|cet)( .*)?| in .* time)?"
TIME_PARTS = {
    role: re.compile(f"{_WHOSE}({names}){_CLOCK}")
    for role, names in {
        "year": "year( yyyy)?|yr|yyyy|yy|jahr|annee|ano|anno|년|연도|年",
        "month": "month|mo|mon|mm|mth|monat|mois|mes|월|月",
        "day": "day|dy|dd|da|day of month|tag|jour|dia|일|日",
        "yearday": "doy|day of year|julian day",
        "hour": r"(hours?|hr|hh(24)?|h|he|hb)( ?(end|ending|begin|beginning|start|starting|number"
        r"|of day))?( \d+ \d+)?|(end|start|ending) hour|stunde|heures?|hora|ora|uur|시|시간|時",
        "minute": "minutes?|mi|mn|min|분|分",
        "period": "period( ?id)?|interval|half ?hour|sp|tp|periodo|block|time block",
    }.items()
}
TIME = re.compile(
    r"date|time|stamp|datum|zeit|fecha|yyyy|epoch|\b(day|month|year|hour|period|dt|ds|utc|valid)\b"
    r"|날짜|일시|일자|日付|日時|年月日|日期|时间|дата"
)
ENDING = re.compile(r"\b(end|ending|ended|ends|he|bis|fin|to)\b|(hour|interval|period|time)end")
BEGINNING = re.compile(
    r"\b(start|starting|begin|beginning|hb|von|debut|from)\b|(hour|interval|period|time)(start|beg)"
)
ZONE_COLUMN = re.compile(r"time ?zone|tz|utc offset")
REPEAT_COLUMN = re.compile(r"dst ?flag|repeated hour( flag)?")
SERIES_COLUMN = re.compile(
    r"((load|weather|mkt|market|nerc|bidding|control|tac) ?)?"
    r"(stations?|stn|site|zone|region|area|meter|respondent|location) ?(id|name|number|code)?"
    r"|balancing authority|subba|ptid|climate id|지점"
)
NOT_A_MEASURE = re.compile(
    r"|(.* )?(id|code|flag|quality|qc|index|row|lat|lon|latitude|longitude|elevation|attributes"
    r"|品質情報|均質番号)"
)
SUMMARY_ROW = re.compile(
    r"\b(totals?|subtotal|sum|summe|average|avg|mean|max|maximum|min|minimum|peak)\b|합계|合計"
)

_AIR = r"(?!.*(dew|wet|apparent|feel|soil|grass|ground|water|flag|qual|source|time|days|시각))"
_TEMPERATURE = r"(temp|t2m|기온|気温|气温|температура)"
MEASURES = {
    key: re.compile(pattern)
    for key, pattern in {
        "load": r"(?!.*(forecast|prevision|prognos|day ahead|\bda\b|predict|price|予測|예측))"
        r".*(load|demand|consum|consom|verbrauch|\blast\b|netzlast|carga|수요|需要|実績|负荷).*",
        "temperature": rf"{_AIR}(?!.*(min|max))(.*({_TEMPERATURE}|dry ?bulb).*|t|t2m|tmp[fc]?)",
        "min": rf"{_AIR}((?=.*{_TEMPERATURE}).*(min|low|최저|最低).*"
        r"|(t ?min|min ?t?|tn|low)( .*)?)",
        "max": rf"{_AIR}((?=.*{_TEMPERATURE}).*(max|high|최고|最高).*"
        r"|(t ?max|max ?t?|tx|high)( .*)?)",
        "mean": rf"{_AIR}((?=.*{_TEMPERATURE}).*(mean|avg|average|평균|平均).*"
        r"|(t ?mean|t ?avg|tg|mean|avg|average)( [cfk]| deg.*)?)",
    }.items()
}

MISSING = frozenset(
    [
        *("", "na", "n/a", "n.a.", "n/e", "nd", "n/d", "nan", "<na>", "null", "none", "nil", "m"),
        *("missing", "empty", "no data", "\\n", "#n/a", "#na", "#nv", "#value!", "#div/0!"),
        *("#ref!", "#num!", "#null!", "#name?", ".", "..", "...", "-", "--", "---", "----"),
        *("\N{EN DASH}", "\N{EM DASH}", "?", "*", "**", "***", "****", "/", "///"),
    ]
)

_MONTH_NAMES = (
    "january janvier januar enero janeiro",
    "february fevrier februar febrero fevereiro",
    "march mars marz mrz marzo marco",
    "april avril abril",
    "may mai mayo maio",
    "june juin juni junio junho",
    "july juillet juli julio julho",
    "august aout agosto",
    "september septembre septiembre setembro",
    "october octobre oktober octubre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dezembro",
)
MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"  # June or July
}
