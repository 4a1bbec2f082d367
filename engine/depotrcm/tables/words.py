"""A column of words to their meanings. A few unknown words are set aside, and many are a question."""

import numpy as np

from depotrcm.base.arrays import Mask
from depotrcm.base.figures import counted, percent
from depotrcm.tables.kind import Meanings
from depotrcm.tables.names import Names, key_of
from depotrcm.tables.options import Question, TableOptions
from depotrcm.tables.rows import Rows

_MOST_UNKNOWN = 0.2


def word_meanings(rows: Rows, role: str, shape: str | None, options: TableOptions) -> tuple[Names, Meanings]:
    codes, texts = rows.texts(role)
    words = Names.of(np.where(rows.used, codes, 0), texts)
    blank = {"": 0} if (rows.used & (words.codes == 0)).any() else {}
    given = {word: meaning for part in rows.parts for word, meaning in part.sheet.words.items()}
    counts = words.counts(rows.used) | blank
    return words, rows.kind.meanings(counts, shape, rows.header(role), given | dict(options.words))


def set_aside_ignored(rows: Rows, role: str, options: TableOptions) -> Mask:
    """Set aside, and return, the rows whose word the user has said to ignore, whatever else is wrong with them."""
    ignored = [word for word, meaning in options.words.items() if meaning == "ignore"]
    if not ignored or role not in rows:
        return np.zeros(len(rows), dtype=bool)
    words = Names.of(*rows.texts(role))
    marked = (words.among(ignored) >= 0) & rows.having(role) & rows.used
    rows.set_aside(marked, lambda place: f'Rows with "{words[place]}" are not used.', doubt=False)
    return marked


def read_words(
    rows: Rows, role: str, shape: str, options: TableOptions, default: str, needed: Mask | bool = True
) -> Names:
    """Return each row's meaning. A few unknown words are set aside; many are a question."""
    words, meanings = word_meanings(rows, role, shape, options)
    header, counts = rows.header(role), words.counts(rows.used)
    unknown = {word: count for word, count in counts.items() if meanings[word] is None}
    lone_slip = sum(unknown.values()) == 1 < sum(counts.values())
    if unknown and not lone_slip and (sum(unknown.values()) > _MOST_UNKNOWN * sum(counts.values())):
        word = max(unknown, key=lambda word: unknown[word])
        choices = "|".join(rows.kind.answers_for(shape).values())
        raise Question(
            f'{rows.source}, column {header}: what does "{word:.60}" mean? It is in {counted(unknown[word], "row")}.',
            f'--word "{word:.60}={choices}", or --column {role}= to ignore the column',
            {text: {"words": {word: meaning}} for text, meaning in rows.kind.answers_for(shape).items()},
        )
    if unknown:
        share = percent(sum(unknown.values()) / sum(counts.values()), 2)
        named = ", ".join(f'"{word:.40}"' for word in list(unknown)[:8])
        rows.warnings.append(
            f"{header}: {share} of the rows have an unknown word ({named}). Say what it means (--word WORD=MEANING)."
        )
    given = {
        key_of(word) for own in (options.words, *(part.sheet.words for part in rows.parts)) for word in own
    }
    guessed = {word: meanings[word] for word in counts if key_of(word) not in given}
    rows.warnings += rows.kind.assumptions(header, guessed, shape)
    said = [meanings.get(word) or "" for word in words.labels]
    labels = ["", *sorted({*said, default} - {""})]
    codes = np.array([labels.index(meaning) for meaning in said], dtype=np.intp)[words.codes]
    codes[~rows.having(role) | ((words.codes == 0) & ~np.asarray(needed))] = labels.index(default)
    read = Names(codes, labels)
    rows.set_aside(
        read.among(["ignore"]) == 0, lambda place: f'Rows with "{words[place]}" are not used.', doubt=False
    )
    rows.set_aside(
        codes == 0,
        lambda place: (
            f'{header}: "{text}" is not a known word.'
            if (text := rows.text(role, place))
            else f"{header} is empty."
        ),
    )
    return read
