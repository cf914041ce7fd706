"""What all query languages share, since one scanner reads them."""

import pytest


@pytest.mark.parametrize(
    "before, after, cause",
    [
        ("b = {a: _ => [1, .x[?@.y == ", "01]], ...}", "bad number"),
        ("b = {a: _ => <p q={.x[", "01]}/>}", "bad index"),
        ('b = .a => "${.x[]', ']}"', "expected '}'"),
        ("b [--at '.x[?", "1]'] = _", "no test"),
        ("b [--at .x[?", "1]] = _", "no test"),
        ("b [--emit '[.x.", "1]'] = _", "a name or *"),
        ("b [--replace '[", "$y]'] = $x", "does not bind"),
        ("b [--at .x] = ", ".y", "--at is for a pattern"),
        ("b = [1, ", "$deep]", "too deep"),
        ("b [--replace '1'] = [" + ", ".join(f"$v{n}" for n in range(64)) + "] ", "& _", "64 variables"),
    ],
)
def test_an_error_has_its_place_however_the_languages_nest(barq, before, after, cause):
    rules = barq.write("r", "a = 1\n" + before + after + "\n")
    message = barq.error("--argjson", "deep=" + "[" * 1001 + "]" * 1001, "-f", rules).splitlines()[0]
    assert message.startswith(f"r:2:{len(before) + 1}: rule b: ") and cause in message


@pytest.mark.parametrize(
    "element",
    ["<a><!-- b --></a>", "<a><?b?></a>", "<a / >", "<a></ b>", "<a b='&'/>", "<a b='", "<a>&", "<a><$/></a>"],
)
def test_a_bad_element_is_the_same_error_in_a_pattern_and_a_template(barq, element):
    in_pattern = barq.error(element).replace("pattern", "template")
    assert in_pattern == barq.error("_", "--emit", element)


def test_each_language_counts_its_own_depth_and_names_itself(barq):
    path = "$" + "[0]" * 1000
    assert barq.out("--root", "(" * 900 + "_ => " + "[" * 190 + path + " ?? 1" + "]" * 190 + ")" * 900, input="0")
    for query, language in [("[_ => [.a[", "path"), ("[_ => [.a", "template"), ("[_ => [.a]", "pattern")]:
        assert f"the {language} ends early" in barq.error(query)


def test_comments_stand_in_patterns_and_paths_but_not_in_templates(barq):
    for rule in ["[1, # why\n 2 => 3 # so\n ]", "$[ # why\n 1] # so\n => 3 # thus"]:
        assert barq.out("-f", barq.write("r", "a = " + rule), input="[1,2]") == "[1,3]"
    for rule in ["_ => [1, # why\n 2]", "_ => $[ # why\n 1]"]:
        assert "rule a: expected" in barq.error("-f", barq.write("r", "a = " + rule))


def test_print_has_terms_among_bytes_that_are_not_utf8(barq):
    run = barq("{a: $x}", "--print", b"${.a} \xff ${.a\xff} $x", input='{"a":2}')
    assert run.stdout == b"2 \xff ${.a\xff} 2\n"
