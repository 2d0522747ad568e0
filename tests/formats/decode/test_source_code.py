"""C, C++ and Fortran. The readers share initialisers.py, so their tests share these helpers."""

from fractions import Fraction
from pathlib import Path

import pytest

import capcover
from capcover import InputError
from capcover.formats.read.sets import expand_sets
from capcover.formats.sources import Source

UNREAD = Path(__file__).parents[2] / "faults" / "unread"
ROWS = [
    ("0.6", "0.8", "0.0"),
    ("-0.6", "-0.8", "0.0"),
    ("-0.8", "0.6", "0.0"),
    ("0.8", "-0.6", "0.0"),
    ("0.0", "0.0", "1.0"),
    ("0.0", "0.0", "-1.0"),
]
WEIGHTS = ["0.125", "0.125", "0.25", "0.25", "0.125", "0.125"]


def rows(form, separator=",\n"):
    """Each row in this form, in which X, Y, Z and W stand for its numbers, and K for its place."""
    return separator.join(
        form.translate(str.maketrans(dict(zip("XYZWK", [*row, w, str(k)], strict=True))))
        for k, (row, w) in enumerate(zip(ROWS, WEIGHTS, strict=True), 1)
    )


def read(text, **options):
    return capcover.read_points(Source.of_bytes(text.encode(), "code"), **options)


def assert_is_the_rule(points, weighted):
    found = [[Fraction(int(x.p), int(x.q)) for x in row] for row in points.weighted_rows()]
    expected = [[*row, w] if weighted else row for row, w in zip(ROWS, WEIGHTS, strict=True)]
    assert found == [list(map(Fraction, row)) for row in expected]


BRACES, FLAT, W = rows("{X, Y, Z}"), rows("X, Y, Z"), rows("W", ", ")
FREE = rows("X_dp, Y_dp, Z_dp", ", & ! a point\n")
FIXED = rows("     & XD0, YD+00, Z")
XS, YS, ZS = (rows(axis, ", ") for axis in "XYZ")

