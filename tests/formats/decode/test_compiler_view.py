"""Source code is read only where it is plain what the compiler sees. The rest is marked."""

import pytest

from capcover import InputError
from capcover.formats.decode.contents import read_contents
from capcover.formats.sources import Source

ROWS = ["1, 0, 0", "-1, 0, 0", "0, 1, 0", "0, -1, 0", "0, 0, 1", "0, 0, -1"]
SIXTHS = ", ".join(["0.16666666666666667"] * 6)
C_POINTS = f"double p[6][3] = {{{', '.join(f'{{{row}}}' for row in ROWS)}}};\n"
C_WEIGHTS = f"double w[6] = {{{SIXTHS}}};\n"
F_POINTS = f"real(8) :: p(3,6) = reshape([{', '.join(ROWS)}], [3,6])\n"
F_LIST = f"[{SIXTHS.replace('7', '7d0')}]"
F_WEIGHTS = f"real(8) :: w(6) = {F_LIST}\n"


def decoded(text):
    return read_contents(Source.of_bytes(text.encode(), "code"))


def live(text):
    return {each.name: each for each in decoded(text).variables if not each.dead}


def cautions(text, name):
    return "; ".join(live(text)[name].cautions)


@pytest.mark.parametrize(("points", "weights"), [(C_POINTS, C_WEIGHTS), (F_POINTS, F_WEIGHTS)])
class TestBranches:
    def test_a_dead_array_is_kept_apart(self, points, weights):
        text = f"{points}#if 0\n{weights.replace('0.1', '0.2')}#else\n{weights}#endif\n"
        _, used, dead = decoded(text).variables
        assert (used.name, used.dead, used.cautions) == ("w", "", ())
        assert (dead.name, dead.dead) == ("w", "under #if 0 on line 2")
        assert used.load().cells["approx"][0] < 0.2 < dead.load().cells["approx"][0]

    def test_each_branch_on_a_macro_from_elsewhere_is_named(self, points, weights):
        text = f"{points}#ifdef OLD\n{weights}#else\n{weights}#endif\n"
        assert "under #ifdef OLD on line 2, which the file does not" in cautions(text, "w")
        assert "under the #else of #ifdef OLD on line 2" in cautions(text, "w#2")
        assert not cautions(text, "p")


@pytest.mark.parametrize(
    "text",
    [
        f"// old \\\n{C_WEIGHTS}",
        f'const char *s = R"(\n{C_WEIGHTS})";',
        f"void f() {{ if (0) {{ {C_WEIGHTS} }} }}",
        "#if 0\nthis isn't code {\n#endif",
        f"/*\n#if 1\n*/\n#if 0\n{C_WEIGHTS}/*\n#endif\n*/\n{C_WEIGHTS}#endif",
    ],
)
def test_c_that_is_never_compiled(text):
    assert list(live(C_POINTS + text)) == ["p"]


def test_fortran_that_is_never_run():
    text = f"{F_POINTS}real(8) :: w(6)\nw = {F_LIST}\nif (.false.) then\nw = {F_LIST}\nend if\n"
    assert list(live(text)) == ["p", "w"] and not cautions(text, "w")
    assert "condition on line 4" in cautions(text.replace(".false.", "old"), "w#2")
    assert list(live(f"{F_POINTS}/*\n{F_WEIGHTS}*/\n")) == ["p"]


def test_a_dead_row_is_no_row():
    rows = "".join(f"{{{row}}},\n" for row in ROWS) + "#if 0\n{0, 0, 1},\n#endif\n"
    assert live(f"double p[][3] = {{\n{rows}}};")["p"].shape == (6, 3)
    assert live(rows)[""].shape == (6, 3)
    with pytest.raises(InputError, match="line 8: this row stands under #if A on line 7"):
        live(rows.replace("#if 0", "#if A"))[""].load()


def test_a_dead_comment_is_no_header():
    text = f"#if 0\n// z y x\n#else\n// x y z\n#endif\n{C_POINTS}"
    assert [note.text for note in live(text)["p"].load().notes] == ["# x y z"]


