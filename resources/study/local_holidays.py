"""The holiday calendar that a time zone suggests."""

from weatheryears.calendars.special_days import holidays_of_year
from weatheryears.calendars.zone_database import countries, present_name
from weatheryears.errors import InputError

# The part of a country in which each zone's city lies, where the parts have holidays of their own.
_CITIES = {
    "AU-ACT": "Canberra ACT",
    "AU-NSW": "Sydney Broken_Hill Lord_Howe",
    "AU-NT": "Darwin",
    "AU-QLD": "Brisbane Lindeman",
    "AU-SA": "Adelaide",
    "AU-TAS": "Hobart Macquarie",
    "AU-VIC": "Melbourne",
    "AU-WA": "Perth Eucla",
    "BA-BIH": "Sarajevo",
    "CA-AB": "Edmonton",
    "CA-BC": "Vancouver Creston Dawson_Creek Fort_Nelson",
    "CA-MB": "Winnipeg",
    "CA-NB": "Moncton",
    "CA-NL": "St_Johns Goose_Bay",
    "CA-NS": "Halifax Glace_Bay",
    "CA-NT": "Inuvik Yellowknife",
    "CA-NU": "Iqaluit Resolute Rankin_Inlet Cambridge_Bay",
    "CA-ON": "Toronto Atikokan Rainy_River",
    "CA-QC": "Montreal Blanc-Sablon",
    "CA-SK": "Regina Swift_Current",
    "CA-YT": "Whitehorse Dawson",
    "CH-ZH": "Zurich",
    "DE-BW": "Busingen",
    "ES-CE": "Ceuta",
    "ES-CN": "Canary",
    "ES-MD": "Madrid",
    "FM-KSA": "Kosrae",
    "FM-PNI": "Pohnpei",
    "FM-TRK": "Chuuk",
    "GB-ENG": "London",
    "GB-NIR": "Belfast",
    "MY-13": "Kuching",
    "MY-14": "Kuala_Lumpur",
    "NZ-CIT": "Chatham",
    "PT-20": "Azores",
    "PT-30": "Madeira",
}
_MANY_COUNTRIES = ("CET", "EET", "MET", "WET")


def suggest_calendar(timezone: str) -> str | None:
    """The calendar of the zone's city, or else of its country, if there is one."""
    possible = countries(timezone)
    # The name as given comes first: America/Montreal is now only another name for Toronto's zone.
    for city in (name.rpartition("/")[2] for name in (timezone, present_name(timezone))):
        for calendar, cities in _CITIES.items():
            if calendar[:2] in possible and city in cities.split():
                return calendar
    if len(possible) != 1 or timezone in _MANY_COUNTRIES:
        return None
    try:
        holidays_of_year(possible[0], 2020)
    except InputError:
        return None
    return possible[0]
