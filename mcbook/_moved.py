"""Keeps the import paths and the pickles of earlier releases working."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from .concerns import Concern

# Each earlier module, and where its contents are today.
MOVED = {
    "advice": ["report.rules", "report.verdict"],
    "algebra": ["proofs.algebra"],
    "bias": ["method.bias"],
    "binning": ["method.binning"],
    "bvalue": ["method.bvalue"],
    "checks": ["validation", "concerns", "_moved"],
    "claims": ["proofs.step_kinds"],
    "completeness": ["estimate"],
    "derive_bins": ["proofs.derive_bins"],
    "derive_noise": ["proofs.derive_noise"],
    "derive_positive": ["proofs.derive_positive"],
    "derive_uniform": ["proofs.derive_uniform"],
    "distance": ["method.distance"],
    "distributions": ["method.distributions"],
    "doubts": ["method.odd_bins"],
    "drift": ["diagnostics.drift"],
    "exact": ["method.exact_test"],
    "examples": ["data.examples"],
    "experiments": ["simulation.tables"],
    "exponentiality": ["method.exponentiality"],
    "findings": ["report.fields"],
    "misfit": ["method.misfit"],
    "montecarlo": ["simulation.trials"],
    "noise": ["method.noise"],
    "null": ["method.lilliefors"],
    "order": ["diagnostics.order"],
    "placeholders": ["reading.tables.placeholders"],
    "plotting": ["report.plotting"],
    "positive": ["diagnostics.b_positive"],
    "proof": ["proofs.checker", "proofs.step_kinds", "proofs.symbols"],
    "published": ["simulation.published"],
    "reading.bulletins": ["reading.formats.bulletins"],
    "reading.cells": ["reading.tables.cells"],
    "reading.columns": ["reading.tables.columns"],
    "reading.dates": ["reading.times.dates"],
    "reading.duplicates": ["reading.checks.duplicates"],
    "reading.event_types": ["reading.checks.event_types"],
    "reading.filters": ["reading.checks.filters"],
    "reading.json_events": ["reading.formats.json_events"],
    "reading.layout": ["reading.tables.layout"],
    "reading.ndk": ["reading.formats.ndk"],
    "reading.placeholders": ["reading.tables.placeholders"],
    "reading.quakeml": ["reading.formats.quakeml"],
    "reading.repeats": ["reading.checks.repeats"],
    "reading.rows": ["reading.tables.rows"],
    "reading.source": ["reading.tables.source"],
    "reading.stray_times": ["reading.times.placeholders"],
    "reading.survey": ["reading.tables.survey"],
    "reading.text": ["reading.formats.text"],
    "reading.time_columns": ["reading.times.columns"],
    "reading.time_fields": ["reading.times.fields"],
    "reading.time_names": ["reading.times.names"],
    "reading.workbook": ["reading.formats.workbook"],
    "result": ["report.result"],
    "scan": ["method.scan"],
    "search": ["method.fine_grids"],
    "simulate": ["simulation.catalogs"],
    "style": ["report.style"],
    "summary": ["report.text"],
    "symbols": ["proofs.symbols"],
    "timeline": ["diagnostics.timeline"],
}

_UNWEIGHED = "the version that saved it gave warnings"
_BROKEN_BINS = ("Mixed precision", "The magnitudes lie on")


class Importer:
    """An import hook that answers an earlier path with today's module."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        """Claim the paths in the table, and no others."""
        package, _dot, module = name.partition(".")
        if package != "mcbook" or module not in MOVED:
            return None
        return ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an empty module."""

    def exec_module(self, module: ModuleType) -> None:
        """Put today's module in its place. One that was split gets its parts' names."""
        paths = MOVED[module.__name__.removeprefix("mcbook.")]
        parts = [importlib.import_module(f"mcbook.{path}") for path in paths]
        if len(parts) == 1:
            sys.modules[module.__name__] = parts[0]
            return
        for part in parts:
            public = {k: v for k, v in vars(part).items() if not k.startswith("_")}
            vars(module).update(public)


class Doubt(str):
    """A warning in a pickle of version 0.2, which kept its weight in attributes."""

    gist = ""
    is_grave = False


def upgraded(state: dict[str, Any]) -> dict[str, Any]:
    """Give a pickled result or catalog plain warnings, with concerns beside them."""
    if "concerns" in state:
        return state
    texts = {key: state[key] for key in ("warnings", "notes") if key in state}
    doubts = [d for group in texts.values() for d in group if isinstance(d, Doubt)]
    concerns = tuple(Concern(str(d), d.gist, d.is_grave) for d in doubts)
    if "notes" not in state and "times" not in state:  # version 0.1 weighed no warning
        concerns = tuple(
            Concern(text, _UNWEIGHED, text.startswith(_BROKEN_BINS))
            for text in state["warnings"]
        )
    plain = {key: tuple(map(str, group)) for key, group in texts.items()}
    return state | plain | {"concerns": concerns}
