import io

from ideomotor.session.attending import questions
from protocols.loading import load_protocol


def test_answers_are_typed_checked_and_may_be_skipped(monkeypatch):
    monkeypatch.setattr(questions, "someone_is_typing", lambda: True)
    monkeypatch.setattr("sys.stdin", io.StringIO("7\n2\n\n3\n"))
    assert questions.ask_questions(load_protocol("football-illusion"), "after", fast=False) == {
        "illusion": {"answer": "No", "place": 1},
        "focus": None,
        "preference": {"answer": "No preference", "place": 2},
    }
