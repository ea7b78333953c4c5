"""Values and files as people type and save them."""

import array
from decimal import Decimal

import numpy as np
import pandas
import pytest

from quantum_beating.parameters.plan import plan
from quantum_beating.parameters.values import clean

YAML = "# Größe\nsigma: [0.3, 0.6]\ngamma1: -0.75\ntol: 1e-8\n"
SPREADSHEET = (
    "Étude de sigma;;\r\n;;\r\n Sigma;GAMMA1;Tol;\r\n0,3;−0,75;1,00E-08;\r\n;;\r\n0,6;-0,75;1e-8\r\n"
)
CLEAN = [{"sigma": sigma, "gamma1": -0.75, "tol": 1e-8} for sigma in (0.3, 0.6)]


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("tol", "1e-8", 1e-8),
        ("sigma", " 0,5 ", 0.5),
        ("sigma", "0,125", 0.125),
        ("gamma1", "−0,5", -0.5),
        ("tol", "1E−8", 1e-8),
        ("steps", "1.0e3", 1000),
        ("beta", "None", None),
        ("sigmas", "[0.3, 0.6]", [0.3, 0.6]),
        ("sigmas", "0.3,0.6", [0.3, 0.6]),
        ("sigmas", "0,3; 0,6", [0.3, 0.6]),
        ("sigmas", 0.3, [0.3]),
        ("method", "Paper", "paper"),
        ("overwrite", "False", False),
    ],
)
def test_values(name, typed, value):
    assert clean(name, typed) == value


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("sigma", float("nan"), "real number"),
        ("sigma", "nan", "finite"),
        ("sigma", True, "real number"),
        ("sigma", "1/2", "finite"),
        ("sigma", "__import__('os').getpid()", "finite"),
        ("sigma", [0.3, 0.6], "real number"),
        ("a", "-1", "from 0.0001"),
        ("t_end", "1e999", "real number"),
        ("t_end", "1,000", "ambiguous"),
        ("steps", 10.5, "whole"),
        ("sigmas", "[0,5]", "ambiguous"),
        ("sigmas", "1,5", "ambiguous"),
        ("sigmas", "[]", "from 1 to"),
    ],
)
def test_refused_values(name, typed, message):
    with pytest.raises(ValueError, match=f"^{name}.*{message}"):
        clean(name, typed)


