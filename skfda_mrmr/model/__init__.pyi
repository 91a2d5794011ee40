from ._assessment import split_scores
from ._bands import band_edges, describe_bands
from ._contents import Contents, ValidationCurve, best_whole
from ._file import read_model, write_model
from ._fit import fit_model
from ._job import Job, Result
from ._model import PointModel, contents_of, load_model, read_parts
from ._new_values import find_channels
from ._prediction import SPARSE, NewCurves
from ._procedure import Procedure, check_names
from ._readings import match_headers
from ._suspects import MOST_NAMED, describe_suspects, find_suspects

__all__ = [
    "MOST_NAMED",
    "SPARSE",
    "Contents",
    "Job",
    "NewCurves",
    "PointModel",
    "Procedure",
    "Result",
    "ValidationCurve",
    "band_edges",
    "best_whole",
    "check_names",
    "contents_of",
    "describe_bands",
    "describe_suspects",
    "find_channels",
    "find_suspects",
    "fit_model",
    "load_model",
    "match_headers",
    "read_model",
    "read_parts",
    "split_scores",
    "write_model",
]
