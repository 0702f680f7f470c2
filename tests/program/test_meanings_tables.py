"""Tables mean what their makers meant: agencies' layouts, sums, gaps, encodings and archives."""

import bz2
import gzip
import io
import json
import lzma
import os
import re
import resource
import subprocess
import zipfile

import numpy as np
import pytest

WIND = """
model: wind
crs: EPSG:32632
grid: {min: [422975, 5204649], max: [424975, 5206649], spacing: 1000, top: 500}
weather: {stations: [{file: table}]}
probes: {points: {p: [424000, 5205600, 10]}}
output: {every: 1 h}
"""
WAVE = """
model: sph
spacing: 0.5
domain: {min: [0, -5], max: [10, 6]}
water: [{level: 0}]
boundaries: {x_min: {wave: {file: table}}}
time: {duration: 1}
"""
HOURS = range(4)


def put(spindrift, content, name="table"):
    (spindrift.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)


def check(spindrift, case, *settings):
    return spindrift("check", spindrift.write("case.yaml", case), "--backend", "cpu",
                     *(word for s in settings for word in ("--set", s)))


def zipped(**files):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writer:
        for name, content in files.items():
            writer.writestr(name, content)
    return archive.getvalue()


def rows(header, row):
    return header + "\n" + "".join(
        row.format(h=h, next=h + 1, unix=1683158400 + 3600 * h) + "\n" for h in HOURS)


# Each has 5 m/s from 250 degrees at 10 m; those with more have 284.15 K and 2 mm/h.
AGENCIES = {
    "NDBC": rows("#YY  MM DD hh mm WDIR WSPD GST  ATMP\n#yr  mo dy hr mn degT m/s  m/s  degC\n"
                 "2023 05 04 01 30 999 99.0 99.0 999.0\n2023 05 04 02 30 MM MM MM MM",
                 "2023 05 04 0{h} 00 250  5.0 99.0  11.0"),
    "CO-OPS": rows("Date Time, Speed, Direction, Direction, Gust, X, R ",
                   "2023-05-04 0{h}:00,5.00,250.00,WSW,7.00,0,0"),
    "DWD": zipped(Metadaten_Geographie="a;b\n", produkt=rows(
        "STATIONS_ID;MESS_DATUM;  QN;FF_10;DD_10;eor\n 9;202305040130; 3; -999; -999;eor",
        " 9;202305040{h}00; 3; 5.0; 250;eor")),
    "KNMI": rows("# STN,YYYYMMDD,   HH,   DD,   FH,   FF,    T,   RH,    U",
                 "  260,20230504,    {next},  250,   40,   50,  110,   20,   80"),
    "Meteostat": rows("time,temp,dwpt,rhum,prcp,snow,wdir,wspd,wpgt,pres,tsun,coco",
                      "2023-05-04 0{h}:00:00,11.0,4.0,62.0,2.0,,250.0,18.0,30.0,1012.0,,8.0"),
    "Open-Meteo": rows(
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "47.0,8.0,500.0,7200,Europe/Zurich,CEST\n\ntime,wind_speed_100m (km/h),"
        "wind_direction_100m (°),wind_speed_10m (km/h),wind_direction_10m (°),temperature_2m (°C),"
        "rain (mm),precipitation (mm)", "2023-05-04T0{h}:00,36,270,18.0,250,11,1,2"),
    "Meteostat in bulk": rows("", "2023-05-04,0{h},11.0,4.0,62,2.0,,250,18.0,,1012.0,,3")[1:],
    "Open-Meteo in parts": rows(
        "latitude,longitude,elevation,utc_offset_seconds\n47.0,8.0,500.0,7200\n\ntime,"
        "windspeed_10m (km/h),winddirection_10m (°),temperature_2m (°C),precipitation (mm)",
        "{unix},18,250,11,2") + "\ntime,uv_index_max ()\n1683158400,5\n",
    "Open-Meteo saved again": rows(
        'sep=;\n"Longitude";"Latitude";"UTC_OFFSET_SECONDS"\n"8,0";"47,0";"0"\nA title\n'
        '"RAIN (MM)";'
        '"PRECIPITATION (MM)";"TIME";"WIND_SPEED_10M (Km/H)";"WIND_DIRECTION_10M";"TEMP (C)"',
        "1;2;2023-05-04T0{h}:00;18;250;11"),
    "KNMI reordered": rows("ff,dd,hh,t,rh,yyyymmdd,stn", "50,250,{next},110,20,20230504,260"),
    "Canada": rows("Date/Time (UTC),Year,Month,Day,Time (UTC),Temp (°C),Precip. Amount (mm),"
                   "Wind Dir (10s deg),Wind Spd (km/h)",
                   "2023-05-04 0{h}:00,2023,05,04,0{h}:00,11,2,25,18"),
    "TOA5": rows('"TOA5","mast","CR1000"\n"TIMESTAMP","RECORD","WS","WD","Temp","Rain"\n'
                 '"TS","RN","km/h","degrees","degC","mm"\n"","","Avg","Smp","Avg","Tot"',
                 '"2023-05-04 0{h}:00:00",{h},18,250,11,2'),
    "ERA5": rows("valid_time,u10,v10,t2m,tp,latitude,longitude",
                 "2023-05-04 0{h}:00:00,4.698463,1.710101,284.15,0.002,47.0,8.0"),
}


