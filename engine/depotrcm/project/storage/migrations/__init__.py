"""The steps from each format of the project file to the next.

A step stands still: it reads and writes plain JSON, and calls none of the code above this package. So a change to
the program cannot change what an old file becomes. It alone knows the format that it leaves behind.
"""

import sqlite3
from collections.abc import Callable

from depotrcm.project.storage.migrations.to_format_1 import create_tables
from depotrcm.project.storage.migrations.to_format_2.work_record import start_the_work_record
from depotrcm.project.storage.migrations.to_format_3.facts import store_facts

MIGRATIONS: list[Callable[[sqlite3.Connection], None]] = [create_tables, start_the_work_record, store_facts]
