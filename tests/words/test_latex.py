from capcover.words import latex


def test_a_formula():
    written = latex.formula("‖f(X′)‖₂ ≤ ηs = 1.5e-30·√{s² − 2e+7}, max_j x̃_j")
    assert written.replace(" ", "") == (
        r"$\|f(X')\|_2\le\etas=1.5{\cdot}10^{-30}\cdot\sqrt{s^2-2{\cdot}10^{7}},\max_j\tilde{x}_j$"
    )
    assert r"\eta s" in written


def test_only_long_words_are_made_breakable():
    assert latex.text("short " + "a" * 15, True) == "short " + r"\allowbreak{}".join("a" * 15)


def test_typed_text_has_no_command_of_the_user():
    written = latex.typed("\\a_ 語").replace(r"\penalty100{}", "")
    assert written == r"\texttt{\symbol{92}a\symbol{95}\ (U+8A9E)}"
