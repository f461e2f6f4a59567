"""Invented values, laid out as publishers lay out theirs."""

import gzip
import io
import json

import pandas as pd
import pytest

from tests.weatheryears.reading.planted import (
    HOUR,
    NEW_YORK,
    as_dict,
    assert_same,
    hourly_means,
    lines,
    nth_of_day,
    planted,
    wall,
)
from weatheryears.errors import InputError, StudyWarning
from weatheryears.reading import read_daily_temperature, read_driver, read_temperature

pytestmark = pytest.mark.filterwarnings("error")
QUARTER, HALF = HOUR / 4, HOUR / 2


def utc(time):
    return time.tz_convert("UTC")


def fixed(time, hours):
    return time.tz_convert(None) + hours * HOUR


# The zone, the minutes between values, the lines above the data, a row, and the source's keys.
# fmt: off
LOAD = {
    "entsoe ranges": (
        "Europe/Berlin", 15,
        '"Time (CET/CEST)","Day-ahead Total Load Forecast [MW] - DE","Actual Total Load [MW] - DE"',
        lambda t, v: f'"{t:%d.%m.%Y %H:%M} - {wall(t) + QUARTER:%d.%m.%Y %H:%M}","1","{v}"', {}),
    "entsoe ranges in utc": (
        "Europe/Berlin", 60, '"MTU (UTC)","Area","Actual Total Load (MW)"',
        lambda t, v: f"{utc(t):%d/%m/%Y %H:%M} - {utc(t) + HOUR:%d/%m/%Y %H:%M},BZN|DE,{v}", {}),
    "entsoe from and to": (
        "Europe/Berlin", 60, "MeasureItem\tDateUTC\tDateShort\tTimeFrom\tTimeTo\tCountry\tValue",
        lambda t, v: f"Hourly\t{utc(t):%d-%m-%Y %H:%M\t%d-%m-%Y\t%H:%M}\t{utc(t) + HOUR:%H:%M}"
        f"\tDE\t{v}", {"stamp": "start"}),
    "smard energy": (
        "Europe/Berlin", 15, "Datum von;Datum bis;Netzlast [MWh] Originalauflösungen",
        lambda t, v: f"{t:%d.%m.%Y %H:%M};{t + QUARTER:%d.%m.%Y %H:%M};"
        + f"{v / 4:,.4f}".translate(str.maketrans(",.", ".,")), {}),
    "pjm": (
        NEW_YORK, 60, "datetime_beginning_utc,datetime_beginning_ept,zone,mw,is_verified",
        lambda t, v: f"{utc(t):%m/%d/%Y %I:%M:%S %p},{t:%m/%d/%Y %I:%M:%S %p},AE,{v},True", {}),
    "pjm by its local column": (
        NEW_YORK, 60, "datetime_beginning_utc,datetime_beginning_ept,zone,mw",
        lambda t, v: f"{utc(t):%m/%d/%Y %H:%M},{t:%m/%d/%Y %H:%M},AE,{v}",
        {"time": "datetime_beginning_ept"}),
    "nyiso": (
        NEW_YORK, 5, '"Time Stamp","Time Zone","Name","PTID","Load"',
        lambda t, v: f'"{t:%m/%d/%Y %H:%M:%S}","{t:%Z}","WEST",1,{v}\n'
        f'"{t:%m/%d/%Y %H:%M:%S}","{t:%Z}","NORTH",2,7', {"where": {"Name": "west"}}),
    "caiso": (
        "America/Los_Angeles", 60, "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,OPR_DT,OPR_HR,MW",
        lambda t, v: f"{utc(t):%Y-%m-%dT%H:%M:%S}-00:00,{utc(t) + HOUR:%Y-%m-%dT%H:%M:%S}-00:00,"
        f"{t:%Y-%m-%d},{t.hour + 1},{v}", {"value": "MW"}),
    "hour 25 is the repeat": (
        "America/Los_Angeles", 60, "OPR_DT,OPR_HR,MW",
        lambda t, v: f"{t:%Y-%m-%d},{25 if t.fold else t.hour + 1},{v}", {}),
    "miso": (
        "America/Chicago", 60, "Actual load\n\nMarket Day,HourEnding (EST),ActualLoad (MWh)",
        lambda t, v: f"{fixed(t, -5):%m/%d/%Y},{fixed(t, -5).hour + 1},{v}", {}),
    "ercot": (
        "America/Chicago", 60, "OperDay,HourEnding,TOTAL,DSTFlag",
        lambda t, v: f"{t:%m/%d/%Y},{t.hour + 1:02}:00,{v},{'NY'[t.fold]}", {}),
    "ercot intervals": (
        "America/Chicago", 15, "Delivery Date,Delivery Hour,Delivery Interval,DSTFlag,Load",
        lambda t, v: f"{t:%m/%d/%Y},{t.hour + 1},{t.minute // 15 + 1},{'NY'[t.fold]},{v}", {}),
    "dst after the time": (
        "America/Chicago", 60, "Hour Ending,Load",
        lambda t, v: f"{t:%m/%d/%Y} {t.hour + 1:02}:00{' DST' * t.fold},{v}", {}),
    "iso new england": (
        NEW_YORK, 60, '"C","Hourly demand"\n"H","Date","Hour Ending","Total Load"\n'
        '"H","Date","HE","MWh"',
        lambda t, v: f'"D","{t:%m/%d/%Y}","{t.hour + 1:02}{"X" * t.fold}",{v}', {}),
    "aemo": (
        "Australia/Adelaide", 30, "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE",
        lambda t, v: f"SA1,{fixed(t + HALF, 10):%Y/%m/%d %H:%M:%S},{v},40.1,TRADE", {}),
    "aemo dashboard": (
        "Australia/Sydney", 30, "Settlement Date,Scheduled Demand (MW),Net Import (MW),Type",
        lambda t, v: f"{fixed(t + HALF, 10):%d/%m/%Y %H:%M},{v},1,ACTUAL\n"
        f"{fixed(t + HALF, 34):%d/%m/%Y %H:%M},9,1,FORECAST", {}),
    "pjm with load areas": (
        NEW_YORK, 60, "datetime_beginning_utc,zone,load_area,mw",
        lambda t, v: f"{utc(t):%m/%d/%Y %H:%M},AE,AECO,{v}", {}),
    "hour 24 dated a day late": (
        NEW_YORK, 60, "Date,HE,Load",
        lambda t, v: f"{wall(t) + HOUR:%Y-%m-%d},{t.hour + 1},{v}", {}),
    "24:00 dated a day late": (
        NEW_YORK, 30, "Date,Time,Load",
        lambda t, v: f"{wall(t) + HALF:%Y-%m-%d,%H:%M},{v}".replace("00:00", "24:00"), {}),
    "a price's unit in the title": (
        NEW_YORK, 30, "Load, with prices in $/MWh\n\ntime,load", lambda t, v: f"{t},{v}", {}),
    "the unit in the title": (
        NEW_YORK, 60, "System demand kW\n\ntime,load", lambda t, v: f"{t},{1000 * v:.0f}", {}),
    "ieso": (
        "America/Toronto", 60, "\\\\Hourly Demand,,,\n\\\\Created at 2022-01-31 08:00:00,,,\n"
        "\\\\For 2021,,,\nDate,Hour,Market Demand,Ontario Demand",
        lambda t, v: f"{fixed(t, -5):%Y-%m-%d},{fixed(t, -5).hour + 1},1,{v}", {}),
    "tepco": (
        "Asia/Tokyo", 60, "2022/1/1 5:40 UPDATE\n\nDATE,TIME,実績(万kW)",
        lambda t, v: f"{t.year}/{t.month}/{t.day},{t.hour}:00,{v / 10:.2f}", {}),
    "settlement periods": (
        "Europe/London", 30, "SETTLEMENT_DATE,SETTLEMENT_PERIOD,ND",
        lambda t, v: f"{t:%d-%b-%y},{nth_of_day(t, 30)},{v}", {}),
    "meter in kwh": (
        NEW_YORK, 15, "Interval End,Usage,Units",
        lambda t, v: f"{t + QUARTER:%Y-%m-%d %H:%M},{250 * v:.0f},kWh", {}),
    "meter with start and end": (
        NEW_YORK, 30, "Date,Start Time,End Time,kW",
        lambda t, v: f"{t:%Y-%m-%d,%H:%M},{t + HALF:%H:%M},{1000 * v:.0f}", {}),
    "eia bulk": (
        NEW_YORK, 60, "Balancing Authority,Data Date,Hour Number,Local Time at End of Hour,"
        "UTC Time at End of Hour,Demand Forecast (MW),Demand (MW)",
        lambda t, v: f"NYIS,{t:%m/%d/%Y},{nth_of_day(t)},{t + HOUR:%m/%d/%Y %I:%M:%S %p},"
        f'{utc(t) + HOUR:%m/%d/%Y %I:%M:%S %p},1,"{v:,}"', {}),
    "midnight closes its own date": (
        NEW_YORK, 60, "Date,Time,Load",
        lambda t, v: f"{t:%Y-%m-%d},{(t.hour + 1) % 24}:00,{v}", {}),
    "numbered columns that are not hours": (
        NEW_YORK, 60, "time,load," + ",".join(f"w{n}" for n in range(1, 25)),
        lambda t, v: f"{t:%Y-%m-%d %H:%M},{v}{',1' * 24}", {}),
    "energy per hour is power": (
        NEW_YORK, 30, "time,Load (MWh/h)", lambda t, v: f"{t},{v}", {}),
    "the clock in the title": (
        NEW_YORK, 60, "All times are UTC, hour ending\n\ntime,load",
        lambda t, v: f"{utc(t) + HOUR:%Y-%m-%d %H:%M},{v}", {}),
    "the zone in a column": (
        NEW_YORK, 60, "time,timezone,Real Time Demand",
        lambda t, v: f"{t.tz_convert('Asia/Tokyo'):%Y-%m-%d %H:%M},Asia/Tokyo,{v}",
        {"stamp": "start"}),
    "each line in quotes": (NEW_YORK, 60, '"time,load"', lambda t, v: f'"{t},{v}"', {}),
    "the day of the year": (
        NEW_YORK, 60, "YEAR,DOY,HR,MW", lambda t, v: f"{t:%Y,%j,%H},{v}", {}),
    "spaces": (NEW_YORK, 60, "time   load", lambda t, v: f"{t:%Y-%m-%d %H:%M}   {v}", {}),
    "no headings": (NEW_YORK, 60, "", lambda t, v: f"{t:%Y-%m-%d %H:%M},{v}", {}),
    "an unnamed index": (NEW_YORK, 60, ",load", lambda t, v: f"{t},{v}", {}),
    "a date once a day": (
        NEW_YORK, 60, "Date,Hour,Load",
        lambda t, v: f"{f'{t:%Y-%m-%d}' if t.hour == 0 else ''},{nth_of_day(t)},{v}", {}),
    "a format of its own": (
        NEW_YORK, 60, "when,load", lambda t, v: f"{t:%Hh on day %j of %Y},{v}",
        {"time": "when", "time_format": "%Hh on day %j of %Y"}),
}
# fmt: on