@pytest.mark.parametrize(
    ("suffix", "data"),
    [
        *(("yaml", YAML.encode(code)) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        ("yaml", YAML.replace("\n", "\r\n").encode()),
        ("yaml", "sigma: '[0.3, 0.6]'\ngamma1: −0,75\ntol: '1e-8'".encode()),
        ("yaml", b"sigma:\n  - 0,3\n  - 0,6\ngamma1: -.75\ntol: 1.0e-8"),
        ("yaml", b"sigma: [0,3; 0,6]\ngamma1: -.75\ntol: 1.0e-8"),
        ("json", b'{\n\t"sigma":[0.3,0.6],"gamma1":-0.75,"tol":1e-8}'),
        ("csv", b"sigma,gamma1,tol\n0.3,-0.75,1e-8\n0.6,-0.75,1e-8"),
        ("csv", b'sigma,gamma1,tol\n"0,3","-0,75",1e-8\n"0,6","-0,75",1e-8'),
        ("CSV", SPREADSHEET.encode("utf-8-sig")),
        ("csv", "sep=\t\nsigma\tgamma1\ttol\n0.3\t-0.75\t1e-8\n0.6\t-0.75\t1e-8\n".encode("utf-16")),
    ],
)
def test_files_give_the_runs_of_a_clean_one(tmp_path, suffix, data):
    (path := tmp_path / f"my données.{suffix}").write_bytes(data)
    assert plan(path) == plan(CLEAN)


def test_one_column_with_decimal_commas(tmp_path):
    (path := tmp_path / "runs.csv").write_text("Sigma\nsigma\n0,3\n1,250\n")
    assert [run["sigma"] for run in plan(path)] == [0.3, 1.25]


@pytest.mark.parametrize(
    ("suffix", "text", "message"),
    [
        ("yaml", "sgima: 0.3", "Did you mean 'sigma'"),
        ("yaml", "sigma: 0.3\nsigma: 0.4", "'sigma' is repeated"),
        ("json", '{"sigma": 0.3, "sigma": 0.4}', "'sigma' is repeated"),
        ("json", '{"sigma": NaN}', "sigma must"),
        ("json", '{"format_version": 2, "parameters": {}}', "upgrade"),
        ("yaml", "sigma: [0,3, 0,6]", "ambiguous"),
        ("yaml", "sigma: [0.3, .nan]", "sigma must"),
        ("yaml", "sigma: []", "empty"),
        ("yaml", "sigma: [[0.3]]", "plain value"),
        ("yaml", "t_end: 1:30", "t_end must"),
        ("yaml", "sigma: !!python/object/apply:float ['1']", "plain value"),
        ("yaml", "alpha: [0.5, 1.5]", "alpha must"),
        ("yaml", "method: paper", "steps must"),
        ("yaml", "", "names with values"),
        ("yaml", "sigma: [0.3", "neither valid"),
        pytest.param("yaml", "#" * 1_000_001, "limit of 1,000,000 bytes", id="large file"),
        pytest.param(
            "yaml",
            "".join(f"{n}: {list(range(1, 100))}\n" for n in ("a", "t_end", "steps")),
            "limit is 20,000",
            id="large grid",
        ),
        ("csv", "sgima\n0.3", "Did you mean 'sigma'"),
        ("csv", "sigma;alhpa\n0.3;0.1", "Did you mean 'alpha'"),
        ("csv", "sigma,Sigma\n0.3,0.4", "repeated"),
        ("csv", "sigma,alpha\n0,3,0,1", "line 2: .*semicolons"),
        ("csv", "sigma,alpha\n0.3,0.1\n0.4,", "line 3: alpha"),
        ("csv", "sigma;t_end\n0,3;1.000", "1.000 is ambiguous"),
        ("csv", "sigma,alpha\n# a comment\n#DIV/0!,0.1\n0.3,0.1", "line 3: sigma"),
        ("csv", "sigma,alpha\n", "a row for each run"),
    ],
)
def test_refused_files(tmp_path, suffix, text, message):
    (path := tmp_path / f"bad.{suffix}").write_text(text)
    with pytest.raises(ValueError, match=f"(?s)bad.{suffix}: .*{message}"):
        plan(path)


def test_steps_go_to_the_uniform_methods_only():
    assert [run["steps"] for run in plan({"method": ["adaptive", "paper"], "steps": 50})] == [None, 50]


def test_a_list_of_steps_makes_each_adaptive_run_once():
    runs = plan({"steps": [50, 100], "method": ["Adaptive", "product"], "sigma": [0.3, 0.6]})
    assert [(run["method"], run["steps"], run["sigma"]) for run in runs] == [
        (method, steps, sigma)
        for method, steps in [("adaptive", None), ("product", 50), ("product", 100)]
        for sigma in (0.3, 0.6)
    ]
    with pytest.raises(ValueError, match="has 20,001 runs"):
        plan({"method": ["adaptive", "product"], "steps": range(1, 20_001)})


TWO = [{"sigma": 0.3, "beta": None}, {"sigma": 0.6, "beta": 0.5}]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("pandas.csv", ",sigma,beta\n0,0.3,\n1,0.6,0.5\n"),
        ("twice.csv", ",Unnamed: 0,sigma,beta\n0,0,0.3,NaN\n1,1,0.6,0.5\n"),
        ("write.csv", '"","sigma","beta"\n"1",0.3,NA\n"2",0.6,0.5\n'),
        ("write2.csv", '"";"sigma";"beta"\n"weak";0,3;NA\n"strong";0,6;0,5\n'),
        ("table.txt", '"sigma" "beta"\n"1" 0.3 NA\n"2" 0.6 0.5\n'),
        ("table.csv", '"sigma","beta"\n"7",0.3,NA\n"9",0.6,0.5\n'),
        ("bare.tsv", "sigma\tbeta\n1\t0.3\tNA\n2\t0.6\t0.5\n"),
        ("stata.csv", "sigma,beta\n.3,.\n.6,.5\n"),
        ("remarks.csv", 'Label,sigma,beta,notes\na,0.3,,"weak, 1,5"\nsigma,0.6,0.5,\n'),
        ("quote.csv", 'sigma,beta\n# one, "open quote\n0.3,\n0.6,0.5\n'),
        ("records.json", '[{"sigma":0.3,"beta":null},{"sigma":[0.6],"beta":0.5,"comment":"x"}]'),
    ],
)
def test_tables_of_other_programs(tmp_path, name, text):
    (path := tmp_path / name).write_text(text)
    assert plan(path) == plan(TWO)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sigma,colour\n0.3,red", "unknown parameter 'colour'"),
        (",alpha\n0.3,0.1\n0.6,0.1", "no name above it"),
        ("sigma,notes\n0,5", "0,5 is ambiguous"),
        ("sigma,alpha\n1,0,5", "no name above it"),
        ('"t_end","sigma"\n"1","0.5","7"', "no name above it"),
        ('sigma,notes\n0.3,"open\n0.6,fine', "quotation mark"),
        ("label,sigma\n# 1,0.3\nother,0.6", "line 2 may be a run"),
        ("t_end: 50\nsigma\n0.3", "line 1 may be a title or set t_end"),
        ("Runs with a = 2\nsigma\n0.3", "line 1 may be a title or set a"),
        ("My runs\nmethod,paper\nsigma,steps\n0.3,10", "line 2 may be a title or set method"),
        ("0.9,0.2\nsigma,alpha\n0.3,0.1", "line 1 may be a run"),
        ("0,9;paper;first\nsigma;method;notes\n0,3;adaptive;", "line 1 may be a run"),
        ("sigma,t_end,notes\n0.3,10,000", "line 2: 10,000 is ambiguous"),
        ("sigma,t_end,notes\n0.3,2,500", "line 2: 2,500 is ambiguous"),
        ("sigma,t_end,alpha\n0.3,10,000", "line 2: 10,000 is ambiguous"),
        ('sigma,notes\n0.1,weak\n0.3,"\n0.6,"\n', "line 4 may be a run"),
        ('notes;sigma\nweak;0,1\n";0,3\n";0,6\n', "line 4 may be a run"),
        pytest.param("sigma," + ",a" * 16_000 + "\n1" * 16_000, "too many rows or columns", id="wide"),
        pytest.param("sigma\n" + "0.3\n" * 240_000, "too many rows", id="long"),
    ],
)
def test_tables_that_could_be_misread(tmp_path, text, message):
    (path := tmp_path / "runs.csv").write_bytes(text.encode())
    with pytest.raises(ValueError, match=message):
        plan(path)


