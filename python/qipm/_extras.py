"""The packages that only some functions need."""

import importlib
from typing import Any


def require(name: str) -> Any:
    """Imports the package of the extra with this name, or says how to install it."""
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        message = f"this needs {name}, which qipm's extra [{name}] installs"
        raise ModuleNotFoundError(message, name=name) from None
