"""Densities, natural orbitals and any one-body property of ATSP2K wave functions.

The names in `__all__` and `atsp_analysis.calculator.ATSP` are the public interface. Plugins, the
bundled ones too, use nothing else.
"""

from atsp_analysis.angular.coefficients import pair_coefficients
from atsp_analysis.angular.density import density_matrix
from atsp_analysis.angular.tensors import DensityTensor, density_tensor
from atsp_analysis.api import analyze, expectation, get_operator, read, reduced_matrix_element
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError, AtspWarning, CSFError, warn
from atsp_analysis.base.text import decode_text, printable, read_bytes
from atsp_analysis.basis.rotation import NotClosedError, rotate_state
from atsp_analysis.host.hookspecs import hookimpl
from atsp_analysis.host.registry import load_plugins, register_plugin
from atsp_analysis.model.csfs import MAX_CSFS, CSFList
from atsp_analysis.model.integrals import radial_integral
from atsp_analysis.model.notation import csf_list
from atsp_analysis.model.orbitals import Orbital, radial_grid
from atsp_analysis.model.state import State
from atsp_analysis.model.union import common_orbitals
from atsp_analysis.model.wavefunction import Wavefunction, pick_state
from atsp_analysis.operators.one_body import OneBodyOperator, Operator, radial_operator
from atsp_analysis.operators.one_electron import reduced_c, reduced_identity, reduced_l, reduced_s
from atsp_analysis.operators.space import SpatialDensity, spatial_density
from atsp_analysis.output.files import write_files
from atsp_analysis.output.plots import labelled_axes, plot_radial
from atsp_analysis.output.results import Result
from atsp_analysis.output.tables import Table
from atsp_analysis.output.terminal import command, progress_bar

__all__ = [
    "MAX_CSFS",
    "AtspError",
    "AtspWarning",
    "CSFError",
    "CSFList",
    "DensityTensor",
    "Floats",
    "NotClosedError",
    "OneBodyOperator",
    "Operator",
    "Orbital",
    "Result",
    "SpatialDensity",
    "State",
    "Table",
    "Wavefunction",
    "analyze",
    "command",
    "common_orbitals",
    "csf_list",
    "decode_text",
    "density_matrix",
    "density_tensor",
    "expectation",
    "get_operator",
    "hookimpl",
    "labelled_axes",
    "load_plugins",
    "pair_coefficients",
    "pick_state",
    "plot_radial",
    "printable",
    "progress_bar",
    "radial_grid",
    "radial_integral",
    "radial_operator",
    "read",
    "read_bytes",
    "reduced_c",
    "reduced_identity",
    "reduced_l",
    "reduced_matrix_element",
    "reduced_s",
    "register_plugin",
    "rotate_state",
    "spatial_density",
    "warn",
    "write_files",
]