@pytest.mark.parametrize(
    ("comment", "encoding"),
    [("非線形の強さ", code) for code in ("shift_jis", "iso2022_jp", "utf-16-le", "gbk")]
    + [("сила нелинейности", "cp1251"), ("\u2028tol: 1", "utf-8"), ("\x85tol: 1", "utf-8")],
)
def test_a_comment_never_matters(tmp_path, comment, encoding):
    (path := tmp_path / "grid.yaml").write_bytes(YAML.replace("Größe", comment).encode(encoding))
    assert plan(path) == plan(CLEAN)


@pytest.mark.parametrize(
    "axis",
    [
        np.array([0.3, 0.6]),
        pandas.Series([0.3, 0.6], index=[5, 2]),
        pandas.Index([0.3, 0.6]),
        pandas.array([0.3, 0.6], dtype="Float64"),
        [np.array(0.3), Decimal("0.6")],
        array.array("d", [0.3, 0.6]),
        "[0.3 0.6]",
        "array([0.3, 0.6])",
        "c(0.3, 0.6)",
        {"from": 0.3, "to": "0,6", "count": 2},
    ],
    ids=lambda axis: type(axis).__name__,
)
def test_any_array_is_an_axis(axis):
    assert [run["sigma"] for run in plan({"sigma": axis})] == [0.3, 0.6]
    assert isinstance(axis, dict) or clean("sigmas", axis) == [0.3, 0.6]


@pytest.mark.parametrize("convert", [lambda frame: frame, pandas.DataFrame.convert_dtypes])
def test_parameters_come_back_through_pandas(convert):
    runs = plan({"method": ["adaptive", "paper"], "steps": 50})
    frame = convert(pandas.DataFrame(runs))
    assert (
        plan(frame)
        == plan(frame.to_dict("records"))
        == plan([dict(row) for _, row in frame.iterrows()])
        == runs
    )
    assert plan(frame.set_index("method")) == runs
    with pytest.raises(ValueError, match="^sigma must"):
        plan(frame.assign(sigma=np.nan))


