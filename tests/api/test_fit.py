import io
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.integrate import lebedev_rule
from scipy.optimize import minimize
from scipy.special import sph_harm_y

from capcover import InputError
from capcover.api.fit import fit
from capcover.cli import main

L = 5
ELL = np.repeat(np.arange(L + 1), 2 * np.arange(L + 1) + 1)


def lebedev(order):
    x, w = lebedev_rule(order)
    return np.column_stack([x.T, w])


RULE = lebedev(11)
X, W = RULE[:, :3], RULE[:, 3]
DATA = np.exp(X @ [1, 2, -0.5]) + np.random.default_rng(0).uniform(-0.3, 0.3, len(X))


def harmonics(x, degree=L):
    """The paper's basis, in its order, from SciPy."""
    theta, phi = np.arctan2(np.hypot(x[:, 0], x[:, 1]), x[:, 2]), np.arctan2(x[:, 1], x[:, 0])
    columns = []
    for ell in range(degree + 1):
        for k in range(1, 2 * ell + 2):
            m = abs(k - ell - 1)
            y = (-1) ** m * sph_harm_y(ell, m, theta, phi) * (np.sqrt(2) if m else 1)
            columns.append(y.imag if k > ell + 1 else y.real)
    return np.column_stack(columns)


def solve_l1(lam, beta):
    """With α = plus − minus it is a smooth problem with bounds. Yᵀ·W·Y = I is not used."""
    y = harmonics(X)

    def objective(parts):
        plus, minus = parts.reshape(2, -1)
        misfit = y @ (plus - minus) - DATA
        slope = y.T @ (W * misfit)
        value = W @ misfit**2 / 2 + lam * beta @ (plus + minus)
        return value, np.concatenate([lam * beta + slope, lam * beta - slope])

    start, options = np.zeros(2 * len(beta)), {"ftol": 0, "gtol": 1e-12}
    bounds = [(0, None)] * len(start)
    found = minimize(objective, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return np.subtract(*found.x.reshape(2, -1))


def solve_l2(lam, beta):
    matrix = np.vstack([np.sqrt(W / 2)[:, None] * harmonics(X), np.sqrt(lam) * np.diag(beta)])
    return np.linalg.lstsq(matrix, np.concatenate([np.sqrt(W / 2) * DATA, 0 * beta]))[0]


@pytest.mark.parametrize("lam", [0, 1e-3, 0.05, 10])
@pytest.mark.parametrize(("model", "solve"), [("l1", solve_l1), ("l2", solve_l2)])
@pytest.mark.parametrize("kind", ["default", "by degree", "by coefficient"])
def test_the_closed_forms_agree_with_general_solvers(model, solve, lam, kind):
    own = np.random.default_rng(1).uniform(0, 9, len(ELL))
    given, beta = {
        "default": (None, ELL * (ELL + 1.0)),
        "by degree": (own[: L + 1], own[ELL]),
        "by coefficient": (own, own),
    }[kind]
    found = fit(RULE, DATA, L, lam, model=model, beta=given)
    assert found.coefficients == pytest.approx(solve(lam, beta), abs=1e-6)


@pytest.mark.parametrize("degree", [0, 1, L])
def test_a_polynomial_comes_back_in_the_papers_order(degree):
    rng = np.random.default_rng(2)
    alpha = rng.standard_normal((degree + 1) ** 2)
    found = fit(RULE, harmonics(X, degree) @ alpha, degree)
    assert found.coefficients == pytest.approx(alpha, abs=1e-13)
    points = np.vstack([rng.standard_normal((50, 3)), [0, 0, 1], [0, 0, -3]])
    expected = harmonics(points, degree) @ alpha
    assert found(points) == pytest.approx(expected, abs=1e-12)
    assert found(points.reshape(4, 13, 3)) == pytest.approx(expected.reshape(4, 13), abs=1e-12)
    assert found(points[0]) == pytest.approx(expected[0], abs=1e-12)
    assert found(points[:0]).shape == (0,)


@pytest.mark.parametrize("model", ["l1", "l2"])
def test_the_weighted_residual_grows_with_lambda(model):
    first = fit(RULE, DATA, L, model=model)
    fits = [first.with_lambda(lam) for lam in np.geomspace(1e-6, 1, 13)]
    residuals = [each.residual for each in fits]
    assert residuals == pytest.approx([np.sqrt(W @ (each(X) - DATA) ** 2) for each in fits])
    assert np.all(np.diff(residuals) > 0)


def test_a_huge_lambda_leaves_the_mean():
    for model in ("l1", "l2"):
        assert fit(RULE, DATA, L, 1e308, model=model)(X) == pytest.approx(W @ DATA / W.sum())


def test_many_points_need_little_memory():
    rule, rng = lebedev(41), np.random.default_rng(3)
    found = fit(rule, rule[:, 0] * rule[:, 2] ** 19, 20)
    points = rng.standard_normal((100_000, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    tracemalloc.start()
    values = found(points)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert np.abs(values - points[:, 0] * points[:, 2] ** 19).max() < 1e-12
    assert peak < 40e6  # the whole matrix would take 353 MB


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"degree": 6}, "exact to degree 12.* at degree 12; it allows a fit of degree 5"),
        ({"degree": 100}, "exact to degree 200"),
        ({"rule": X}, "off by .* at degree 4"),
        ({"rule": RULE.round(6)}, "digits are too few"),
        ({"rule": RULE * [1, 1, 1, 1.01]}, "must sum to"),
        ({"rule": lebedev(13), "values": np.ones(74)}, "negative weight"),
        ({"degree": -1}, "whole number"),
        ({"degree": 1.5}, "whole number"),
        ({"values": DATA[1:]}, "49 values"),
        ({"values": np.column_stack([DATA, DATA])}, "one column"),
        ({"values": np.where(DATA > 1, np.nan, DATA)}, "(?i)nan|finite"),
        ({"lam": -1}, "λ"),
        ({"lam": np.nan}, "λ"),
        ({"model": "l0"}, "model"),
        ({"beta": np.ones(7)}, "β needs"),
        ({"beta": -np.ones(6)}, "negative"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        fit(**{"rule": RULE, "values": DATA, "degree": L} | options)


@pytest.mark.parametrize("points", [[[0, 0, 0]], [[1, np.nan, 0]], [[1, 2]], [[1j, 0, 0]], [["a"]]])
def test_bad_points_to_evaluate_at(points):
    with pytest.raises(InputError):
        fit(RULE, DATA, L)(points)


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, table in {"rule": RULE, "values": DATA, "at": X[::-1], "beta": np.ones(6)}.items():
        np.savetxt(f"{name}.txt", table)
    start = ["fit", "rule.txt", "values.txt", "--degree", str(L)]
    return lambda *options: CliRunner().invoke(main, [*start, *options])


def test_the_command_sweeps_and_says_that_nothing_is_proved(command):
    result = command("--lambda", "0,1e-3:1e-1:3")
    assert result.exit_code == 0 and "plain floating point" in result.stdout
    ell, k, *columns = np.loadtxt(io.StringIO(result.stdout)).T
    assert np.array_equal(ell, ELL) and np.array_equal(ell**2 + k, np.arange(1, 37))
    for column, lam in zip(columns, (0, 1e-3, 1e-2, 1e-1), strict=True):
        assert column == pytest.approx(fit(RULE, DATA, L, lam).coefficients, abs=1e-13)


def test_the_command_evaluates(command):
    options = ["--model", "l2", "--lambda", "0.5", "--beta", "beta.txt", "--at", "at.txt"]
    result = command(*options, "-o", "out.txt")
    assert result.exit_code == 0 and "plain floating point" in result.stdout
    table = np.loadtxt("out.txt")
    assert table[:, :3] == pytest.approx(X[::-1])
    assert table[:, 3] == pytest.approx(fit(RULE, DATA, L)(X[::-1]) / 2)


@pytest.mark.parametrize("sweep", ["", "x", "-1", "nan", "0:1:5", "1:2", "1:2:2.5", "1:2:1e9"])
def test_bad_sweeps(command, sweep):
    result = command("--lambda", sweep)
    assert result.exit_code == 2 and "--lambda" in result.stderr


@pytest.mark.parametrize("name", ["rule.txt", "values.txt", "at.txt", "beta.txt"])
def test_no_input_is_overwritten(command, name):
    result = command("--at", "at.txt", "--beta", "beta.txt", "-o", name)
    assert result.exit_code == 2 and "never overwritten" in result.stderr


FAULTS = Path(__file__).parents[1] / "faults"


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("misleading/values.csv", "column 1; skipped line 1 ('value')"),
        ("unread/values-with-index.csv", "column 2, beside an index"),
        ("unread/values-beside-points.csv", "column 4, beside the rule's points"),
    ],
)
def test_values_as_people_save_them(run, name, said):
    result = run("fit", FAULTS / "misleading/rule.csv", FAULTS / name, "--degree", 0)
    assert said in result.stdout
    assert float(result.stdout.split()[-1]) == pytest.approx(0.621, abs=5e-4)