@pytest.mark.parametrize(
    "code",
    [
        "if (k) return; else w[0] = 0.1;",
        "switch (k) { case 1: w[k] *= 2; }",
        "do w[k]++; while (0);",
        "--w[0];",
        "*w = 0;",
        "*(w + 1) = 0;",
        "(w[0]) = 0;",
        "s = w[0] = 0;",
        "w[i[0]] = 0;",
        "(k ? w[0] : w[1]) = 0;",
        "scale(w, 6);",
        "memset(&w[0], 0, 8);",
        "double *q = w;",
        "double *q[] = {w};",
        "double &r = w[0];",
        "std::swap(w[0], w[1]);",
        "std::cin >> w[0];",
        "for (auto &v : w) v = 0;",
        "w.push_back(0);",
        "#define V w\n",
    ],
)
def test_a_use_in_c_that_could_change_an_array_is_named(code):
    assert "line 3 " in cautions(f"{C_WEIGHTS}void f(int k) {{\n{code}}}", "w")


def test_a_row_is_a_pointer():
    assert "line 2 may change p" in cautions(f"{C_POINTS}double *q = p[0];", "p")


@pytest.mark.parametrize(
    "code",
    [
        "s += w[k] * f(k);",
        "return w[k];",
        'printf("%g", w[k]);',
        "std::cout << w[k];",
        "n = sizeof(w) / sizeof w[0];",
        "for (const auto &v : w) s += v;",
        "extern double w[6];",
    ],
)
def test_reading_an_array_in_c_is_not_named(code):
    assert not cautions(f"{C_WEIGHTS}void f(int k) {{\n{code}}}", "w")


def test_const_and_local_arrays_are_safe():
    assert not cautions(f"const {C_WEIGHTS}void f() {{ g(w); }}", "w")
    assert cautions(f"const {C_WEIGHTS}void f() {{ g((double *) w); }}", "w")
    assert not cautions(f"void f() {{ {C_WEIGHTS}}}\nvoid g(double *w) {{ h(w); }}", "f.w")
    assert "line 2" in cautions(f"extern double w[];\nvoid f() {{ w[0] = 0; }}\n{C_WEIGHTS}", "w")


@pytest.mark.parametrize(
    "code",
    [
        "if (.true.) w(3) = 0.5d0",
        "10 w(3) = 0",
        "if (k > 0) w = [1, 2, 3, 4, 5, 6]",
        "w = [1, 2, 3, 4, 5, 6]",
        "w(2:3) = [1, 2]",
        "where (w > 0) w = 0",
        "forall (k = 1:6) w(k) = 0",
        "call scale(w)",
        "call scale(a = w)",
        "s = scaled(w)",
        "read (*, *) w",
        "q => w",
        "associate (q => w)",
        "equivalence (w, q)",
    ],
)
def test_a_use_in_fortran_that_could_change_an_array_is_named(code):
    assert "line 2 " in cautions(f"{F_WEIGHTS}{code}\n", "w")


@pytest.mark.parametrize(
    "code",
    ["s = sum(w) + w(1)", "print *, w", "write (*, *) w(1)", "public :: w", "if (w(1) > 0) then"],
)
def test_reading_an_array_in_fortran_is_not_named(code):
    assert not cautions(f"{F_WEIGHTS}{code}\n", "w")


def test_other_units_of_fortran_may_change_an_array():
    text = f"module m\n{F_WEIGHTS}end module\nprogram a\nuse m\ncall f(w)\nend\n"
    assert "line 6 may change w" in cautions(text, "m.w")
    assert not cautions(text.replace("real(8)", "real(8), parameter"), "m.w")
    common = "real*8 w\ncommon /c/ w(6)\n"
    text = f"subroutine f\n{common}w(1) = 0\nend\nblock data b\n{common}data w /6*0.5d0/\nend\n"
    assert "line 4 changes w" in cautions(text, "b.w")


