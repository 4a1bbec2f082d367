"""Any file, to sheets, to a table whose columns have roles. A `RecordKind` says which roles there are."""

from depotrcm.tables.book import Book, pasted_book, read_book
from depotrcm.tables.copies import Comparison, Copy, compare, paired
from depotrcm.tables.dates import as_datetimes, day_number, day_text, is_date_as_number
from depotrcm.tables.grids import grid_cells, heads_a_period, unpivoted
from depotrcm.tables.header_row import find_table, titled_row
from depotrcm.tables.headers import (
    HINT,
    MAYBE,
    NAMED,
    PART_OF,
    SHORTENED,
    HeaderWords,
    bare_words,
    measure_of,
    named_outright,
)
from depotrcm.tables.kind import Layout, Meanings, RecordKind, Role, find_layout
from depotrcm.tables.likely_values import (
    comes_again,
    holds_names,
    holds_words,
    is_free_text,
    numbers_the_rows,
    values_fit,
)
from depotrcm.tables.names import (
    Names,
    NearMatch,
    is_placeholder,
    key_of,
    natural_order,
    near_matches,
    plain,
    text_of,
)
from depotrcm.tables.options import (
    NO_VEHICLE,
    SHEET_NAME,
    Correction,
    Question,
    RowFilter,
    TableOptions,
    without_flags,
)
from depotrcm.tables.previews import Preview, preview
from depotrcm.tables.recognition import deciding_words, is_known_as, reasons_to_doubt, unread_tables, words_in
from depotrcm.tables.rows import Rows, SetAside, sheet_label
from depotrcm.tables.screening import apply_filters, screen, set_aside_repeats
from depotrcm.tables.sheets import ERRORS, Cells, ErrorCell, Sheet, letters
from depotrcm.tables.table import (
    Roles,
    SheetTable,
    Table,
    TableColumn,
    chosen_columns,
    is_scattered,
    joined_column,
    share,
    with_best_columns,
)
from depotrcm.tables.values import (
    column_days,
    column_numbers,
    dates_in,
    number_in,
    numbers_in,
    numbers_or_names,
)
from depotrcm.tables.vocabulary import (
    Words,
    entries,
    found_in,
    is_total,
    meaning_of,
    mentions,
    without,
    words_of,
)
from depotrcm.tables.warnings import Minor, ranked
from depotrcm.tables.words import read_words, set_aside_ignored, word_meanings

__all__ = [
    "ERRORS", "HINT", "MAYBE", "NAMED", "NO_VEHICLE", "PART_OF", "SHEET_NAME", "SHORTENED", "Book", "Cells",
    "Comparison", "Copy", "Correction", "ErrorCell", "HeaderWords", "Layout", "Meanings", "Minor", "Names",
    "NearMatch", "Preview", "Question", "RecordKind", "Role", "Roles", "RowFilter", "Rows", "SetAside",
    "Sheet", "SheetTable", "Table", "TableColumn", "TableOptions", "Words", "apply_filters", "as_datetimes",
    "bare_words", "chosen_columns", "column_days", "column_numbers", "comes_again", "compare", "dates_in",
    "day_number", "day_text", "deciding_words", "entries", "find_layout", "find_table", "found_in",
    "grid_cells", "heads_a_period", "holds_names", "holds_words", "is_date_as_number", "is_free_text",
    "is_known_as", "is_placeholder", "is_scattered", "is_total", "joined_column", "key_of", "letters",
    "meaning_of", "measure_of", "mentions", "named_outright", "natural_order", "near_matches", "number_in",
    "numbers_in", "numbers_or_names", "numbers_the_rows", "paired", "pasted_book", "plain", "preview",
    "ranked", "read_book", "read_words", "reasons_to_doubt", "screen", "set_aside_ignored",
    "set_aside_repeats", "share", "sheet_label", "text_of", "titled_row", "unpivoted", "unread_tables",
    "values_fit", "with_best_columns", "without", "without_flags", "word_meanings", "words_in", "words_of",
]  # fmt: skip
