"""Parsing subcommands and their flags, and the help that describes them."""

from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version
from inspect import signature
from typing import Literal

from cyclopts import App, CycloptsError

from qtbrot.cli.terminal import show
from qtbrot.errors import InputError
from qtbrot.scene.numbers import shorten

_HELP = """Explore fractals, keep bookmarks and export zoom videos.

With no command, opens the window, on FILE if one is given: a project, a PNG that qtbrot saved, or
another program's place. `qtbrot COMMAND --help` lists a command's flags.

```
qtbrot
qtbrot render --formula burning-ship -o ship.png
qtbrot video --re -0.743643887 --im 0.131825904 --zoom 1e6 -o dive.mp4
```
"""

Shell = Literal["bash", "zsh", "fish", "powershell"]

_MENDS: dict[Shell, dict[str, str]] = {
    # Cyclopts offers only commands as the first word, but that may be a file for the window.
    "bash": {"complete -": "complete -o default -"},
    "zsh": {
        "'command' commands\n": "'command' commands\n      _files\n",
        # zsh loads the function that has the file's name, and the custom is _qtbrot.
        "_cyclopts_qtbrot": "_qtbrot",
    },
}


def build_app(commands: Sequence[str]) -> App:
    """The parser of these subcommands, and of --help, --version and --completion."""
    app = App(
        name="qtbrot",
        help=_HELP,
        usage="qtbrot [FILE] | qtbrot COMMAND [FILE] [FLAGS]",
        help_format="markdown",
        version=lambda: version("qtbrot"),
    )
    for name in commands:
        command = getattr(import_module(f"qtbrot.cli.{name}"), name)
        file = " [FILE]" if "file" in signature(command).parameters else ""
        app.command(command, usage=f"qtbrot {name}{file} [FLAGS]")

    @app.command(name="--completion", usage="qtbrot --completion SHELL")
    def completion(shell: Shell, /) -> None:
        """Print the script that completes commands and flags in a shell.

        ```
        eval "$(qtbrot --completion bash)"
        ```
        """
        show(completion_script(app, shell))

    return app


def run_command(commands: Sequence[str], arguments: list[str]) -> None:
    """Run the subcommand that the arguments name, or print help or the version."""
    app = build_app(commands)
    if arguments[0] == "maker":
        from qtbrot.cli.maker import with_two_dashes

        arguments = with_two_dashes(arguments)
    try:
        command, bound, _ = app.parse_args(arguments, print_error=False, exit_on_error=False)
    except CycloptsError as error:
        raise InputError(shorten(" ".join(str(error).split()), 200)) from None
    command(*bound.args, **bound.kwargs)


def completion_script(app: App, shell: Shell) -> str:
    script = app.generate_completion(shell=shell)
    for generated, mended in _MENDS.get(shell, {}).items():
        script = script.replace(generated, mended)
    return f"{script}\n"
