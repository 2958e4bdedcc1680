"""Problems, plans and results: data and its validation only.

The other layers import its types and the table of fields from here.
"""

# ruff: noqa: F401
from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.changes import Changes
from gpu_ialns.model.errors import EngineError, InputError
from gpu_ialns.model.field_kinds import Field, Kind, Owner
from gpu_ialns.model.fields import FIELDS, PLACE_FIELDS, ROUTE_LIMITS, VEHICLE_FIELDS
from gpu_ialns.model.fleet import Break, VehicleType
from gpu_ialns.model.plan import Departed, Plan, Rest, Route, Stop, Underway, Unserved, Violation
from gpu_ialns.model.problem import Id, Problem
from gpu_ialns.model.problem_data import Spans
from gpu_ialns.model.result import OperatorStats, Progress, Replan, Result
from gpu_ialns.model.traffic import Period
from gpu_ialns.model.travel import Floats, Rounding