POINTS = [
    f"static const double p[6][3] = {{\n{BRACES},\n}};",
    f"#define N 6 // points\nconst float p[N][3] = {{ {rows('{Xf, YF, ZL}')} }};",
    f"double p[][3] =\n{{ {rows('X, /* y, */ Y, Z', ', ')} }};",
    f"double p[3 * 6] = {{ {rows('X, Y, Z', ', ')} }};",
    f"double p[3][6] = {{ {{{XS}}}, {{{YS}}}, {{{ZS}}} }};",
    f"const double x[] = {{{XS}}}, y[] = {{{YS}}}, z[] = {{{ZS}}};",
    f"std::vector<Vec3> p{{ {rows('Vec3(X, Y, Z)')} }};",
    f"std::vector<Node> p({{ {rows('Node(X, Y, Z)')} }});",
    f"static std::array<pt<T>, 6> p = {{ {rows('pt<T>{T(X), (T) Y, static_cast<T>(Z)}')} }};",
    f"static constexpr std::array<cartesian_pt_t<T>,6> points = {{\n{FLAT}\n}};",
    f"inline constexpr auto p = std::to_array<V>({{ {rows('{X, Y, Z}')} }});",
    f"const auto p = std::array<std::array<T,3>,6>{{ {rows('std::array<T, 3>{X, Y, Z}')} }};",
    f"template <typename T> const T rule<T>::p[6][3] = {{ {BRACES} }};",
    f"const int edges[3][2] = {{{{0,1}},{{1,2}},{{2,0}}}};\nconst double p[6][3] = {{{BRACES}}};",
    f'void f(int n) {{ puts("}}");\n  double p[6][3] = {{{BRACES}}}; if (n) {{ g(p); }} }}',
    f"std::vector<V> f(int a, int b = 1) {{ if (a && b == 2) {{ return {{{BRACES}}}; }} }}",
    f"const float p[6][3] PROGMEM = {{{BRACES}}};",
    f"const std::array<pt<lib_real>, 6> p = {{{rows('LIB_REAL(X), LIB_REAL(Y), (lib_real) Z')}}};",
    f"const real3 p[6] = {{{rows('{-real_t(-X), +(Y), Z}').replace('--', '')}}};",
    f"real(dp), parameter :: p(3, 6) = reshape([ &\n{FREE}], [3, 6])",
    f"REAL (KIND=8), DIMENSION(3,N) :: P = RESHAPE( (/ &\n{FREE} /), &\n & (/ 3, N /) )",
    f"real :: p(6, 3) = reshape([real :: {FREE}], shape(p), order=[2, 1])",
    f"real :: p(6, 3) = transpose(reshape(source=[{FREE}], shape=[3, 6]))",
    f"real :: p(6, 3) = reshape([{XS}, &\n{YS}, &\n{ZS}], [6, 3])",
    f"real :: a(6) = [{XS}]; real :: b(12) = [{YS}, {ZS}]\nreal :: p(6,3) = reshape([a,b], [6,3])",
    f"subroutine f(p)\nreal p(3, *)\n{rows('p(:, K) = (/ X, Y, Z /)', chr(10))}\nend",
    f"      REAL*8 P(3,6)\nC     The points\n      DATA P /\n{FIXED} /\n      END",
    f"      DIMENSION P(6,0:2)\n      DATA ((P(I,J), J=0,2), I=1,6) /\n{FIXED} /",
    f"      REAL P(3,6)\n      DATA P /\n{rows('     1 X00 000 D0, Y, Z')} /",
    f"\tREAL P(3,6)\n\tDATA P /\n{rows(chr(9) + '1 X, Y, Z')} /",
    "".join(
        f"{line:72}RULE{k:04}\n"
        for k, line in enumerate(f"      REAL P(3,6)\n      DATA P /\n{FIXED} /".split("\n"))
    ),
]
RULES = [
    f"double xyzw[24] = {{\n{rows('X, Y, Z, W')}\n}};",
    f"const double xyz[18] = {{{rows('X, Y, Z', ', ')}}};\nconst double v[6] = {{{W}}};",
    f"const double p[6][3] = {{{BRACES}}};\nconst double v[] = {{{W[:18]}\n{W[18:]}}};",
    f"static const struct node rule[] = {{ {rows('{{X, Y, Z}, W}')} }};",
    f"static const Rule r = {{ 3, 6, {{ {BRACES} }}, {{ {W} }} }};",
    f"// x y z\nconst double p[6][3] = {{{BRACES}}};\nconst double w[6] = {{{W}}};",
    f"enum {{ n = 6 }};\n// w_1 z y x\nstatic const double r[n][4] = {{{rows('{W, Z, Y, X}')}}};",
    f"real x(6), y(6), z(6), w(6)\ndata x /{XS}/, y /{YS}/\n"
    "data z, w /4*0.0, 1.0, -1.0, 2*0.125, 2*.25, 2*125d-3/",
    "module rule\ninteger, parameter, public :: rule_n = 6\n! x y z w_1\n"
    "real(wp), protected, public :: rule_xyzw(4, rule_n)\n"
    f"{rows('data rule_xyzw(:, K:K) / &' + chr(10) + 'X_wp, Y_wp, Z_wp, W_wp /', chr(10))}\n"
    "end module rule",
]


@pytest.mark.parametrize("text", POINTS, ids=range(len(POINTS)))
def test_points_are_read_exactly(text):
    assert_is_the_rule(read(text), weighted=False)


@pytest.mark.parametrize("text", RULES, ids=range(len(RULES)))
def test_weights_are_read_with_their_points(text):
    assert_is_the_rule(read(text), weighted=True)


def test_a_header_is_proved(run):
    result = run("prove", UNREAD / "rule.hpp")
    assert result.exit_code == 0 and "t = 9, N = 38" in result.stdout


