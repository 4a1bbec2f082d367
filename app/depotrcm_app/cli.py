"""The `depotrcm` command. It imports only what the chosen subcommand needs, so that the window opens fast."""

import argparse
import gc
import importlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

from depotrcm import InputError, __version__
from depotrcm.base.files import check_name
from depotrcm_app import streams
from depotrcm_app.commands import COMMANDS


def main(argv: Sequence[str] | None = None) -> int:
    """Run the program. The status is 0, or 2 for bad input, or 1 for a fault in the program."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    streams.write_unicode()
    if streams.is_windowed():
        return streams.with_message_box(lambda: _reported(arguments, windowed=True))
    try:
        try:
            return _reported(arguments, windowed=False)
        finally:
            print(end="", flush=True)
    except OSError as error:
        return streams.give_up(error)


def _reported(arguments: list[str], windowed: bool) -> int:
    try:
        if arguments and arguments[0] in COMMANDS:
            _run_command(arguments[0], arguments[1:])
            return 0
        return _open_window(arguments, windowed)
    except InputError as error:
        print(f"depotrcm: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if streams.is_theirs(error):
            raise
        from depotrcm_app.error_log import record

        print(f"depotrcm: {record(error)}", file=sys.stderr)
        return 1


def _run_command(name: str, arguments: list[str]) -> None:
    module_name, summary = COMMANDS[name]
    command = _imported_in_one_go(f"depotrcm_app.commands.{module_name}")
    parser = argparse.ArgumentParser(
        prog=f"depotrcm {name}", description=f"{summary.capitalize()}.", allow_abbrev=False
    )
    command.configure(parser)
    with streams.showing_warnings():
        command.run(parser.parse_args(arguments))


def _imported_in_one_go(name: str) -> ModuleType:
    """Modules live until the program ends, so the collector need not search them: neither now, nor at the end."""
    # The program uses no plugin of pydantic, and looking for them reads the metadata of every installed package.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    if name in sys.modules or not gc.isenabled():
        return importlib.import_module(name)
    gc.disable()
    try:
        return importlib.import_module(name)
    finally:
        gc.freeze()
        gc.enable()


def _open_window(arguments: list[str], windowed: bool) -> int:
    listing = "".join(f"\n  {name:<9}{summary}" for name, (_, summary) in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="depotrcm",
        usage="depotrcm [PROJECT]\n       depotrcm COMMAND ...",
        description="From a depot's fault book to its maintenance programme. With no command, opens the window.",
        epilog=f"commands (each has its own --help):{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("project", nargs="?", type=Path, metavar="PROJECT", help="a .depot file to open")
    parser.add_argument("--version", action="version", version=f"Depot RCM {__version__}")
    project = parser.parse_args(arguments).project
    if project and not windowed and not os.path.isfile(project):  # noqa: PTH113 (Path.is_file raises for some names)
        check_name(project, "a project")
        raise InputError(
            f"{project} is neither a project nor a command. The commands are {', '.join(COMMANDS)}."
        )
    from depotrcm_app.window.launch import launch

    return launch(project)