@pytest.mark.parametrize("agency", AGENCIES)
def test_an_agencys_download_is_read_as_it_comes(spindrift, agency):
    put(spindrift, AGENCIES[agency])
    result = spindrift.run(WIND, threads=1)
    np.testing.assert_allclose(result["probe_speed"], [[5, 5, 5]], rtol=2e-3)
    np.testing.assert_allclose(result["probe_direction"], 250, atol=0.1)
    if agency not in ("CO-OPS", "DWD"):
        np.testing.assert_allclose(result["temperature"], 284.15, rtol=1e-6)
    if agency not in ("CO-OPS", "DWD", "NDBC"):
        np.testing.assert_allclose(result["rain"], 2, rtol=1e-6)


def test_check_says_what_it_took_and_the_case_can_name_any_column(spindrift):
    put(spindrift, rows("Zeit;speed;FF;DD;Feuchte", "202305040{h};9;5{h};250;80"))
    process = check(spindrift, WIND, "weather.stations.0.columns={time: 1, speed: {name: FF, "
                    "unit: 0.1 m/s, missing: 53}, humidity: Feuchte}")
    for line in ['time: "Zeit", 2023-05-04T00:00:00Z to 2023-05-04T03:00:00Z',
                 'speed: "FF" in 0.1 m/s, 5 to 5.2 m/s', 'not used: "speed", "Feuchte"']:
        assert line in process.stdout
    assert '"humidity" has no effect' in process.stderr


@pytest.mark.parametrize("heading, minutes, depths, rate", [
    ("rain (mm)", range(0, 70, 10), [1] * 7, 6),
    ("rain (mm)", [0, 10, 20, 50, 60, 70], [1] * 6, 6),  # rows are missing
    ("rain (mm/10min)", [0, 60], [1, 1], 6),
    ("rain (kg m-2 s-1)", [0, 60], [1e-3, 1e-3], 3.6),
    ("precipitation (in)", [0, 180, 360], [0.3] * 3, 2.54),
    ("p01m", [53, 63, 88, 113, 130, 173], [6, 1, 3.5, 6, 1.7, 6], 6),
    ("p01m", [20, 50, 80, 110, 140], [6, 3, 6, 3, 6], 6),  # another routine minute
])
def test_a_depth_of_rain_becomes_a_rate(spindrift, heading, minutes, depths, rate):
    put(spindrift, f"time,speed,direction,{heading}\n" + "".join(
        f"2024-03-01 {m // 60:02}:{m % 60:02},3,270,{d}\n" for m, d in zip(minutes, depths)))
    np.testing.assert_allclose(spindrift.run(WIND, "output.every=20 min", threads=1)["rain"], rate,
                               rtol=1e-5)


def test_a_mark_of_a_gap_is_no_wind_and_what_is_odd_is_said(spindrift):
    put(spindrift, "time,speed,direction,total rain,speed\n" + "".join(
        f"2024-03-01 0{h}:00,{speed},270,0,1\n" for h, speed in enumerate([2, 4, 99, 8])))
    result = spindrift.run(WIND, "weather.roughness=6", threads=1)
    assert result["probe_speed"].max() < 8.1
    for words in ["99 is far from the other values", '"total rain" is ignored', "both called",
                  "not well above the roughness"]:
        assert words in result.messages