def test_each_scope_is_a_set_with_its_own_weights(tmp_path):
    def struct(name, weights):
        return (
            f"template <typename T = double>\nstruct {name} {{\n"
            f"static constexpr T points[6][3] = {{{BRACES}}};\n"
            f"static constexpr std::array<T, 6> weights{{{weights}}};\n}};\n"
        )

    other = "0.25, 0.25, 0.125, 0.125, 0.125, 0.125"
    (path := tmp_path / "a.hpp").write_text(
        f"namespace grids {{\n{struct('first', other)}{struct('rule<6>', W)}}}\n"
    )
    first, second = expand_sets([path])
    assert (first.variable, second.variable) == ("grids.first", "grids.rule_6")
    assert capcover.read_points(first).weights[0] * 4 == 1
    assert_is_the_rule(capcover.read_points(second), weighted=True)


def test_each_case_of_a_procedure_is_a_set():
    case = f"case (1)\np(1:3, 1:n) = reshape([{FREE}], [3, n])\n"
    text = f"subroutine f(n, p)\nreal :: p(3, n)\n{case}{case}end subroutine"
    assert_is_the_rule(read(text, variable="f.p#2"), weighted=False)


def test_the_degree_in_a_name_is_no_unit():
    text = "const double degree_1_theta[] = {1, 2, 3}, degree_1_phi[] = {0, 2, 5};"
    assert "in radians" in read(text).origin.reading


@pytest.mark.parametrize(
    "entry",
    [
        "4/5",
        "sqrt(0.64)",
        "0.4 + 0.4",
        "(int)0.8",
        "real_sqrt(0.64)",
        "a",
        "pow(0.8, 1)",
        "0.8 0",
        "-T{0.8}",
        "010",
    ],
)
def test_an_expression_in_c_is_refused(entry):
    with pytest.raises(InputError, match=r"line 2: .* expressions are not evaluated"):
        read(f"double p[6][3] = {{\n{BRACES.replace('0.8', entry, 1)}}};")


@pytest.mark.parametrize("entry", ["4/5", "sqrt(0.64)", "2*0.4", "a", "0.8 0", "(0.8, i=1,1)"])
def test_an_expression_in_fortran_is_refused(entry):
    with pytest.raises(InputError, match=r"line 2: .* expressions are not evaluated"):
        read(f"real :: p(3,6) = reshape([ &\n{FREE.replace('0.8_dp', entry, 1)}], [3,6])")


DAMAGED = [
    (f"double p[7][3] = {{{BRACES}}};", r"line 1: the declared size is \[7\]\[3\], but it has 6×3"),
    (f"double p[6][4] = {{{BRACES}}};", "declared size"),
    (f"#define N 7\ndouble p[3*N] = {{{FLAT}}};", r"line 2: the declared size is \[21\]"),
    (f"enum {{ N = 7 }};\ndouble p[N][3] = {{{FLAT}}};", "declared size"),
    (f"constexpr int N = 7;\nstd::array<V, N> p = {{{BRACES}}};", "declared size"),
    (f"std::array<pt<T>, 9> p = {{{FLAT}}};", "declared size"),
    (f"double p[][3] = {{{BRACES},\n{{1, 0}}}};", "line 7: row 7 has 2 numbers"),
    (f"double p[][3] = {{{BRACES},\n#if A\n{{1, 0, 0}}\n#endif\n}};", "line 7: '#if A"),
    (f"double p[][3] = {{{BRACES},\nV(1, 1, 0).unit()}};", "line 7: .* not evaluated"),
    (f"const auto p = rotated({{{BRACES}}});", "part of an expression"),
    (f"double p[][3] = {{{BRACES}}};\ndouble w[] = {{{rows('1.0/6')}}};", "'1.0/6' is not a"),
    (f"double p[][3] = {{{BRACES},\n", "line 1: a bracket is never closed"),
    (f"struct r {{\ndouble p[6][3] = {{{BRACES}}};\n", "line 1: a bracket is never closed"),
    ("double p[] = " + "{" * 99, "nested more than"),
    (f"real :: p(3,7) = reshape([{FREE}], [3,7])", "18 numbers are reshaped to 3×7"),
    (f"real :: p(3,7) = reshape([{FREE}], [3,6])", "its size is 3×7, but it is given 3×6"),
    (f"real :: p(3,7) = reshape([{FREE}], [3,7], pad=[0.0])", "not understood"),
    (f"real :: p(3,6) = -reshape([{FREE}], [3,6])", "part of an expression"),
    (f"real p(3,7)\ndata p /{FREE}/", "line 2: there is room for 21, but the list has 18"),
    (f"real p(3,7)\ndata p(:,1:6) /{FREE}/", "its size is 3×7, but it is given 18"),
    (f"real p(3,6)\ndata p(:,2:7) /{FREE}/", "outside the declared size"),
    (
        f"real p(3,6)\ndata p /{FREE}/\ndata p(1,1) /0.0/",
        r"line 8: the entry \(1, 1\) is given twice",
    ),
    (f"real p(3,6)\ndata p / &\n#ifdef A\n{FREE}/", "line 3: '#ifdef"),
    (f"module m\nreal p(3,6)\ndata p /{FREE}/\n", "m has no end"),
    (f"double p[][3] = {{{BRACES}}};\ndouble w[6] = {{0.5}};", "w, line 7: the declared size"),
    (f"double p[][3] = {{{BRACES}}};\ndouble w[7] = {{{W}}};", "w, line 7: the declared size"),
    (f"real :: p(3,6) = reshape([{FREE}], [3,6]), w(6) = [{W}] * 2", "w, line 6: .* an expression"),
    (f"real :: p(3,6) = reshape([{FREE}], [3,6]), w(6) = [(c, i=1,6)]", "w, line 6: .* plain"),
    (f"real p(3,n)\np(:,1:6) = reshape([{FREE}], [3,6])\np(:,7) = -p(:,1)", "line 8: some of"),
    (f"let points = [{rows('[X, Y, Z]')}];", "line 1: "),
    ("real p(999999999)\ndata p /999999999*0.0/", "more than the limit"),
]