def test_a_change_after_several_cases_is_one_of_each():
    cases = f"select case (n)\ncase (1)\nw = {F_LIST}\ncase (2)\nw = {F_LIST}\nend select\n"
    text = f"real(8) :: w(6)\nw = 0\n{cases}"
    assert not cautions(text, "w") and not cautions(text, "w#2")
    assert all("line 9 changes w" in cautions(f"{text}w = 2 * w\n", name) for name in ("w", "w#2"))


@pytest.mark.parametrize(
    ("text", "is_rounded"),
    [
        (f"real(8) :: w(6) = [{SIXTHS}]", True),
        (f"real(8) w(6)\ndata w /{SIXTHS.replace('7', '7e0')}/", True),
        (f"real :: w(6) = {F_LIST}", True),
        (f"real*4 w(6)\ndimension q(2)\nw = {F_LIST}", True),
        (f"real(8) :: w(6) = real({F_LIST})", True),
        (f"integer, parameter :: k = kind(1.0)\nreal(k) :: w(6) = {F_LIST}", True),
        ("use iso_fortran_env, k => real32\nreal(8) :: w(2) = [0.1_k, 0.9_k]", True),
        (C_WEIGHTS.replace("double", "float"), True),
        (C_WEIGHTS.replace("7", "7f"), True),
        ("integer, parameter :: k = kind(1d0)\nreal(k) :: w(2) = [0.1_k, 0.9_k]", False),
        ("real :: w(2) = [0.25, 0.75]", False),
        (F_WEIGHTS, False),
        (C_WEIGHTS, False),
    ],
)
def test_single_precision_is_named(text, is_rounded):
    assert ("to single precision" in cautions(text, "w")) == is_rounded


def test_code_past_column_72_is_named():
    text = f"      REAL*8 W(6)\n      DATA W /\n     & {F_LIST[1:-1]} /\n"
    assert "line 3 goes past column 72" in cautions(text, "w")


@pytest.mark.parametrize(
    "text",
    [
        f"{F_POINTS}real(8) :: w(6)\nw(1:2) = 0.1d0\nw(3:6) = 0.2d0",
        f"{F_POINTS}real(8) :: q(6)\nq = 1d0 / 6",
        f"{F_POINTS}real(8) :: q(6)\ndo k = 1, 6\nq(k) = 1d0 / 6\nend do",
        f"{F_POINTS}real(8) :: q(6) = 0.1667d0",
        f"{F_POINTS}rule%q = {F_LIST}",
        f"{F_POINTS}real(8) q(6) /{SIXTHS}/",
        f"{F_POINTS}real(8), parameter :: q(6) = merge(a, b, is_pole)",
        f"{F_POINTS}real(8) :: q(6) = [spread(a, 1, 2), spread(b, 1, 4)]",
        f"{C_POINTS}extern double weights[6];",
        f"{C_POINTS}double weight(int k) {{ return k < 2 ? a : b; }}",
        f"{C_POINTS}std::vector<double> w(6, 0.5);",
        f"{C_POINTS}double *weights = made(6);",
        f"{C_POINTS}void f(double *w) {{ for (k = 0; k < 6; k++) w[k] = 1.0 / n; }}",
        f"{C_POINTS}void f(double *q) {{ q[0] = 0.1667; }}",
        f"{C_POINTS}void f() {{ q.push_back(0.1667); }}",
        f"{C_POINTS}void f() {{ q << {SIXTHS}; }}",
        f"{C_POINTS}void f() {{ rule.q = {{{SIXTHS}}}; }}",
        f"{C_POINTS}#define Q {{ \\\n{SIXTHS} }}",
        f"{C_POINTS}const double q[] = {{A, A, A, A, B, B}};",
        f"{C_POINTS}const double w_pole = 0.1667, w_equator = 0.1666;",
    ],
)
def test_numbers_that_are_not_read_are_a_fault(text):
    (fault,) = [each.fault for each in live(text).values() if each.name != "p"]
    assert fault.startswith("line ") and "print its table" in fault


