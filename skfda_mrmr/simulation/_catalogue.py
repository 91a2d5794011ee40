"""The paper's 100 models. As there, X(i) and the relevant variables count from 1."""

import numpy as np

from ._formula import X, log
from ._markov import BrownianBridge, BrownianMotion, OrnsteinUhlenbeck
from ._models import ConditionalModel, LogisticModel
from ._processes import Mixture, Process, Smoothed
from ._registry import Registry
from ._trends import Hillside, Linear, Peak, RandomSlope

B = BrownianMotion()
BB = BrownianBridge()
OU = OrnsteinUhlenbeck()
t = Linear()

BROWNIAN_GRID = np.arange(5, 105) / 105
BRIDGE_GRID = np.linspace(5 / 105, 100 / 105, 100)
UNIT_GRID = np.linspace(0, 1, 100)

MARGINALS = {
    "OU": (OU, UNIT_GRID),
    "OUt": (OU + 0.25 * t, UNIT_GRID),
    "B": (B, BROWNIAN_GRID),
    "sB": (Smoothed(B, 0.05), BROWNIAN_GRID),
    "ssB": (Smoothed(B, 0.1), BROWNIAN_GRID),
}

# fmt: off
L7 = (X(10) + X(20) + X(30) + X(40) + X(50)
      + X(60) + X(70) + X(80) + X(90) + X(100))

PSI = {
    "L1":  10*X(65),
    "L2":  10*X(30) + 10*X(70),
    "L3":  10*X(30) - 10*X(70),
    "L3b": 30*X(30) - 20*X(70),
    "L4":  20*X(30) + 50*X(50) + 20*X(80),
    "L4b": 30*X(30) + 20*X(50) + 10*X(80),
    "L5":  20*X(30) - 50*X(50) + 20*X(80),
    "L5b": 10*X(30) - 10*X(50) + 10*X(80),
    "L6":  10*X(10) + 30*X(40) + 10*X(72) + 10*X(80) + 20*X(95),
    "L6b": 20*X(10) + 20*X(40) + 20*X(72) + 20*X(80) + 20*X(95),
    "L7":  10*L7,
    "L7b": 20*L7,
    "L8":  20*X(30)**2 + 10*X(50)**4 + 50*X(80)**3,
    "L8b": 10*X(30)**2 + 10*X(50)**4 + 10*X(80)**3,
    "L9":  10*X(10) + 10*abs(X(50)) + 0*X(30)**2*X(85),
    "L10": 20*X(33) + 20*abs(X(68)),
    "L11": 20/X(35) + 30/X(77),
    "L12": log(abs(X(35))) + log(abs(X(77))),
    "L13": 40*X(20) + 30*X(28) + 20*X(62) + 10*X(67),
    "L14": 40*X(20) + 30*X(28) - 20*X(62) - 10*X(67),
    "L15": 40*X(20) - 30*X(28) + 20*X(62) - 10*X(67),
}

LOGISTIC = """
    L1_OU L1_OUt L1_B L1_sB L1_ssB
    L2_OU L2_OUt L2_B L2_sB L2_ssB
    L3_OU L3b_OU L3_OUt L3b_OUt L3_B L3b_B L3_sB L3_ssB
    L4_OU L4b_OU L4_OUt L4b_OUt L4_B L4_sB L4_ssB
    L5_OU L5b_OU L5_OUt L5_B L5_sB L5_ssB
    L6_OU L6b_OU L6_OUt L6b_OUt L6_B L6_sB L6_ssB
    L7_OU L7b_OU L7_OUt L7b_OUt L7_B L7_sB L7_ssB
    L8_B L8_sB L8_ssB L8b_OU
    L9_B L9_sB L9_ssB
    L10_OU L10_B L10_sB L10_ssB
    L11_OU L11_OUt L11_B L11_sB L11_ssB
    L12_OU L12_OUt L12_B L12_sB L12_ssB
    L13_OU L13_OUt L13_B L13_sB L13_ssB
    L14_OU L14_OUt L14_B L14_sB
    L15_OU L15_OUt L15_B L15_sB
"""


def _logistic(name: str) -> LogisticModel:
    psi, marginal = name.split("_")
    process, grid = MARGINALS[marginal]
    return LogisticModel(process, PSI[psi], grid_points=grid)


def _model(
    class_0: Process, class_1: Process, variables: list[int], *, bridge: bool = False
) -> ConditionalModel:
    return ConditionalModel(
        [class_0, class_1],
        grid_points=BRIDGE_GRID if bridge else BROWNIAN_GRID,
        relevant_indices=np.subtract(variables, 1),
    )


MODELS = Registry({
    **{name: _logistic(name) for name in LOGISTIC.split()},
    "G1":  _model(B, B + RandomSlope(sd=3), [100]),
    "G1b": _model(B, B + RandomSlope(sd=5), [100]),
    "G2":  _model(B + t, B, [100]),
    "G2b": _model(B + 3*t, B, [100]),
    "G3":  _model(BB, B, [100], bridge=True),
    "G4":  _model(B + Hillside(0.5, 4), B, [47, 100]),
    "G5":  _model(B + 3*Peak(1, 1), B, [1, 48, 100]),
    "G6":  _model(B + 5*Peak(2, 2), B, [48, 75, 100]),
    "G7":  _model(B + 5*Peak(3, 2) + 5*Peak(3, 4), B, [22, 35, 49, 74, 88, 100]),
    "G8":  _model(B + 3*Peak(2, 1.25) + 3*Peak(2, 2), B, [9, 35, 48, 62, 75, 100]),
    "M1":  _model(Mixture([B + 3*t, B - 2*t]), B, [100]),
    "M2":  _model(Mixture([B + 3*Peak(2, 2), B + 5*Peak(3, 2)]),
                  B, [22, 35, 48, 75, 100]),
    "M3":  _model(Mixture([B + 3*Peak(2, 2), B + 5*Peak(3, 2)], [1/10, 9/10]),
                  B, [22, 35, 48, 75, 100]),
    "M4":  _model(Mixture([B + 3*Peak(2, 2), B + 5*Peak(3, 3)]), B, [48, 62, 75, 100]),
    "M5":  _model(Mixture([B + 3*Peak(2, 1), B + 3*Peak(2, 2), B + 5*Peak(3, 2)]),
                  B, [1, 22, 35, 48, 75, 100]),
    "M6":  _model(Mixture([B + 3*Peak(2, 1), B + 3*t]), B, [1, 22, 49, 100]),
    "M7":  _model(Mixture([B + 3*Peak(1, 1), BB]), B, [1, 48, 100], bridge=True),
    "M8":  _model(Mixture([B + RandomSlope(sd=5), B + Hillside(0.5, 5)]), B, [47, 100]),
    "M9":  _model(Mixture([B + RandomSlope(sd=5), BB]), B, [100], bridge=True),
    "M10": _model(Mixture([B + 3*Peak(1, 1), B - 3*t, BB]),
                  B, [1, 48, 100], bridge=True),
    "M11": _model(Mixture([B + 3*Peak(1, 1), B - 3*t, B + Hillside(0.5, 5), BB]),
                  B, [1, 48, 100], bridge=True),
})
# fmt: on