def test_an_index_alone_is_no_values(tmp_path):
    (path := tmp_path / "f.csv").write_text(",f\n" + "".join(f"{k},\n" for k in range(50)))
    with pytest.raises(InputError, match="counts the rows"):
        fit(RULE, path, L)


def test_a_number_in_brackets_is_not_read_as_positive():
    with pytest.raises(InputError, match=r"line \d+: '\(0\.\d+\)' .* minus sign"):
        fit(FAULTS / "misleading/rule.csv", FAULTS / "misleading/values-in-brackets.csv", 0)


def test_the_values_are_found_beside_the_rule(tmp_path):
    expected = fit(RULE, DATA, L).coefficients
    geographic = np.degrees([np.arcsin(X[:, 2]), np.arctan2(X[:, 1], X[:, 0])])
    np.savez(path := tmp_path / "all.npz", f=DATA, x=X, w=W, t=11)
    for values in (path, f"{path}:f", np.vstack([DATA, *geographic]), np.c_[RULE, DATA]):
        assert np.array_equal(fit(RULE, values, L).coefficients, expected)
    assert fit(RULE, np.c_[X, X[:, 2]], L)(X) == pytest.approx(X[:, 2])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (np.c_[X, DATA][[*range(20), 21, 20, *range(22, 50)]], "differs from these in row 21"),
        (np.c_[np.arange(50)[::-1], DATA], "column 1 differs"),
        (RULE, "these are the rule's points"),
        (X, "these are the rule's points"),
    ],
)
def test_values_in_another_order_or_none_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        fit(RULE, values, L)


def test_the_suffix_of_the_output_is_honoured_or_refused(command):
    assert command("-o", "out.npy").exit_code == command("-o", "out.csv").exit_code == 0
    assert np.array_equal(np.load("out.npy"), np.loadtxt("out.csv", delimiter=",", skiprows=1))
    assert np.load("out.npy")[:, 2] == pytest.approx(fit(RULE, DATA, L).coefficients, abs=1e-13)
    assert command("-o", "out.xlsx").exit_code == 2 and not Path("out.xlsx").exists()