def test_a_table_of_rain_may_hold_depths(spindrift):
    put(spindrift, "time (min),rain (mm)\n" + "".join(f"{m},{1 + (m > 60)}\n"
                                                      for m in range(10, 130, 10)))
    result = spindrift.run(WIND, "weather={wind: {speed: 3, direction: 0}, rain: {file: table}}",
                           "time.duration=3 h", "output.every=50 min", threads=1)
    np.testing.assert_allclose(result["rain"][:2], [6, 12], rtol=1e-6)
    assert "ends at t = 6600 s" in result.messages


@pytest.mark.parametrize("more, cells, words", [
    ("", ["3,999", "0,0", "25,10", "99,20"], ["999 is beyond", "99 is beyond", "0 to 25 m/s"]),
    (",rain", ["3,9,0", "3,9,999", "3,9,0", "3,9,0"], ["999 is beyond", "0 to 0 mm/h"]),
    (",temp (C)", ["3,9,-99.9"] * 4, ["-99.9 is beyond"]),
    ("", ["88,9"] * 4, ["hardly physical"]),
    (",rain (mm)", ["3,9,1", "3,9,2", "3,9,4", "3,9,5"], ["running total"]),
    (",height", ["3,9,1.1", "3,9,1.4", "3,9,1.2", "3,9,2"], ["hardly the anemometer's"]),
    (",speed unit", ["18,9,km/h"] * 4, ["5 to 5 m/s"]),
    (",units", ["18,9,knots"] * 4, ['"units" is ignored']),
])
def test_what_is_odd_in_a_record_is_said(spindrift, more, cells, words):
    put(spindrift, f"time,speed,direction{more}\n" + "".join(
        f"2024-03-01 0{h}:00,{row}\n" for h, row in enumerate(cells)))
    process = check(spindrift, WIND)
    for word in words:
        assert word in process.stdout + process.stderr


@pytest.mark.parametrize("header, words", [
    ("x,eta", '"x" is taken as the time'),
    ("# Levels are in cm, as means of 10 minutes\ntime,eta", 'speaks of cm, but "eta" has no'),
    ("time,eta", "ends at t = 0.5 s, before the run does"),
    ("time_h,eta_inches", '"time_h" in hour, 0 to 1800 s\n  eta_inches: "eta_inches" in inches'),
    ('%" "Time","eta"', 'time: "Time" with'),
    ("eta,days", 'time: "days" in days, 0 to 8640 s'),
])
def test_what_a_series_leaves_open_is_said(spindrift, header, words):
    put(spindrift, header + "\n0,0\n0.5,0.1\n")
    process = check(spindrift, WAVE)
    assert words in process.stdout + process.stderr and "of minutes" not in process.stderr


LEVELS = "0,0\n1,20\n2,40\n"
SERIES = {
    "gbk": ("时间（min）,水位（cm）\n" + LEVELS).encode("gbk"),
    "units in Chinese": ("时间(分钟),水位(厘米)\n" + LEVELS).encode("gbk"),
    "units in Japanese": ("時間（分）,水位（ｃｍ）\n" + LEVELS).encode("shift_jis"),
    "shift_jis": ("時間(min),水位(cm)\n" + LEVELS).encode("shift_jis"),
    "gzip": gzip.compress(("time (min),level (cm)\n" + LEVELS).encode()),
    "bzip2": bz2.compress(("time (min),level (cm)\n" + LEVELS).encode()),
    "xz": lzma.compress(("time (min),level (cm)\n" + LEVELS).encode()),
    "time second": "Pegel (cm),Zeit (min)\n0,0\n20,1\n40,2\n",
    "data frame": ",Zeit,Pegel\n0,0,0\n1,60,0.2\n2,120,0.4\n",
    "gap": "time,level\n0,0\n30,-9999\n60,0.2\n120,0.4\n",
    "GeoClaw": "# gauge_id= 1 location=( 1 2 ) num_var= 4\n# level, time, q[  1  2  3], eta, aux[]"
               "\n 01 0 5 0 0 0\n 02 60 5.2 0 0 0.2\n 03 120 5.4 0 0 0.4\n",
}