def test_a_range_gives_the_values_that_one_would_type(tmp_path):
    (path := tmp_path / "grid.yaml").write_text("sigma: {from: 0.1, to: 0.9, count: 9}")
    assert plan(path) == plan({"sigma": [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sigma: {from: 0.1, to: 0.9, step: 0.1}", "a range of numbers such as"),
        ("sigma: {from: 0,1, to: 0,9, count: 9}", "a range of numbers such as"),
        ("sigma: {from: 0.1, to: 0.9, count: 1}", "count of sigma"),
        ("sigma: {from: 0.1, to: 0.9, count: 1e9}", "count of sigma"),
        ("t_end: '[1 500]'", "ambiguous"),
        pytest.param("sigma: [" + "0.3, " * 190_000 + "]", "limit is 20,000", id="long"),
        pytest.param("sigma: " + "[" * 5000, "nest", id="deep"),
        pytest.param(
            "a: &x [" + "1, " * 9000 + "]\n" + "".join(f"n{n}: *x\n" for n in range(5000)),
            "aliases",
            id="aliases",
        ),
        ("sigma: &x [*x]", "nest"),
    ],
)
def test_refused_axes(tmp_path, text, message):
    (path := tmp_path / "grid.yaml").write_text(text)
    with pytest.raises(ValueError, match=message):
        plan(path)


@pytest.mark.parametrize("name", ["sigma", "steps", "method", "dimension", "overwrite", "output_dir"])
@pytest.mark.parametrize("value", [np.linspace(0, 1, 401), np.ones((30, 30)), dict.fromkeys(range(401))])
def test_a_refusal_quotes_little_of_a_large_value(name, value):
    with pytest.raises(ValueError, match=f"^{name} must") as refusal:
        clean(name, value)
    assert len(str(refusal.value)) < 250


@pytest.mark.parametrize(
    "spec",
    [{"x" * 5000: 1}, {"sigma": dict.fromkeys(range(401))}, {"sigma": 10**400}, {"method": "x" * 5000}],
)
def test_nor_does_it_quote_much_of_a_large_sweep(spec):
    with pytest.raises(ValueError, match="unknown|must") as refusal:
        plan(spec)
    assert len(str(refusal.value)) < 250


def saved(folder, text, name="runs"):
    (path := folder / name).write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("sigma: 0.3\nt_end: 10,20", "[10, 20]"),
        ("t_end: '10,25'\nsigma: [0.3, 0.6]", "[10, 25]"),
        ('{"sigma": 0.3, "t_end": "10,20"}', "[10, 20]"),
        ("sigma: 0,1\nalpha: {from: 0.1, to: 0.3, count: 3}", "[0, 1]"),
        ("sigma: 0.3,0.6\ngamma1: −1,2", "[-1, 2]"),
        ("a: 2,3,4\nt_end: 10,20", "[10, 20]"),
        ("sigma: 0.3\nt_end: 10,1e3", "[10, 1e3]"),
        ("t_end: 100,200", "[100, 200]"),
        ("t_end: 10,25", "10.25 for one number, or [10, 25]"),
        ("a: 3,4\nt_end: 10,25", "3.4 for one number, or [3, 4]"),
        ("sigma;t_end\n0;1.500", "1500 or 1.5000"),
        ("sigma: 0,3\na: [1,5]", "[1.5] or [1, 5]"),
        ("sigma: 0.3\nt_end:\n  - 10,20\n  - 30", "[10, 20]"),
        ("- sigma: 0.3\n  t_end: 10,20", "[10, 20]"),
        ('sigma,t_end\n0.3,"10,20"', "[10, 20]"),
        ("sigma: 0,25\nt_end: 1.500", "1500"),
        ("a;t_end\n2;1.500\n3;20", "1500"),
        ("t_end: 1,234.5", "thousands"),
        ("t_end: 1.234,5", "thousands"),
        ("omega: 1,000,000", "thousands"),
        ("t_end: 1,500", "write 1500 or 1.5000 for one number"),
        ("a: [1,05]", "point"),
    ],
)
def test_a_comma_with_two_readings_is_refused(tmp_path, text, advice):
    with pytest.raises(ValueError, match="is ambiguous") as refusal:
        plan(saved(tmp_path, text))
    assert advice in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "spec"),
    [
        ("sigma: 0,3\nt_end: 10,20", {"sigma": 0.3, "t_end": 10.2}),
        ("gamma1: -0,5\nt_end: 10,5 # not 0.3", {"gamma1": -0.5, "t_end": 10.5}),
        ("sigma: 0,3\na: [1, 5]", {"sigma": 0.3, "a": [1, 5]}),
        ("sigma: 0.3\ngamma1: -0,5\na: 2,05", {"sigma": 0.3, "gamma1": -0.5, "a": 2.05}),
        ("sigma:\n  from: 0,3\n  to: 0.6\n  count: 2", {"sigma": [0.3, 0.6]}),
        ('{"a": 2.125, "sigma": "0,25"}', {"a": 2.125, "sigma": 0.25}),
        ("sigma;t_end\n0.3;10,5", {"sigma": 0.3, "t_end": 10.5}),
        ("sigma: 0.3\nalpha: 0,2", {"sigma": 0.3, "alpha": 0.2}),
        ("sigma;t_end\n0.5;1.500", {"sigma": 0.5, "t_end": 1.5}),
        ("sigma;t_end\n1.125;2", {"sigma": 1.125, "t_end": 2}),
        ("sigma: 0.3\nt_end: [10,20]", {"sigma": 0.3, "t_end": [10, 20]}),
        ("t_end: 100,200,300", {"t_end": [100, 200, 300]}),
        ("sigma: [0.3 0.6]", {"sigma": [0.3, 0.6]}),
        ("gamma1: &both [-1, -2]\ngamma2: *both", {"gamma1": [-1, -2], "gamma2": [-1, -2]}),
        ('Sigma study, 2026\nsigma,notes\n0.3,"two\nlines"\n0.6,5', {"sigma": [0.3, 0.6]}),
        pytest.param("sigma" + "," * 16_000 + "\n0.3" * 2000, {"sigma": [0.3] * 2000}, id="empty columns"),
    ],
)
def test_what_has_one_reading_gets_it_without_a_word(tmp_path, capsys, text, spec):
    assert plan(saved(tmp_path, text)) == plan(spec)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("suffix", ["", ".txt", ".dat", ".csv", ".yaml", ".json", ".ipynb"])