@pytest.mark.parametrize("layout", LOAD)
def test_load_is_read_as_its_publisher_means_it(read, layout):
    timezone, minutes, header, row, keys = LOAD[layout]
    truth = planted(timezone, minutes=minutes)
    if minutes < 30:
        truth = truth[truth.index.day_of_week.isin([5, 6])]
    text = lines(header, truth, row).encode("cp932" if layout == "tepco" else "utf-8")
    assert_same(read(text, timezone=timezone, **keys), hourly_means(truth))


# Each says 1.5 C at 05:00 UTC on 15 July 2021, and -2 C an hour later.
# fmt: off
HOURLY = {
    "isd-lite": gzip.compress(
        b"2021 07 15 05    15   -20 10370   310    51     2 -9999 -9999\n"
        b"2021 07 15 06   -20   -21 10374   320    57     2     0 -9999\n"
        b"2021 07 15 07 -9999   -21 10374   320    57     2     0 -9999\n"),
    "isd": 'STATION,DATE,TMP\n1,2021-07-15T05:51:00,"+0015,5"\n1,2021-07-15T06:51:00,"-0020,1"\n'
    '1,2021-07-15T07:51:00,"+9999,9"\n',
    "asos": "station,valid,tmpf,dwpf\nXYZ,2021-07-15 05:10,33.8,M\nXYZ,2021-07-15 05:51,35.6,M\n"
    "XYZ,2021-07-15 06:51,28.4,1\nXYZ,2021-07-15 07:51,M,1\n",
    "lcd 2": "STATION,DATE,REPORT_TYPE,HourlyDryBulbTemperature,DailyMaximumDryBulbTemperature\n"
    "USW00000001,2021-07-15T00:00:00,SOD,,9\nUSW00000001,2021-07-15T00:54:00,FM-15,1.5,\n"
    "USW00000001,2021-07-15T01:54:00,FM-15,-2,\n",
    "open-meteo": "latitude,longitude,utc_offset_seconds,timezone\n40.7,-74.0,-14400,New_York"
    "\n\ntime,temperature_2m (°C),dew_point_2m (°C)\n2021-07-15T01:00,1.5,0\n2021-07-15T02:00,-2,0"
    "\n\ntime,temperature_2m_max (°C)\n2021-07-15,9\n",
    "open-meteo json": json.dumps({
        "utc_offset_seconds": 7200, "hourly_units": {"time": "iso8601", "temperature_2m": "°F"},
        "hourly": {"time": ["2021-07-15T07:00", "2021-07-15T08:00", "2021-07-15T09:00"],
                   "temperature_2m": [34.7, 28.4, None]}}),
    "dwd": "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor\n   44;2021071505;    3;   1.5;  80.0;eor\n"
    "   44;2021071506;    3;  -2.0;  80.0;eor\n   44;2021071507;    3;  -999;  80.0;eor\n",
    "environment canada": '\ufeff"Climate ID","Date/Time (LST)","Year","Month","Day","Time (LST)",'
    '"Temp (°C)","Temp Flag","Dew Point Temp (°C)"\n'
    '"1","2021-07-15 00:00","2021","07","15","00:00","1.5","","0"\n'
    '"1","2021-07-15 01:00","2021","07","15","01:00","-2.0","","0"\n',
    "environment canada in utc": "Climate ID,Date/Time (UTC),Temp (°C)\n"
    "1,2021-07-15 05:00,1.5\n1,2021-07-15 06:00,-2\n",
    "meteostat": "year,month,day,hour,temp,temp_source,rhum\n2021,7,15,5,1.5,metar,3\n"
    "2021,7,15,6,-2,metar,4\n",
    "isd in fixed width": "".join(
        f"00009999990000120210715{time}4+40000-074000FM-15+0010KXYZ V0302505N00155005795MN0024145N5"
        f"{reading}-00505102735ADD\n"
        for time, reading in (("0551", "+00155"), ("0651", "-00201"), ("0751", "+99999"))),
    "nsrdb": "Source,Location ID,Time Zone,Local Time Zone,Temperature Units\nNSRDB,1234,-5,-5,c\n"
    "Year,Month,Day,Hour,Minute,Dew Point,Temperature\n"
    "2021,7,15,0,30,0,1.5\n2021,7,15,1,30,0,-2\n",
    "nsrdb in utc": "Source,Location ID,Time Zone,Local Time Zone\nNSRDB,1234,0,-5\n"
    "Year,Month,Day,Hour,Minute,Temperature\n2021,7,15,5,0,1.5\n2021,7,15,6,0,-2\n",
    "nasa power in solar time": "-BEGIN HEADER-\nNASA/POWER Hourly Data\n"
    "Dates (month/day/year): 07/15/2021 through 07/15/2021 in LST\n"
    "Location: Latitude  42.0   Longitude -85.5\nT2M     Temperature at 2 Meters (C)\n"
    "-END HEADER-\nYEAR,MO,DY,HR,T2M,T2MDEW\n2021,7,14,23,1.5,0\n2021,7,15,0,-2,0\n",
    "era5": "valid_time,d2m,t2m\n2021-07-15 05:00:00,270,274.65\n2021-07-15 06:00:00,270,271.15\n",
    "knmi": "# STN,YYYYMMDD,   HH,    T,   TD\n  999,20210715,    5,   15,    0\n"
    "  999,20210715,    6,  -20,    0\n  999,20210715,   24,     ,    0\n",
    "epw": "LOCATION,Town,NY,US,AMY,1,40,-74,-5.0,9\nCOMMENTS 1,\nDATA PERIODS,1,1,Data,Sunday\n"
    "2021,7,14,24,60,?,1.5,0\n2021,7,15,1,60,?,-2,0\n2021,7,15,2,60,?,99.9,0\n",
    "titles with zone and unit": "Time zone: Asia/Tokyo\nAir temperature, degrees Fahrenheit\n"
    "time,temp\n2021-07-15 14:00,34.7\n2021-07-15 15:00,28.4\n",
    "an offset and a legend in the titles": "# UTC offset: -7\n# TA = air temperature (0.1 C)\n"
    "time,TA\n2021-07-14 22:00,15\n2021-07-14 23:00,-20\n",
    "an offset with minutes in the title": "Hourly temperature in °C (UTC+05:30)\n"
    "time,temp\n2021-07-15 10:30,1.5\n2021-07-15 11:30,-2\n",
    "a heading against asos's habits": "station,valid (EST),tmpf (C)\nX,2021-07-15 00:00,1.5\n"
    "X,2021-07-15 01:00,-2\n",
    "a title against era5's clock": "Times are local standard time\nvalid_time,t2m\n"
    "2021-07-15 00:00,274.65\n2021-07-15 01:00,271.15\n",
    "kelvin": "valid_time,t2m (K)\n2021-07-15 05:00Z,274.65\n2021-07-15 06:00Z,271.15\n",
    "korean": "지점,일시,기온(°C)\n108,2021-07-15 01:00,1.5\n"
    "108,2021-07-15 02:00,-2\n".encode("cp949"),
}
# Each says a minimum of -2 C and a maximum of 10.5 C on 15 January 2021.
DAILY = {
    "ghcn by station": gzip.compress(
        b"USW00000001,20210115,TMAX,105,,,W,2400\nUSW00000001,20210115,TMIN,-20,,,W,2400\n"
        b"USW00000001,20210115,PRCP,3,,,W,\nUSW00000001,20210115,TAVG,33,H,,S,\n"),
    "ghcn dly": "".join(
        f"USC00000001202101{element}{'-9999   ' * 14}{tenths:5}  6{'-9999   ' * 16}\n"
        for element, tenths in (("TMAX", 105), ("TMIN", -20), ("PRCP", 0))),
    "knmi": "TN = Minimum (in 0.1 graden Celsius)\n\n# STN,YYYYMMDD,   TN,  TNH,   TX, T10N\n\n"
    "  999,20210115,  -20,    5,  105,  -40\n",
    "nasa power": "NASA/POWER Daily Data\nYEAR,DOY,T2M_MAX,T2M_MIN\n2021,15,10.5,-2\n",
    "noaa's names with a unit": "Date,Station,Tmin (F),Tmax (F)\n2021-01-15,Here,28.4,50.9\n",
    "cdo with a unit": "STATION,DATE,TMIN (F),TMAX (F)\nUSW00000001,2021-01-15,28.4,50.9\n",
    "cdo metric": "STATION,NAME,DATE,TMAX,TMIN\nUSW00000001,X,2021-01-15,10.5,-2.0\n",
    "environment canada": "Climate ID,Date/Time,Year,Month,Day,Max Temp (°C),Max Temp Flag,"
    "Min Temp (°C),Min Temp Flag,Heat Deg Days (°C)\n1,2021-01-15,2021,01,15,10.5,,-2.0,E,14\n",
    "dwd": "STATIONS_ID;MESS_DATUM;QN_3; TMK; TXK; TNK; TGK;eor\n"
    "44;20210115;3;-999;10.5;-2;-5;eor\n",
    "bom": "Product code,Station number,Year,Month,Day,Maximum temperature (Degree C),"
    "Days of accumulation of maximum temperature,Minimum temperature (Degree C)\n"
    "IDC,066062,2021,01,15,10.5,1,-2\n",
    "korean": "기온분석\n\n날짜,지점,최저기온(℃),최고기온(℃)\n"
    "\t2021-01-15,108,-2,10.5\n\t\n".encode("cp949"),
    "windows": "Date;Température min (°C);Température max (°C)\n"
    "15/01/2021;-2;10,5\n".encode("cp1252"),
    "open-meteo": "latitude,utc_offset_seconds\n1.5,3600\n\ntime,temperature_2m_max (°F),"
    "temperature_2m_min (°F),apparent_temperature_max (°F)\n2021-01-15,50.9,28.4,3\n",
}
# fmt: on