@pytest.mark.parametrize("kind", SERIES)
def test_a_series_has_its_own_time_and_units(spindrift, kind):
    put(spindrift, SERIES[kind])
    report = check(spindrift, WAVE).stdout
    assert ", 0 to 120 s\n" in report and ", 0 to 0.4 m\n" in report


def test_a_buoys_latest_rows_come_first(spindrift):
    put(spindrift, "#YY  MM DD hh mm ss T   HEIGHT\n#yr  mo dy hr mn  s -      m\n" + "".join(
        f"2023 05 04 00 0{m} 00 2 {h}\n" for m, h in [(3, "9999.000"), (2, 0.4), (1, 0.2), (0, 0)]))
    process = check(spindrift, WAVE)
    assert '"HEIGHT" in m, 0 to 0.4 m' in process.stdout and "as a step" not in process.stderr


def test_the_time_is_not_chosen_by_position_when_another_column_could_be_it(spindrift):
    put(spindrift, "1 0 0\n2 60 0.2\n2 120 0.4\n3 180 0.1\n")
    column = "boundaries.x_min.wave.column=3"
    assert "the time could be column 1 or column 2" in spindrift.refuse(WAVE, column)
    named = check(spindrift, WAVE, column, "boundaries.x_min.wave.columns={time: 2}")
    assert "time: column 2 with no unit, so s, 0 to 180 s" in named.stdout


def test_any_encoding_can_be_named(spindrift):
    put(spindrift, ("время (min),уровень (cm)\n" + LEVELS).encode("koi8-r"))
    process = check(spindrift, WAVE, "boundaries.x_min.wave.encoding=KOI8-R")
    assert '"уровень" in cm' in process.stdout and not process.stderr
    assert "no encoding" in spindrift.refuse(WAVE, "boundaries.x_min.wave.encoding=Klingon")


@pytest.mark.parametrize("content, cause", [
    (zipped(a="0,0\n1,1\n", b="0,0\n1,2\n"), "name one of: a, b"),
    (zipped(**{"[Content_Types].xml": "", "sheet1.xml": ""}), "save it as CSV"),
    (gzip.compress(np.random.default_rng(1).bytes(9000))[:4000], "cannot be unpacked"),
    (zipped(**{str(k): "" for k in range(10001)}), "limit of 10000 files"),
    (zipped(inner=zipped(a="0,0\n1,1\n")), "further archives"),
    (b"LASF" + bytes(200), "pdal"),
    ('{"time": [0, 1], "level": [0, 1]}', "JSON is not read"),
], ids=["several", "workbook", "cut short", "too many", "nested", "LAS", "JSON"])
def test_what_is_not_read_is_named(spindrift, content, cause):
    put(spindrift, content)
    assert cause in spindrift.refuse(WAVE)


def test_an_archive_is_measured_before_it_takes_memory(spindrift):
    put(spindrift, gzip.compress(b"1" * (1 << 22)) * 500)  # 2 GB

    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    process = subprocess.Popen([spindrift.executable, "check", spindrift.write("case.yaml", WAVE)],
                               cwd=spindrift.folder, stderr=subprocess.PIPE, preexec_fn=cap)
    message = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) == 2 and b"more than the limit of 1 GB" in message
    assert usage.ru_maxrss < 500_000  # kB


IGRA = ("#USM00070026 2010 06 01 {} {}    3 ncdc6301 ncdc6301  712889 -1567833\n"
        "21     0 100980B-9999     0B 1000     0    20    51 \n"
        "10    12 100000    90B   -7B  936     9 -9999 -9999 \n"
        "10   242  92500   712B  -12B  954     7    41    26 \n")


def test_a_sounding_may_lack_its_time_or_the_height_of_its_ground(spindrift):
    put(spindrift, IGRA.format("00", "2303") + IGRA.format("99", "9999"))
    process = check(spindrift, WIND, "weather={soundings: table}")
    assert "winds of 2.6 to 5.1 m/s at 10 to 699.9" in process.stdout  # the ground is at 12 m
    assert "table:5: this sounding has no time" in process.stderr


