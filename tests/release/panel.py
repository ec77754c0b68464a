"""The released calls of FractionalPanel."""

import numpy as np

from jkunit import FractionalPanel
from jkunit.datasets import load_pwt
from tests.release import call
from tests.release.call import Call
from tests.samples import nile

MODEL = FractionalPanel
LABELS = {"entity": "isocode", "time": "year"}


def restoring(call):
    """Return the constructor's and fit's options that undo corrected defaults."""
    return {}, {"cov_type": "nonrobust"}


def expressions(results):
    """Return the estimates, the rest of the kept figures, and those needing data."""
    estimates = ("d", "d_uncorrected", "ar", "n_entities", "llf", "aic", "bic")
    serial = ("test_serial_correlation().stat", "test_serial_correlation().pvalue")
    return (
        (*call.ESTIMATES, *estimates),
        (*call.INFERENCE, *serial, "entity_effects[:3]", "test_d(1).pvalue"),
        (*call.FROM_DATA, "test_d(1.2, 'greater').pvalue", "conf_int(method='wald')"),
    )


def countries(count=8, first=1985):
    table = load_pwt()
    kept = table["isocode"].isin(table["isocode"].unique()[:count])
    return table[kept & (table["year"] >= first)].reset_index(drop=True)


def few():
    return (countries(),)


def ragged():
    table = countries()
    table["x"] = np.random.default_rng(0).standard_normal(len(table))
    late = table["isocode"].factorize()[0] + 1985
    return "log_rgdp_pc ~ x", table[table["year"] >= late]


CALLS = {
    "default": Call(lambda: (load_pwt(),), LABELS),
    "one_series": Call(lambda: (nile()["volume"],)),
    "wide": Call(lambda: (np.random.default_rng(1).normal(size=(30, 6)).cumsum(0),)),
    "short": Call(lambda: (countries(10, 2008),), LABELS, saved=True),
    "ar": Call(few, {"ar": 1, **LABELS}, saved=True),
    "ar_2": Call(few, {"ar": 2, **LABELS}, {"variance": "common"}),
    "ar_bic": Call(few, {"ar": "bic", **LABELS}),
    "ragged": Call(ragged, {"time_effects": True, **LABELS}, saved=True),
    "cluster": Call(ragged, LABELS, {"cov_type": "cluster"}),
    "nonrobust": Call(few, LABELS, {"cov_type": "nonrobust", "bounds": (0, 2)}),
    **{
        method: Call(few, LABELS, {"method": method})
        for method in ("fixed_effects", "difference", "uncorrected")
    },
}
