"""Encodings, includes, libraries and PySpice circuits."""

import os

import pytest
from support import net

from crosscut import InputError, NetlistError, from_pyspice, read_netlist
from crosscut.netlist import decoding, includes

TEXT = "Résumé\n* 20 °C …\nV1 a 0 1\nC1 a 0\n+ 2µ\n.end\n"


def save(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return folder / next(iter(files))


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "windows-1252"]
)
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    (tmp_path / "a.cir").write_bytes(TEXT.replace("\n", newline).encode(encoding))
    netlist = read_netlist(tmp_path / "a.cir")
    assert (netlist.title, netlist.dc()) == ("Résumé", net("V1 a 0 1; C1 a 0 2e-6"))


def test_a_file_may_mix_encodings_and_end_as_in_dos(tmp_path):
    (tmp_path / "a.cir").write_bytes(b"t\nC1 a 0 1\xb5\nC2 a 0 1\xc2\xb5\n\x1a")
    assert read_netlist(tmp_path / "a.cir").dc() == net("C1 a 0 1e-6; C2 a 0 1e-6")


def test_names_in_another_code_page_stay_apart(tmp_path):
    (tmp_path / "a.cir").write_bytes(b"t\nR1 \x8d\x82 \x8f\x82 1")
    assert len(set(read_netlist(tmp_path / "a.cir").dc()["R1"].nodes)) == 2


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "no elements"), (b"\xff\xfet\0\n", "damaged"), (b"\x7fELF\0" + b"x" * 99, "not text")],
)
def test_a_file_that_is_no_netlist(tmp_path, content, cause):
    (tmp_path / "a.cir").write_bytes(content)
    with pytest.raises(NetlistError, match=f"a.cir: .*{cause}"):
        read_netlist(tmp_path / "a.cir")


@pytest.mark.parametrize("name", ["absent.cir", "."])
def test_a_path_that_is_no_file(tmp_path, name):
    with pytest.raises(NetlistError, match="cannot read"):
        read_netlist(tmp_path / name)


def test_the_size_limit_counts_included_files(tmp_path, monkeypatch):
    path = save(tmp_path, {"a.cir": "t\n.inc b.inc\n.inc b.inc", "b.inc": "*" * 60})
    monkeypatch.setattr(includes, "MOST_BYTES", 100)
    with pytest.raises(NetlistError, match=r"line 3.*larger than"):
        read_netlist(path)
    monkeypatch.setattr(decoding, "MOST_BYTES", 10)
    with pytest.raises(NetlistError, match=r"a\.cir: the netlist is larger than"):
        read_netlist(path)


@pytest.mark.parametrize(
    "card", [".include parts/b c.inc", '.INC "parts/b c.inc"', ".include 'Parts\\B C.INC'"]
)
def test_includes_are_relative_to_the_file_that_names_them(tmp_path, card):
    files = {
        "a.cir": f"t\n{card}\nR3 a 0 3",
        "parts/b c.inc": "R1 a 0 1\n.include d.inc\n.end",
        "parts/d.inc": "R2 a 0 2",
    }
    assert read_netlist(save(tmp_path, files)).dc() == net("R1 a 0 1; R2 a 0 2; R3 a 0 3")


def test_a_library_gives_only_the_section_named(tmp_path):
    library = ".lib slow\n.param r=1\n.endl\n.LIB Fast\n.param r=2\n.lib p.lib parts\n.ENDL fast\n"
    library += ".lib parts\nR2 a 0 5\n.endl"
    path = save(tmp_path, {"a.cir": "t\n.lib 'p.lib' fast\nR1 a 0 {r}", "p.lib": library})
    assert read_netlist(path).dc() == net("R2 a 0 5; R1 a 0 2")


def test_a_whole_library_gives_only_definitions(tmp_path):
    path = save(
        tmp_path, {"a.cir": "t\n.lib p.lib\nX1 a s", "p.lib": ".subckt s p\nR1 p 0 1\n.ends\nR9 a 0 9"}
    )
    netlist = read_netlist(path)
    assert netlist.dc().branch_names == ("X1.R1",)
    assert "left out" in netlist.notes[0]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.cir": "t\n.inc b.inc", "b.inc": "* one\nD1 a 0 d"}, r"b\.inc, line 2: D1"),
        ({"a.cir": "t\n.inc b.inc", "b.inc": ".inc c.inc", "c.inc": ".inc ./b.inc"}, "includes itself"),
        ({"a.cir": "t\n.lib b.lib x", "b.lib": ".lib x\n.lib b.lib x\n.endl"}, "includes itself"),
        ({"a.cir": "t\n.lib b.lib y", "b.lib": ".lib x\n.endl"}, "no section named y"),
        ({"a.cir": "t\n.lib b.lib x"}, "no such file"),
        ({f"{n}": f"*\n.inc {n + 1}\n.inc {n + 1}" for n in range(30)} | {"30": ""}, "1,000 files"),
        ({f"{n}": f"*\n.inc {n + 1}" for n in range(60)}, "50 deep"),
    ],
)
def test_bad_includes(tmp_path, files, message):
    with pytest.raises(NetlistError, match=message):
        read_netlist(save(tmp_path, files))


def test_an_included_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(NetlistError, match="no such file"):
        read_netlist(save(tmp_path, {"a.cir": "t\n.include pipe"}))


def test_a_pyspice_circuit():
    from PySpice.Spice.Netlist import Circuit, SubCircuit
    from PySpice.Unit import u_kOhm, u_MOhm, u_uF, u_V

    load = SubCircuit("load", "p", r=1)
    load.R(1, "p", load.gnd, "{r}")
    circuit = Circuit("Filter")
    circuit.subcircuit(load)
    circuit.SinusoidalVoltageSource("in", "a", circuit.gnd, dc_offset=2 @ u_V, ac_magnitude=3 @ u_V)
    circuit.R(1, "a", "b", 4.7 @ u_kOhm)
    circuit.R(2, "b", circuit.gnd, 1 @ u_MOhm)
    circuit.C(1, "b", circuit.gnd, 1 @ u_uF, initial_condition=1)
    circuit.L(1, "b", "c", 1)
    circuit.L(2, "d", circuit.gnd, 4)
    circuit.K(1, "L1", "L2", 0.5)
    circuit.VCVS(1, "e", circuit.gnd, "b", circuit.gnd, 10)
    circuit.F(1, "e", circuit.gnd, "Vin", 2)
    circuit.PieceWiseLinearCurrentSource(1, "e", circuit.gnd, values=[(0, 5), (1, 0)])
    circuit.X(1, "load", "c", r=50)
    netlist = from_pyspice(circuit)
    plain = (
        "Vin a 0 2; R1 a b 4700; R2 b 0 1e6; C1 b 0 1e-6; L1 b c 1; L2 d 0 4; K1 L1 L2 1; E1 e 0 b 0 10;"
        "F1 e 0 Vin 2; I1 e 0 5"
    )
    assert netlist.dc().elements[:-1] == net(plain).elements
    assert (netlist.title, netlist.dc()["X1.R1"].value, netlist.at(1)["Vin"].value) == ("Filter", 50, 3)


def test_only_a_circuit_is_converted():
    with pytest.raises(InputError, match="not a str"):
        from_pyspice("R1 a 0 1")
