"""Every command and case that the manual shows is tried, cut down to its first moments."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A short run of each model's example, or of any of its cases.
BRIEF = {
    "sph": ["time.duration=0.01"],
    "flood": ["time.duration=20"],
    "wind": [],
    "plume": ["time.duration=1 min", "particles=1000"],
    "puff": ["time.duration=2 h"],
    "lattice": ["time.steps=2", "output=null"],
    "dsmc": ["time={step: 1 ns, duration: 2 ns}"],
}
MOST_MEGABYTES = 100  # a larger case is checked but not run


def settings(pairs):
    return [word for pair in pairs for word in ("--set", pair)]


def succeed(spindrift, *words):
    process = spindrift(*words)
    assert process.returncode == 0, f"{shlex.join(map(str, words))}: {process.stderr}"
    return process.stdout


@pytest.mark.parametrize("model", BRIEF)
def test_from_init_to_export_in_an_empty_folder(spindrift, model):
    spindrift.write("case.yaml", succeed(spindrift, "init", model))
    assert f"valid {model} case" in succeed(spindrift, "check", "case.yaml")
    succeed(spindrift, "run", "case.yaml", "--backend", "cpu", *settings(BRIEF[model]))
    succeed(spindrift, "plot", "case.nc")
    for name in "case.csv", "case.pvd":
        succeed(spindrift, "export", "case.nc", "-o", name)
    for name in "case.png", "case.csv", "case_0000.vts":
        assert (spindrift.folder / name).stat().st_size > 0


def commands_of(page):
    text = page.read_text().replace("\\\n", "")
    for line in re.findall(r"^ *(?:mpirun .*? |srun .*?)?(?:build/)?spindrift (.*)", text, re.M):
        yield shlex.split(line, comments=True)


def run_briefly(spindrift, words):
    changes = [word for before, word in zip(words, words[1:]) if before == "--set"]
    report = succeed(spindrift, "check", words[1], *settings(changes), "--backend", "cpu")
    model = re.search(r"valid (\w+) case", report)[1]
    size, unit = re.search(r"memory: (\S+) (\w+) needed", report).groups()
    if float(size) * {"B": 0, "kB": 0, "MB": 1}.get(unit, 1e3) < MOST_MEGABYTES:
        words = [word for word in words if word != "--resume"]
        succeed(spindrift, *words, *settings(BRIEF[model]), "--backend", "cpu")


@pytest.mark.parametrize("page", [p for p in PAGES if any(commands_of(p))], ids=lambda p: p.name)
def test_the_commands_of_a_page(spindrift, page):
    """A command that needs a card, or a file of the reader's own, has only its options checked."""
    shutil.copytree(ROOT / "inputs", spindrift.folder / "inputs")
    for words in commands_of(page):
        usage = succeed(spindrift, words[0], "--help") if re.search(r"-\w", " ".join(words)) else ""
        for option in re.findall(r"(?<![\w-])--?[a-z]+", " ".join(words)):
            assert re.search(rf"{option}\b", usage), f"{words[0]} has no option {option}"
        files = [word for before, word in zip(words, words[1:])
                 if before not in ("-o", ">") and re.fullmatch(r"[^=]*\.(yaml|nc|csv|dat)", word)]
        assert all((ROOT / name).exists() for name in files if name.startswith("inputs/")), words
        if words[0] == "init":
            spindrift.write(words[-1], succeed(spindrift, *words[:words.index(">")])
                            if ">" in words else succeed(spindrift, *words))
        elif not files or not all((spindrift.folder / name).exists() for name in files):
            continue
        elif words[0] == "run":
            run_briefly(spindrift, words)
        else:  # the run was cut short, so it may not have reached a time
            process = spindrift(*words)
            assert process.returncode == 0 or "there is nothing at" in process.stderr, (
                words, process.stderr)


def cases_of(page):
    return re.findall(r"^```yaml\n(.*?)^```", page.read_text(), re.M | re.S)


def copy_files_of(case, folder):
    """Brings the files of the example in inputs/ that has the most of those that a case names."""
    named = set(re.findall(r"[\w-]+\.[A-Za-z]\w*", case))
    example = max(sorted((ROOT / "inputs").iterdir()),
                  key=lambda example: sum((example / name).exists() for name in named))
    shutil.copytree(example, folder, dirs_exist_ok=True)


@pytest.mark.parametrize("page", [p for p in PAGES if cases_of(p)], ids=lambda p: p.name)
def test_the_cases_of_a_page(spindrift, page):
    """A whole case is valid among the files of an example. Part of one has known keys."""
    known = "".join(path.read_text() for path in (ROOT / "docs" / "settings").glob("*.md"))
    for text in cases_of(page):
        copy_files_of(text, spindrift.folder)
        process = spindrift("check", spindrift.write("case.yaml", text), "--backend", "cpu")
        if re.search(r"^model:", text, re.M):
            assert process.returncode == 0, process.stderr
            assert "has no effect" not in process.stderr
            continue
        assert "needs a model" in process.stderr, process.stderr
        for key in re.findall(r"^(\w+):", text, re.M):
            assert re.search(rf"[`.]{key}\b", known), f"{key} is no setting"
