"""Each row's component: from its column, or by keyword rules where it only describes what was done."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from depotrcm.base.figures import counted
from depotrcm.records.faults.log import UNNAMED
from depotrcm.records.faults.options import ImportOptions, KeywordRule
from depotrcm.tables import Names, Rows, meaning_of, plain


def _spaced(text: str) -> str:
    """Return the plain words with a space before each. Chinese has no spaces, so each character gets one."""
    return " " + " ".join(re.findall(r"[\u3400-\u9fff]|[^\W_\u3400-\u9fff]+", plain(text)))


@lru_cache(maxsize=5_000)
def _keyword(text: str) -> str:
    return _spaced(text).rstrip() or "\n"


def component_for(description: str, rules: Sequence[KeywordRule]) -> str:
    """Return the component of the first rule with a keyword that starts a word of the description."""
    text = _spaced(description)
    return next(
        (rule.component for rule in rules if any(_keyword(word) in text for word in rule.keywords)), ""
    )


def common_words(
    descriptions: Mapping[str, int], rules: Sequence[KeywordRule], most: int
) -> list[tuple[str, int]]:
    """Return the commonest words that could name a part, among the descriptions that no rule matches.

    `descriptions` gives the number of rows with each text.
    """
    counts: Counter[str] = Counter()
    for text, rows in descriptions.items():
        if not component_for(text, rules):
            for word in dict.fromkeys(
                re.findall(r"\b(?:[^\W\d_]{3,}|[\u3400-\u9fff]{2})\b", text.casefold())
            ):
                counts[word] += rows
    parts = [
        (word, rows)
        for word, rows in counts.most_common(20 * most)
        if not meaning_of(word, "descriptions") and not meaning_of(word, "events")
    ]
    return parts[:most]


def read_components(rows: Rows, options: ImportOptions, known: list[str]) -> Names:
    """Return each row's component: from its column, else by the keyword rules, else one for all."""
    codes, texts = rows.texts("component")
    if "component" in rows and not (named := rows.having("component")).all():
        # A list of failures may name, under Failure, the components that the list of replacements does.
        modes = rows.names("mode")
        borrowed = ~named & (modes.among(texts[1:]) >= 0) & (modes.codes > 0)
        codes[borrowed] = len(texts) + modes.codes[borrowed]
        texts += modes.labels
    ruled = np.zeros(len(rows), dtype=bool)
    if options.rules:
        ruled = (rows.names("component").codes == 0) & rows.used
        places, descriptions = rows.texts("description")
        asked, which = np.unique(places[ruled], return_inverse=True)
        codes[ruled] = len(texts) + which
        texts += [component_for(descriptions[place], options.rules) for place in asked.tolist()]
    elif "component" not in rows:
        return Names(np.ones(len(rows), np.intp), ["", UNNAMED])
    names = Names.of(
        codes, texts, [*(rule.component for rule in options.rules), *known], options.merges.get("component")
    )
    rows.set_aside(ruled & (names.codes == 0), "No keyword rule matches its description.", doubt=False)
    if unmatched := int((ruled & (names.codes == 0)).sum()):
        rows.warnings.append(
            f"No keyword rule matches {counted(unmatched, 'row')}. They are listed as set aside."
        )
    rows.require_name("component", names, "component")
    rows.set_aside(names.codes == 0, "Its sheet has no component column.")
    return names


def unmatched_words(rows: Rows, rules: Sequence[KeywordRule]) -> list[tuple[str, int]]:
    """Return the words to offer as keywords, from the rows that have no component."""
    codes, texts = rows.texts("description")
    unnamed = codes[rows.used & ~rows.filled("component")][:20_000]
    return common_words(Counter(np.array(texts, dtype=object)[unnamed].tolist()), rules, 12)
