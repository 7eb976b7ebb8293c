import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tachis_py.prover.outline import outline
from tachis_py.prover.sentences import split

PIECES = [
    *("Lemma a", "Definition d", "Instance", "Module M", "Module Type T", "Section S", "End S"),
    *("Proof", "Qed", "Admitted", "Abort", "Next Obligation", "Save x", "with", "Add", "Goal"),
    *(".", ". ", "..", ":=", ":", " ", "\n", "(*", "*)", '"', "(", ")", "{", "}", "-", "é", "#["),
]


@pytest.mark.parametrize(
    "sentences",
    [
        ["Check Nat.add.", "Check 1.5."],
        ['Check "a. "" (* b".', 'Check (* c. (* d. *) "*)" *) 1.'],
        ["-", "++", "{", "auto.", "}", "2: {", "[g]: {", "split..."],
        ['Notation "[ x ; .. ; y ]" := (cons x .. (cons y nil) ..).', "Check (∀.. x, P x)."],
        ["Check 1.", "(* never closed. Check 2."],
    ],
)
def test_sentences_end_where_coq_ends_them(sentences):
    found = split("\ufeff(* a. *)" + "\r\n".join(sentences))
    assert [(s.line, s.text) for s in found] == list(enumerate(sentences, 1))


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=40).map(" ".join))
def test_the_steps_of_any_text_cover_its_sentences_once(text):
    found = outline(text)
    assert [at for step in found.steps() for at in step] == list(range(len(found.sentences)))
    assert all(text[s.start : s.end] == s.text for s in found.sentences)
