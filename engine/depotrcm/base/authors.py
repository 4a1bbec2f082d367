"""Who is using the program. The name is stored beside what they record, and is not authenticated."""

import getpass


def author() -> str:
    """Return the name under which the user is logged in, or nothing where the system does not say."""
    try:
        return getpass.getuser().encode(errors="replace").decode()
    except (ImportError, KeyError, OSError):
        return ""