def test_isd_gives_its_cloud_by_layers(spindrift):
    record = ("0165720538001642021062119004+40167-105167FM-15+154199999V0202301N001510335319N01609"
              "3199+00251-00521999999ADDGA1081+003001999GF199999081999003001999999\n")
    put(spindrift, record)
    layered = spindrift.run(WIND, threads=1)["mixing_height"]
    put(spindrift, record[:105] + "\n")
    assert layered == spindrift.run(WIND, "weather.cloud_cover=1", threads=1)["mixing_height"]


@pytest.mark.parametrize("spin", ["2 Hz", "120 rpm", "2 rev/s", "0.002 kHz"])
def test_a_turn_is_not_a_radian(spindrift, spin):
    case = spindrift("init", "dsmc").stdout
    solid = f"solids=[{{circle: {{centre: [0, 0], radius: 1 mm}}, spin: {spin}}}]"
    assert re.search(r"spin\W+12\.566", check(spindrift, case, solid).stdout)


def test_a_probes_elevation_is_not_its_height(spindrift):
    put(spindrift, AGENCIES["ERA5"])
    put(spindrift, "name,x,y,elevation\na,424000,5205600,510\n", "probes.csv")
    assert '"elevation" is ignored' in check(spindrift, WIND, "probes={file: probes.csv}").stderr


@pytest.mark.parametrize("header, row", [
    ("TimeMin,LevelCm", "{h},{h}"), ("time,level\nUTC,millimeters", "2023-05-04T00:0{h}Z,{h}0")])
def test_a_unit_may_follow_a_capital_or_stand_beside_utc(spindrift, header, row):
    put(spindrift, rows(header, row))
    said = check(spindrift, WAVE).stdout
    assert "0 to 0.03 m" in said and ("0 to 180 s" in said or "00:03:00Z" in said)


@pytest.mark.parametrize("header, cells, words", [
    ("# Times are UTC+9\ntime,speed,direction", "5,250", "table:1: this line speaks of a time"),
    ("Dates in LST\ntime,speed,direction", "5,250", "table:1: this line speaks of a time"),
    ("# West mast, UTC+00\ntime,speed in km/h,direction,rain rate", "18,250,1", ""),
    ("time,speed,wind speed,direction", "1,5,250", 'and not "wind speed"'),
    ("time,speed,direction,rain", "5,250,1", "the sum of each 10 minutes")])
def test_a_record_that_could_be_read_another_way_is_noted(spindrift, header, cells, words):
    put(spindrift, rows(header, "2023-05-04 00:{h}0," + cells))
    process = check(spindrift, WIND, "output.every=10 min",
                    "weather.stations.0.at=[424000, 5205600]")
    assert process.returncode == 0
    assert words in process.stderr if words else process.stderr == ""


@pytest.mark.parametrize("heading, cells, rates, words", [
    ("rain (mm)", "1 2 4 5", [1, 2, 4], "running total"),
    ("rain (mm)", "1 - 1 0", [1, 0, 1], "table:3: the rain is missing"),
    ("rain (mm)", "0 99.9 0 0", [0, 0, 0], "99.9 is beyond"),
    ("temperature", "9 9 9 9", [9, 9, 9], '"temperature" is taken as the rain')])
def test_what_is_odd_in_a_table_of_rain_is_said(spindrift, heading, cells, rates, words):
    put(spindrift, f"time (h),{heading}\n" + "".join(
        f"{h + (heading != 'temperature')},{cell}\n" for h, cell in enumerate(cells.split())))
    result = spindrift.run(WIND, "weather={wind: {speed: 3, direction: 0}, rain: {file: table}}",
                           "time.duration=150 min", "output.every=50 min", threads=1)
    np.testing.assert_allclose(result["rain"], rates, rtol=1e-6)
    assert words in result.messages


def test_a_probes_name_is_no_unit(spindrift):
    result = spindrift.run("""
        {model: flood, terrain: {elevation: 0}, grid: {min: [0], max: [40], spacing: 10},
         water: [{level: 2}], time: {duration: 1}, probes: {points: {10 km: [15], time: [25]}}}
        """, threads=1).path
    put(spindrift, "time,10 km,time water_level\n1,2,2\n")
    scores = json.loads(spindrift("score", result, "table", "--json").stdout)
    assert scores["pairs"] == 2 and scores["FB"] == pytest.approx(0, abs=1e-6)
