"""Runs under mpirun: what is common to all models."""

import re
import shutil
from pathlib import Path

from conftest import MPIRUN
from lattice_cases import PLAIN
from restart_cases import RUN


def test_collectives_and_checkpoints_on_any_number_of_ranks(on_ranks):
    for count, words in (3, []), (4, ["load"]), (1, ["load"]):
        program = on_ranks(count)
        program.executable = Path(program.executable).parent / "tests" / "collectives"
        process = program(*words)
        assert sorted(process.stdout.splitlines()) == [
            f"{rank} of {count}: good" for rank in range(count)], process.stderr
        assert process.returncode == 0


def test_a_model_that_does_not_share_runs_on_the_first_rank(spindrift, on_ranks):
    result = on_ranks(2).run(spindrift("init", "wind").stdout, threads=1)
    assert result.summary["ranks"] == 1
    assert result.messages.count("does not share its work") == 1


def test_bad_input_is_reported_once(on_ranks):
    assert on_ranks(3).refuse("model: lattice\nsizes: [64, 64]\n").count("unknown key") == 1


def test_an_error_on_one_rank_ends_all_with_one_message(spindrift, on_ranks):
    spindrift.write("case.yaml", PLAIN + "solids: {picture: rock.pgm}")
    (spindrift.folder / "rock.pgm").write_bytes(b"P5 2 1 255\n\0\xff")
    elsewhere = spindrift.folder / "elsewhere"  # has the case, but not its picture
    elsewhere.mkdir()
    shutil.copy(spindrift.folder / "case.yaml", elsewhere)
    process = on_ranks(1)(*RUN, ":", "-n", 1, "-wdir", elsewhere, *MPIRUN[-2:],
                          spindrift.executable, *RUN)
    assert process.returncode == 2
    assert re.fullmatch(r"rank 1: .*rock.pgm.*\n", process.stderr)
    assert not list(spindrift.folder.glob("out*"))


def test_a_program_runs_cases_alone_and_on_its_own_communicators(on_ranks):
    program = on_ranks(4)
    program.executable = Path(program.executable).parent / "tests" / "groups"
    process = program()
    assert process.returncode == 0, process.stdout + process.stderr
    found = {tuple(line.split()[:2]): line.split()[2:] for line in process.stdout.splitlines()}
    assert sorted(found) == [("alone", "0.05"), ("alone", "0.1"), ("half", "0.05"),
                             ("half", "0.1"), ("world", "0.1")]
    for (_, spacing), (count, total) in found.items():
        assert abs(int(count) * float(spacing) ** 2 - 5) < 0.2
        assert [count, total] == found["alone", spacing]
