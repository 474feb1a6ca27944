"""The pack and the loader, on MicroPython itself, with a small firmware and with the real one."""

import doctest
import io
import os
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest

from fluemeter.pack import Pack
from fluemeter.text import Language, languages
from fluemeter_host import board_file
from fluemeter_host.errors import UserError
from fluemeter_host.install import bundle, names, packing
from fluemeter_host.simulator.interpreter import find_micropython

KEPT = ("main.py", "fluemeter/__init__.py", "fluemeter/compat.py", "fluemeter/loader.py", packing.READER)
SMALL = {
    "boards/__init__.py": "",
    "fluemeter/app.py": "from fluemeter import shared",
    "fluemeter/shared.py": "",
    "fluemeter/rows.py": "from fluemeter import shared\nclass Row: pass",
    "fluemeter/screens/__init__.py": "",
    "fluemeter/screens/first.py": "from fluemeter.rows import Row",
    "fluemeter/screens/second.py": "from fluemeter.screens.first import Row",
    "fluemeter/parts/__init__.py": "from fluemeter.parts import whole",
    "fluemeter/parts/whole.py": "from fluemeter.parts.half import HALF",
    "fluemeter/parts/half.py": "HALF = 0.5",
    "fluemeter/broken.py": "from fluemeter import rows\n1 / 0",
}
PRELUDE = """
import sys, fluemeter.app
from fluemeter.loader import Owner
before = set(sys.modules)
def names(modules): return sorted(name.split('.')[-1].strip('_') for name in modules)
def loaded(): return [name for name in names(set(sys.modules) - before) if name != 'screens']
one, other = Owner(), Owner()
"""


