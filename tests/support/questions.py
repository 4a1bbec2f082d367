"""Answering the import dialog's questions as a person does."""

from depotrcm_app.importing.dialog import ImportDialog


def open_dialog(user):
    return next((dialog for dialog in user.window.findChildren(ImportDialog) if dialog.isVisible()), None)


def answer(user, text=None, words=None, others=None):
    """Give one answer: the choice with this text, or else the proposed one, and the meanings of its words."""
    pane = open_dialog(user).questions
    if text is not None:
        pane.choices.setCurrentRow([choice.text for choice in pane.step.choices].index(text))
    for word, meaning in (words or {}).items():
        user.choose(pane.words.fields[word], meaning)
    if others:
        user.choose(pane.words.others, others)
    user.click(pane.next_button)


def answer_all(user, answers=None):
    """Answer each question by its role, and accept what is proposed for the others. Return how many there were.

    The first question is "what". An answer is the text of a choice, or the arguments of `answer`.
    """
    count = 0
    while (dialog := open_dialog(user)) and dialog.step:
        given = (answers or {}).get(dialog.step.role or "what")
        answer(user, *(given if isinstance(given, tuple) else (given,)))
        count += 1
    return count
