"""A case from a stranger: it is bounded, stays off the network, and keeps its inputs."""

import json
import os
import resource
import socket
import subprocess
import threading
from pathlib import Path

import netCDF4
import numpy as np
import pytest

CASE = """
model: wind
terrain: {elevation: 0}
grid: {min: [0, 0], max: [400, 400], spacing: 100, vertical_spacing: 100, top: 1000}
weather: {wind: {speed: 4, direction: 270}}
"""
GRID = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 200\n1 2\n3 4\n"


def check_within_memory(spindrift, *words):
    """Allows 500 MB and 20 s of processor time. AddressSanitizer needs its address space."""
    def limit():
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
        if not sanitized:
            resource.setrlimit(resource.RLIMIT_DATA, (500 << 20, 500 << 20))

    sanitized = b"__asan_init" in Path(spindrift.executable).read_bytes()
    process = subprocess.run(
        [spindrift.executable, "check", "--backend", "cpu", "--threads", "1", *words],
        cwd=spindrift.folder, capture_output=True, text=True, preexec_fn=limit,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})
    assert process.returncode == 2, process.stderr
    return process.stderr


TOO_MUCH = {
    "nesting": ("case.yaml", lambda: "a: " + "[" * 100000, "limit of 32 levels"),
    "aliases": ("case.yaml", lambda: "a0: &a0 [x, x]\n" + "".join(
        f"a{k + 1}: &a{k + 1} [{f'*a{k}, ' * 9}]\n" for k in range(20)), "limit of 500000 values"),
    "long aliases": ("case.yaml", lambda: f"a: &a {'x' * 100000}\nb: [{'*a, ' * 100000}]", "16 MB"),
    "anchors": ("case.yaml", lambda: f"a: [{'&a x, ' * 1001}]", "limit of 1000 anchors"),
    "keys": ("case.yaml", lambda: "".join(f"k{k}: 1\n" for k in [*range(100000), 7]), "twice"),
    "text": ("case.yaml", lambda: "#" * 16000001, "limit of 16 MB"),
    "columns": ("bed.csv", lambda: "1," * 1000000, "limit of 10000 columns"),
    "lines": ("bed.csv", lambda: "\n" * 20000001, "limit is 20000000"),
    "ragged": ("bed.csv", lambda: "1," * 9000 + "\n" + "1\n" * 200000 + ("1," * 9000 + "\n") * 20,
               "bed.csv:2: this row has 1 value"),
    "cells": ("bed.asc", lambda: GRID.replace("s 2\n", "s 30000\n") + "1 " * 1000, "bed.asc"),
}


@pytest.mark.parametrize("kind", TOO_MUCH)
def test_too_much_is_refused_within_a_memory_cap(spindrift, kind):
    name, text, message = TOO_MUCH[kind]
    spindrift.write("case.yaml", CASE)
    spindrift.write(name, text())
    assert message in check_within_memory(spindrift, "case.yaml", "--set", f"terrain={name}")


def test_a_huge_or_endless_file_is_not_read(spindrift):
    with open(spindrift.folder / "huge.yaml", "wb") as file:
        file.truncate(2 * 10 ** 9)
    os.mkfifo(spindrift.folder / "pipe.yaml")
    assert "the limit is 1 GB" in check_within_memory(spindrift, "huge.yaml")
    assert "not a regular file" in check_within_memory(spindrift, "pipe.yaml")


class Listener:
    """Counts the connections to a port of this machine."""

    def __init__(self):
        self.socket = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self.socket.getsockname()[1]}"
        self.url = f"http://{self.address}"
        self.calls = 0
        threading.Thread(target=self.serve, daemon=True).start()

    def serve(self):
        try:
            while True:
                with self.socket.accept()[0] as connection:
                    self.calls += 1
                    connection.recv(4096)
                    connection.sendall(b"HTTP/1.0 404 Not Found\r\n\r\n")
        except OSError:
            pass


@pytest.fixture
def listener(monkeypatch):
    listener = Listener()
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PROJ_NETWORK", "ON")
    monkeypatch.setenv("PROJ_NETWORK_ENDPOINT", listener.url)
    yield listener
    listener.socket.shutdown(socket.SHUT_RDWR)
    listener.socket.close()


def vrt(source):
    return ('<VRTDataset rasterXSize="2" rasterYSize="2"><GeoTransform>0,200,0,400,0,-200'
            '</GeoTransform><VRTRasterBand dataType="Float32" band="1"><SimpleSource>'
            f"<SourceFilename>{source}</SourceFilename></SimpleSource></VRTRasterBand>"
            "</VRTDataset>")


def overview_file(name):
    return ('<PAMDataset><Metadata domain="OVERVIEWS">'
            f'<MDI key="OVERVIEW_FILE">{name}</MDI></Metadata></PAMDataset>')