def run(folder, files, script):
    for path, data in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(data)
    result = subprocess.run(
        [find_micropython(), "-c", script],
        cwd=folder,
        env=os.environ | {"MICROPYPATH": ""},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def sources():
    real = {path: source.read_bytes() for path, source in bundle.board_sources().items() if path in KEPT}
    # A name that is also met as text is kept, so that the scripts below can use it too.
    user = b"KEPT = 'Owner', 'Row', 'load', 'loading', 'release', 'learn_names'"
    return real | {path: text.encode() for path, text in SMALL.items()} | {"boards/user.py": user}


@pytest.fixture(scope="module")
def packed(sources):
    return bundle.Build(sources).files


def test_each_step_reads_one_module_and_all_go_with_their_owner(tmp_path, packed):
    script = """
assert [loaded() for _ in one.loading('fluemeter.screens.second')] == [
    [], ['rows'], ['first', 'rows'], ['first', 'rows', 'second']]
one.release()
assert loaded() == [] and not hasattr(fluemeter, 'rows') and 'shared' in names(sys.modules)
"""
    run(tmp_path, packed, PRELUDE + script)


def test_a_module_that_another_owner_imports_stays(tmp_path, packed):
    script = """
row = one.load('fluemeter.screens.second').Row
other.load('fluemeter.screens.first')
one.release()
assert loaded() == ['first', 'rows']
assert one.load('fluemeter.rows').Row is row
other.release()
assert loaded() == ['rows']
one.release()
assert loaded() == []
"""
    run(tmp_path, packed, PRELUDE + script)


@pytest.mark.parametrize("form", ["packed", "sources"])
def test_a_block_and_a_failed_import_leave_nothing(tmp_path, request, form):
    script = """
with Owner():
    from fluemeter.screens import second
    assert loaded() == ['first', 'rows', 'second']
assert loaded() == []
for name in 'fluemeter.broken', 'fluemeter.missing':
    try:
        one.load(name)
    except (ZeroDivisionError, ImportError) as error:
        print(type(error).__name__)
one.load('fluemeter.shared')
one.release()
assert loaded() == [] and 'shared' in names(sys.modules)
"""
    output = run(tmp_path, request.getfixturevalue(form), PRELUDE + script)
    assert output.split() == ["ZeroDivisionError", "ImportError"]


def test_a_module_that_its_package_imports_can_be_loaded_again(tmp_path, packed):
    run(tmp_path, packed, PRELUDE + "for _ in 1, 2: one.load('fluemeter.parts.half'); one.release()")


def test_loading_ends_well_if_the_owner_lets_go_meanwhile(tmp_path, packed):
    """As the keys and the serial line may, which share the saved tests."""
    script = """
def loading(): assert (yield from one.loading('fluemeter.screens.first')).Row
for _ in loading(): one.release()
"""
    run(tmp_path, packed, PRELUDE + script)


def test_modules_that_import_each_other_are_refused(sources):
    with pytest.raises(UserError, match="import each other.*fluemeter.rows"):
        bundle.Build(sources | {"fluemeter/shared.py": b"import fluemeter.rows"})


def test_every_entry_is_found_and_no_other():
    rng = random.Random(1)
    entries = {("de", f"name-{number}"): rng.randbytes(rng.randrange(300)) for number in range(3000)}
    pack = Pack(io.BytesIO(packing.packed(entries)))
    assert {name: pack.entry(*name) for name in entries} == entries
    assert not any(pack.entry("en", f"name-{number}") is not None for number in range(3000))


def test_two_names_with_one_checksum_are_refused():
    with pytest.raises(UserError, match="same checksum"):
        packing.packed({("", "plumless"): b"", ("", "buckeroo"): b""})


def test_the_pack_and_the_language_files_agree_but_for_the_reports():
    pack = Pack(io.BytesIO(bundle.firmware_files()[packing.PATH]))
    files = [path for path in bundle.board_sources().values() if path.suffix == ".txt"]
    assert {"en", "de", "it"} <= {path.stem for path in files} == set(languages())
    assert set(pack.languages) == set(languages())
    for path in files:
        language = Language(path.stem)
        keys = re.findall(r"^(\S+) = ", path.read_text(encoding="utf-8"), re.MULTILINE)
        for key in keys[:3] + keys[::11] + keys[-3:]:
            expected = None if key.startswith("report.") else language.find(key).encode()
            assert pack.text(path.stem, key) == expected
        assert language.find("no.such.key") is None


@pytest.mark.parametrize(
    "line",
    [
        "from fluemeter.calc import analyse, emissions",
        "from fluemeter import calc; from fluemeter.calc import emissions; analyse = calc.analyse",
        "import fluemeter.calc.emissions; c = fluemeter.calc; analyse, emissions = c.analyse, c.emissions",
        "import fluemeter.calc as calc, fluemeter.calc.emissions as emissions; analyse = calc.analyse",
    ],
)
def test_a_script_on_the_board_has_the_documented_api(tmp_path, line):
    script = f"""
{line}
assert round(emissions.normalise(43.2, o2_pct=4.2, o2_ref_pct=15), 1) == 15.3
print(analyse(fuel='natural-gas', o2_pct=3, flue_temp_c=120, air_temp_c=20, method='siegert')['lambda'])
"""
    assert float(run(tmp_path, bundle.firmware_files(), script)) == pytest.approx(21 / 18, abs=0.02)


def test_the_documented_examples_give_the_same_on_a_board(tmp_path):
    """All but those of the modules that a board does not get."""
    manual = (Path(__file__).parents[2] / "docs/python-api.md").read_text(encoding="utf-8")
    examples = doctest.DocTestParser().get_examples(manual.partition("## A plant")[0].replace("```", ""))
    script = "".join(each.source for each in examples if not each.exc_msg)
    script += "print(analyse('wood:70,coal:30', co2_pct=11, flue_temp_c=190, air_temp_c=20)['lambda'])\n"
    script += (
        "print(wood.co2_max_wet_pct, wood.v0_a0, wood.k1, wood.f_factor_dscf_mmbtu, wood.dry_gas_m3_kwh)"
    )
    here = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    there = run(tmp_path, bundle.firmware_files(), script).split()
    assert len(there) == len(here) > 6
    assert [word == "None" or float(word) for word in there] == pytest.approx(
        [word == "None" or float(word) for word in here]
    )


def test_all_names_come_at_the_start_and_fit_six_tables(tmp_path):
    """MicroPython itself counts the names that it keeps. The 1,261st would cost a board 8 kB."""
    build = bundle.build(board=board_file.load("pico"))
    modules = [name for name in build.modules if name.startswith("fluemeter.") and "ssd1306" not in name]
    script = f"""
import micropython
from fluemeter import loader
LEARN
micropython.qstr_info()
for name in {" ".join(modules)!r}.split(): __import__(name, None, None, True)
micropython.qstr_info()
"""

    def counts(learn):
        output = run(tmp_path, build.files, script.replace("LEARN", build.squeezed.renamed(learn)))
        return map(int, re.findall(r"n_qstr=(\d+)", output))

    at_start, in_all = counts("loader.learn_names()")
    assert in_all - at_start < 20 < in_all - next(counts(""))
    assert in_all < 1240  # a board has a few of its own


def test_a_string_that_is_no_name_keeps_its_value(tmp_path):
    source = '''
"""A docstring."""
def words(a: "int" = "µ") -> "str":
    return a, "", "x" "y", ('ten bytes.', ("\\x7f", b"b", 1.5, 10**20, None)), {"k": r"\\n"}["k"], "é" * 2
print(words())
'''.encode()
    plain, padded = (
        bundle.compiled({"a.py": text})["a.mpy"] for text in (source, names.padded(source, {"k"}))
    )
    head = names.Head(names.Head(padded).unpadded)
    assert b"xy" in names.Head(plain).names and b"xy" not in head.names and b"k" in head.names
    assert run(tmp_path, {"a.mpy": head.unpadded}, "import a") == run(tmp_path, {"a.mpy": plain}, "import a")


def test_frozen_firmware_finds_its_texts(tmp_path, frozen):
    files = {path: Path(source).read_bytes() for path, source in frozen.files.items()}
    assert not any(path.endswith(".txt") for path in files)
    script = "from fluemeter.text import *; print(Language('de').decimal('1.5'), *languages())"
    assert run(tmp_path, files, script).split() == ["1,5", *languages()]
