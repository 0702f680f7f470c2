"""Fixtures that run the program as a user does. SPINDRIFT is the path of the program."""

import itertools
import json
import os
import shutil
import subprocess

import netCDF4
import numpy as np
import pytest

EXIT_SKIPPED = 77
# One machine, with fewer cores than ranks. Open MPI does not free all that it allocates.
MPIRUN = ["mpirun", "--quiet", "--oversubscribe", "--allow-run-as-root", "--bind-to", "none",
          "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
          "--mca", "btl_vader_single_copy_mechanism", "none", "--mca", "plm", "isolated",
          "--mca", "mpi_yield_when_idle", "1", "-x", "ASAN_OPTIONS=detect_leaks=0"]
os.environ["HWLOC_HIDE_ERRORS"] = "2"  # or Open MPI adds to the messages where there is no /sys


def pytest_addoption(parser):
    parser.addoption("--gpu", default="cuda", help="back end of the GPU tests")
    parser.addoption("--first-cases", action="store_true",
                     help="run only the first case of each parametrised test")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--first-cases"):
        first = {}
        for item in items:
            first.setdefault(item.function, item)
        items[:] = first.values()


class Result:
    """A finished run: result["depth"] is an array with NaN for fill values."""

    def __init__(self, path, process):
        self.path = path
        self.summary = json.loads(process.stdout)
        self.messages = process.stderr

    def __getitem__(self, name):
        with netCDF4.Dataset(self.path) as dataset:
            values = dataset[name][:]
        return values if values.dtype == object else np.ma.filled(values.astype(float), np.nan)


def assert_same_results(one_path, other_path):
    with netCDF4.Dataset(one_path) as one, netCDF4.Dataset(other_path) as other:
        one.set_auto_mask(False)
        other.set_auto_mask(False)
        assert list(one.variables) == list(other.variables)
        for name in one.variables:
            np.testing.assert_array_equal(one[name][:], other[name][:], name)


class Program:
    def __init__(self, folder):
        self.launcher = []
        self.folder = folder
        self.executable = os.path.abspath(os.environ["SPINDRIFT"])

    def __call__(self, *arguments, env=None):
        return subprocess.run(
            [*self.launcher, self.executable, *map(str, arguments)], cwd=self.folder,
            stdin=subprocess.DEVNULL, capture_output=True, text=True,
            timeout=850, env={**os.environ, **(env or {})})

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def run(self, case, *settings, backend="cpu", threads=2, env=None):
        """Runs the text of a case, with KEY=VALUE settings, and expects success."""
        names = (self.folder / f"run{number}.nc" for number in itertools.count(1))
        output = next(name for name in names if not name.exists())
        process = self(
            "run", self.write("case.yaml", case), "-o", output, "--json", "--backend", backend,
            "--threads", threads, *(word for s in settings for word in ("--set", s)), env=env)
        assert process.returncode == 0, process.stderr
        return Result(output, process)

    def assert_resumes(self, case, early, *settings):
        """Ends a case early by a KEY=VALUE setting, resumes it, and expects an unbroken run's bits.

        The early end must be the time of a record.
        """
        whole = self.run(case, *settings)
        words = ["run", "case.yaml", "-o", "broken.nc", "--json", "--backend", "cpu",
                 *(word for s in (*settings, "checkpoint.every=1 h") for word in ("--set", s))]
        for extra in ["--set", early], ["--resume"]:
            process = self(*words, *extra)
            assert process.returncode == 0, process.stderr
            assert "starts from the beginning" not in process.stderr
        assert_same_results(whole.path, self.folder / "broken.nc")

    def refuse(self, case, *settings):
        """Runs the text of a case, expects it to be refused, and returns the message."""
        process = self("run", self.write("case.yaml", case), "-o", "refused.nc", "--backend", "cpu",
                       *(word for s in settings for word in ("--set", s)))
        assert process.returncode == 2, process.stderr
        assert not list(self.folder.glob("refused*"))
        return process.stderr


@pytest.fixture
def spindrift(tmp_path):
    return Program(tmp_path)


@pytest.fixture
def on_ranks(spindrift):
    """on_ranks(3) is like `spindrift`, under `mpirun -n 3`, in the same folder."""
    if not shutil.which("mpirun") or os.environ.get("SPINDRIFT_HAS_MPI") == "0":
        pytest.skip("there is no MPI")

    def launched(count):
        program = Program(spindrift.folder)
        program.launcher = [*MPIRUN, "-n", str(count)]
        return program

    return launched


@pytest.fixture
def gpu(request, spindrift):
    """The name of the GPU back end under test. Without a device, the whole file is skipped."""
    backend = request.config.getoption("--gpu")
    line = next(s for s in spindrift("devices").stdout.splitlines() if s.startswith(backend))
    if line.split()[1] != "ready":
        pytest.exit(line, 1 if "SPINDRIFT_REQUIRE_GPU" in os.environ else EXIT_SKIPPED)
    return backend