@pytest.mark.parametrize("layout", HOURLY)
def test_hourly_temperature_needs_no_options(read, layout):
    found = read(HOURLY[layout], read_temperature, NEW_YORK)
    assert as_dict(found) == {"2021-07-15 05:00": 1.5, "2021-07-15 06:00": -2}


@pytest.mark.parametrize("layout", DAILY)
def test_daily_temperature_needs_no_options_and_gets_no_invented_mean(read, layout):
    found = read(DAILY[layout], read_temperature, NEW_YORK)
    assert found.index.tolist() == [pd.Timestamp("2021-01-15")]
    assert found.iloc[0].tolist() == pytest.approx([-2, 10.5, float("nan")], nan_ok=True)


def test_lcd_version_1_is_fahrenheit_and_its_suspect_values_are_listed(read):
    text = (
        "STATION,DATE,REPORT_TYPE,HourlyDryBulbTemperature\n"
        "72200000001,2021-07-15T00:52:00,FM-15,50\n72200000001,2021-07-15T01:52:00,FM-15,91s\n"
    )
    with pytest.warns(StudyWarning, match="2021-07-15 91s"):
        assert as_dict(read(text, read_temperature, NEW_YORK)) == {"2021-07-15 05:00": 10}


def test_ghcn_values_that_failed_a_check_are_dropped_and_listed(read):
    text = "USW00000001,20210628,TMAX,467,,O,W,\nUSW00000001,20210629,TMAX,330,,,W,\n"
    with pytest.warns(StudyWarning, match=r"2021-06-28 467 \(flag O\)"):
        assert as_dict(read(text, read_daily_temperature)["tmax_c"]) == {"2021-06-29 00:00": 33}


