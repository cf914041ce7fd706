"""Find, extract and edit in JSON and XML.

>>> import barq
>>> barq.compile("{from: $a, to: $a}").search('[{"from": 3, "to": 3}]')["a"]
3
"""
from . import _native
from ._compile import compile, compile_rules, like, xpath
from ._errors import Error, IndexFileError, InputError, InputWarning, OptionError, PatternError
from ._index import Index, IndexInfo
from ._match import Match
from ._options import Reading
from ._query import Query
from ._shape import Field, shape

__version__: str = _native.version
__all__ = [
    "Error",
    "Field",
    "Index",
    "IndexFileError",
    "IndexInfo",
    "InputError",
    "InputWarning",
    "Match",
    "OptionError",
    "PatternError",
    "Query",
    "Reading",
    "compile",
    "compile_rules",
    "like",
    "shape",
    "xpath",
]