def test_other_code_is_no_fault():
    code = """
        struct rule { const char *name; double *table; } rules[] = {{"six", p[0]}};
        double f(double *x) { return 0.5 * x[0] + 2.0 * x[1] - 1.0e-12; }
        void get(double w_out[6]) { double v[6]; for (k = 0; k < 6; k++) v[k] = 2.0 * f(p[k]); }
        void scaled(double *wt) { double s = 0.0, u[3] = {1.0, 0.0}; wt[0] = 12.566 * w[0]; }
        void turn(double *t) { double r[3][3] = {{c, -s, 0}, {s, c, 0}, {0, 0, 1}}; t[0] = 0.0; }
    """
    assert not any(each.fault for each in live(C_POINTS + C_WEIGHTS + code).values())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("void f(double *x) {\n  x[0] = 0.57735;\n}", "line 2: x is filled piece by piece"),
        (
            "#define RULE { \\\n {0.57735, 0.57735, 0.57735} }",
            "line 1: the numbers stand in a macro",
        ),
        ("double p[2][3] = {\n{a, a, a}, {-a, -a, -a}};", "line 2: 'a' is not a plain number"),
        ('double p[][3] = {\n#include "p.inc"\n};', "line 2: '#include"),
        ("subroutine f(x)\ncall add(x, 0.57735d0)\nend", "line 2: the numbers stand in statements"),
        ("#include <math.h>\nint main(void) { return 0; }", "source code with no table"),
        (
            f"#if A\nfloat p[][3] = {{\n#else\ndouble p[][3] = {{\n#endif\n{', '.join(ROWS)}}};",
            "line 2: the brackets depend on the code under #if A",
        ),
    ],
)
def test_the_refusal_has_the_cause_and_the_way_out(text, cause):
    with pytest.raises(InputError, match=f"{cause}.* print its table, .* --orbits"):
        decoded(text)


def test_comments_go_with_their_arrays():
    text = f"// Two rules\n\n\n// of degree 3\n{C_POINTS}{C_WEIGHTS.strip()} /* equal */\n"
    assert decoded(text).comments == ("Two rules",)
    assert [each.comments for each in live(text).values()] == [("of degree 3",), ("equal",)]


def test_arrays_know_the_undecided_branches_around_them():
    text = f"#if A\n{C_POINTS}#endif\n#if A\n#if B\n{C_WEIGHTS}#endif\n#else\n{C_WEIGHTS}#endif\n"
    conditions = {name: each.conditions for name, each in live(text).items()}
    assert conditions == {"p": {"if A"}, "w": {"if A", "if B"}, "w#2": {"if A else"}}


def test_the_key_of_a_map_does_not_make_its_tables_integers():
    rows = C_POINTS.partition("=")[2].strip(" ;\n")
    text = f"{C_POINTS}const std::map<int, std::vector<Vec>> m = {{{{3, {rows}}}}};\n"
    assert [each.kind for each in live(text).values()] == ["numbers", "numbers"]


def test_fractions_in_an_array_of_integers_are_named():
    assert "declared with whole numbers" in cautions(C_POINTS + f"int w[6] = {{{SIXTHS}}};", "w")


def test_a_comment_after_the_closing_brace_describes_the_array():
    text = C_POINTS.replace("}};", "}\n}; // degree 3") + C_WEIGHTS
    assert [each.comments for each in live(text).values()] == [("degree 3",), ()]


@pytest.mark.parametrize(
    ("line", "constants"),
    [
        ("#define RULE_DEGREE 3", ("DEGREE = 3",)),
        ("constexpr int kOrder = 3;", ("Order = 3",)),
        ("#define MAX_DEGREE 131", ()),
        ("#if 0\n#define DEGREE 3\n#endif", ()),
        ("const int degree = 3 * n;", ()),
    ],
)
def test_a_constant_may_state_the_degree(line, constants):
    assert decoded(f"{line}\n{C_POINTS}").constants == constants