@pytest.mark.parametrize(
    "text",
    [
        "# made at 14:05\nsigma a\n0.3 2\n0.6 2\n",
        "Made: today\nsigma,a,notes\n0.3,2,weak: beats\n0.6,2,14:05\n",
        "Title: two runs\n  sigma  a\n  0.3    2\n  0.6    2\n",
        "[draft] runs\nsigma;a\n0,3;2\n0,6;2\n",
        "# sigma, a\nsigma: [0.3, 0.6]\na : 2\n",
        '{"sigma": [0.3, 0.6], "a": 2}',
        "- sigma: 0.3\n  a: 2\n  notes: weak, sigma\n- {sigma: 0.6, a: 2}\n",
    ],
)
def test_the_content_of_a_file_tells_its_form(tmp_path, suffix, text):
    assert plan(saved(tmp_path, text, f"runs{suffix}")) == plan({"sigma": [0.3, 0.6], "a": 2})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# at 14:05\nsgima\n0.3", "Did you mean 'sigma'"),
        ("sigma: 0.3\nalpha 0.1\na: 2", "neither valid"),
        ('// mine\n{\n"sigma": 0.3,\n"a": 2\n}', "neither valid"),
        ("- sigma: 0.3\n- 0.6", "names with values"),
        ("- sigma: [0.3, 0.6]", "sigma must"),
        ("- sigma: 0.3\n  sigma: 0.6", "repeated"),
        ("- {sigma: 0,3}", "unknown parameter '3'"),
        ("notes\n1", "no column of a parameter"),
        pytest.param("- a: 1\n" * 30_000, "limit is 20,000", id="long"),
    ],
)
def test_a_faulty_file_is_refused_in_the_terms_of_its_form(tmp_path, text, message):
    with pytest.raises(ValueError, match=message):
        plan(saved(tmp_path, text))


@pytest.mark.slow
def test_a_list_of_runs_is_limited_by_its_runs_and_not_its_values(tmp_path):
    row = "- {a: 2, sigma: 1, alpha: 0, t_end: 5, gamma1: -1, gamma2: -1}\n"
    assert len(plan(saved(tmp_path, row * 1500))) == 1500