def lures(url):
    """For each way out: a setting, and the files that it needs."""
    square = [[[0, 0], [90, 0], [90, 90], [0, 0]]]
    linked = json.dumps({"type": "Polygon", "coordinates": square,
                         "crs": {"type": "link", "properties": {"href": f"{url}/crs"}}})
    gml = '<a:FeatureCollection xmlns:a="a" xmlns:gml="http://www.opengis.net/gml"/>'
    warped = "terrain={file: bed.asc, crs: 'EPSG:32631'}", "crs=EPSG:32632"
    return {
        "url": ([f"terrain={url}/a.tif"], {}),
        "virtual file": ([f"terrain=/vsicurl/{url}/a.tif"], {}),
        "vrt": (["terrain=a.tif"], {"a.tif": vrt(f"/vsicurl/{url}/a.tif")}),
        "vrt of dap": (["terrain=a.vrt"], {"a.vrt": vrt(f'NETCDF:"{url}/a.nc":z')}),
        "service": (["terrain=a.xml"], {
            "a.xml": f"<WCS_GDAL><ServiceURL>{url}/?</ServiceURL>"
                     "<CoverageName>a</CoverageName></WCS_GDAL>"}),
        "overview": (warped, {"bed.asc.aux.xml": overview_file(f'NETCDF:"{url}/a.nc":z')}),
        "overview's overview": (warped, {
            "bed.asc.ovr": GRID, "bed.asc.ovr.aux.xml": overview_file(f'NETCDF:"{url}/a.nc":z')}),
        "vector vrt": (["solids=[{buildings: a.vrt}]"], {
            "a.vrt": f'<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>{url}/a.json'
                     "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"}),
        "linked crs": (["solids=[{buildings: {file: a.json, height: 5}}]"], {"a.json": linked}),
        "schema": (["solids=[{buildings: a.gml}]"], {
            "a.gml": gml, "a.xsd": f'<schema><include schemaLocation="/vsicurl_streaming/{url}/a"/>'
                                   "</schema>"}),
        "crs in a file": ([f"crs='/vsicurl/{url}/[a'"], {}),
        "datum grid": ([warped[0], f"crs=+proj=utm +zone=31 +ellps=clrk66 +nadgrids={url}/a.tif"],
                       {}),
        "dap": ([f"terrain={url}/bare.nc"], {}),
        "dap of winds": (["crs=EPSG:32631", f"weather={{gridded: '{url}/bare.nc'}}"], {}),
        "dap of a field": ([f"weather={{field: '{url}/bare.nc'}}"], {}),
    }


@pytest.mark.parametrize("kind", lures(""))
def test_a_case_cannot_reach_the_network(spindrift, listener, kind):
    settings, files = lures(listener.url)[kind]
    for name, text in {"case.yaml": CASE, "bed.asc": GRID, **files}.items():
        spindrift.write(name, text)
    folder = spindrift.folder / "http:" / listener.address  # so that a URL is also a path
    folder.mkdir(parents=True)
    with netCDF4.Dataset(folder / "bare.nc", "w") as dataset:
        for name in "xy":
            dataset.createDimension(name, 2)
            dataset.createVariable(name, "f8", (name,))[:] = [0, 400]
        dataset.createVariable("z", "f4", ("y", "x"))[:] = np.eye(2)
    process = spindrift("check", "case.yaml", *(w for s in settings for w in ("--set", s)))
    assert process.returncode in (0, 2) and "unknown key" not in process.stderr, process.stderr
    assert listener.calls == 0


def test_the_listener_hears_gdal_itself(spindrift, listener):
    spindrift.write("a.vrt", vrt(f"/vsicurl/{listener.url}/a.tif"))
    subprocess.run(["gdalinfo", "-checksum", "a.vrt"], cwd=spindrift.folder, capture_output=True)
    assert listener.calls > 0


@pytest.mark.parametrize("name", ["case.nc", "case-particles.nc", "case.checkpoint", "link.asc"])
def test_a_run_keeps_its_inputs(spindrift, name):
    """The case names the file by a shorthand, which --set then extends."""
    spindrift.write(name, GRID)
    if name == "link.asc":
        (spindrift.folder / "case.nc").symlink_to(name)
    spindrift.write("case.yaml", CASE.replace("{elevation: 0}", name))
    process = spindrift("run", "case.yaml", "--set", "terrain.positive=up")
    assert process.returncode == 2 and "would overwrite" in process.stderr
    assert (spindrift.folder / name).read_text() == GRID


def test_pictures_and_exports_keep_the_inputs_of_the_run(spindrift):
    spindrift.write("run1.png", GRID)
    spindrift.write("mast.csv", "speed,direction\n3,90\n")
    spindrift.run(CASE.replace("{elevation: 0}", "run1.png"), "weather={stations: mast.csv}")
    for words in ["plot", "run1.nc"], ["export", "run1.nc", "-o", "./mast.csv"]:
        process = spindrift(*words)
        assert process.returncode == 2 and "is an input of the case" in process.stderr


def test_a_line_break_after_a_unit_is_not_printed(spindrift):
    case = spindrift.write("case.yaml", "model: sph\nspacing: |\n  5 cm\ntime: {duration: 1}\n")
    process = spindrift("run", case, "--json")
    assert process.stdout == "" and 'needs "water"' in process.stderr