def test_ghcnh_reports_are_averaged_without_the_bad_ones(read):
    buffer = io.BytesIO()
    times = ["2021-07-15T05:00:00", "2021-07-15T05:53:00", "2021-07-15T05:58:00"]
    columns = {"temperature": [20.0, 21.0, 55.0], "temperature_Quality_Code": ["1", "5", "7"]}
    pd.DataFrame({"STATION": "USW00000001", "DATE": times, **columns}).to_parquet(buffer)
    with pytest.warns(StudyWarning, match="flag 7"):
        found = read(buffer.getvalue(), read_temperature, NEW_YORK)
    assert as_dict(found) == {"2021-07-15 05:00": 20.5}


def test_cdo_in_whole_numbers_is_told_by_its_rain_or_its_size_or_else_asked(read):
    header = "STATION,DATE,PRCP,TMAX,TMIN\n"
    assert read(f"{header}U,2021-01-15,0.03,50,32\n", read_temperature)["tmax_c"].item() == 10
    assert read(f"{header}U,2021-07-15,3,250,132\n", read_temperature)["tmax_c"].item() == 25
    with pytest.raises(InputError, match="Set `unit`"):
        read(f"{header}U,2021-01-15,0,50,32\n", read_temperature)


def test_an_eia_reply_gives_demand_alone_at_the_start_of_its_hour(read):
    rows = [
        {"period": f"2021-07-15T{hour}", "respondent": "X", "type": kind, "value": value}
        for hour, kind, value in (("06", "D", "10"), ("06", "NG", "99"), ("07", "D", "12"))
    ]
    with pytest.warns(StudyWarning, match="one page of a reply: 3 of 9000"):
        found = read(json.dumps({"response": {"total": "9000", "data": rows}}), timezone=NEW_YORK)
    assert as_dict(found) == {"2021-07-15 05:00": 10, "2021-07-15 06:00": 12}