@pytest.mark.parametrize(("text", "message"), DAMAGED, ids=range(len(DAMAGED)))
def test_damage_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_what_is_not_read_is_named():
    text = f"const T p[][3] = {{{BRACES},\n// {{1, 0, 0}}\n{BRACES}}};\nconst auto weights = f(12);"
    assert "skipped line 7" in read(text, variable="p").origin.reading
    with pytest.raises(InputError, match="may be the weights of p"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        f"double p[6][3] = {{{BRACES}}};\nvoid f() {{ for (i = 0; i < 6; i++) p[i][2] *= 2; }}",
        f"real :: p(3,6) = reshape([{FREE}], [3,6])\np(3,:) = 2 * p(3,:)",
    ],
    ids=["C", "Fortran"],
)
def test_a_later_change_is_named(text):
    assert "line 7 changes p, and is not followed" in read(text).origin.reading


GENERATORS = [
    "void ld(double *x, double *w) {\n  double a = 0.4597, v[2] = {0.0095, 0.0321};\n"
    "  n = gen_oh(1, a, b, v[0], x, w);\n  n += gen_oh(5, 0.4597, 0.0, 0.0285, x + n, w + n);\n}",
    "const double g[][4] = {\n{1, 0, 0, 0.0095},\n{3, 0, 0, 0.0321},\n{5, 0.4597, 0, 0.0285}};",
    "const double g[][3] = {\n{0, 0, 0.0038},\n{0.1851, 0.0, 0.0082},\n{0.6904, 0.47, 0.0099}};",
    "const double ab[][2] = {{0.1403, 0.4493}, {0.19, 0.59}, {0.09, 0.31}, {0.27, 0.52}};",
    "const double a[] = {0.18, 0.69, 0.39, 0.47};\nconst double w[] = {0.008, 0.009, 0.01, 0.009};",
    "      SUBROUTINE LD(X,W,N)\n      DOUBLE PRECISION X(38), W(38)\n      V=0.9523D-2\n"
    "      Call GEN_OH( 1, N, X(N), W(N), A, B, V)\n      A=0.4597D+0\n      END",
]


@pytest.mark.parametrize("text", GENERATORS, ids=range(len(GENERATORS)))
def test_generators_of_orbits_are_not_taken_for_points(text):
    with pytest.raises(InputError):
        read(text)