@pytest.mark.parametrize("heading", ["DATE", "observation_date"])
def test_fred_has_either_heading_and_a_point_for_missing(read, heading):
    text = f"{heading},WANA\n2021-01-01,3300.5\n2021-02-01,.\n2021-03-01,3310\n2021-04-01,\n"
    assert as_dict(read(text, read_driver)) == {
        "2021-01-01 00:00": 3300.5,
        "2021-03-01 00:00": 3310,
    }


@pytest.mark.parametrize(
    ("code", "origin", "is_kept"),
    [("s", 343, False), ("k", 223, False), ("5", 223, False), ("5", 343, True), ("A", 343, True)],
)
def test_a_ghcnh_code_means_what_its_source_means_by_it(read, recwarn, code, origin, is_kept):
    text = (
        "DATE|temperature|temperature_Quality_Code|temperature_Source_Code\n"
        f"2021-07-15T05:00:00|20.5|1|{origin}\n2021-07-15T06:00:00|30.5|{code}|{origin}\n"
    )
    assert read(text, read_temperature).tolist() == [20.5, 30.5][: 1 + is_kept]
    assert len(recwarn) == (not is_kept)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "USC00000001,202107{0},TMAX,{1}0,,,7,{2}\nUSC00000001,202107{0},TMIN,{0}0,,,7,{2}\n"),
        (
            "STATION,DATE,TMAX,TMAX_ATTRIBUTES,TMIN\n",
            'USC00000001,2021-07-{0},{1},",,7,{2}",{0}.0001\n',
        ),
    ],
)
def test_a_morning_observers_maximum_belongs_to_the_day_before(read, header, row):
    days = [(10, 30, "1700"), (11, 21, "0700"), (12, 32, "0700"), (13, 33, "2400"), (14, 34, "")]
    found = read(header + "".join(row.format(*day) for day in days), read_daily_temperature)
    found = found.set_axis(found.index.day).round(2)
    assert found["tmax_c"].dropna().to_dict() == {10: 30, 11: 32, 13: 33, 14: 34}
    assert found["tmin_c"].to_dict() == {day: day for day in range(10, 15)}


def test_knmis_minus_99_is_a_temperature_and_its_sunshine_is_no_period(read):
    text = "# STN,YYYYMMDD,TN,TX,SP\n" + "".join(f"9,2021011{n},-99,5,{n}\n" for n in range(1, 4))
    assert read(text, read_temperature)["tmin_c"].tolist() == [-9.9] * 3


def test_noaas_names_on_another_file_do_not_settle_its_unit(read):
    with pytest.raises(InputError, match="does not say in what unit"):
        read("Date,Station,Tmin,Tmax\n2021-01-15,Here,28.4,50.9\n", read_temperature)


@pytest.mark.parametrize(
    ("origin", "years"), [("TMY3", [2001] * 12), ("X", [1999, 1987, 2004] * 4)]
)
def test_a_typical_year_is_refused_by_that_name(read, origin, years):
    text = f"LOCATION,Town,NY,US,{origin},1,40,-74,-5,9\nDATA PERIODS,1,1\n" + "".join(
        f"{year},{month},2,{hour},0,?,5,0\n"
        for month, year in enumerate(years, 1)
        for hour in (1, 2)
    )
    with pytest.raises(InputError, match="is a typical year, which is no real year"):
        read(text, read_temperature)
